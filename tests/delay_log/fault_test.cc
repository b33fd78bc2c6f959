#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <random>
#include <set>

#include "tests/delay_log/fake_disk.h"
#include "tests/delay_log/list_keeper.h"

namespace hubline {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

absl::Status DiskFull() { return absl::ResourceExhaustedError("full"); }
absl::Status DiskBroken() { return absl::UnavailableError("broken"); }

FakeDisk::Fault Failing(DiskCall failing, const absl::Status& error) {
  return [=](DiskCall call) { return call == failing ? error : absl::OkStatus(); };
}

// One log through the lives of several servers, against a model of what it must hold.
class LogHistory {
 public:
  explicit LogHistory(uint32_t seed) : disk_(seed) {}

  FakeDisk& disk() { return disk_; }
  int torn_tails() const { return torn_tails_; }
  const Records& acknowledged() const { return acknowledged_; }

  // Opens the log, checks it, and tries some appends. Returns what was replayed.
  Records Live(int appends) {
    ListKeeper keeper(disk_, CompactOften());
    if (!keeper.opened.ok()) {
      EXPECT_EQ(keeper.opened, DiskBroken());
      EXPECT_THAT(keeper.records, IsEmpty());
      return {};
    }
    torn_tails_ += static_cast<int>(keeper.warnings.size());
    Records replayed = keeper.records;
    CheckReplay(replayed);
    Records applied = replayed;
    for (int i = 0; i < appends; ++i) {
      const std::string record = std::to_string(1000 + tried_) + std::string(tried_ * 7 % 40, '.');
      ++tried_;
      if (keeper.Add(record).ok()) {
        applied.push_back(record);
        acknowledged_ = applied;  // With whatever this record was applied on top of.
        unanswered_.clear();
      } else {
        unanswered_.insert(record);
      }
    }
    EXPECT_EQ(keeper.records, applied);
    return replayed;
  }

 private:
  // All that was acknowledged, in order, and then only records that were tried since.
  void CheckReplay(const Records& replayed) const {
    ASSERT_GE(replayed.size(), acknowledged_.size());
    EXPECT_TRUE(std::equal(acknowledged_.begin(), acknowledged_.end(), replayed.begin()));
    EXPECT_EQ(std::adjacent_find(replayed.begin(), replayed.end(), std::greater_equal<>()),
              replayed.end());
    for (size_t i = acknowledged_.size(); i < replayed.size(); ++i) {
      EXPECT_TRUE(unanswered_.contains(replayed[i])) << replayed[i];
    }
  }

  FakeDisk disk_;
  size_t tried_ = 0;
  int torn_tails_ = 0;
  Records acknowledged_;
  std::set<std::string> unanswered_;
};

// Lives with the calls from `first` to `last` failing. False if there were too few calls for that.
bool LiveWithFaults(LogHistory& history, int appends, int first, int last = 1'000'000) {
  int calls = 0;
  history.disk().SetFault([&](DiskCall) {
    const int call = calls++;
    return first <= call && call <= last ? DiskBroken() : absl::OkStatus();
  });
  history.Live(appends);
  history.disk().Heal();
  return calls > first;
}

TEST(LogFaults, ACrashAtAnyCallLosesNothingAcknowledged) {
  int torn_tails = 0;
  bool crashed = true;
  for (int call = 0; crashed && !HasFailure(); ++call) {
    for (uint32_t seed = 1; seed <= 30; ++seed) {
      SCOPED_TRACE(testing::Message() << "call " << call << ", seed " << seed);
      LogHistory history(seed * 7919 + call);
      crashed = LiveWithFaults(history, 8, call);
      if (seed % 3 != 0) history.disk().CutPower();
      const size_t before = history.Live(1).size();
      history.disk().CutPower();
      EXPECT_EQ(history.Live(0).size(), before + 1);
      torn_tails += history.torn_tails();
    }
  }
  EXPECT_GT(torn_tails, 100);
}

TEST(LogFaults, OneFailedCallRefusesOneRecordAtMostAndForGood) {
  bool failed = true;
  for (int call = 0; failed && !HasFailure(); ++call) {
    // The fault comes in the last append for one of these counts, so that a replay follows at once.
    for (int appends = 1; appends <= 8; ++appends) {
      SCOPED_TRACE(testing::Message() << "call " << call << ", appends " << appends);
      LogHistory history(call * 7919 + appends);
      history.Live(1);
      failed = LiveWithFaults(history, appends, call, call);
      const int kept = static_cast<int>(history.acknowledged().size()) - 1;
      constexpr int kCallsUpToReading = 4;
      EXPECT_GE(kept, call < kCallsUpToReading ? 0 : appends - 1);
      history.disk().CutPower();
      EXPECT_EQ(history.Live(0), history.acknowledged());
    }
  }
}

TEST(LogFaults, RandomFaultsKillsAndPowerCutsLoseNothingAcknowledged) {
  size_t acknowledged = 0;
  for (uint32_t seed = 1; seed <= 400 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    LogHistory history(random());
    for (int life = 0; life < 12; ++life) {
      int calls_left = static_cast<int>(random() % 30);
      history.disk().SetFault([&](DiskCall) {
        return --calls_left < 0 || random() % 12 == 0 ? DiskBroken() : absl::OkStatus();
      });
      history.Live(static_cast<int>(random() % 6));
      history.disk().Heal();
      if (random() % 2 == 0) history.disk().CutPower();
    }
    history.Live(0);
    acknowledged += history.acknowledged().size();
  }
  EXPECT_GT(acknowledged, 2000);
}

TEST(LogFaults, AFullDiskRefusesUntilThereIsRoom) {
  for (const DiskCall call : {DiskCall::kWrite, DiskCall::kSync}) {
    FakeDisk disk;
    std::optional<ListKeeper> keeper(std::in_place, disk);
    ASSERT_EQ(keeper->Add("before"), absl::OkStatus());
    disk.SetFault(Failing(call, DiskFull()));
    EXPECT_EQ(keeper->Add("refused"), DiskFull());
    EXPECT_EQ(keeper->Add("refused"), DiskFull());
    EXPECT_EQ(keeper->log->status().refused, 2);
    EXPECT_FALSE(disk.Has(kDraftPath));

    keeper.emplace(disk);
    EXPECT_THAT(keeper->records, ElementsAre("before"));
    EXPECT_EQ(keeper->Add("refused"), DiskFull());
    disk.Heal();
    EXPECT_EQ(keeper->Add("after"), absl::OkStatus());
    EXPECT_THAT(keeper->records, ElementsAre("before", "after"));
    keeper.reset();
    disk.CutPower();
    EXPECT_THAT(ListKeeper(disk).records, ElementsAre("before", "after"));
  }
}

TEST(LogFaults, AFailedCompactionWarnsRefusesNothingAndIsTriedLater) {
  FakeDisk disk;
  ListKeeper keeper(disk, CompactOften());
  const auto add_three = [&] {
    for (int i = 0; i < 3; ++i) EXPECT_EQ(keeper.Add(std::string(28, 'x')), absl::OkStatus());
  };
  disk.SetFault(Failing(DiskCall::kRename, DiskFull()));
  add_three();
  add_three();
  EXPECT_EQ(keeper.log->status().failed_compactions, 2);
  EXPECT_EQ(keeper.warnings, Records(2, "the delay log was not compacted: full"));
  EXPECT_FALSE(disk.Has(kDraftPath));
  disk.Heal();
  add_three();
  EXPECT_EQ(keeper.log->status().compactions, 1);
  EXPECT_EQ(ListKeeper(disk).records.size(), 9);
}

TEST(LogFaults, NothingIsAcknowledgedInAFileWhoseNameIsNotDurable) {
  FakeDisk disk;
  std::optional<ListKeeper> keeper(std::in_place, disk, CompactOften());
  disk.SetFault(Failing(DiskCall::kSyncFolder, DiskBroken()));
  EXPECT_EQ(keeper->Add(std::string(200, 'x')), absl::OkStatus());
  EXPECT_EQ(keeper->Add("next"), DiskBroken());
  keeper.emplace(disk);
  EXPECT_EQ(keeper->Add("next"), DiskBroken());
  disk.Heal();
  EXPECT_EQ(keeper->Add("next"), absl::OkStatus());
}

}  // namespace
}  // namespace hubline

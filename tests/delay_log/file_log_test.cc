#include "server/state/log/file_log.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <future>
#include <optional>
#include <thread>

#include "server/state/log/delay_log.h"
#include "tests/delay_log/fake_disk.h"
#include "tests/delay_log/list_keeper.h"
#include "tests/support/scratch_folder.h"

namespace hubline {
namespace {

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

constexpr size_t kAppenders = 8;
constexpr size_t kAppendsEach = 25;

// Each appender adds its record to `state`. Returns each at the place where its appender put it.
Records AppendFromManyThreads(DelayLog& log, Records& state) {
  Records placed(kAppenders * kAppendsEach);
  std::vector<std::thread> threads;
  threads.reserve(kAppenders);
  for (size_t thread = 0; thread < kAppenders; ++thread) {
    threads.emplace_back([&, thread] {
      for (size_t i = 0; i < kAppendsEach; ++i) {
        const std::string record = std::to_string(thread * kAppendsEach + i);
        size_t place = 0;
        const auto apply = [&] {
          state.push_back(record);
          std::this_thread::yield();
          place = state.size() - 1;
        };
        if (log.Append(record, apply).ok()) placed.at(place) = record;
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  std::erase(placed, "");
  return placed;
}

void ExpectRefusesALongRecord(DelayLog& log) {
  const auto untouched = std::make_unique_for_overwrite<char[]>(kLongestLogRecord + 1);
  EXPECT_EQ(log.Append({untouched.get(), kLongestLogRecord + 1}, [] {}).code(),
            absl::StatusCode::kInvalidArgument);
  EXPECT_EQ(log.status().refused, 1);
}

TEST(MemoryLog, AppliesRecordsInTurn) {
  Records records;
  const auto log = MakeMemoryLog();
  const Records placed = AppendFromManyThreads(*log, records);
  EXPECT_EQ(placed, records);
  EXPECT_EQ(log->status().appended, kAppenders * kAppendsEach);
  ExpectRefusesALongRecord(*log);
}

TEST(FileLog, AppendersShareSyncsAndTheirFailures) {
  FakeDisk disk;
  std::optional<ListKeeper> keeper(std::in_place, disk, CompactOften());
  int syncs = 0;
  disk.SetFault([&](DiskCall call) {
    if (call != DiskCall::kSync) return absl::OkStatus();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return ++syncs % 10 == 0 ? absl::UnavailableError("broken") : absl::OkStatus();
  });
  const Records placed = AppendFromManyThreads(*keeper->log, keeper->records);
  EXPECT_EQ(placed, keeper->records);
  const DelayLogStatus status = keeper->log->status();
  EXPECT_EQ(status.appended, placed.size());
  EXPECT_EQ(status.appended + status.refused, kAppenders * kAppendsEach);
  EXPECT_LT(status.commits, status.appended);
  EXPECT_GT(status.compactions, 0);

  keeper.reset();
  disk.Heal();
  disk.CutPower();
  EXPECT_EQ(ListKeeper(disk).records, placed);
}

TEST(FileLog, AppliesNothingBeforeTheSyncAndGivesItsStatusMeanwhile) {
  FakeDisk disk;
  ListKeeper keeper(disk);
  int syncs = 0;
  disk.SetFault([&](DiskCall call) {
    if (call == DiskCall::kSync) {
      ++syncs;
      EXPECT_THAT(keeper.records, IsEmpty());
      EXPECT_EQ(std::async([&] { return keeper.log->status(); }).get().appended, 0);
    }
    return absl::OkStatus();
  });
  EXPECT_EQ(keeper.Add("one"), absl::OkStatus());
  EXPECT_EQ(syncs, 1);
  ExpectRefusesALongRecord(*keeper.log);
}

TEST(FileLog, StaysSmallWhileTheStateDoes) {
  FakeDisk disk;
  std::string last;
  const StateMachine machine{.replay = [&](std::string_view record) { last = record; },
                             .checkpoint = [&] { return Records{last}; }};
  const FileLogOptions options{.min_tail_bytes = 1000, .file_system = &disk};
  auto log = OpenFileLog("state", machine, options).value();
  for (int i = 1000; i < 2000; ++i) {
    ASSERT_TRUE(log->Append(std::to_string(i), [&] { last = std::to_string(i); }).ok());
    ASSERT_EQ(log->status().bytes, disk.Content(kLogPath).size());
    ASSERT_LT(log->status().bytes, 1200);
  }
  // A commit takes 36 bytes, so every 28th passes the limit.
  EXPECT_EQ(log->status().compactions, 1000 / 28);
  log.reset();
  last.clear();
  EXPECT_EQ(OpenFileLog("state", machine, options).value()->status().replayed, 1 + 1000 % 28);
  EXPECT_EQ(last, "1999");
}

TEST(FileLog, CompactsALargeStateLessOftenAcrossRestarts) {
  FakeDisk disk;
  std::vector<int> compacted_at;
  for (int records = 1; records <= 320; ++records) {
    ListKeeper keeper(disk, {.min_tail_bytes = 0});
    ASSERT_EQ(keeper.Add(std::string(1000, 'x')), absl::OkStatus());
    if (keeper.log->status().compactions > 0) compacted_at.push_back(records);
  }
  // A commit takes 1032 bytes, and a checkpoint of n records 48 + 1008 n. The commits must come to
  // more than twice the checkpoint, so the state about triples from one compaction to the next.
  EXPECT_THAT(compacted_at, ElementsAre(1, 4, 12, 36, 107, 317));
}

class RealFileLog : public ::testing::Test {
 protected:
  ListKeeper Start(const FileLogOptions& options = {}) const {
    return ListKeeper(RealFileSystem(), options, folder_);
  }

  const ScratchFolder scratch_;
  fs::path folder_ = scratch_.path() / "state";
  const fs::path path_ = scratch_.path() / kLogPath;
};

TEST_F(RealFileLog, MakesItsFolderAndKeepsRecordsOverCompactions) {
  folder_ = scratch_.path() / "a/b/c/";
  const Records records = {"one", std::string(300'000, 'x'), "", "four"};
  for (const std::string& record : records) {
    EXPECT_EQ(Start(CompactOften()).Add(record), absl::OkStatus());
  }
  ListKeeper keeper = Start();
  EXPECT_TRUE(keeper.records == records);
  EXPECT_EQ(keeper.log->status().bytes, fs::file_size(folder_ / "delays.log"));
}

TEST_F(RealFileLog, KeepsASecondServerOut) {
  {
    ListKeeper first = Start(CompactOften());
    EXPECT_EQ(first.Add(std::string(200, 'x')), absl::OkStatus());
    ListKeeper second = Start();
    EXPECT_EQ(second.opened, absl::FailedPreconditionError("another server is using the folder \"" +
                                                           folder_.string() + "\""));
    EXPECT_THAT(second.records, IsEmpty());
    ASSERT_TRUE(fs::remove(folder_ / "lock"));
    EXPECT_EQ(Start().opened, second.opened);
  }
  EXPECT_EQ(Start().records.size(), 1);
}

TEST_F(RealFileLog, ClearsUpAfterACrash) {
  EXPECT_EQ(Start().Add("kept"), absl::OkStatus());
  EXPECT_EQ(Start().Add("torn"), absl::OkStatus());
  fs::resize_file(path_, fs::file_size(path_) - 26);
  const fs::path draft = scratch_.Write(kDraftPath, "half a checkpoint");
  EXPECT_THAT(Start().warnings, ElementsAre(HasSubstr("torn tail")));
  EXPECT_FALSE(fs::exists(draft));
  EXPECT_THAT(Start().records, ElementsAre("kept"));
}

TEST_F(RealFileLog, NamesWhatIsInItsWayOnOneLine) {
  folder_ = scratch_.Write("a\nfile", "") / "state";
  EXPECT_EQ(Start().opened,
            absl::UnavailableError("cannot make the folder \"" + scratch_.path().string() +
                                   "/a\\nfile\": Not a directory"));
  fs::create_directories(path_);
  folder_ = path_.parent_path();
  EXPECT_EQ(Start().opened,
            absl::UnavailableError("cannot open \"" + path_.string() + "\": Is a directory"));
}

TEST_F(RealFileLog, AcknowledgesNothingWhileItsFileIsAway) {
  {
    ListKeeper keeper = Start();
    const fs::path away = scratch_.path() / "away";
    fs::rename(path_, away);
    EXPECT_THAT(keeper.Add("removed").ToString(), HasSubstr("was removed or replaced"));
    scratch_.Write(kLogPath, "another");
    EXPECT_THAT(keeper.Add("replaced").ToString(), HasSubstr("was removed or replaced"));
    fs::rename(away, path_);
    EXPECT_EQ(keeper.Add("back"), absl::OkStatus());
  }
  EXPECT_THAT(Start().records, ElementsAre("back"));
}

TEST_F(RealFileLog, NeverCompactsOverAnotherFile) {
  EXPECT_EQ(Start().Add("one"), absl::OkStatus());
  fs::resize_file(path_, fs::file_size(path_) - 1);  // So that the next append compacts first.
  ListKeeper keeper = Start();
  fs::rename(scratch_.Write("other", "another"), path_);
  EXPECT_EQ(keeper.Add("two").code(), absl::StatusCode::kUnavailable);
  EXPECT_EQ(fs::file_size(path_), 7);
}

TEST_F(RealFileLog, RefusesARecordThatFitsOnlyInPart) {
  {
    ListKeeper keeper = Start();
    rlimit usual{};
    ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
    const rlimit tight{.rlim_cur = 1000, .rlim_max = usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &tight), 0);
    const absl::Status large = keeper.Add(std::string(2000, 'x'));
    const absl::Status small = keeper.Add("small");
    setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);
    EXPECT_EQ(large, absl::ResourceExhaustedError("cannot write \"" + path_.string() +
                                                  "\": File too large"));
    EXPECT_EQ(small, absl::OkStatus());
  }
  ListKeeper keeper = Start();
  EXPECT_THAT(keeper.records, ElementsAre("small"));
  EXPECT_THAT(keeper.warnings, IsEmpty());
}

TEST(FileLogReplay, RecordsThatAreSlowToApplyAreCompactedHoweverSmall) {
  const ScratchFolder folder;
  const StateMachine idle = {[](std::string_view /*record*/) {}, [] { return Records(); }};
  const auto slow = [] { std::this_thread::sleep_for(std::chrono::milliseconds(2)); };
  const auto log =
      OpenFileLog(folder.path(), idle, {.most_tail_time = std::chrono::milliseconds(1)}).value();
  ASSERT_TRUE(log->Append("small", slow).ok());
  EXPECT_EQ(log->status().compactions, 1);
}

}  // namespace
}  // namespace hubline

// The shared log on a stream in memory, for the moments that a real broker cannot be held at.
#include "server/state/replicas/shared_log.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "tests/server/eventually.h"

namespace hubline {
namespace {

struct MemoryBroker {
  uint64_t Store(std::string_view message) {
    const std::scoped_lock lock(mutex);
    return messages.emplace_back(messages.size() + 1, 1, std::string(message)).position;
  }

  StreamExtent Extent() {
    const std::scoped_lock lock(mutex);
    return {.first = first, .last = messages.size()};
  }

  // What any reader makes of the stream, if nothing was purged.
  stored::Books Books() {
    const std::scoped_lock lock(mutex);
    Ledger ledger;
    for (const StreamMessage& message : messages) EXPECT_TRUE(ledger.Read(message).ok());
    return ledger.books();
  }

  std::mutex mutex;
  std::vector<StreamMessage> messages;
  uint64_t first = 1;
};

// It passes no notes on, so a reader learns of others' messages by probing.
class MemoryStream final : public Stream {
 public:
  // `before_get` may hold a reader up, or fail it.
  MemoryStream(MemoryBroker& broker, std::function<absl::Status(uint64_t)> before_get)
      : broker_(broker), before_get_(std::move(before_get)) {}

  absl::StatusOr<uint64_t> Publish(std::string_view message) override {
    return broker_.Store(message);
  }

  absl::StatusOr<StreamMessage> Get(uint64_t position) override {
    if (absl::Status allowed = before_get_(position); !allowed.ok()) return allowed;
    const std::scoped_lock lock(broker_.mutex);
    if (position < broker_.first || position > broker_.messages.size()) {
      return absl::NotFoundError("no such message");
    }
    return broker_.messages[position - 1];
  }

  absl::Status PurgeThrough(uint64_t position) override {
    const std::scoped_lock lock(broker_.mutex);
    broker_.first = std::max(broker_.first, position + 1);
    return absl::OkStatus();
  }

  absl::StatusOr<StreamExtent> Measure() override { return broker_.Extent(); }
  size_t longest_message() const override { return size_t{1} << 20; }
  uint64_t connections() const override { return 1; }
  void Broadcast(std::string_view /*note*/) override {}
  void Listen(Listener /*listener*/) override {}

 private:
  MemoryBroker& broker_;
  const std::function<absl::Status(uint64_t)> before_get_;
};

// A replica whose state is the list of its records. Its lease outlasts any test.
struct ListReplica {
  explicit ListReplica(
      MemoryBroker& broker,
      std::function<absl::Status(uint64_t)> before_get = [](uint64_t) { return absl::OkStatus(); })
      : log(std::make_unique<MemoryStream>(broker, std::move(before_get)), Machine(),
            {.lease = std::chrono::hours(1), .most_tail_entries = 5}) {}

  SharedMachine Machine() {
    const auto apply = [this](std::string_view record) { records.emplace_back(record); };
    const auto restore = [this](const stored::State& state) {
      records.assign(state.records().begin(), state.records().end());
      return absl::OkStatus();
    };
    return {.records = {apply, [this] { return records; }},
            .own_basis = [] { return "basis"; },
            .check_basis = [](const std::string& /*basis*/) { return absl::OkStatus(); },
            .restore = restore,
            .fault = [] { return absl::OkStatus(); },
            .on_step =
                [this](const absl::Status& step) {
                  if (step.ok()) joined_with = records.size();
                },
            .hear = [](const stored::Note& /*note*/) {}};
  }

  std::vector<std::string> records;     // For the log's thread.
  std::atomic<size_t> joined_with = 0;  // How many it had when it last came into step.
  SharedLog log;
};

class SharedLogTest : public testing::Test {
 protected:
  // For a replica that the test plays.
  void WriteLease(bool release) {
    stored::Entry entry;
    entry.mutable_lease()->set_follows(broker.Books().lease_position());
    entry.mutable_lease()->set_release(release);
    broker.Store(CutIntoParts(/*writer=*/7, ++entries, entry, 1000).at(0));
  }

  MemoryBroker broker;
  uint64_t entries = 0;
};

TEST_F(SharedLogTest, ClaimsALeaseThatIsGivenUpHoweverLatelyItClaimedOne) {
  ListReplica replica(broker);
  ASSERT_EQ(replica.log.Start(), absl::OkStatus());
  for (int round = 0; round < 2; ++round) {
    WriteLease(/*release=*/false);
    WriteLease(/*release=*/true);
    ASSERT_TRUE(Eventually([&] { return broker.Books().poller() == replica.log.id(); }));
  }
}

TEST_F(SharedLogTest, GivesUpALeaseThatItHasClaimedAndNotReadOfYet) {
  constexpr uint64_t kClaim = 4;  // After the takeover, and the other's claim and release.
  ListReplica replica(broker, [](uint64_t position) {
    return position < kClaim ? absl::OkStatus() : absl::UnavailableError("not now");
  });
  ASSERT_EQ(replica.log.Start(), absl::OkStatus());
  WriteLease(/*release=*/false);
  WriteLease(/*release=*/true);
  ASSERT_TRUE(Eventually([&] { return broker.Books().lease_position() == kClaim; }));
  replica.log.Close();
  EXPECT_EQ(broker.Books().poller(), 0);
}

TEST_F(SharedLogTest, OneThatThePurgeOvertakesReadsToTheEndBeforeItJoins) {
  constexpr size_t kRecords = 30;
  ListReplica poller(broker);
  ASSERT_EQ(poller.log.Start(), absl::OkStatus());
  std::once_flag overtaken;
  ListReplica newcomer(broker, [&](uint64_t /*position*/) {
    std::call_once(overtaken, [&] {
      for (size_t i = 0; i < kRecords; ++i) {
        const std::string record = absl::StrCat(i);
        EXPECT_TRUE(poller.log.Append(record, [&] { poller.records.push_back(record); }).ok());
      }
      poller.log.Close();
    });
    return absl::OkStatus();
  });
  ASSERT_EQ(newcomer.log.Start(), absl::OkStatus());
  EXPECT_GT(broker.Extent().first, 2);
  EXPECT_EQ(newcomer.joined_with, kRecords);
}

}  // namespace
}  // namespace hubline

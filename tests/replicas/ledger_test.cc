#include "server/state/replicas/ledger.h"

#include <array>
#include <deque>
#include <random>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace hubline {
namespace {

constexpr size_t kSmallMessage = 128;

stored::Entry UpdateEntry(const std::string& record) {
  stored::Entry entry;
  entry.mutable_updates()->add_records(record);
  return entry;
}

stored::Entry LeaseEntry(uint64_t follows, bool release = false) {
  stored::Entry entry;
  entry.mutable_lease()->set_follows(follows);
  entry.mutable_lease()->set_release(release);
  return entry;
}

stored::Entry SwapEntry(const std::string& from, const std::string& to) {
  stored::Entry entry;
  entry.mutable_swap()->set_old_basis(from);
  entry.mutable_swap()->set_new_basis(to);
  return entry;
}

stored::Entry TakeoverEntry(const Ledger& seen, const std::string& basis) {
  stored::Entry entry;
  entry.mutable_takeover()->set_position(seen.books().position());
  *entry.mutable_takeover()->mutable_state() = seen.HistoryOn(basis);
  return entry;
}

stored::Entry CheckpointEntry(const Ledger& seen) {
  stored::Entry entry;
  *entry.mutable_checkpoint()->mutable_books() = seen.books();
  *entry.mutable_checkpoint()->mutable_state() = seen.History();
  entry.mutable_checkpoint()->mutable_state()->set_basis(seen.books().basis());
  return entry;
}

std::vector<std::string> RecordsOf(const Ledger& ledger) {
  const stored::State history = ledger.History();
  return {history.records().begin(), history.records().end()};
}

// A stream that writer 1 has founded on basis "old", with a ledger that follows it.
struct FoundedStream {
  FoundedStream() { Write(1, TakeoverEntry(ledger, "old")); }

  // Each returns whether an entry counted.
  bool Store(const std::string& bytes, int64_t time = 1) {
    messages.push_back({messages.size() + 1, time, bytes});
    const std::optional<WholeEntry> whole = ledger.Read(messages.back()).value();
    return whole && whole->counts;
  }
  bool Write(uint64_t writer, const stored::Entry& entry) {
    return Store(CutIntoParts(writer, ++entries, entry, 1 << 20).at(0));
  }

  Ledger ledger;
  std::vector<StreamMessage> messages;
  uint64_t entries = 0;
};

// Sends one part at a time, and sometimes gives an entry up.
struct UnsteadyWriter {
  // Returns the record, if this completed it.
  std::optional<std::string> Step(uint64_t id, std::mt19937& random, FoundedStream& stream,
                                  std::vector<std::string>& sent) {
    if (parts.empty() || random() % 20 == 0) {
      record = absl::StrCat(id, ".", ++number, std::string(random() % 300, 'x'));
      const std::vector<std::string> cut =
          CutIntoParts(id, number, UpdateEntry(record), kSmallMessage);
      parts.assign(cut.begin(), cut.end());
    }
    EXPECT_LE(parts.front().size(), kSmallMessage);
    stream.Store(sent.emplace_back(parts.front()));
    parts.pop_front();
    return parts.empty() ? std::optional(record) : std::nullopt;
  }

  uint64_t number = 0;
  std::string record;
  std::deque<std::string> parts;
};

TEST(LedgerTest, TakesEachWholeEntryOnceWhateverIsRepeatedAndFromAnyCheckpoint) {
  for (uint32_t seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    FoundedStream stream;
    std::array<UnsteadyWriter, 3> writers;
    std::vector<std::string> sent;
    std::vector<std::string> expected;
    std::vector<stored::Checkpoint> checkpoints;
    for (int step = 0; step < 100; ++step) {
      const size_t writer = random() % writers.size();
      if (const auto record = writers[writer].Step(writer + 2, random, stream, sent)) {
        expected.push_back(*record);
      }
      if (random() % 3 == 0) stream.Store(sent[random() % sent.size()]);
      if (random() % 3 == 0) stream.Store(sent.back());
      if (step % 25 == 0) checkpoints.push_back(CheckpointEntry(stream.ledger).checkpoint());
    }
    ASSERT_EQ(RecordsOf(stream.ledger), expected);
    for (const stored::Checkpoint& checkpoint : checkpoints) {
      Ledger late(checkpoint);
      for (size_t i = checkpoint.books().position(); i < stream.messages.size(); ++i) {
        ASSERT_TRUE(late.Read(stream.messages[i]).ok());
      }
      ASSERT_EQ(RecordsOf(late), expected);
    }
  }
}

TEST(LedgerTest, GivesTheLeaseToTheFirstClaimThatHasSeenTheLastRenewal) {
  FoundedStream stream;
  EXPECT_TRUE(stream.Write(1, LeaseEntry(0)));
  EXPECT_FALSE(stream.Write(2, LeaseEntry(1)));
  EXPECT_TRUE(stream.Write(2, LeaseEntry(2)));
  EXPECT_FALSE(stream.Write(3, LeaseEntry(2)));
  EXPECT_FALSE(stream.Write(1, LeaseEntry(4, /*release=*/true)));
  EXPECT_EQ(stream.ledger.books().poller(), 2);
  EXPECT_TRUE(stream.Write(2, LeaseEntry(4, /*release=*/true)));
  EXPECT_EQ(stream.ledger.books().poller(), 0);
}

TEST(LedgerTest, RefusesATakeoverThatWouldLoseAnUpdate) {
  FoundedStream stream;
  const stored::Entry early = TakeoverEntry(stream.ledger, "new");
  stream.Write(1, UpdateEntry("a"));
  EXPECT_FALSE(stream.Write(2, early));
  const stored::Entry stale_checkpoint = CheckpointEntry(stream.ledger);
  EXPECT_TRUE(stream.Write(2, TakeoverEntry(stream.ledger, "new")));
  EXPECT_FALSE(stream.Write(1, stale_checkpoint));
  EXPECT_EQ(stream.ledger.History().basis(), "new");
  EXPECT_EQ(stream.ledger.History().sequence_advance(), 2);
  EXPECT_THAT(RecordsOf(stream.ledger), testing::ElementsAre("a"));
}

TEST(LedgerTest, IsExactAfterASwapOnlyWithALaterCheckpoint) {
  FoundedStream stream;
  stream.Write(1, UpdateEntry("a"));
  const stored::Entry before = CheckpointEntry(stream.ledger);
  EXPECT_TRUE(stream.Write(1, SwapEntry("old", "new")));
  EXPECT_FALSE(stream.Write(2, SwapEntry("old", "other")));
  const stored::Entry after = CheckpointEntry(stream.ledger);
  stream.Write(1, UpdateEntry("b"));
  stream.Write(1, before);
  EXPECT_FALSE(stream.ledger.exact());
  EXPECT_EQ(stream.ledger.purgeable(), 0);
  stream.Write(1, after);
  EXPECT_TRUE(stream.ledger.exact());
  EXPECT_EQ(stream.ledger.purgeable(), 2);
  EXPECT_THAT(RecordsOf(stream.ledger), testing::ElementsAre("a", "b"));
}

TEST(LedgerTest, PassesOverStrayMessagesForgetsSilentWritersAndStopsAtANewerVersion) {
  FoundedStream stream;
  EXPECT_FALSE(stream.Store("hello"));
  const std::string message = CutIntoParts(2, 1, UpdateEntry("a"), kSmallMessage).at(0);
  EXPECT_TRUE(stream.Store(message, /*time=*/3'600'000'000'000));
  EXPECT_EQ(stream.ledger.books().writers().size(), 1);

  stored::Part part;
  ASSERT_TRUE(part.ParseFromString(message));
  part.set_version(2);
  EXPECT_THAT(stream.ledger.Read({4, 1, part.SerializeAsString()}).status().ToString(),
              testing::HasSubstr("message 4 of the stream has version 2"));
}

}  // namespace
}  // namespace hubline

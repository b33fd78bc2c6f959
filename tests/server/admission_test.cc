// Quotas, turns, and how a call uses them.
#include <atomic>
#include <list>
#include <thread>
#include <vector>

#include "gmock/gmock.h"
#include "server/service/ticket.h"
#include "tests/server/eventually.h"

namespace hubline {
namespace {

const auto kPatientCaller = [] { return absl::OkStatus(); };
const auto kOneConnection = [] { return size_t{7}; };

int ClaimAll(Quota& quota, const Share& share, std::list<Claim>& claims) {
  int count = 0;
  while (claims.emplace_back(quota).Resize(1, share).ok()) ++count;
  return count;
}

TEST(QuotaTest, EachHolderLeavesAQuarterOfWhatItFound) {
  Quota quota(64, "full");
  std::list<Claim> claims;
  EXPECT_EQ(ClaimAll(quota, {.holder = 1}, claims), 48);
  EXPECT_EQ(ClaimAll(quota, {.holder = 2}, claims), 12);
  EXPECT_EQ(ClaimAll(quota, {.of_quota = 0.9}, claims), 0);
  EXPECT_EQ(ClaimAll(quota, {}, claims), 4);
  claims.clear();
  EXPECT_EQ(quota.used(), 0);
  EXPECT_EQ(ClaimAll(quota, {.holder = 1}, claims), 48);
}

TEST(QuotaTest, AClaimThatCannotGrowStaysAndCanAlwaysShrink) {
  Quota quota(100, "full");
  Claim claim(quota);
  EXPECT_TRUE(claim.Resize(80).ok());
  EXPECT_EQ(claim.Resize(101), absl::ResourceExhaustedError("the server is busy: full"));
  EXPECT_EQ(quota.used(), 80);
  EXPECT_TRUE(claim.Resize(70, {.of_quota = 0.5}).ok());
  EXPECT_EQ(quota.used(), 70);
}

TEST(TurnsTest, GoRoundTheLinesAndThroughEachInOrder) {
  Turns turns(1);
  ASSERT_TRUE(turns.Take(0, kPatientCaller).ok());
  std::vector<int> order;
  {
    std::list<std::jthread> threads;
    for (const int waiter : {10, 11, 12, 20, 30}) {
      threads.emplace_back([&, waiter] {
        EXPECT_TRUE(turns.Take(waiter / 10, kPatientCaller).ok());
        order.push_back(waiter);
        std::this_thread::sleep_for(kTurnLength);
        turns.GiveBack();
      });
      EXPECT_TRUE(Eventually([&] { return turns.waiting() == std::ssize(threads); }));
    }
    turns.GiveBack();
  }
  EXPECT_THAT(order, testing::ElementsAre(10, 20, 30, 11, 12));
}

class CallTest : public testing::Test {
 protected:
  void TakeAllTurns() {
    for (int i = 0; i < TurnsForThisMachine(); ++i) {
      ASSERT_TRUE(capacity_.turns.Take(0, kPatientCaller).ok());
    }
  }

  Quota memory_{100 << 20, "no memory"};
  Capacity capacity_{LimitFlags{.calls = 1}, memory_};
  const CallTerms question_{.places = capacity_.CallsOf(Role::kQuery), .is_question = true};
};

TEST_F(CallTest, OneThatUsesLittleProcessorTimeNeedsNoTurn) {
  TakeAllTurns();
  int looks = 0;
  const auto caller = [&] {
    ++looks;
    return capacity_.turns.waiting() > 0 ? absl::CancelledError() : absl::OkStatus();
  };
  Ticket ticket(capacity_, question_, caller, kOneConnection);
  for (int i = 0; i < 5; ++i) {
    EXPECT_FALSE(IsInterrupted(ticket.Pace(0)));
    absl::SleepFor(absl::Milliseconds(10));
  }
  EXPECT_EQ(looks, 4);
}

TEST_F(CallTest, ALongOneLeavesItsPlaceAndWaitsForATurnUntilItsDeadline) {
  TakeAllTurns();
  const auto caller = [&] {
    return capacity_.turns.waiting() > 0 ? absl::DeadlineExceededError("late") : absl::OkStatus();
  };
  Ticket ticket(capacity_, question_, caller, kOneConnection);
  Ticket light(capacity_, question_, kPatientCaller, kOneConnection);
  ASSERT_TRUE(ticket.Enter().ok());
  EXPECT_TRUE(absl::IsResourceExhausted(light.Enter()));
  while (!IsInterrupted(ticket.Pace(/*scan_bytes=*/1 << 20))) {
  }
  EXPECT_EQ(ticket.Explain(absl::CancelledError()), absl::DeadlineExceededError("late"));
  EXPECT_EQ(capacity_.turns.waiting(), 0);
  EXPECT_GT(memory_.used(), 1 << 20);
  EXPECT_TRUE(light.Enter().ok());
}

TEST_F(CallTest, AnEndlessOneLetsAnotherHaveItsTurn) {
  TakeAllTurns();
  std::atomic<bool> done = false;
  const std::jthread endless([&] {
    const auto caller = [&] { return done ? absl::CancelledError() : absl::OkStatus(); };
    Ticket ticket(capacity_, question_, caller, kOneConnection);
    while (!IsInterrupted(ticket.Pace(0))) {
    }
  });
  EXPECT_TRUE(Eventually([&] { return capacity_.turns.waiting() == 1; }));
  capacity_.turns.GiveBack();
  EXPECT_TRUE(capacity_.turns.Take(1, kPatientCaller).ok());
  done = true;
}

TEST_F(CallTest, BackgroundWorkNeedsATurnFromItsStart) {
  TakeAllTurns();
  const auto caller = [&] {
    return capacity_.turns.waiting() > 0 ? absl::CancelledError() : absl::OkStatus();
  };
  Ticket ticket(capacity_, question_, caller, kOneConnection);
  EXPECT_TRUE(IsInterrupted(ticket.PaceInBackground()));
}

TEST_F(CallTest, LargeQuestionsLeaveMemoryForUpdatesAndSmallCalls) {
  std::list<Ticket> questions;
  size_t connections = 0;
  const auto new_connection = [&] { return ++connections; };
  while (questions.emplace_back(capacity_, question_, kPatientCaller, new_connection)
             .Hold(1 << 20)
             .ok()) {
  }
  EXPECT_GT(questions.size(), 50);
  Ticket update(capacity_, {.places = capacity_.CallsOf(Role::kIngest)}, kPatientCaller,
                new_connection);
  EXPECT_TRUE(update.Hold(10 << 20).ok());
  EXPECT_TRUE(Ticket(capacity_, question_, kPatientCaller, kOneConnection).Enter().ok());
}

}  // namespace
}  // namespace hubline

// Each part of the rule for a list, on a timetable small enough to check by eye.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"

namespace hubline {
namespace {

class ListTest : public testing::Test {
 protected:
  // Trips whose ids start with the same letter are one line.
  void Start(const TripLines& trips, const std::function<void(Feed&)>& change = {}) {
    Feed feed = SmallFeed(trips);
    std::map<char, std::vector<std::string>> lines;
    for (const auto& [id, calls] : trips) lines[id[0]].push_back(id);
    for (const auto& [letter, ids] : lines) AddRoute(feed, std::string("line ") + letter, ids);
    if (change) change(feed);
    planner_ = StartPlanner(BuildSchedule(std::move(feed)), At("07:00"));
  }

  // Options as "08:00-08:30 T best also 08:10-08:40 T2", with a bar between them. It looks three
  // hours ahead unless `list_` says otherwise, since these trips also run tomorrow.
  std::string List(const std::string& question) {
    const Limits limits = list_.question.limits;
    list_.question = ParseQuestion(planner_->schedule(), question);
    list_.question.limits = limits;
    answer_ = planner_->List(list_).value().list;
    const Timetable& timetable = *planner_->timetable();
    return absl::StrJoin(answer_.options, " | ", [&](std::string* out, const Option& option) {
      constexpr const char* kTags[] = {" best", " alone", " fewer", " less", ""};
      absl::StrAppend(out, Describe(timetable, {option.journey}));
      for (const OptionTag tag : option.tags) absl::StrAppend(out, kTags[static_cast<int>(tag)]);
      if (!option.also_at.empty())
        absl::StrAppend(out, " also ", Describe(timetable, option.also_at));
    });
  }

  std::unique_ptr<Planner> planner_;
  ListQuestion list_{
      .question = {.limits = {.max_duration = 12 * kHour, .search_horizon = 3 * kHour}}};
  OptionList answer_;
};

TEST_F(ListTest, AnExtraRideMustSaveMoreThanAFewMinutes) {
  Start({{"T", "A 08:00, B 08:10"}, {"U", "B 08:13, Z 08:28"}, {"D", "A 08:00, Z 08:30"}});
  EXPECT_EQ(List("pareto A Z 08:00"), "08:00-08:30 D best");
  EXPECT_EQ(answer_.options[0].cost, 30 * kMinute);
  list_.preferences = {.change_penalty = 0, .wait_reluctance = 1};
  EXPECT_EQ(List("pareto A Z 08:00"), "08:00-08:28 T,U best | 08:00-08:30 D fewer");
  EXPECT_EQ(answer_.options[0].journey.rides[1].spare, kMinute);
}

TEST_F(ListTest, GroupsTheSameLinesUnlessThereIsNothingElseAndPagesBothWays) {
  Start({{"T0", "A 07:50, Z 08:10"},
         {"T1", "A 08:00, Z 08:20"},
         {"T2", "A 08:10, Z 08:30"},
         {"U", "A 08:15, Z 08:35"},
         {"T3", "A 08:20, Z 08:40"},
         {"T4", "A 08:30, Z 08:50"}});
  list_.count = 2;
  EXPECT_EQ(List("pareto A Z 08:00"), "08:00-08:20 T1 best also 08:10-08:30 T2 | 08:15-08:35 U");
  const OptionList first = answer_;
  list_.mark = first.later;
  EXPECT_EQ(List("pareto A Z 08:00"), "08:20-08:40 T3 | 08:30-08:50 T4");
  list_.mark = first.earlier;
  EXPECT_EQ(List("pareto A Z 08:00"), "07:50-08:10 T0");
  list_.mark.reset();
  EXPECT_EQ(List("pareto_arrive_by A Z 08:45"),
            "08:20-08:40 T3 best also 08:10-08:30 T2 | 08:15-08:35 U");
}

TEST_F(ListTest, OneLineFillsALongListAndAnEmptyOneLeadsBackToItsLastRun) {
  TripLines trips;
  for (int minute = 10; minute < 22; ++minute) {
    trips.emplace_back(absl::StrCat("T", minute), absl::StrCat("A 08:", minute, ", Z 09:", minute));
  }
  Start(trips);
  list_.count = 10;
  List("pareto A Z 08:00");
  EXPECT_EQ(answer_.options.size(), 10);
  list_.count = 1;
  list_.question.limits.max_duration = 2 * kHour;
  EXPECT_EQ(List("pareto A Z 08:30"), "");
  list_.mark = answer_.earlier;
  EXPECT_THAT(List("pareto A Z 08:30"), testing::StartsWith("08:21-09:21"));
}

TEST_F(ListTest, LooksUntilTomorrowAndSparesANightOnAPlatform) {
  Start({{"N", "A 23:30, B 23:50"},
         {"M", "B 05:30, Z 06:00"},
         {"E", "A 05:20, C 05:50"},
         {"F", "C 05:55, Z 06:15"}});
  list_.question.limits.search_horizon = kDay;
  EXPECT_THAT(List("pareto A Z 23:00"), testing::EndsWith("E,F best"));
  EXPECT_EQ(answer_.options.size(), 1);
  EXPECT_EQ(answer_.options[0].journey.arrival, At("30:15"));
}

TEST_F(ListTest, OffersTheWalkAndNoRideThatItBeats) {
  Start({{"S", "A 08:01, Z 08:06"}, {"Q", "A 08:10, Z 08:11"}},
        [](Feed& feed) { MoveNear(feed, "Z", "A", 179); });
  EXPECT_THAT(List("pareto A Z 08:00"), testing::EndsWith("walk best alone | 08:10-08:11 Q"));
}

TEST_F(ListTest, ARideMustSaveMoreThanAFewMinutesOverTheWalk) {
  Start({{"S", "A 08:10, Z 08:17"}}, [](Feed& feed) { MoveNear(feed, "Z", "A", 900); });
  EXPECT_THAT(List("pareto A Z 08:00"), testing::EndsWith("walk best alone | 08:10-08:17 S less"));
}

TEST_F(ListTest, ALongWalkBeatsARideThatIsSlowerStill) {
  Start({{"S", "A 08:01, Z 09:30"}, {"Q", "A 09:00, Z 09:35"}},
        [](Feed& feed) { MoveNear(feed, "Z", "A", 4000); });
  EXPECT_THAT(List("pareto A Z 08:00"), testing::EndsWith("walk best alone | 09:00-09:35 Q less"));
}

TEST_F(ListTest, OffersMuchLessWalking) {
  Start({{"F", "P 08:05, Q 08:20"}, {"S", "A 08:02, Z 08:40"}}, [](Feed& feed) {
    MoveNear(feed, "P", "A", 190);
    MoveNear(feed, "Q", "Z", 190);
  });
  EXPECT_THAT(List("pareto A Z 08:00"), testing::EndsWith("F best | 08:02-08:40 S less"));
}

TEST_F(ListTest, TiesGoToLessWalkingThenToTheSaferChangeAndATimedOneIsSafest) {
  const TripLines trips = {{"T", "A 08:00, B 08:05, C 08:10, D 08:15, E 08:20"},
                           {"U", "B2 08:16, C 08:17, D 08:20, E 08:23, Z 08:40"}};
  const auto change_stop = [&] {
    List("pareto A Z 08:00");
    return planner_->schedule().feed().stops[answer_.options.at(0).journey.rides.at(1).from].id;
  };
  Start(trips, [](Feed& feed) { MoveNear(feed, "B2", "B", 50); });
  EXPECT_EQ(change_stop(), "C");
  Start(trips, [](Feed& feed) {
    feed.change_rules.push_back(
        {FindOrAddStop(feed, "E"), FindOrAddStop(feed, "E"), ChangeType::kTimed});
  });
  EXPECT_EQ(change_stop(), "E");
  EXPECT_TRUE(answer_.options[0].journey.rides[1].timed_transfer);
}

}  // namespace
}  // namespace hubline

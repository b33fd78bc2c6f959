// The legs of runs that a realtime feed has added or changed.
#include "server/api/legs.h"

#include <memory>
#include <utility>

#include "core/gtfs/load_feed.h"
#include "core/planner/planner.h"
#include "tests/server/server_fixture.h"

namespace hubline {
namespace {

using testing::ElementsAre;

class LegsTest : public testing::Test {
 protected:
  LegsTest() {
    const ScratchFolder folder;
    WriteTinyFeed(folder);
    PlannerOptions options;
    options.clock = [] { return absl::FromUnixSeconds(At("07:30:00").seconds()); };
    const auto schedule = Schedule::Build(LoadFeed(folder.path()).value().feed,
                                          {.link_radius_meters = 0, .detour = 1})
                              .value();
    planner = Planner::Start(schedule, options).value();
  }

  StopIndex StopOf(const char* id) const { return planner->schedule().FindStop(id).value(); }

  hubline::Run RunOf(const char* trip) const {
    const Schedule& schedule = planner->schedule();
    return {schedule.StartsOf(schedule.FindTrip(trip).value()).front(), today};
  }

  LiveCall CallAt(const char* stop, uint32_t sequence, const std::string& time_of_day) const {
    const Time time = At(time_of_day).seconds();
    return {StopOf(stop), sequence, time, time, time, time};
  }

  void Predict(const char* trip, const Prediction& prediction) {
    TimetableChanges changes;
    changes.predictions.emplace_back(RunOf(trip), std::make_shared<Prediction>(prediction));
    planner->Apply(changes);
  }

  v1::Journey Plan(const char* from, const char* to) const {
    const Question question{
        .origin = StopOf(from), .destination = StopOf(to), .time = At("08:00:00").seconds()};
    const Answer answer = planner->Plan(question).value();
    v1::Journey message;
    WriteJourney(answer.journeys.at(0), *answer.timetable, {.intermediate_calls = true}, message);
    return message;
  }

  const Date today = Date(2025, 6, 2);
  std::unique_ptr<Planner> planner;
};

TEST_F(LegsTest, AddedRunIsNamedAndMarked) {
  const AddedRun extra{.route = planner->schedule().FindRoute("B").value(),
                       .calls = {CallAt("hub2", 1, "08:23:00"), CallAt("moor", 2, "08:30:00")}};
  TimetableChanges changes;
  changes.added_runs.emplace_back(AddedRunName{today, "extra"}, std::make_shared<AddedRun>(extra));
  planner->Apply(changes);

  const v1::Journey journey = Plan("west", "moor");
  ASSERT_THAT(Legs(journey),
              ElementsAre("a1 west 08:10:00 hub1 08:20:00", "walk hub1 08:20:00 hub2 08:20:47",
                          "extra hub2 08:23:00 moor 08:30:00"));
  EXPECT_FALSE(journey.legs(0).ride().added());
  const v1::Ride& ride = journey.legs(2).ride();
  EXPECT_TRUE(ride.added());
  EXPECT_EQ(ride.run().service_date(), "20250602");
  EXPECT_EQ(ride.route().long_name(), "East Line");
  EXPECT_EQ(ride.headsign(), "Moor");
}

TEST_F(LegsTest, NewPlatformTakesThePlaceOfTheScheduledOne) {
  LiveCalls calls = ScheduledCalls(planner->schedule(), RunOf("b1"));
  calls.front().stop = StopOf("hub1");
  Predict("b1", {.calls = std::move(calls)});
  EXPECT_THAT(Legs(Plan("west", "east")),
              ElementsAre("a1 west 08:10:00 hub1 08:20:00", "b1 hub1 08:25:00 east 08:35:00"));
}

TEST_F(LegsTest, ReplacementBringsItsOwnCallsAndHeadsign) {
  Predict("slow", {.calls = {CallAt("west", 7, "08:06:00"), CallAt("mid", 8, "08:07:00"),
                             CallAt("isle", 9, "08:08:00")},
                   .replaces_calls = true,
                   .headsign = "Diverted"});
  const v1::Journey journey = Plan("west", "isle");
  ASSERT_THAT(Legs(journey), ElementsAre("slow west 08:06:00 isle 08:08:00"));
  const v1::Ride& ride = journey.legs(0).ride();
  EXPECT_EQ(ride.headsign(), "Diverted");
  EXPECT_EQ(ride.alighting().stop_sequence(), 9);
  ASSERT_EQ(ride.intermediate_calls_size(), 1);
  EXPECT_EQ(ride.intermediate_calls(0).stop().id(), "mid");
}

}  // namespace
}  // namespace hubline

// When a watched journey holds or breaks, and the way on from where the passenger is.
#include <random>

#include "absl/strings/str_cat.h"
#include "core/demo/demo_city.h"
#include "core/realtime/simulate.h"
#include "core/watch/journey_watch.h"
#include "tests/realtime/live_checks.h"
#include "tests/realtime/live_fixture.h"

namespace hubline {
namespace {

// A watch with its question, whose stops it finds again by their ids.
struct TestWatch {
  absl::StatusOr<Outlook> Look(const Timetable& timetable, Time now) {
    question.origin = timetable.schedule().FindStop(origin).value();
    question.destination = timetable.schedule().FindStop(destination).value();
    return watch.Look(timetable, now, {question});
  }

  JourneyWatch watch;
  Question question;
  std::string origin;
  std::string destination;
};

// Nothing unless the earliest arrival has a ride.
std::optional<TestWatch> WatchAnswerTo(const Planner& planner, const Question& question) {
  const Answer answer = planner.Plan(question).value();
  if (answer.journeys.empty() || answer.journeys.front().rides.empty()) return std::nullopt;
  const Journey& journey = answer.journeys.front();
  const Feed& feed = planner.schedule().feed();
  WatchedJourney watched{.departure = journey.departure,
                         .arrival = journey.arrival,
                         .earliest_departure = question.time};
  for (const Ride& ride : journey.rides) {
    const LiveRun run = answer.timetable->Describe(ride.run);
    const LiveCall& on = run.calls[ride.board_position];
    const LiveCall& off = run.calls[ride.alight_position];
    watched.rides.push_back(
        {.trip_id = std::string(run.trip_id),
         .date = ride.run.date,
         .start_time = run.start_time,
         .route_id = feed.routes[run.route].id,
         .added = run.added,
         .stays_seated = ride.stays_seated,
         .boarding = {feed.stops[on.stop].id, on.sequence, on.scheduled_departure, on.departure},
         .alighting = {feed.stops[off.stop].id, off.sequence, off.scheduled_arrival, off.arrival}});
  }
  return TestWatch{JourneyWatch(std::move(watched)), question,
                   feed.stops[std::get<StopIndex>(question.origin)].id,
                   feed.stops[std::get<StopIndex>(question.destination)].id};
}

Feed WatchedNetwork() {
  return SmallFeed({{"T", "A 08:00, B 08:10, C 08:20"},
                    {"U", "C 08:25, D 08:40"},
                    {"V", "B 08:20, D 08:55"},
                    {"W", "C 08:50, D 09:05"},
                    {"X", "A 08:30, D 09:30"},
                    {"Y", "E 10:00, D 10:10"}});
}

// On T and U, unless a test asks for another journey.
class Watching : public LiveTest {
 protected:
  Watching() { WatchOn(WatchedNetwork()); }

  void WatchOn(Feed feed) {
    Serve(std::move(feed));
    Watch("earliest A D 07:45");
  }

  void Watch(const std::string& question) {
    const std::shared_ptr<const Planner> planner = dispatcher_->planner();
    watch_ = WatchAnswerTo(*planner, ParseQuestion(planner->schedule(), question));
    LookAt("07:00");
  }

  // As "08:00-08:40 T,U", "missed on 1: 08:50-09:05 W" or "over". It also sets the clock.
  std::string LookAt(const std::string& time) {
    now_ = At(time);
    const std::shared_ptr<const Timetable> live = timetable();
    const Outlook outlook = watch_.value().Look(*live, now_).value();
    if (outlook.over()) return "over";
    EXPECT_GT(outlook.next_look, now_);
    if (outlook.journey) return Describe(*live, {*outlook.journey});
    constexpr const char* kKinds[] = {"cancelled", "skipped", "missed", "moved", "restricted"};
    const Disruption& fault = *outlook.disruption;
    return absl::StrCat(kKinds[static_cast<int>(fault.kind)], fault.at_alighting ? " off " : " on ",
                        fault.ride, ": ",
                        outlook.alternative ? Describe(*live, {*outlook.alternative}) : "none");
  }

  std::optional<TestWatch> watch_;
};

TEST_F(Watching, AnAlternativeKeepsToTheRestrictionsFromOnBoard) {
  const Schedule& schedule = timetable()->schedule();
  Restrictions& restrictions = watch_.value().question.restrictions;
  restrictions.change_margin = 3 * kMinute;
  EXPECT_EQ(LookAt("08:05"), "08:00-08:40 T,U");
  restrictions.banned_trips = {schedule.FindTrip("U").value()};
  EXPECT_EQ(LookAt("08:05"), "restricted on 1: 08:00-08:55 T,V");
  restrictions.via = {schedule.FindStop("C").value()};
  EXPECT_EQ(LookAt("08:05"), "restricted on 1: 08:00-09:05 T,W");
  restrictions.via.clear();
  restrictions.change_margin = 9 * kMinute;
  EXPECT_EQ(LookAt("08:05"), "restricted on 1: 08:00-09:05 T,W");
}

TEST_F(Watching, AViaStopStillCountsWhenANewScheduleLacksTheOneBeforeIt) {
  const auto stop = [&](const char* id) { return timetable()->schedule().FindStop(id).value(); };
  WatchOn(SmallFeed({{"T", "A 08:00, B 08:10, C 08:20"}, {"U", "C 08:25, E 08:30, D 08:40"}}));
  watch_.value().question.restrictions.via = {stop("B"), stop("E")};
  EXPECT_EQ(LookAt("08:05"), "08:00-08:40 T,U");
  EXPECT_EQ(LookAt("08:21"), "08:25-08:40 U");
  Serve(SmallFeed({{"T", "A 08:00, C 08:20"},
                   {"direct", "C 08:30, D 08:45"},
                   {"W", "C 08:50, E 08:55, D 09:05"}}));
  watch_.value().question.restrictions.via = {stop("E")};
  EXPECT_EQ(LookAt("08:22"), "cancelled on 1: 08:50-09:05 W");
}

TEST_F(Watching, WhoeverIsWalkingToTheFirstStopCannotCatchWhatLeavesBeforeTheyAreThere) {
  Feed feed =
      SmallFeed({{"T", "A 08:00, D 08:30"}, {"V", "A 07:59, D 08:40"}, {"W", "A 08:10, D 08:50"}});
  MoveNear(feed, "H", "A", 190);
  Serve(std::move(feed));
  Watch("earliest H D 07:45");
  LookAt("07:58");
  watch_.value().question.restrictions.banned_trips = {
      timetable()->schedule().FindTrip("T").value()};
  EXPECT_EQ(LookAt("07:58"), "restricted on 0: 08:10-08:50 W");
}

TEST_F(Watching, AFirstLookTakesAPastRideThatIsForgottenForMade) {
  WatchedJourney journey = watch_.value().watch.journey();
  journey.rides[0].trip_id = "gone";
  watch_->watch = JourneyWatch(journey);
  EXPECT_EQ(LookAt("08:30"), "08:25-08:40 U");
}

TEST_F(Watching, JourneyShrinksAsItIsTravelled) {
  EXPECT_EQ(LookAt("07:30"), "08:00-08:40 T,U");
  EXPECT_EQ(LookAt("08:05"), "08:00-08:40 T,U");
  EXPECT_EQ(LookAt("08:21"), "08:25-08:40 U");
  EXPECT_EQ(LookAt("08:40"), "over");
}

TEST_F(Watching, ConnectionHoldsToTheSecondOfItsChangeTime) {
  Report(Late("T", 1, 180));
  EXPECT_EQ(LookAt("07:30"), "08:03-08:40 T,U");
  Report(Late("T", 1, 181));
  EXPECT_EQ(LookAt("07:30"), "missed on 1: 08:03:01-08:55 T,V");
  Report(Late("U", 1, 1));
  EXPECT_EQ(LookAt("07:30"), "08:03:01-08:40:01 T,U");
}

TEST_F(Watching, PassengerOnBoardCanLeaveOnlyAtCallsToCome) {
  Push({Declared("U", TripRelationship::kCanceled)});
  EXPECT_EQ(LookAt("08:05"), "cancelled on 1: 08:00-08:55 T,V");
  EXPECT_EQ(LookAt("08:15"), "cancelled on 1: 08:00-09:05 T,W");
  EXPECT_EQ(LookAt("08:21"), "cancelled on 1: 08:50-09:05 W");
}

TEST_F(Watching, SkippedStopBreaksItAtEitherEndOfARide) {
  Push({Updated("T", {Marked(3, CallRelationship::kSkipped)})});
  EXPECT_EQ(LookAt("07:30"), "skipped off 0: 08:00-08:55 T,V");
  Push({Updated("T", {Marked(1, CallRelationship::kSkipped)})});
  EXPECT_EQ(LookAt("07:30"), "skipped on 0: 08:30-09:30 X");
}

TEST_F(Watching, AStopThatClosesBehindThePassengerBreaksNothing) {
  const auto close = [&](const std::string& stop, uint64_t start) {
    const Alert alert{
        .active_periods = {{start}}, .selectors = {{.stop_id = stop}}, .effect = kNoServiceEffect};
    Send({{}, {{.id = "closed", .alert = alert}}});
  };
  EXPECT_EQ(LookAt("08:05"), "08:00-08:40 T,U");
  close("A", 0);
  EXPECT_EQ(LookAt("08:06"), "08:00-08:40 T,U");
  close("A", At("07:00"));
  EXPECT_THAT(LookAt("08:07"), testing::StartsWith("skipped on 0"));
}

TEST_F(Watching, RunThatHasLeftEarlyIsMissed) {
  Report(Late("T", 1, -600));
  EXPECT_EQ(LookAt("07:55"), "missed on 0: 08:30-09:30 X");
}

TEST_F(Watching, PlatformOutOfReachBreaksIt) {
  StopTimeUpdate moved = Marked(1, CallRelationship::kNoData);
  moved.assigned_stop_id = "E";
  Push({Updated("U", {moved})});
  EXPECT_EQ(LookAt("07:30"), "moved on 1: 08:00-08:55 T,V");
}

TEST_F(Watching, BreakDoesNotHealWhenTheFeedForgetsItsCause) {
  Push({Delayed("T", 600)});
  EXPECT_EQ(LookAt("08:05"), "missed on 1: 08:10-09:05 T,W");
  EXPECT_EQ(LookAt("08:31"), "missed on 1: 08:50-09:05 W");
  Push({});
  EXPECT_EQ(LookAt("08:32"), "missed on 1: 08:50-09:05 W");
}

TEST_F(Watching, StayingSeatedBreaksIfTheNextRunLeavesFirst) {
  Feed feed = WatchedNetwork();
  feed.seat_links.push_back({TripNamed(feed, "T"), TripNamed(feed, "U")});
  WatchOn(std::move(feed));
  Report(Late("T", 2, 300));
  EXPECT_EQ(LookAt("07:30"), "08:00-08:40 T+U");
  Report(Late("T", 2, 301));
  EXPECT_EQ(LookAt("07:30"), "missed on 1: 08:00-08:55 T,V");
}

TEST_F(Watching, AddedRunHoldsThoughItsFeedDropsTheCallsBehindIt) {
  const auto added = [](std::vector<StopTimeUpdate> calls) {
    return Declared("N", TripRelationship::kNew, std::move(calls));
  };
  const StopTimeUpdate at_c = AtStop("C", Due("07:20"));
  const StopTimeUpdate at_d = AtStop("D", Due("07:30"));
  Push({added({AtStop("A", Due("07:10")), at_c, at_d})});
  Watch("earliest A C 07:05");
  EXPECT_EQ(LookAt("07:15"), "07:10-07:20 N");
  Push({added({at_c, at_d})});
  EXPECT_EQ(LookAt("07:16"), "07:20-07:20 N");
}

// Gives the number of outlooks that held, and of those that had an alternative.
std::pair<int, int> CheckOutlooks(std::vector<TestWatch>& watches, const Timetable& live,
                                  Time now) {
  std::pair<int, int> counts;
  std::erase_if(watches, [&](TestWatch& watch) {
    const Outlook outlook = watch.Look(live, now).value();
    const std::optional<Journey>& way = outlook.journey ? outlook.journey : outlook.alternative;
    if (!way) return outlook.over();
    ++(outlook.journey ? counts.first : counts.second);
    EXPECT_EQ(CheckRides(live, *way), absl::OkStatus());
    EXPECT_GE(way->arrival, now);
    EXPECT_EQ(live.schedule().feed().stops[way->destination.value()].id, watch.destination);
    return false;
  });
  return counts;
}

TEST(SimulatedWatches, EveryWayOnCanBeTravelledAndEveryWatchEnds) {
  const auto schedule = BuildSchedule(MakeDemoCity({.stops = 60}).value());
  const Time start = At("08:00");
  const std::unique_ptr<Dispatcher> dispatcher = StartDispatcher(schedule, start);
  std::mt19937 dice(1);
  const auto any_platform = [&] {
    const Trip& trip = schedule->feed().trips[TripIndex(dice() % schedule->feed().trips.size())];
    return trip.calls[dice() % trip.calls.size()].stop;
  };
  std::vector<TestWatch> watches;
  for (int i = 0; i < 100; ++i) {
    const Question question{
        .origin = any_platform(), .destination = any_platform(), .time = start + 20 * i};
    std::optional<TestWatch> watch = WatchAnswerTo(*dispatcher->planner(), question);
    if (watch) watches.push_back(*std::move(watch));
  }
  int held = 0;
  int rerouted = 0;
  for (Time now = start - kMinute; !watches.empty(); now += 2 * kMinute) {
    ASSERT_LT(now, start + 6 * kHour);
    ASSERT_TRUE(
        dispatcher->PushRealtime({"feed", "", now}, SimulateSnapshot(*schedule, now, 1)).ok());
    const std::pair<int, int> counts =
        CheckOutlooks(watches, *dispatcher->planner()->timetable(), now);
    held += counts.first;
    rerouted += counts.second;
  }
  EXPECT_GT(held, 100);
  EXPECT_GT(rerouted, 0);
}

}  // namespace
}  // namespace hubline

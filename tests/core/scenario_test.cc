// One rule a test, worked out by hand and run on each engine and on the oracle.
#include <gtest/gtest.h>

#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"

namespace hubline {
namespace {

using enum ChangeType;

void AddRule(Feed& feed, const std::string& from, const std::string& to, ChangeType type,
             TripFilter from_trips, TripFilter to_trips,
             std::optional<Seconds> time = std::nullopt) {
  feed.change_rules.push_back(
      {FindOrAddStop(feed, from), FindOrAddStop(feed, to), type, time, from_trips, to_trips});
}

TripFilter Only(const Feed& feed, const std::string& trip) {
  return {.trip = TripNamed(feed, trip)};
}

// With seat links, each from one trip to another.
Feed Linked(const TripLines& trips, const std::vector<std::pair<std::string, std::string>>& links) {
  Feed feed = SmallFeed(trips);
  for (const auto& [from, to] : links) {
    feed.seat_links.push_back({TripNamed(feed, from), TripNamed(feed, to)});
  }
  return feed;
}

void SetZone(Feed& feed, RouteIndex route, const std::string& name) {
  absl::TimeZone zone;
  ASSERT_TRUE(absl::LoadTimeZone(name, &zone));
  feed.routes[route].agency = feed.agencies.Add({.id = name, .zone = zone});
}

class Scenario : public testing::TestWithParam<std::tuple<Engine, RepairMode>> {
 protected:
  // `day` is when the questions will be asked, in days from kTestDate.
  void Serve(const Feed& feed, const ChangeOptions& changes = oracle::kPlainWalks, int day = 0) {
    // A clock a week behind keeps the questions outside the labelled horizon.
    const Time now = At("00:00") + (day - (engine_ == Engine::kScan ? 7 : 1)) * kDay;
    planner_ = StartPlanner(
        BuildSchedule(feed, changes), now,
        {.repair = std::get<1>(GetParam()), .max_duration = 3 * kHour, .label_horizon = 3 * kDay});
    model_.emplace(feed, changes);
  }
  void Serve(const TripLines& trips, const ChangeOptions& changes = oracle::kPlainWalks) {
    Serve(SmallFeed(trips), changes);
  }

  void Report(const DelayReport& report) {
    ASSERT_EQ(planner_->ReportDelays({&report, 1}).verdicts.at(0), absl::OkStatus());
    model_->Report(report);
  }
  void Delay(const std::string& trip, uint32_t sequence, Seconds seconds) {
    Report(Late(trip, sequence, seconds));
  }
  void Cancel(const std::string& trip, std::optional<Seconds> start_time = std::nullopt) {
    Report({trip, kTestDate, start_time, {}, 0, ReportAction::kCancel});
  }
  void Withdraw(const std::string& trip) {
    Report({.trip_id = trip, .service_date = kTestDate, .action = ReportAction::kWithdraw});
  }
  void Skip(const std::string& trip, uint32_t sequence) {
    Report({trip, kTestDate, std::nullopt, sequence, 0, ReportAction::kSkip});
  }

  // From a line as SmallFeed takes it, for kTestDate.
  LiveCalls Calls(const std::string& line) const {
    const Feed feed = SmallFeed({{"", line}});
    const TripIndex trip(0);
    LiveCalls calls =
        oracle::CallsAsScheduled(feed, {trip, kTestDate, feed.trips[trip].calls[0].departure});
    for (LiveCall& call : calls) {
      call.stop = planner_->schedule().FindStop(feed.stops[call.stop].id).value();
    }
    return calls;
  }

  void Apply(const oracle::Update& update) {
    planner_->Apply(ChangesOf(planner_->schedule(), update));
    model_->Apply(update);
  }
  void Predict(const std::string& id, const std::optional<Prediction>& prediction) {
    const TripIndex trip = TripNamed(model_->feed(), id);
    const oracle::RunName name{trip, kTestDate, model_->feed().trips[trip].calls[0].departure};
    Apply({.predictions = {{name, prediction}}});
  }
  void Add(const std::string& id, const std::optional<AddedRun>& run) {
    Apply({.added_runs = {{AddedRunName{kTestDate, id}, run}}});
  }

  // D-PTL leaves the seconds in which journeys could go round in no time to the scan.
  void ExpectTheScanUnderDptl() {
    if (std::get<RepairMode>(GetParam()) == RepairMode::kPerDelay) engine_ = Engine::kScan;
  }

  std::string Ask(const std::string& text, const Limits& limits = {}) {
    CatchUp(*planner_);
    Question question = ParseQuestion(planner_->schedule(), text);
    question.limits = limits;
    const Answer answer = planner_->Plan(question).value();
    EXPECT_EQ(answer.engine, engine_) << text;
    EXPECT_EQ(CheckAnswer(*model_, *answer.timetable, question, answer.journeys), absl::OkStatus());
    return Describe(*answer.timetable, answer.journeys);
  }

  Engine engine_ = std::get<Engine>(GetParam());
  std::optional<oracle::Model> model_;
  std::unique_ptr<Planner> planner_;
};

TEST_P(Scenario, TiesGoToFewerRidesThenToTheLaterDeparture) {
  Serve({{"early", "A 08:00, C 09:00"},
         {"late", "A 08:10, C 09:00"},
         {"first", "A 08:20, B 08:30"},
         {"second", "B 08:40, C 09:00"}});
  EXPECT_EQ(Ask("earliest A C 07:00"), "08:10-09:00 late");
  EXPECT_EQ(Ask("pareto A C 07:00"), "08:10-09:00 late");
  EXPECT_EQ(Ask("profile A C 07:00 09:00"), "08:20-09:00 first,second");
  EXPECT_EQ(Ask("arrive_by A C 09:00"), "08:20-09:00 first,second");
}

TEST_P(Scenario, AChangeHoldsToTheSecond) {
  Serve({{"T", "A 06:00, B 06:10"}, {"U", "B 06:15, C 06:30"}, {"V", "B 06:45, C 07:00"}});
  Delay("T", 1, 180);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:03-06:30 T,U");
  Delay("T", 1, 181);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:03:01-07:00 T,V");
  Delay("U", 1, 1);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:03:01-06:30:01 T,U");
}

TEST_P(Scenario, ADelayedRunIsOvertaken) {
  Serve({{"T", "A 06:00, B 06:10, C 06:20"}, {"U", "A 06:05, B 06:15, C 06:25"}});
  Delay("T", 2, 600);
  EXPECT_EQ(Ask("earliest A B 05:00"), "06:00-06:10 T");
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:05-06:25 U");
  EXPECT_EQ(Ask("profile B C 06:00 07:00"), "06:15-06:25 U; 06:20-06:30 T");
}

TEST_P(Scenario, ACancelledRunIsGoneUntilWithdrawn) {
  Serve({{"T", "A 06:00, B 06:10"}, {"U", "B 06:15, C 06:30"}, {"V", "B 06:45, C 07:00"}});
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:00-06:30 T,U");
  Cancel("U");
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:00-07:00 T,V");
  Delay("U", 1, 60);
  EXPECT_EQ(Ask("profile B C 06:00 07:00"), "06:45-07:00 V");
  Cancel("T");
  EXPECT_EQ(Ask("earliest A C 05:00", {.search_horizon = 2 * kDay}), "30:00-30:30 T,U");
  Withdraw("T");
  EXPECT_EQ(Ask("arrive_by A C 07:00"), "06:00-07:00 T,V");
  Withdraw("U");
  EXPECT_EQ(Ask("pareto A C 05:00"), "06:00-06:30 T,U");
}

TEST_P(Scenario, CancellingOneRunOfAFrequencyTripLeavesTheOthers) {
  Feed feed = SmallFeed({{"F", "A 00:00, B 00:10"}});
  feed.trips[TripIndex(0)].frequencies.push_back({6 * kHour, 7 * kHour, 20 * kMinute});
  Serve(feed);
  Cancel("F", 6 * kHour + 20 * kMinute);
  EXPECT_EQ(Ask("profile A B 06:00 07:00"), "06:00-06:10 F; 06:40-06:50 F");
}

TEST_P(Scenario, ParetoSlackIsInclusive) {
  Serve({{"T", "A 06:00, B 06:10"}, {"U", "B 06:20, C 06:30"}, {"V", "A 06:30, C 07:00"}});
  EXPECT_EQ(Ask("pareto A C 05:00", {.pareto_slack = 1800}), "06:00-06:30 T,U; 06:30-07:00 V");
  EXPECT_EQ(Ask("pareto A C 05:00", {.pareto_slack = 1799}), "06:00-06:30 T,U");
  EXPECT_EQ(Ask("pareto A C 05:00", {.max_transfers = 0}), "06:30-07:00 V");
}

TEST_P(Scenario, AJourneyAfterTheWindowDominatesOneWithin) {
  Serve(
      {{"first", "A 06:00, B 06:20"}, {"slow", "A 06:50, B 07:40"}, {"fast", "A 07:00, B 07:20"}});
  EXPECT_EQ(Ask("profile A B 06:00 07:00"), "06:00-06:20 first");
  EXPECT_EQ(Ask("profile A B 07:00 08:00"), "07:00-07:20 fast");
}

TEST_P(Scenario, AnEarlierArrivalThatTakesTooLongIsPassedOver) {
  Serve({{"T", "A 06:00, B 06:10"}, {"U", "B 07:50, C 08:00"}, {"V", "A 08:30, C 09:00"}});
  EXPECT_EQ(Ask("earliest A C 05:00", {.max_duration = 2 * kHour}), "06:00-08:00 T,U");
  EXPECT_EQ(Ask("earliest A C 05:00", {.max_duration = 2 * kHour - 1}), "08:30-09:00 V");
}

TEST_P(Scenario, FootpathsDoNotChain) {
  Feed feed = SmallFeed({{"T", "A 06:00, B 06:10"}, {"U", "D 06:30, E 06:40"}});
  MoveNear(feed, "C", "B", 149.5);
  MoveNear(feed, "D", "C", 149.5);
  Serve(feed);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:00-06:12:05 T");
  EXPECT_EQ(Ask("earliest C E 05:00"), "06:27:55-06:40 U");
  EXPECT_EQ(Ask("earliest A E 05:00"), "");
  EXPECT_EQ(Ask("earliest B C 05:00"), "05:00-05:02:05 walk");
  EXPECT_EQ(Ask("arrive_by B C 05:00"), "04:57:55-05:00 walk");
}

TEST_P(Scenario, AStationStandsForItsPlatforms) {
  Feed feed = SmallFeed({{"T", "P 06:00, A 06:10"}, {"U", "Q 06:02, A 06:08"}});
  AddStation(feed, "S", {"P", "Q"});
  Serve(feed);
  EXPECT_EQ(Ask("earliest S A 05:00"), "06:02-06:08 U");
  EXPECT_EQ(Ask("pareto S P 05:00"), "05:00-05:00 walk");
  EXPECT_EQ(Ask("profile S P 05:00 07:00"), "");
}

TEST_P(Scenario, BoardingRulesBarGettingOnAndOffButNotRidingThrough) {
  Serve({{"T", "A 06:00, B 06:10 no-pickup, C 06:20 no-drop-off, D 06:30"}});
  EXPECT_EQ(Ask("earliest A D 05:00"), "06:00-06:30 T");
  EXPECT_EQ(Ask("earliest B D 05:00"), "");
  EXPECT_EQ(Ask("earliest A C 05:00"), "");
}

TEST_P(Scenario, ChangesOfZeroSecondsChainInAnyOrderOfRuns) {
  Serve({{"third", "C 06:00, D 06:00"},
         {"back", "D 06:00, A 06:00"},
         {"second", "B 06:00, C 06:00"},
         {"first", "A 06:00, B 06:00"}},
        {.min_transfer = 0});
  ExpectTheScanUnderDptl();
  EXPECT_EQ(Ask("earliest A D 06:00"), "06:00-06:00 first,second,third");
  EXPECT_EQ(Ask("arrive_by C B 06:00"), "06:00-06:00 third,back,first");
}

TEST_P(Scenario, ServiceDaysInterleave) {
  Serve({{"night", "A 26:30, B 26:50"}, {"dawn", "B 03:00, C 03:20"}});
  EXPECT_EQ(Ask("earliest A C 01:00"), "02:30-03:20 night,dawn");
}

TEST_P(Scenario, AnEntranceStandsForItsStation) {
  Feed feed = SmallFeed({{"T", "P 06:00, A 06:10"}, {"U", "A 06:20, Q 06:30"}});
  AddStation(feed, "S", {"P", "Q"});
  feed.stops.Add({.id = "door", .kind = StopKind::kOther, .parent = FindOrAddStop(feed, "S")});
  Serve(feed);
  EXPECT_EQ(Ask("earliest door A 05:00"), "06:00-06:10 T");
  EXPECT_EQ(Ask("arrive_by A door 07:00"), "06:20-06:30 U");
}

TEST_P(Scenario, APathwayReplacesTheStraightLineOneWay) {
  Feed feed =
      SmallFeed({{"T", "A 06:00, P 06:10"}, {"U", "Q 06:14, B 06:20"}, {"V", "Q 06:15, B 06:25"}});
  AddStation(feed, "S", {"P", "Q"});
  MoveNear(feed, "Q", "P", 11.9);
  feed.station_walks.push_back({FindOrAddStop(feed, "P"), FindOrAddStop(feed, "Q"), 300});
  Serve(feed);
  EXPECT_EQ(Ask("earliest A B 05:00"), "06:00-06:25 T,V");
  EXPECT_EQ(Ask("earliest A Q 05:00"), "06:00-06:15 T");
  EXPECT_EQ(Ask("earliest Q P 05:00"), "05:00-05:00:10 walk");
}

TEST_P(Scenario, UnderATripRuleOnlyTheLaterArrivalConnects) {
  Feed feed = SmallFeed({{"early", "A 06:05, B 06:10"},
                         {"late", "A 06:00, B 06:20"},
                         {"U", "B 06:20, C 06:30"},
                         {"V", "B 07:00, C 07:10"}});
  AddRule(feed, "B", "B", kMinimumTime, {}, {}, 15 * kMinute);
  AddRule(feed, "B", "B", kTimed, Only(feed, "late"), Only(feed, "U"));
  Serve(feed);
  EXPECT_EQ(Ask("profile A C 05:00 07:00"), "06:00-06:30 late,U; 06:05-07:10 early,V");
  EXPECT_EQ(Ask("arrive_by A C 07:00"), "06:00-06:30 late,U");
  Delay("late", 1, 1);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:05-07:10 early,V");
}

TEST_P(Scenario, TheRuleThatNamesMoreDecides) {
  Feed feed =
      SmallFeed({{"T", "A 06:00, B 06:10"}, {"U", "B 06:20, C 06:30"}, {"V", "D 06:00, C 06:10"}});
  AddStation(feed, "S", {"B"});
  const TripFilter in{.route = AddRoute(feed, "in", {"T"})};
  const TripFilter out{.route = AddRoute(feed, "out", {"U"})};
  const std::vector<std::pair<TripFilter, TripFilter>> ladder = {
      {{}, {}},
      {{}, out},
      {in, out},
      {Only(feed, "T"), {}},
      {in, Only(feed, "U")},
      {Only(feed, "T"), Only(feed, "U")}};
  // Each step overturns the last, even if it names only the station and is the less strict.
  bool allowed = false;
  for (const auto& [from_trips, to_trips] : ladder) {
    const char* stop = allowed ? "S" : "B";
    AddRule(feed, stop, stop, allowed ? kUsual : kForbidden, from_trips, to_trips);
    Serve(feed);
    EXPECT_EQ(Ask("earliest A C 05:00"), allowed ? "06:00-06:30 T,U" : "");
    allowed = !allowed;
  }
}

TEST_P(Scenario, ARouteRuleAllowsAChangeAtAnyDistanceButMakesNoFootpath) {
  Feed feed =
      SmallFeed({{"T", "A 06:00, B 06:10"}, {"U", "A 06:05, B 06:09"}, {"V", "C 06:15, D 06:30"}});
  AddRule(feed, "B", "C", kMinimumTime, {.route = AddRoute(feed, "in", {"T"})}, {}, 300);
  Serve(feed);
  EXPECT_EQ(Ask("earliest A D 05:00"), "06:00-06:30 T,V");
  EXPECT_EQ(Ask("earliest B D 05:00"), "");
}

TEST_P(Scenario, StayingSeatedIsOneRideWhateverTheRulesAtTheSeam) {
  Feed feed = Linked({{"T", "A 06:00, B 06:10 no-drop-off"},
                      {"U", "C 06:10 no-pickup, D 06:20"},
                      {"V", "D 06:21, E 06:30"}},
                     {{"T", "U"}, {"U", "V"}});
  AddRule(feed, "D", "D", kForbidden, {}, {});
  Serve(feed);
  EXPECT_EQ(Ask("earliest A E 05:00", {.max_transfers = 0}), "06:00-06:30 T+U+V");
  EXPECT_EQ(Ask("arrive_by A D 07:00"), "06:00-06:20 T+U");
  EXPECT_EQ(Ask("earliest A B 05:00"), "");
  EXPECT_EQ(Ask("earliest C E 05:00"), "");
}

TEST_P(Scenario, NobodyBoardsAtALastCallOrAlightsAtAFirst) {
  Serve(Linked({{"T", "A 06:00, B 06:10"}, {"U", "C 06:15, D 06:20"}}, {{"T", "U"}}));
  EXPECT_EQ(Ask("earliest A D 05:00"), "06:00-06:20 T+U");
  EXPECT_EQ(Ask("earliest B D 05:00"), "");
  EXPECT_EQ(Ask("earliest A C 05:00"), "");
}

TEST_P(Scenario, TripsJoinAndSplit) {
  Serve(Linked({{"north", "A 06:00, X 06:10"},
                {"south", "B 06:02, X 06:11"},
                {"trunk", "X 06:11, Y 06:30"},
                {"east", "Y 06:30, C 06:40"},
                {"west", "Y 06:31, D 06:45"}},
               {{"north", "trunk"}, {"south", "trunk"}, {"trunk", "east"}, {"trunk", "west"}}));
  EXPECT_EQ(Ask("pareto A D 05:00"), "06:00-06:45 north+trunk+west");
  EXPECT_EQ(Ask("profile B C 05:00 07:00"), "06:02-06:40 south+trunk+east");
  Cancel("trunk");
  EXPECT_EQ(Ask("profile B C 05:00 07:00"), "");
}

TEST_P(Scenario, DelaysBreakAndMendASeatLink) {
  Serve(Linked({{"T", "A 06:00, B 06:10"}, {"U", "B 06:11, C 06:20"}, {"V", "B 07:00, C 07:10"}},
               {{"T", "U"}}));
  Delay("T", 1, 60);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:01-06:20 T+U");
  Delay("T", 1, 61);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:01:01-07:10 T,V");
  Delay("U", 1, 1);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:01:01-06:20:01 T+U");
  Cancel("U");
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:01:01-07:10 T,V");
}

TEST_P(Scenario, ASeatLinkLeadsIntoTheNextServiceDate) {
  Serve(Linked({{"T", "A 23:50, B 24:10"}, {"U", "B 00:10, C 00:30"}}, {{"T", "U"}}));
  EXPECT_EQ(Ask("earliest A C 23:00"), "23:50-24:30 T+U");
  Cancel("U");  // The run of a day before.
  EXPECT_EQ(Ask("arrive_by A C 25:00"), "23:50-24:30 T+U");
}

TEST_P(Scenario, ARunContinuesAsTheNextScheduledRunAndNoOther) {
  Feed feed = Linked({{"T", "A 06:00, B 06:10"}, {"F", "C 00:00, D 00:10"}}, {{"T", "F"}});
  feed.trips[TripIndex(1)].frequencies.push_back({6 * kHour, 7 * kHour, 15 * kMinute});
  Serve(feed);
  Report({"F", kTestDate, 6 * kHour, 1U, 12 * kMinute});
  EXPECT_EQ(Ask("earliest A D 05:00"), "06:00-06:25 T+F");
  Cancel("F", 6 * kHour + 15 * kMinute);
  EXPECT_EQ(Ask("earliest A D 02:00"), "");
}

TEST_P(Scenario, SeatLinksChainWithinOneSecondButNotBetweenTwoInstantRuns) {
  Serve(Linked({{"last", "C 06:00, D 06:10"},
                {"instant", "B 06:00, C 06:00"},
                {"other", "C 06:00, E 06:00"},
                {"first", "A 05:50, B 06:00"}},
               {{"first", "instant"}, {"instant", "last"}, {"instant", "other"}}));
  EXPECT_EQ(Ask("earliest A D 05:00"), "05:50-06:10 first+instant+last");
  EXPECT_EQ(Ask("earliest A E 05:00"), "");
}

TEST_P(Scenario, ALinkBetweenTwoInstantRunsDoesNotPassToALaterRun) {
  Feed feed = Linked({{"T", "A 06:00, B 06:00"}, {"F", "C 00:00, D 00:00"}}, {{"T", "F"}});
  feed.trips[TripIndex(1)].frequencies.push_back({6 * kHour, 7 * kHour, 15 * kMinute});
  Serve(feed);
  EXPECT_EQ(Ask("earliest A D 05:00"), "");
}

TEST_P(Scenario, EachAgencyKeepsItsOwnClock) {
  Feed feed = SmallFeed({{"T", "A 06:00, B 06:10"}, {"U", "B 01:20, C 01:30"}});
  SetZone(feed, AddRoute(feed, "overseas", {"U"}), "America/New_York");
  Serve(feed);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:00-06:30 T,U");
  // Four days on, only New York's clocks have gone forward.
  Serve(feed, {}, /*day=*/4);
  EXPECT_EQ(Ask("earliest B C 96:00"), "101:20-101:30 U");
  EXPECT_EQ(Ask("earliest A C 96:00"), "");
}

TEST_P(Scenario, AShortDayBreaksASeatLinkIntoTheNext) {
  Feed feed = Linked({{"T", "A 23:50, B 24:10"}, {"U", "C 00:30, D 00:40"}}, {{"T", "U"}});
  SetZone(feed, RouteIndex(0), "America/New_York");
  Serve(feed, {}, /*day=*/3);
  EXPECT_EQ(Ask("profile A D 76:00 78:00"), "76:50-77:40 T+U");
  EXPECT_EQ(Ask("profile A D 100:00 102:00"), "");
}

TEST_P(Scenario, ASkippedCallIsRiddenThroughUntilAWithdrawal) {
  Serve({{"T", "A 06:00, B 06:10, C 06:20"}, {"U", "A 07:00, B 07:10, C 07:20"}});
  Skip("T", 2);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:00-06:20 T");
  EXPECT_EQ(Ask("earliest A B 05:00"), "07:00-07:10 U");
  EXPECT_EQ(Ask("earliest B C 05:00"), "07:10-07:20 U");
  Withdraw("T");
  EXPECT_EQ(Ask("earliest B C 05:00"), "06:10-06:20 T");
}

TEST_P(Scenario, AReportedDelayAppliesOnTopOfAPrediction) {
  Serve({{"T", "A 06:00, B 06:10, C 06:20 no-drop-off, D 06:30"}});
  Prediction late{.calls = Calls("A 06:00, B 06:10 no-drop-off, C 06:20, D 06:30")};
  for (LiveCall& call : late.calls) call.departure = call.arrival += 5 * kMinute;
  Predict("T", late);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:05-06:25 T");
  Delay("T", 2, 60);
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:05-06:21 T");
  EXPECT_EQ(Ask("earliest A B 02:00"), "");
  Withdraw("T");
  EXPECT_EQ(Ask("earliest A D 05:00"), "06:05-06:35 T");
  Predict("T", std::nullopt);
  EXPECT_EQ(Ask("earliest A B 05:00"), "06:00-06:10 T");
}

TEST_P(Scenario, ACancellationFromEitherSideStands) {
  Serve({{"T", "A 06:00, B 06:10"}});
  Predict("T", Prediction{.status = RunStatus::kDeleted});
  Withdraw("T");
  Delay("T", 1, 60);
  EXPECT_EQ(Ask("earliest A B 02:00"), "");
  Cancel("T");
  Predict("T", Prediction{.calls = Calls("A 06:05, B 06:15")});
  EXPECT_EQ(Ask("earliest A B 02:00"), "");
  Withdraw("T");
  EXPECT_EQ(Ask("earliest A B 05:00"), "06:05-06:15 T");
}

TEST_P(Scenario, AMovedCallTakesTheRulesOfItsNewPlatform) {
  Feed feed = SmallFeed({{"T", "A 06:00, P 06:10"},
                         {"U", "P 06:12, B 06:20"},
                         {"V", "P 06:15, B 06:25"},
                         {"W", "P 06:30, B 06:40"}});
  AddStation(feed, "S", {"P", "Q"});
  AddRule(feed, "Q", "P", kMinimumTime, {}, {}, 600);
  AddRule(feed, "Q", "P", kTimed, Only(feed, "T"), Only(feed, "V"));
  Serve(feed);
  EXPECT_EQ(Ask("earliest A B 05:00"), "06:00-06:20 T,U");
  Predict("T", Prediction{.calls = Calls("A 06:00, Q 06:10")});
  EXPECT_EQ(Ask("earliest A B 05:00"), "06:00-06:25 T,V");
  EXPECT_EQ(Ask("arrive_by A Q 07:00"), "06:00-06:10 T");
}

TEST_P(Scenario, ReplacedCallsIgnoreReportsAndKeepTheTripsLinksAndRules) {
  Feed feed =
      Linked({{"T", "A 06:00, B 06:10"}, {"U", "B 06:20, C 06:30"}, {"V", "D 06:08, E 06:20"}},
             {{"T", "U"}});
  AddRule(feed, "D", "D", kTimed, Only(feed, "T"), {});
  Serve(feed);
  Delay("T", 1, kHour);
  Skip("T", 2);
  Predict("T", Prediction{.calls = Calls("A 06:01, D 06:08, E 06:20 no-drop-off"),
                          .replaces_calls = true});
  EXPECT_EQ(Ask("earliest A C 05:00"), "06:01-06:30 T+U");
  EXPECT_EQ(Ask("earliest A E 05:00"), "06:01-06:20 T,V");
  Predict("T", std::nullopt);
  EXPECT_EQ(Ask("earliest A C 02:00"), "");
}

TEST_P(Scenario, AnAddedRunTakesItsRoutesRulesAndCanChangeAndGo) {
  Feed feed = SmallFeed({{"T", "A 07:00, B 07:10"}, {"U", "B 06:10, C 06:20"}});
  const RouteIndex feeder = AddRoute(feed, "feeder", {"T"});
  AddRule(feed, "B", "B", kTimed, {.route = feeder}, {});
  FindOrAddStop(feed, "D");
  Serve(feed);
  Add("X", AddedRun{.route = RouteIndex(0), .calls = Calls("A 06:00, B 06:10")});
  EXPECT_EQ(Ask("earliest A B 05:00"), "06:00-06:10 X");
  EXPECT_EQ(Ask("earliest A C 05:00"), "");
  Add("X", AddedRun{.route = feeder, .calls = Calls("D 05:50, A 06:01, B 06:10")});
  EXPECT_EQ(Ask("earliest D C 05:00"), "05:50-06:20 X,U");
  Add("X", std::nullopt);
  EXPECT_EQ(Ask("earliest A B 05:00"), "07:00-07:10 T");
}

auto On(Engine engine, RepairMode repair) { return testing::Values(std::tuple(engine, repair)); }

INSTANTIATE_TEST_SUITE_P(Labels, Scenario, On(Engine::kLabels, RepairMode::kBatch));
INSTANTIATE_TEST_SUITE_P(EventLabels, Scenario, On(Engine::kLabels, RepairMode::kPerDelay));
INSTANTIATE_TEST_SUITE_P(Scan, Scenario, On(Engine::kScan, RepairMode::kBatch));

}  // namespace
}  // namespace hubline

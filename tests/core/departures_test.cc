// Departure boards, and the runs that they lead to.
#include "core/network/departures.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/network/run_lookup.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/random_network.h"

namespace hubline {
namespace {

using testing::HasSubstr;

Timetable WithUpdate(const Timetable& timetable, const oracle::Update& update, Time now) {
  const TimetableUpdate next = timetable.With(ChangesOf(timetable.schedule(), update), now);
  return next.timetable ? *next.timetable : timetable;
}

using BoardLine = std::tuple<Time, std::string, StopIndex, DepartureStatus>;

// The board by docs/answers.md, from each run of the model in turn.
class ModelBoard {
 public:
  ModelBoard(const oracle::RandomNetwork& network, const oracle::Model& model, StopIndex stop,
             Interval window)
      : model_(model), stop_(stop), window_(window) {
    std::set<oracle::RunName> names(network.runs_of_day.begin(), network.runs_of_day.end());
    // A run may wait at its first stop, or be off its schedule.
    const std::vector<oracle::RunName> near =
        oracle::RunsScheduledBetween(model.feed(), window.first - kDay, window.last + kDay);
    names.insert(near.begin(), near.end());
    for (const oracle::RunName& name : names) AddScheduled(name);
    for (const auto& [name, run] : model.added_runs()) AddLeaving(name.trip_id, run.calls);
  }

  const std::multiset<BoardLine>& lines() const { return lines_; }

 private:
  bool PicksUpHere(const LiveCall& call) const {
    return oracle::PicksUp(call) && oracle::StandsFor(model_.feed(), stop_, call.stop);
  }

  void Add(const std::string& trip, const LiveCall& call, DepartureStatus status) {
    if (window_.Contains(call.departure)) lines_.emplace(call.departure, trip, call.stop, status);
  }

  bool AddLeaving(const std::string& trip, const LiveCalls& calls) {
    bool any = false;
    for (size_t i = 0; i + 1 < calls.size(); ++i) {
      if (!PicksUpHere(calls[i])) continue;
      Add(trip, calls[i], DepartureStatus::kLeaves);
      any = true;
    }
    return any;
  }

  void AddScheduled(const oracle::RunName& name) {
    const LiveRun run = model_.Describe(name);
    if (run.status == RunStatus::kDeleted) return;
    const std::string trip(run.trip_id);
    const bool leaves = run.status == RunStatus::kRunning && AddLeaving(trip, run.calls);
    const bool replaced =
        model_.predictions().contains(name) && model_.predictions().at(name).replaces_calls;
    const LiveCalls scheduled = oracle::CallsAsScheduled(model_.feed(), name);
    for (size_t i = 0; i + 1 < scheduled.size(); ++i) {
      if (!PicksUpHere(scheduled[i])) continue;
      if (run.status == RunStatus::kCancelled) {
        Add(trip, scheduled[i], DepartureStatus::kCancelled);
      } else if (replaced ? !leaves : !oracle::PicksUp(run.calls[i])) {
        Add(trip, scheduled[i], DepartureStatus::kSkipped);
      } else if (!replaced && !PicksUpHere(run.calls[i])) {
        Add(trip, run.calls[i], DepartureStatus::kMoved);
      }
    }
  }

  const oracle::Model& model_;
  StopIndex stop_;
  Interval window_;
  std::multiset<BoardLine> lines_;
};

// Reads a few at a time, each board from where the last ended.
std::multiset<BoardLine> ReadBoards(const Timetable& timetable, StopIndex stop, Interval window,
                                    int limit) {
  std::multiset<BoardLine> lines;
  for (Time time = window.first; time <= window.last;) {
    const auto length = static_cast<Seconds>(window.last + 1 - time);
    const DepartureBoard board =
        ListDepartures(timetable, {.stops = {stop}, .time = time, .window = length, .limit = limit})
            .value();
    for (const Departure& departure : board.departures) {
      EXPECT_LE(time, departure.call.departure);
      time = departure.call.departure;
      lines.emplace(time, std::string(departure.live.trip_id), departure.call.stop,
                    departure.status);
    }
    time = board.until;
  }
  return lines;
}

TEST(BoardProperty, BoardsAddUpToWhatTheModelsRunsDo) {
  std::array<int, 4> by_status{};
  for (uint64_t seed = 0; seed < 150; ++seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    oracle::Model model(network.feed, network.options);
    std::mt19937_64 random(seed);
    const oracle::Update update = RandomUpdate(network, model, /*most_changes=*/40, random);
    model.Apply(update);
    const Timetable timetable =
        WithUpdate(Timetable(BuildSchedule(network.feed, network.options)), update, network.now);
    oracle::Dice dice(random);
    for (const StopIndex stop : network.feed.stops.indices()) {
      const Time time = network.now + dice.Between(-60, 60) * kMinute;
      const Interval window{time, time + dice.OneOf({30 * kMinute, 4 * kHour, kDay}) - 1};
      const std::multiset<BoardLine> lines =
          ReadBoards(timetable, stop, window, dice.OneOf({1, 3, kMostDepartures}));
      ASSERT_EQ(lines, ModelBoard(network, model, stop, window).lines())
          << "seed " << seed << " stop " << stop.value();
      for (const BoardLine& line : lines) {
        ++by_status[static_cast<size_t>(std::get<DepartureStatus>(line))];
      }
    }
  }
  EXPECT_THAT(by_status, testing::Each(testing::Gt(20)));
}

class BoardTest : public testing::Test {
 protected:
  static Feed Line() {
    Feed feed = SmallFeed({{"T", "A 08:00, P 08:10, B 08:20"},
                           {"U", "A 08:05, P 08:15, C 08:25"},
                           {"V", "Q 08:15, B 08:30"},
                           {"ends", "A 08:00, P 08:12"},
                           {"night", "B 23:50, C 24:30"},
                           {"often", "B 00:00, C 00:10"}});
    AddStation(feed, "S", {"P", "Q"});
    feed.routes[AddRoute(feed, "tram", {"V"})].type = 0;
    feed.trips[TripNamed(feed, "often")].frequencies = {{9 * kHour, 10 * kHour, 30 * kMinute}};
    feed.seat_links.push_back({TripNamed(feed, "ends"), TripNamed(feed, "V")});
    return feed;
  }

  StopIndex StopNamed(const std::string& id) const { return schedule_->FindStop(id).value(); }
  std::string IdOf(StopIndex stop) const { return schedule_->feed().stops[stop].id; }

  void Apply(const oracle::Update& update) {
    timetable_ = WithUpdate(timetable_, update, At("07:00"));
  }

  BoardQuery BoardAt(const std::string& stop) const {
    return {.stops = {StopNamed(stop)}, .time = At("08:00"), .window = kHour};
  }

  std::string Show(const BoardQuery& query) const {
    const absl::StatusOr<DepartureBoard> board = ListDepartures(timetable_, query);
    if (!board.ok()) return board.status().ToString();
    return absl::StrJoin(board->departures, "; ", [&](std::string* out, const Departure& line) {
      const std::array remarks = {"", " cancelled", " skipped", " moved"};
      absl::StrAppend(out, (line.call.departure - At("08:00")) / kMinute, " ",
                      std::string(line.live.trip_id), " ", IdOf(line.call.stop), ">",
                      IdOf(line.last_stop), remarks.at(static_cast<size_t>(line.status)),
                      line.scheduled_platform ? " from " + IdOf(*line.scheduled_platform) : "");
    });
  }

  // Its date and first departure.
  std::string LookUp(const RunQuery& query, Time now = At("07:00")) const {
    const absl::StatusOr<RunDetails> found = LookUpTrip(timetable_, query, now);
    if (!found.ok()) return found.status().ToString();
    const auto time = static_cast<Seconds>(found->live.calls.front().departure - At("00:00"));
    return absl::StrCat(FormatDate(found->run.date), " ", FormatTimeOfDay(time));
  }

  const std::shared_ptr<const Schedule> schedule_ = BuildSchedule(Line());
  Timetable timetable_{schedule_};
};

TEST_F(BoardTest, ListsWhatCanBeBoardedAtItsExpectedTime) {
  EXPECT_EQ(Show(BoardAt("S")), "10 T P>B; 15 U P>C; 15 V Q>B");
  Apply({.reports = {Late("T", 1, 8 * kMinute)}});
  EXPECT_EQ(Show(BoardAt("P")), "15 U P>C; 18 T P>B");
}

TEST_F(BoardTest, ShowsWhatWillNotLeaveAtItsScheduledTime) {
  Apply({.reports = {Late("T", 1, 8 * kMinute),
                     {"T", kTestDate, std::nullopt, "A", 0, ReportAction::kCancel},
                     {"U", kTestDate, std::nullopt, "P", 0, ReportAction::kSkip}}});
  EXPECT_EQ(Show(BoardAt("P")), "10 T P>B cancelled; 15 U P>C skipped");
}

TEST_F(BoardTest, AMovedCallShowsAtBothPlatformsAndOnceAtTheStation) {
  const oracle::RunName name{TripNamed(schedule_->feed(), "T"), kTestDate, 8 * kHour};
  Prediction moved{.calls = oracle::CallsAsScheduled(schedule_->feed(), name)};
  moved.calls[1].stop = StopNamed("Q");
  Apply({.predictions = {{name, moved}}});
  EXPECT_EQ(Show(BoardAt("P")), "10 T Q>B moved from P; 15 U P>C");
  EXPECT_EQ(Show(BoardAt("Q")), "10 T Q>B from P; 15 V Q>B");
  EXPECT_EQ(Show(BoardAt("S")), "10 T Q>B from P; 15 U P>C; 15 V Q>B");
}

TEST_F(BoardTest, FiltersAndEndsAtItsLimitButNotWithinOneSecond) {
  BoardQuery query = BoardAt("S");
  query.limit = 1;
  EXPECT_EQ(Show(query), "10 T P>B");
  EXPECT_EQ(ListDepartures(timetable_, query).value().until, At("08:10:01"));
  query.limit = 2;
  EXPECT_EQ(Show(query), "10 T P>B; 15 U P>C; 15 V Q>B");
  query.modes = {Mode::kTram};
  EXPECT_EQ(Show(query), "15 V Q>B");
  query.routes = {RouteIndex(0)};
  EXPECT_EQ(Show(query), "");
}

TEST_F(BoardTest, SeveralStopsAndAPointMakeOneBoardWithEachPlatformOnce) {
  BoardQuery query = BoardAt("S");
  query.stops.push_back(StopNamed("P"));
  EXPECT_EQ(Show(query), Show(BoardAt("S")));
  query.near = schedule_->feed().stops[StopNamed("A")].coordinates;
  EXPECT_EQ(Show(query), "0 T A>B; 0 ends A>P; 5 U A>C; 10 T P>B; 15 U P>C; 15 V Q>B");
  query.stops.clear();
  query.limit = 1;
  EXPECT_EQ(Show(query), "0 T A>B; 0 ends A>P");
  query.radius_meters = 2001;
  EXPECT_THAT(Show(query), HasSubstr("radius_meters 2001"));
}

TEST_F(BoardTest, RefusesWhatIsOutOfRange) {
  const StopIndex stop = StopNamed("S");
  const Time time = At("08:00");
  EXPECT_THAT(Show({.stops = {stop, StopIndex(99)}, .time = time}),
              HasSubstr("stop is not a stop"));
  EXPECT_THAT(Show({.stops = {stop}}), HasSubstr("time 0"));
  EXPECT_THAT(Show({.time = time, .window = 7 * kDay + 1}), HasSubstr("window 168h1s"));
  EXPECT_THAT(Show({.time = time, .limit = 1001}), HasSubstr("limit 1001: must be from 1 to 1000"));
  EXPECT_THAT(Show({.time = time, .routes = std::vector<RouteIndex>(1001)}),
              HasSubstr("routes has 1001 items"));
}

TEST_F(BoardTest, ATripWithNoDateIsItsNearestRun) {
  EXPECT_EQ(LookUp({"night"}, At("24:10")), "20260304 23:50:00");
  EXPECT_EQ(LookUp({"T"}, At("12:00")), "20260304 08:00:00");
  EXPECT_EQ(LookUp({"T"}, At("22:00")), "20260305 32:00:00");
  Apply({.reports = {Late("T", 1, 12 * kHour)}});
  EXPECT_EQ(LookUp({"T"}, At("22:00")), "20260304 20:00:00");
  EXPECT_THAT(LookUp({"T"}, At("00:00") + 400 * kDay), HasSubstr("so give service_date"));
}

TEST_F(BoardTest, ARunIsFoundByItsWholeNameOrTheMissingPartIsNamed) {
  EXPECT_EQ(LookUp({"often", kTestDate, 9 * kHour + 30 * kMinute}), "20260304 09:30:00");
  EXPECT_THAT(LookUp({"often"}), HasSubstr("INVALID_ARGUMENT: start_time is missing"));
  EXPECT_THAT(LookUp({"T", Date(2027, 1, 1)}), HasSubstr("NOT_FOUND: service_date 20270101"));
  EXPECT_THAT(LookUp({"extra"}), HasSubstr("NOT_FOUND: trip_id \"extra\""));

  const oracle::RunName like{TripNamed(schedule_->feed(), "U"), kTestDate, 485 * kMinute};
  const AddedRun extra{.calls = oracle::CallsAsScheduled(schedule_->feed(), like)};
  Apply({.added_runs = {{AddedRunName{kTestDate, "extra"}, extra}}});
  EXPECT_EQ(LookUp({"extra"}), "20260304 08:05:00");
}

TEST_F(BoardTest, ARunTellsWhatItContinuesAs) {
  const RunDetails first = LookUpTrip(timetable_, {"ends"}, At("07:00")).value();
  const RunDetails second = LookUpTrip(timetable_, {"V"}, At("07:00")).value();
  EXPECT_THAT(first.continues_as, testing::ElementsAre(second.run));
  EXPECT_THAT(second.continues_from, testing::ElementsAre(first.run));
  EXPECT_THAT(first.continues_from, testing::IsEmpty());
}

}  // namespace
}  // namespace hubline

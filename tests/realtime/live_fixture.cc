#include "tests/realtime/live_fixture.h"

#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/engines/raptor/scan.h"
#include "tests/core/checked_planner.h"
#include "tests/realtime/live_checks.h"

namespace hubline {
namespace {

std::string ShortTime(Time time) {
  const std::string text = FormatTimeOfDay(static_cast<Seconds>(time - At("00:00")));
  return text.ends_with(":00") ? text.substr(0, text.size() - 3) : text;
}

std::vector<std::tuple<Time, Time, int>> TimesAndRides(const std::vector<Journey>& journeys) {
  std::vector<std::tuple<Time, Time, int>> outcomes;
  outcomes.reserve(journeys.size());
  for (const Journey& journey : journeys) {
    outcomes.emplace_back(journey.departure, journey.arrival, journey.boardings());
  }
  return outcomes;
}

}  // namespace

Feed TwoTrips() {
  return SmallFeed({{"T", kOnTime}, {"U", "A 09:00, B 09:10, C 09:20, D 09:30, E 09:40"}});
}

StopTimeUpdate AtCall(uint32_t sequence, StopTimeEvent arrival, StopTimeEvent departure) {
  return {.stop_sequence = sequence, .arrival = arrival, .departure = departure};
}

StopTimeUpdate AtStop(const std::string& stop, StopTimeEvent arrival, StopTimeEvent departure) {
  return {.stop_id = stop, .arrival = arrival, .departure = departure};
}

StopTimeUpdate Marked(uint32_t sequence, CallRelationship relationship) {
  return {.stop_sequence = sequence, .relationship = relationship};
}

TripUpdate Updated(const std::string& trip, std::vector<StopTimeUpdate> calls) {
  return {.trip = {.trip_id = trip, .start_date = FormatDate(kTestDate)},
          .calls = std::move(calls)};
}

TripUpdate Delayed(const std::string& trip, int32_t delay) {
  TripUpdate update = Updated(trip, {});
  update.delay = delay;
  return update;
}

TripUpdate Declared(const std::string& trip, TripRelationship relationship,
                    std::vector<StopTimeUpdate> calls) {
  TripUpdate update = Updated(trip, std::move(calls));
  update.trip.relationship = relationship;
  update.trip.route_id = "route";
  return update;
}

TripUpdate NewRun(const std::string& trip) {
  return Declared(trip, TripRelationship::kNew,
                  {AtStop("A", Due("08:20")), AtStop("E", Due("08:50"))});
}

TripUpdate Undated(TripUpdate update) {
  update.trip.start_date.clear();
  return update;
}

TripUpdate Starting(const std::string& time, TripUpdate update) {
  update.trip.start_time = time;
  return update;
}

DelayReport Reported(ReportAction action, const std::string& trip, uint32_t sequence) {
  return {.trip_id = trip, .service_date = kTestDate, .call = sequence, .action = action};
}

FeedMessage Snapshot(std::vector<TripUpdate> updates, Time timestamp) {
  FeedMessage message{.header = {.timestamp = static_cast<uint64_t>(timestamp)}};
  for (TripUpdate& update : updates) {
    message.entities.push_back({.id = update.trip.trip_id, .trip_update = std::move(update)});
  }
  return message;
}

FeedMessage Differential(std::vector<TripUpdate> updates, Time timestamp) {
  FeedMessage message = Snapshot(std::move(updates), timestamp);
  message.header.incrementality = Incrementality::kDifferential;
  return message;
}

std::unique_ptr<Dispatcher> StartDispatcher(std::shared_ptr<const Schedule> schedule, Time now,
                                            DelayBounds bounds) {
  return Dispatcher::Start(std::move(schedule),
                           {.max_duration = 3 * kHour,
                            .label_horizon = 3 * kHour,
                            .label_threads = 1,
                            .delay_bounds = bounds,
                            .clock = [now] { return absl::FromUnixSeconds(now); }})
      .value();
}

void ExpectScanAgrees(const Question& question, const Answer& answer) {
  const Timetable& timetable = *answer.timetable;
  const Search search = PrepareSearch(timetable.schedule(), question, /*rides_break_ties=*/true);
  std::vector<Journey> journeys = Scan(timetable, search);
  AddWalkAlone(search, journeys);
  EXPECT_EQ(TimesAndRides(answer.journeys), TimesAndRides(journeys)) << Describe(question);
  journeys.insert(journeys.end(), answer.journeys.begin(), answer.journeys.end());
  for (const Journey& journey : journeys) {
    EXPECT_EQ(CheckRides(timetable, journey), absl::OkStatus()) << Describe(question);
  }
}

void LiveTest::Serve(Feed feed, DelayBounds bounds) {
  dispatcher_ = StartDispatcher(BuildSchedule(std::move(feed)), now_, bounds);
}

std::string LiveTest::Send(FeedMessage message, const std::string& source) {
  outcome_ =
      dispatcher_->PushRealtime({source, "", now_, channel_}, std::move(message)).value().outcome;
  EXPECT_EQ(CheckLiveDays(*timetable()), absl::OkStatus());
  return absl::StrJoin(outcome_.problems, "; ", [](std::string* out, const UpdateProblem& problem) {
    absl::StrAppend(out, problem.trip_id, " ", std::string(NameOf(problem.reason)));
  });
}

std::string LiveTest::Push(std::vector<TripUpdate> updates, const std::string& source) {
  return Send(Snapshot(std::move(updates), now_), source);
}

void LiveTest::Report(const DelayReport& report) {
  EXPECT_EQ(dispatcher_->ReportDelays({&report, 1}, now_).receipt.verdicts.at(0), absl::OkStatus());
}

std::optional<LiveRun> LiveTest::Find(const std::string& trip, Date date,
                                      const std::string& start_time) const {
  const std::shared_ptr<const Timetable> live = timetable();
  const std::optional<Seconds> time = ParseTimeOfDay(start_time);
  if (const auto added = live->FindAddedRun({date, trip, time})) return live->Describe(*added);
  const Schedule& schedule = live->schedule();
  const std::optional<TripIndex> index = schedule.FindTrip(trip);
  if (!index) return std::nullopt;
  for (const StartIndex start : schedule.StartsOf(*index)) {
    if (!time || schedule.StartTime(start) == time) return live->Describe({start, date});
  }
  return std::nullopt;
}

std::string LiveTest::Calls(const std::string& trip, Date date,
                            const std::string& start_time) const {
  const std::optional<LiveRun> run = Find(trip, date, start_time);
  if (!run) return "none";
  if (run->status == RunStatus::kCancelled) return "cancelled";
  if (run->status == RunStatus::kDeleted) return "deleted";
  const Feed& feed = dispatcher_->planner()->schedule().feed();
  return absl::StrJoin(run->calls, ", ", [&](std::string* out, const LiveCall& call) {
    absl::StrAppend(out, feed.stops[call.stop].id, " ", ShortTime(call.arrival),
                    call.departure == call.arrival ? "" : "/" + ShortTime(call.departure),
                    call.skipped ? " skipped" : "");
  });
}

std::string LiveTest::Ask(const std::string& text) const {
  const std::shared_ptr<const Planner> planner = dispatcher_->planner();
  CatchUp(*planner);
  const Question question = ParseQuestion(planner->schedule(), text);
  const Answer answer = planner->Plan(question).value();
  ExpectScanAgrees(question, answer);
  return Describe(*answer.timetable, answer.journeys);
}

}  // namespace hubline

#include "core/network/departures.h"

#include <algorithm>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "core/base/status_macros.h"
#include "core/journey/checks.h"

namespace hubline {
namespace {

bool TakesPassengers(const LiveCall& call) {
  return !call.skipped && call.pickup != BoardingRule::kNone;
}

// Sorted, and each once.
std::vector<StopIndex> PlatformsOnBoard(const Schedule& schedule, const BoardQuery& query) {
  std::set<StopIndex> platforms;
  for (const StopIndex stop : query.stops) {
    const std::span<const StopIndex> own = schedule.Platforms(stop);
    platforms.insert(own.begin(), own.end());
  }
  if (query.near) {
    for (const NearbyStop& nearby : schedule.locator().Within(*query.near, query.radius_meters)) {
      if (schedule.feed().stops[nearby.stop].kind == StopKind::kPlatform)
        platforms.insert(nearby.stop);
    }
  }
  return {platforms.begin(), platforms.end()};
}

// The runs that leave come from the convoys, as for journeys. Those that were meant to and do not
// come from the reports on the patterns that call here.
class BoardMaker {
 public:
  BoardMaker(const Timetable& timetable, const BoardQuery& query)
      : timetable_(timetable),
        schedule_(timetable.schedule()),
        query_(query),
        platforms_(PlatformsOnBoard(schedule_, query)),
        window_{query.time, query.time + query.window - 1} {}

  DepartureBoard Make() && {
    for (const auto& day : timetable_.DaysTouching(window_)) {
      for (const StopIndex platform : platforms_) {
        for (const StopIndex stop : schedule_.routing_stops().At(platform)) AddLines(*day, stop);
      }
    }
    std::ranges::sort(lines_, {}, [](const Line& line) {
      return std::tuple(line.time, line.run.date - Date(), line.run.start, line.position);
    });

    DepartureBoard board{.until = window_.last + 1, .platforms = platforms_};
    if (std::ssize(lines_) > query_.limit) board.until = lines_[query_.limit - 1].time + 1;
    for (const Line& line : lines_) {
      if (line.time >= board.until) break;
      board.departures.push_back(Spell(line));
    }
    return board;
  }

 private:
  struct Line {
    Time time = 0;
    Run run;
    int position = 0;  // Among the trip's own calls, unless it leaves.
    DepartureStatus status = DepartureStatus::kLeaves;
    bool has_trips_calls = false;  // Whether its live calls go one for one with its trip's.
  };

  void AddLines(const ServiceDay& day, StopIndex stop) {
    for (const PatternVisit& visit : schedule_.Visits(stop, Direction::kForward)) {
      const PatternRuns& runs = *day.patterns[visit.pattern];
      for (const Convoy& convoy : runs.convoys) AddLeaving(day, convoy, visit.position);
      for (const StartIndex start : Disturbed(day, visit)) AddMissing(day, start, visit.position);
    }
    if (!day.stray_visits) return;
    for (const StrayVisits::Visit& visit : day.stray_visits->At(stop, Direction::kForward)) {
      AddLeaving(day, *visit.convoy, visit.position);
    }
  }

  void AddLeaving(const ServiceDay& day, const Convoy& convoy, int position) {
    const std::span<const Seconds> times = convoy.Departures(position);
    for (int run = 0; run < convoy.size(); ++run) {
      Add(day, {.time = day.start + times[run],
                .run = {convoy.start(run), day.date},
                .position = position});
    }
  }

  // A delay alone never keeps a run from leaving.
  std::set<StartIndex> Disturbed(const ServiceDay& day, const PatternVisit& visit) const {
    const PatternReports& reports = day.patterns[visit.pattern]->reports;
    std::set<StartIndex> starts = reports.cancelled;
    for (const auto& [start, positions] : reports.skipped) starts.insert(start);
    for (const auto& [start, prediction] : reports.predictions) starts.insert(start);
    if (!day.closures->Concerns(visit.pattern)) return starts;
    for (const StartIndex start : schedule_.patterns()[visit.pattern].starts) {
      const Run run{start, day.date};
      if (schedule_.Operates(run) &&
          window_.Contains(ScheduledCallOf(run, visit.position).departure)) {
        starts.insert(start);
      }
    }
    return starts;
  }

  // The run is scheduled to pick up here at `position`.
  void AddMissing(const ServiceDay& day, StartIndex start, int position) {
    const Run run{start, day.date};
    const LiveRun live = timetable_.Describe(run);
    if (live.status == RunStatus::kDeleted) return;
    Line line{ScheduledCallOf(run, position).departure, run, position, DepartureStatus::kSkipped};
    if (live.status == RunStatus::kCancelled) {
      line.status = DepartureStatus::kCancelled;
    } else if (!HasTripsCalls(day, start)) {
      const auto leaves_here = [&](const LiveCall& call) {
        return TakesPassengers(call) && IsHere(call.stop);
      };
      if (std::any_of(live.calls.begin(), live.calls.end() - 1, leaves_here)) return;
    } else if (const LiveCall& call = live.calls[position]; TakesPassengers(call)) {
      if (IsHere(call.stop)) return;
      line.time = call.departure;
      line.status = DepartureStatus::kMoved;
    }
    Add(day, line);
  }

  void Add(const ServiceDay& day, Line line) {
    if (!window_.Contains(line.time)) return;
    const StartIndex start = line.run.start;
    const RouteIndex route = schedule_.starts().Has(start)
                                 ? schedule_.TripOf(start).route
                                 : day.added->by_start.at(start)->run->route;
    if (!IsWanted(query_.routes, route)) return;
    if (!IsWanted(query_.modes, ModeOf(schedule_.feed().routes[route].type))) return;
    line.has_trips_calls = HasTripsCalls(day, start);
    lines_.push_back(line);
    if (lines_.size() >= trim_at_) Trim();
  }

  // Ends the window where the limit will, so that a week of many stops takes little memory.
  void Trim() {
    const auto last = lines_.begin() + (query_.limit - 1);
    std::ranges::nth_element(lines_, last, {}, &Line::time);
    window_.last = last->time;
    std::erase_if(lines_, [this](const Line& line) { return line.time > window_.last; });
    trim_at_ = 2 * lines_.size();
  }

  template <typename T>
  static bool IsWanted(const std::vector<T>& wanted, T value) {
    return wanted.empty() || std::ranges::find(wanted, value) != wanted.end();
  }

  bool IsHere(StopIndex platform) const { return std::ranges::binary_search(platforms_, platform); }

  bool HasTripsCalls(const ServiceDay& day, StartIndex start) const {
    if (!schedule_.starts().Has(start)) return false;
    const PatternReports& reports = day.patterns[schedule_.starts()[start].pattern]->reports;
    const Prediction* prediction = reports.PredictionOf(start);
    return prediction == nullptr || !prediction->replaces_calls;
  }

  LiveCall ScheduledCallOf(const Run& run, int position) const {
    return ScheduledCall(schedule_.TripOf(run.start).calls[position],
                         schedule_.DayStart(run) + schedule_.starts()[run.start].shift);
  }

  Departure Spell(const Line& line) const {
    Departure departure{line.status, line.run, timetable_.Describe(line.run)};
    const LiveCalls calls = std::exchange(departure.live.calls, {});
    if (line.status == DepartureStatus::kCancelled || line.status == DepartureStatus::kSkipped) {
      departure.call = ScheduledCallOf(line.run, line.position);
      departure.last_stop = schedule_.TripOf(line.run.start).calls.back().stop;
      return departure;
    }
    departure.call = calls[line.position];
    departure.last_stop = calls.back().stop;
    if (line.has_trips_calls) {
      const StopIndex scheduled = schedule_.TripOf(line.run.start).calls[line.position].stop;
      if (scheduled != departure.call.stop) departure.scheduled_platform = scheduled;
    }
    return departure;
  }

  const Timetable& timetable_;
  const Schedule& schedule_;
  const BoardQuery& query_;
  const std::vector<StopIndex> platforms_;
  Interval window_;
  std::vector<Line> lines_;
  size_t trim_at_ = 2 * static_cast<size_t>(query_.limit);
};

absl::Status CheckBoardQuery(const Schedule& schedule, const BoardQuery& query) {
  absl::Status status = CheckNumber("radius_meters", query.radius_meters, 0, kWidestBoardRadius);
  for (const StopIndex stop : query.stops) status.Update(CheckPlace(schedule, "stop", stop));
  if (query.near) status.Update(CheckPlace(schedule, "near", *query.near));
  status.Update(CheckInstant("time", query.time));
  status.Update(CheckLength("window", query.window, 1, kLongestBoardWindow));
  status.Update(CheckNumber("limit", query.limit, 1, kMostDepartures));
  status.Update(CheckListSize("routes", query.routes.size(), kMostBoardFilters));
  status.Update(CheckListSize("modes", query.modes.size(), kMostBoardFilters));
  return status;
}

}  // namespace

absl::StatusOr<DepartureBoard> ListDepartures(const Timetable& timetable, const BoardQuery& query) {
  RETURN_IF_ERROR(CheckBoardQuery(timetable.schedule(), query));
  return BoardMaker(timetable, query).Make();
}

}  // namespace hubline

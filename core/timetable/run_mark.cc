#include "core/timetable/run_mark.h"

#include <algorithm>
#include <cstdlib>
#include <set>
#include <tuple>
#include <vector>

namespace hubline {
namespace {

// A run that has moved further may be the next one of its line, under a reused id.
constexpr Seconds kMostRunRetiming = 5 * kMinute;

// Running times change too, so a call may move further than the start of its run.
constexpr Seconds kMostCallRetiming = 30 * kMinute;

Seconds Retiming(const Schedule& schedule, StartIndex start, int position, const CallMark& mark) {
  const Seconds departure = schedule.TripOf(start).calls[position].departure;
  return static_cast<Seconds>(std::min<int64_t>(
      std::abs(int64_t{departure} + schedule.starts()[start].shift - mark.departure), kDay));
}

bool IsOnRoute(const Schedule& schedule, StartIndex start, const RunMark& mark) {
  return schedule.feed().routes[schedule.TripOf(start).route].id == mark.route_id;
}

// How far a run of the marked trip id has moved. Nothing if it goes another way.
std::optional<Seconds> RunRetiming(const Schedule& schedule, StartIndex start,
                                   const RunMark& mark) {
  const std::optional<int> first = FollowCall(schedule, start, mark.first);
  const std::optional<int> last = FollowCall(schedule, start, mark.last);
  if (first && last) {
    if (*first >= *last) return std::nullopt;
    return Retiming(schedule, start, *first, mark.first);
  }
  if (!IsOnRoute(schedule, start, mark)) return std::nullopt;
  const int end = static_cast<int>(schedule.TripOf(start).calls.size()) - 1;
  if (first && *first < end) return Retiming(schedule, start, *first, mark.first);
  if (last && *last > 0) return Retiming(schedule, start, *last, mark.last);
  const bool stops_renamed =
      !schedule.FindStop(mark.first.stop_id) && !schedule.FindStop(mark.last.stop_id);
  return stops_renamed ? std::optional(Retiming(schedule, start, 0, mark.first)) : std::nullopt;
}

// The runs, of any trip id, that call at both of the marked ends at exactly the marked times.
std::set<StartIndex> ExactLikenesses(const Schedule& schedule, const RunMark& mark) {
  std::set<StartIndex> found;
  const std::optional<StopIndex> origin = schedule.FindStop(mark.first.stop_id);
  if (!origin || schedule.feed().stops[*origin].kind != StopKind::kPlatform) return found;
  for (const StopIndex stop : schedule.routing_stops().At(*origin)) {
    for (const PatternVisit& visit : schedule.Visits(stop, Direction::kForward)) {
      for (const StartIndex start : schedule.patterns()[visit.pattern].starts) {
        if (Retiming(schedule, start, visit.position, mark.first) != 0) continue;
        const std::optional<int> last = FollowCall(schedule, start, mark.last);
        if (last > visit.position && Retiming(schedule, start, *last, mark.last) == 0 &&
            schedule.Operates({start, mark.date})) {
          found.insert(start);
        }
      }
    }
  }
  return found;
}

// FNV-1a. Marks are stored, so it can never change.
uint32_t HashOfStops(const Schedule& schedule, StartIndex start) {
  uint32_t hash = 2166136261U;
  for (const Call& call : schedule.TripOf(start).calls) {
    for (const char letter : schedule.feed().stops[call.stop].id) {
      hash = (hash ^ static_cast<uint8_t>(letter)) * 16777619U;
    }
    hash *= 16777619U;
  }
  return hash;
}

Seconds GapAround(const Schedule& schedule, const Run& run) {
  Seconds gap = 2 * kMostRunRetiming + 1;
  const Seconds time = schedule.StartTime(run.start);
  for (const StartIndex other : schedule.patterns()[schedule.starts()[run.start].pattern].starts) {
    const Seconds apart = std::abs(schedule.StartTime(other) - time);
    if (apart < gap && other != run.start && schedule.Operates({other, run.date})) gap = apart;
  }
  return gap;
}

std::optional<Run> RenamedRun(const Schedule& schedule, const RunMark& mark) {
  if (mark.gap == 0) return std::nullopt;  // What is left may be its twin.
  std::set<StartIndex> starts = ExactLikenesses(schedule, mark);
  std::erase_if(starts, [&](StartIndex start) {
    return !IsOnRoute(schedule, start, mark) && HashOfStops(schedule, start) != mark.stops_hash;
  });
  return starts.size() == 1 ? std::optional(Run{*starts.begin(), mark.date}) : std::nullopt;
}

}  // namespace

CallMark MarkCall(const Schedule& schedule, StartIndex start, int position) {
  const Call& call = schedule.TripOf(start).calls[position];
  return {schedule.feed().stops[call.stop].id, call.sequence,
          call.departure + schedule.starts()[start].shift};
}

RunMark MarkRun(const Schedule& schedule, const Run& run) {
  const Trip& trip = schedule.TripOf(run.start);
  return {trip.id,
          schedule.feed().routes[trip.route].id,
          run.date,
          MarkCall(schedule, run.start, 0),
          MarkCall(schedule, run.start, static_cast<int>(trip.calls.size()) - 1),
          HashOfStops(schedule, run.start),
          GapAround(schedule, run)};
}

std::optional<int> FollowCall(const Schedule& schedule, StartIndex start, const CallMark& mark) {
  const std::optional<StopIndex> stop = schedule.FindStop(mark.stop_id);
  if (!stop) return std::nullopt;
  const auto station_of = [&](StopIndex of) {
    return schedule.feed().stops[of].parent.value_or(of);
  };
  const std::vector<Call>& calls = schedule.TripOf(start).calls;
  const auto doubt = [&](int position) {
    return std::tuple(Retiming(schedule, start, position, mark), calls[position].stop != *stop,
                      calls[position].sequence != mark.sequence);
  };
  std::optional<int> best;
  for (int position = 0; position < std::ssize(calls); ++position) {
    if (station_of(calls[position].stop) != station_of(*stop)) continue;
    if (!best || doubt(position) < doubt(*best)) best = position;
  }
  return best && Retiming(schedule, start, *best, mark) <= kMostCallRetiming ? best : std::nullopt;
}

std::optional<Run> FollowRun(const Schedule& schedule, const RunMark& mark) {
  std::optional<Run> namesake;
  const std::optional<TripIndex> trip = schedule.FindTrip(mark.trip_id);
  if (trip && !schedule.StartsOf(*trip).empty()) {
    const Run run{schedule.NearestStart(*trip, mark.first.departure), mark.date};
    const std::optional<Seconds> retiming =
        schedule.Operates(run) ? RunRetiming(schedule, run.start, mark) : std::nullopt;
    if (retiming == 0) return run;
    if (retiming && 2 * *retiming < mark.gap) namesake = run;
  }
  const std::optional<Run> renamed = RenamedRun(schedule, mark);
  return renamed ? renamed : namesake;
}

}  // namespace hubline

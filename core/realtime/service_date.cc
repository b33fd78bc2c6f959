#include "core/realtime/service_date.h"

#include <algorithm>
#include <cstdlib>
#include <utility>
#include <vector>

#include "core/realtime/limits.h"
#include "core/realtime/stated.h"

namespace hubline {
namespace {

// Late in the evening, feeds already predict the next service day's first runs.
constexpr Seconds kNoticeOfNextDay = 2 * kHour;

// Enough of an update's times to outvote one that is wrong.
constexpr size_t kSightingsWeighed = 3;

// An instant at which an update places its vehicle, and the call if it names one.
struct Sighting {
  Time time = 0;
  std::optional<uint32_t> sequence;
  std::optional<StopIndex> stop;
};

// The stretch of a start's service day in which the schedule would have the sighting.
Interval ScheduledStretch(const Schedule& schedule, StartIndex start, const Sighting& sighting) {
  const std::vector<Call>& calls = schedule.TripOf(start).calls;
  const Time shift = schedule.starts()[start].shift;
  std::optional<Interval> stretch;
  for (const Call& call : calls) {
    if (sighting.stop ? call.stop != sighting.stop : call.sequence != sighting.sequence) continue;
    stretch = {stretch ? stretch->first : shift + call.arrival, shift + call.departure};
  }
  return stretch.value_or(Interval{shift + calls.front().arrival, shift + calls.back().departure});
}

struct NearRun {
  Run run;
  Date today;    // In the run's zone.
  Time gap = 0;  // From the run to the sighting: negative if the run is still to come.
};

// Those within about a day of the sighting, nearest first. Midway between two days' runs, the
// earlier is more likely to be late than the later is to be early.
std::vector<NearRun> RunsNear(const Schedule& schedule, std::span<const StartIndex> starts,
                              const Sighting& sighting) {
  std::vector<NearRun> runs;
  for (const StartIndex start : starts) {
    const Interval stretch = ScheduledStretch(schedule, start, sighting);
    const absl::TimeZone zone = schedule.ZoneOf(schedule.TripOf(start).route);
    const Date last = LocalDate(sighting.time - stretch.first, zone) + 1;
    for (Date date = LocalDate(sighting.time - stretch.last, zone) - 1; date <= last; ++date) {
      const Run run{start, date};
      if (!schedule.Operates(run)) continue;
      const Time time = sighting.time - schedule.DayStart(run);
      runs.push_back({run, LocalDate(sighting.time, zone),
                      time - std::clamp(time, stretch.first, stretch.last)});
    }
  }
  std::ranges::stable_sort(
      runs, {}, [](const NearRun& near) { return std::pair(std::abs(near.gap), near.run.date); });
  return runs;
}

std::optional<Run> WithinADay(const std::vector<NearRun>& runs) {
  if (runs.empty() || std::abs(runs.front().gap) > kDay) return std::nullopt;
  return runs.front().run;
}

}  // namespace

bool HasAbsoluteTime(const TripUpdate& update) {
  return std::ranges::any_of(
      update.calls, [](const StopTimeUpdate& call) { return AbsoluteTime(call).has_value(); });
}

std::optional<Run> RunAtStatedTimes(const FeedScope& scope, const TripUpdate& update,
                                    std::span<const StartIndex> starts, Time timestamp) {
  std::vector<Run> votes;
  size_t sightings = 0;
  for (const StopTimeUpdate& call : update.calls) {
    const std::optional<Time> time = AbsoluteTime(call);
    if (!time) continue;
    const Sighting sighting{*time, call.stop_sequence, scope.FindStop(call.stop_id)};
    if (const auto run = WithinADay(RunsNear(scope.schedule(), starts, sighting))) {
      votes.push_back(*run);
    }
    if (++sightings == kSightingsWeighed) break;
  }
  if (votes.empty()) return std::nullopt;
  if (std::ranges::count(votes, votes.front()) == std::ssize(votes)) return votes.front();
  if (const auto present = PresentRun(scope, update, starts, timestamp)) votes.push_back(*present);
  return std::ranges::max(votes, {},
                          [&](const Run& run) { return std::ranges::count(votes, run); });
}

std::optional<Run> PresentRun(const FeedScope& scope, const TripUpdate& update,
                              std::span<const StartIndex> starts, Time timestamp) {
  const Seconds lateness = std::clamp(update.delay.value_or(0), 0, scope.bounds().max_late);
  const std::vector<NearRun> runs = RunsNear(scope.schedule(), starts, {timestamp});
  const auto is_current = [&](const NearRun& near) {
    return near.gap <= kFinishedRunRetention + lateness &&
           (near.run.date <= near.today || -near.gap <= kNoticeOfNextDay);
  };
  const auto is_todays = [](const NearRun& near) { return near.run.date == near.today; };
  auto found = std::ranges::find_if(runs, is_current);
  if (found == runs.end()) found = std::ranges::find_if(runs, is_todays);
  return found == runs.end() ? WithinADay(runs) : found->run;
}

}  // namespace hubline

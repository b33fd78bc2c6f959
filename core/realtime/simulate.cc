#include "core/realtime/simulate.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"

namespace hubline {
namespace {

constexpr Seconds kNotice = 15 * kMinute;
constexpr Seconds kSimulatedEarliness = kMinute;
constexpr Seconds kSimulatedLateness = 8 * kMinute;
constexpr uint64_t kRunsPerCancellation = 100;

// Longer than the range of delays, so that a vehicle never loses time faster than time passes.
constexpr Seconds kDriftPeriod = 15 * kMinute;

// Unlike absl::Hash, it is the same in every process.
uint64_t Mix(uint64_t state, uint64_t value) {
  state = (state ^ value) + 1;
  for (int round = 0; round < 3; ++round) {
    state *= 0x9E3779B97F4A7C15;
    state ^= state >> 31;
  }
  return state;
}

// A line through random points that lie kDriftPeriod apart. `elapsed` counts from the run's
// scheduled start, and is at least -kNotice.
Seconds DriftingDelay(uint64_t key, Seconds elapsed) {
  const auto point = [&](int number) {
    // The lesser of two draws makes short delays the common ones.
    constexpr uint64_t kRange = kSimulatedEarliness + kSimulatedLateness + 1;
    const uint64_t draw = Mix(key, number);
    return static_cast<Seconds>(std::min(draw % kRange, draw / kRange % kRange)) -
           kSimulatedEarliness;
  };
  const int period = (elapsed + kNotice) / kDriftPeriod;
  const Seconds within = (elapsed + kNotice) % kDriftPeriod;
  const Seconds delay = point(period) + (point(period + 1) - point(period)) * within / kDriftPeriod;
  return std::max(delay, -std::max(elapsed, 0) / 4);  // No run starts early.
}

// With no trip id. `time` is on the clock of the trip's own calls.
std::optional<TripUpdate> SimulateRun(const Trip& trip, uint64_t key, Time time) {
  const Time elapsed = time - trip.calls.front().departure;
  const Seconds end = trip.calls.back().arrival;
  if (elapsed < -kNotice || time > end + kSimulatedLateness) return std::nullopt;
  if (key % kRunsPerCancellation == 0) {
    return TripUpdate{.trip = {.relationship = TripRelationship::kCanceled}};
  }
  const Seconds delay = DriftingDelay(key, static_cast<Seconds>(elapsed));
  // Without its update, a run that arrived early would seem to be under way again.
  if (time > end + std::max(delay, 0)) return std::nullopt;
  const auto next = std::ranges::lower_bound(trip.calls.begin(), trip.calls.end() - 1, time - delay,
                                             {}, &Call::departure);
  return TripUpdate{.calls = {{.stop_sequence = next->sequence, .arrival = {.delay = delay}}}};
}

}  // namespace

FeedMessage SimulateSnapshot(const Schedule& schedule, Time now, uint64_t seed) {
  const Feed& feed = schedule.feed();
  const FeedPart part = feed.parts.empty() ? FeedPart() : feed.parts.front();
  const std::string prefix = part.name.empty() ? "" : part.name + kFeedNameSeparator;
  FeedMessage message{
      .header = {.timestamp = static_cast<uint64_t>(now), .feed_version = part.version}};

  const Date last = LocalDate(now + schedule.zone_spread(), feed.zone) + 1;
  const Time earliest = now - schedule.latest_time_of_day() - schedule.zone_spread();
  for (Date date = LocalDate(earliest, feed.zone) - 1; date <= last; ++date) {
    const Time day_start = ServiceDayStart(date, feed.zone);
    const uint64_t date_key = Mix(Mix(0, seed), date - Date());
    for (const StartIndex start : schedule.starts().indices()) {
      const Trip& trip = schedule.TripOf(start);
      const Time base =
          (schedule.zone_spread() == 0 ? day_start : schedule.DayStart({start, date})) +
          schedule.starts()[start].shift;
      std::optional<TripUpdate> update =
          SimulateRun(trip, Mix(date_key, start.value()), now - base);
      if (!update || !trip.id.starts_with(prefix) || !schedule.Operates({start, date})) continue;
      TripDescriptor& name = update->trip;
      name.trip_id = trip.id.substr(prefix.size());
      name.start_date = FormatDate(date);
      name.start_time = FormatTimeOfDay(schedule.StartTime(start));
      message.entities.push_back({.id = absl::StrCat(name.start_date, "-", start.value()),
                                  .trip_update = std::move(update)});
    }
  }
  return message;
}

}  // namespace hubline

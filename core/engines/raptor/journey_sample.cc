#include "core/engines/raptor/journey_sample.h"

#include <algorithm>
#include <random>
#include <set>
#include <vector>

#include "core/engines/raptor/raptor.h"
#include "core/engines/raptor/scan.h"
#include "core/feed/calendar.h"

namespace hubline {
namespace {

constexpr Seconds kFirstStart = 7 * kHour;
constexpr Seconds kLastStart = 19 * kHour;
constexpr Seconds kDaytimeEnd = 22 * kHour;
constexpr int kJourneysPerOrigin = 64;

// The first answer waits for this sample, so it is small.
constexpr int kDurationOrigins = 128;
constexpr Seconds kLeastMaxDuration = 3 * kHour;

std::vector<StopIndex> ServedStops(const Schedule& schedule, Direction direction) {
  std::vector<StopIndex> stops;
  for (const StopIndex stop : schedule.routing_stops().indices()) {
    if (!schedule.Visits(stop, direction).empty()) stops.push_back(stop);
  }
  return stops;
}

// A sampled journey takes the first vehicle that will do, and may wait needlessly on the way.
bool FitsIfLeavingLate(const Timetable& scheduled, const Journey& journey, Seconds duration) {
  if (journey.arrival - journey.departure <= duration) return true;
  const Search search{
      .kind = QuestionKind::kArriveBy,
      .origins = scheduled.schedule().walks().AccessesOf(*journey.origin, Direction::kForward),
      .destinations = scheduled.schedule().walks().AccessesAt(*journey.destination),
      .time = journey.arrival,
      .limits = {.max_duration = duration},
      .reach = duration};
  return !Scan(scheduled, search).empty();
}

}  // namespace

Date BusiestDate(const Schedule& schedule) {
  const Feed& feed = schedule.feed();
  IndexedVector<ServiceIndex, int64_t> starts(feed.services.size());
  for (const TripStart& start : schedule.starts()) ++starts[feed.trips[start.trip].service];

  const Date first_plausible = LocalDate(kFirstPlausibleTime, schedule.zone()) + 1;
  std::set<Date> candidates;
  for (const Service& service : feed.services) {
    if (const std::optional<Date> first = OutermostDate(service, Direction::kForward)) {
      for (int day = 0; day < 7; ++day) candidates.insert(std::max(*first, first_plausible) + day);
    }
  }
  Date busiest;
  int64_t most = -1;
  for (const Date date : candidates) {
    int64_t count = 0;
    for (const ServiceIndex service : feed.services.indices()) {
      if (RunsOn(feed.services[service], date)) count += starts[service];
    }
    if (count > most) std::tie(most, busiest) = std::pair(count, date);
  }
  return busiest;
}

void SampleJourneys(const Timetable& scheduled, int origins,
                    const std::function<bool(const Journey&)>& visit) {
  const Schedule& schedule = scheduled.schedule();
  const std::vector<StopIndex> from = ServedStops(schedule, Direction::kForward);
  const std::vector<StopIndex> to = ServedStops(schedule, Direction::kBackward);
  if (from.empty() || to.empty()) return;

  const Time zero = ServiceDayStart(BusiestDate(schedule), schedule.zone());
  const ServiceDays days = scheduled.DaysTouching({zero + kFirstStart, zero + kDaytimeEnd});
  Raptor raptor(schedule, zero);
  // The standard fixes mt19937's output but not the distributions', so those are avoided.
  std::mt19937_64 random(1);
  for (int i = 0; i < origins; ++i) {
    const StopIndex origin = schedule.routing_stops().PlatformOf(from[random() % from.size()]);
    const Accesses sources = schedule.walks().AccessesOf(origin, Direction::kForward);
    const auto start = static_cast<Seconds>(kFirstStart + random() % (kLastStart - kFirstStart));
    raptor.Run(days, {.sources = sources,
                      .max_rides = Limits().max_rides(),
                      .start = start,
                      .finish_by = kDaytimeEnd});
    for (int j = 0; j < kJourneysPerOrigin; ++j) {
      const StopIndex destination = to[random() % to.size()];
      if (schedule.routing_stops().PlatformOf(destination) == origin) continue;
      const std::optional<Journey> journey = raptor.TraceToStop(destination);
      if (journey && !visit(*journey)) return;
    }
  }
}

Seconds ChooseMaxDuration(const Timetable& scheduled) {
  std::vector<Journey> journeys;
  SampleJourneys(scheduled, kDurationOrigins, [&](const Journey& journey) {
    journeys.push_back(journey);
    return true;
  });
  // Longest first, so that a duration that is too short soon shows itself.
  std::ranges::stable_sort(journeys, std::greater(), [](const Journey& journey) {
    return journey.arrival - journey.departure;
  });
  const auto holds = [&](Seconds duration) {
    size_t misses = 0;
    return std::ranges::all_of(journeys, [&](const Journey& journey) {
      return FitsIfLeavingLate(scheduled, journey, duration) || ++misses <= journeys.size() / 1000;
    });
  };
  Seconds duration = kLeastMaxDuration;
  while (!holds(duration)) duration += kHour;
  return duration;
}

}  // namespace hubline

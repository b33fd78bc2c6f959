#include "core/engines/raptor/journey_sample.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <memory>
#include <random>
#include <set>
#include <vector>

#include "core/base/parallel_for.h"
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

struct Draw {
  StopIndex origin;
  Seconds start = 0;
  std::array<StopIndex, kJourneysPerOrigin> destinations;
};

// All are drawn first, so that the sample is the same on any number of threads.
std::vector<Draw> MakeDraws(const Schedule& schedule, int count) {
  const std::vector<StopIndex> from = ServedStops(schedule, Direction::kForward);
  const std::vector<StopIndex> to = ServedStops(schedule, Direction::kBackward);
  if (from.empty() || to.empty()) return {};
  // The standard fixes mt19937's output but not the distributions', so those are avoided.
  std::mt19937_64 random(1);
  std::vector<Draw> draws(count);
  for (Draw& draw : draws) {
    draw.origin = schedule.routing_stops().PlatformOf(from[random() % from.size()]);
    draw.start = static_cast<Seconds>(kFirstStart + random() % (kLastStart - kFirstStart));
    for (StopIndex& destination : draw.destinations) destination = to[random() % to.size()];
  }
  return draws;
}

std::vector<Journey> JourneysOf(const Draw& draw, const Schedule& schedule, const ServiceDays& days,
                                Raptor& raptor) {
  const Accesses sources = schedule.walks().AccessesOf(draw.origin, Direction::kForward);
  raptor.Run(days, {.sources = sources,
                    .max_rides = Limits().max_rides(),
                    .start = draw.start,
                    .finish_by = kDaytimeEnd});
  std::vector<Journey> journeys;
  for (const StopIndex destination : draw.destinations) {
    if (schedule.routing_stops().PlatformOf(destination) == draw.origin) continue;
    if (std::optional<Journey> journey = raptor.TraceToStop(destination)) {
      journeys.push_back(*std::move(journey));
    }
  }
  return journeys;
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

std::vector<Journey> SampleJourneys(const Timetable& scheduled, int origins, int threads,
                                    const std::stop_token& stop) {
  const Schedule& schedule = scheduled.schedule();
  const std::vector<Draw> draws = MakeDraws(schedule, origins);
  if (draws.empty()) return {};

  const Time zero = ServiceDayStart(BusiestDate(schedule), schedule.zone());
  const ServiceDays days = scheduled.DaysTouching({zero + kFirstStart, zero + kDaytimeEnd});
  std::vector<std::unique_ptr<Raptor>> raptors(threads);
  std::vector<std::vector<Journey>> found(draws.size());
  ParallelFor(origins, threads, [&](int i, int thread) {
    if (stop.stop_requested()) return;
    if (!raptors[thread]) raptors[thread] = std::make_unique<Raptor>(schedule, zero);
    found[i] = JourneysOf(draws[i], schedule, days, *raptors[thread]);
  });
  std::vector<Journey> journeys;
  for (std::vector<Journey>& some : found) std::ranges::move(some, std::back_inserter(journeys));
  return journeys;
}

Seconds ChooseMaxDuration(const Timetable& scheduled, int threads) {
  std::vector<Journey> journeys = SampleJourneys(scheduled, kDurationOrigins, threads);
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

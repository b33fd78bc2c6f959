#include "core/engines/sweep/hub_rank.h"

#include <algorithm>
#include <vector>

#include "core/engines/raptor/greedy_cover.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/engines/sweep/areas.h"

namespace hubline {

namespace {

// Only a hub above a stop from which vehicles leave its area can have entries outside. So such
// stops move up, to just below the few hubs that keep their own labels small.
void RaiseBorderStops(const Schedule& schedule, std::vector<StopIndex>& order) {
  const Areas areas = FindAreas(schedule);
  IndexedVector<StopIndex, bool> leads_out(order.size(), false);
  for (const Pattern& pattern : schedule.patterns()) {
    bool leaves = false;
    for (size_t i = pattern.calls.size() - 1; i-- > 0;) {
      const StopIndex stop = pattern.calls[i].stop;
      leaves |= areas.of_stop[stop] != areas.of_stop[pattern.calls[i + 1].stop];
      if (leaves && pattern.calls[i].can_board) leads_out[stop] = true;
    }
  }
  const ptrdiff_t few = std::ssize(order) / 200;
  if (std::count(leads_out.begin(), leads_out.end(), true) > 10 * few) return;
  std::stable_partition(order.begin() + few, order.end(),
                        [&](StopIndex stop) { return leads_out[stop]; });
}

}  // namespace

std::shared_ptr<const HubOrder> RankHubs(const Timetable& scheduled, int threads,
                                         const std::stop_token& stop) {
  const Schedule& schedule = scheduled.schedule();
  std::vector<std::vector<uint32_t>> boardings;
  const auto origins = static_cast<int>(std::min<size_t>(1000, 2 * schedule.stop_count()));
  for (const Journey& journey : SampleJourneys(scheduled, origins, threads, stop)) {
    std::vector<uint32_t>& stops = boardings.emplace_back();
    for (const Ride& ride : journey.rides) {
      if (!ride.stays_seated) stops.push_back(ride.from.value());
    }
  }
  const std::vector<uint32_t> order =
      GreedyCover(boardings, std::vector<double>(schedule.stop_count(), 1));
  std::vector<StopIndex> by_rank(order.begin(), order.end());
  RaiseBorderStops(schedule, by_rank);
  return std::make_shared<HubOrder>(schedule, std::move(by_rank));
}

}  // namespace hubline

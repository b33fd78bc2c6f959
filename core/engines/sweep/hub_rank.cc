#include "core/engines/sweep/hub_rank.h"

#include <algorithm>
#include <vector>

#include "core/engines/raptor/greedy_cover.h"
#include "core/engines/raptor/journey_sample.h"

namespace hubline {

std::shared_ptr<const HubOrder> RankHubs(const Timetable& scheduled, const std::stop_token& stop) {
  const Schedule& schedule = scheduled.schedule();
  std::vector<std::vector<uint32_t>> boardings;
  const auto origins = static_cast<int>(std::min<size_t>(1000, 2 * schedule.stop_count()));
  SampleJourneys(scheduled, origins, [&](const Journey& journey) {
    std::vector<uint32_t>& stops = boardings.emplace_back();
    for (const Ride& ride : journey.rides) {
      if (!ride.stays_seated) stops.push_back(ride.from.value());
    }
    return !stop.stop_requested();
  });
  const std::vector<uint32_t> order =
      GreedyCover(boardings, std::vector<double>(schedule.stop_count(), 1));
  return std::make_shared<HubOrder>(std::vector<StopIndex>(order.begin(), order.end()));
}

}  // namespace hubline

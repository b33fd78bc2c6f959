#include "core/notices/vehicle_index.h"

namespace hubline {

const HeldVehicle* VehicleIndex::OnRun(const Feed& feed, const RunFacts& run, Time now) const {
  std::call_once(indexed_, [this] {
    for (const std::shared_ptr<const HeldVehicle>& vehicle : vehicles_) {
      if (vehicle->reason.empty()) by_trip_[vehicle->run.trip_id].push_back(vehicle.get());
    }
  });
  const auto candidates = by_trip_.find(run.trip_id);
  if (candidates == by_trip_.end()) return nullptr;
  const HeldVehicle* newest = nullptr;
  for (const HeldVehicle* vehicle : candidates->second) {
    // An added run may share its id and date with a scheduled one, which has no start time.
    const bool fits = vehicle->run.Fits(feed, run) && vehicle->start_time == run.start_time;
    if (!fits || !vehicle->IsCurrent(now)) continue;
    if (newest == nullptr || vehicle->measured_at > newest->measured_at) newest = vehicle;
  }
  return newest;
}

}  // namespace hubline

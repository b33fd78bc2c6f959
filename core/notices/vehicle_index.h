// The last position of every vehicle. Thread-safe. It goes by the feed's ids, so a caller's
// schedule may be another than the one it was made on.
#pragma once

#include <memory>
#include <mutex>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/notices/held_vehicle.h"

namespace hubline {

class VehicleIndex {
 public:
  using Vehicles = std::vector<std::shared_ptr<const HeldVehicle>>;

  VehicleIndex() = default;
  explicit VehicleIndex(Vehicles vehicles) : vehicles_(std::move(vehicles)) {}

  // By source and entity id. Some may no longer be current.
  const Vehicles& all() const { return vehicles_; }

  // Of the current ones on that run, the last to be measured. Null if there is none.
  const HeldVehicle* OnRun(const Feed& feed, const RunFacts& run, Time now) const;

 private:
  Vehicles vehicles_;

  // Made when first needed, since a feed that pushes each vehicle alone makes many an index.
  mutable std::once_flag indexed_;
  mutable absl::flat_hash_map<std::string_view, std::vector<const HeldVehicle*>> by_trip_;
};

}  // namespace hubline

// One search over stops, addresses, streets and landmarks. docs/places.md has the rules.
#pragma once

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "core/network/found_place.h"
#include "core/network/stop_directory.h"

namespace hubline {

struct FoundPlaces {
  // With a name: by fit, then kind, then distance, then service. Without: by distance.
  std::vector<FoundPlace> places;
  size_t total = 0;  // Before the limit.
};

// No `kinds` means all. The query's `include_children` is not read. Fails as StopDirectory::Find.
// The places point into the directory and its schedule.
absl::StatusOr<FoundPlaces> FindPlaces(const StopDirectory& directory, StopQuery query,
                                       const std::vector<PlaceKind>& kinds = {});

}  // namespace hubline

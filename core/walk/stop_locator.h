// Finds the stops around a point.
#pragma once

#include <vector>

#include "core/feed/feed.h"

namespace hubline {

struct NearbyStop {
  StopIndex stop;
  double meters = 0;
};

class StopLocator {
 public:
  StopLocator() = default;
  explicit StopLocator(const Feed& feed);

  // The stops of every kind at most `radius_meters` away, from south to north.
  std::vector<NearbyStop> Within(const Coordinates& point, double radius_meters) const;

 private:
  struct PlacedStop {
    int band;  // Of latitude.
    Coordinates point;
    StopIndex stop;
  };

  std::vector<PlacedStop> stops_;  // By band, and within each by longitude.
};

}  // namespace hubline

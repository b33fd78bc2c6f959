// Finds the stops around a point.
#pragma once

#include <array>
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

  // The stops of every kind at most `radius_meters` away, in the same order each time. Their
  // distances are right to a millimetre.
  std::vector<NearbyStop> Within(const Coordinates& point, double radius_meters) const;

 private:
  struct PlacedStop {
    int band;  // Of latitude.
    Coordinates point;
    StopIndex stop;
    std::array<double, 3> direction;  // From the centre of the earth.
  };

  std::vector<PlacedStop> stops_;  // By band, and within each by longitude.
};

}  // namespace hubline

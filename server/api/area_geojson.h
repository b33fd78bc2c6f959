#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/areas/outlines.h"

namespace hubline {

struct Isochrone {
  Seconds travel_time = 0;
  std::vector<Polygon> polygons;
};

// A FeatureCollection, as GetIsochronesResponse describes it.
std::string ToGeoJson(std::span<const Isochrone> areas);

}  // namespace hubline

// The ways that can be walked and the places beside them, as plain records. The map reader and the
// demo city make them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/feed/index.h"

namespace hubline {

using StreetNodeIndex = Index<struct StreetNodeTag>;

inline constexpr double kStreetUnitsPerDegree = 1e7;

// No two nodes that follow each other in a street are further apart.
inline constexpr double kLongestStreetSegmentMeters = 10'000;

// Who gets through a node or along a street.
enum class Passage : uint8_t { kStepFree, kOnFoot, kClosed };

struct StreetNode {
  int32_t latitude = 0;  // Both in kStreetUnitsPerDegree.
  int32_t longitude = 0;
  Passage passage = Passage::kStepFree;
};

// Walkable both ways. Streets meet only where they share a node.
struct Street {
  uint32_t first = 0;  // Its first and last position in Streets::path.
  uint32_t last = 0;
  uint32_t name = 0;  // A position in Streets::names.
  Passage passage = Passage::kStepFree;
  bool joinable = true;  // Whether a walk may start beside it, as it may not above a tunnel.
};

// Something with a name, an address or both. Each text is a position in MapPlaces::texts.
struct MapPlace {
  StreetNode position;
  uint32_t name = 0;
  uint32_t category = 0;      // Such as "cafe".
  uint32_t house_number = 0;  // Either both this and the street are given, or neither.
  uint32_t street = 0;
  uint32_t locality = 0;  // The town and postcode.
};

struct MapPlaces {
  std::vector<MapPlace> all;
  std::vector<std::string> texts = {""};
};

struct Streets {
  IndexedVector<StreetNodeIndex, StreetNode> nodes;
  std::vector<StreetNodeIndex> path;  // The nodes of each street in turn.
  std::vector<Street> streets;
  std::vector<std::string> names = {""};
  std::string credit;  // Whom a product that shows these streets must name.
  MapPlaces places;

  // Appends a street along `through`, which has two nodes at least.
  void Add(Street street, const std::vector<StreetNodeIndex>& through) {
    street.first = path.size();
    path.insert(path.end(), through.begin(), through.end());
    street.last = path.size() - 1;
    streets.push_back(street);
  }
};

}  // namespace hubline

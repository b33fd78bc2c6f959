#include "core/osm/open_spaces.h"

#include <algorithm>
#include <cstdint>

#include "core/feed/geometry.h"

namespace hubline {
namespace {

constexpr size_t kMostEntries = 40;
constexpr size_t kMostSides = 1000;

using Side = std::pair<StreetNode, StreetNode>;

// Positive if `c` lies to the left of the line from `a` to `b`.
double Turn(const StreetNode& a, const StreetNode& b, const StreetNode& c) {
  const auto minus = [](int32_t x, int32_t y) { return static_cast<double>(x) - y; };
  return minus(b.longitude, a.longitude) * minus(c.latitude, a.latitude) -
         minus(b.latitude, a.latitude) * minus(c.longitude, a.longitude);
}

// A line that crosses no side is wholly inside or outside, so its middle tells which.
bool LiesInside(const StreetNode& from, const StreetNode& to, const std::vector<Side>& sides) {
  const StreetNode middle{from.latitude / 2 + to.latitude / 2,
                          from.longitude / 2 + to.longitude / 2};
  bool inside = false;
  for (const auto& [a, b] : sides) {
    if (Turn(from, to, a) * Turn(from, to, b) < 0 && Turn(a, b, from) * Turn(a, b, to) < 0)
      return false;
    const bool rises = b.latitude > middle.latitude;
    if ((a.latitude > middle.latitude) != rises && (Turn(a, b, middle) > 0) == rises)
      inside = !inside;
  }
  return inside;
}

void JoinEntries(const Street& like, const std::vector<StreetNodeIndex>& entries,
                 const std::vector<Side>& sides, Streets& streets) {
  for (size_t i = 0; i < entries.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      const StreetNode& from = streets.nodes[entries[i]];
      const StreetNode& to = streets.nodes[entries[j]];
      if (DistanceMeters(PointOf(from), PointOf(to)) <= kLongestStreetSegmentMeters &&
          LiesInside(from, to, sides))
        streets.Add(like, {entries[i], entries[j]});
    }
  }
}

}  // namespace

void CrossOpenSpaces(const std::vector<OpenSpace>& spaces, Streets& streets) {
  IndexedVector<StreetNodeIndex, int> uses(streets.nodes.size());
  for (const StreetNodeIndex node : streets.path) ++uses[node];
  for (const OpenSpace& space : spaces) {
    std::vector<Side> sides;
    std::vector<StreetNodeIndex> corners;
    for (const size_t outline : space.outlines) {
      const Street& street = streets.streets[outline];
      corners.insert(corners.end(), streets.path.begin() + street.first,
                     streets.path.begin() + street.last + 1);
      for (uint32_t at = street.first; at < street.last; ++at)
        sides.emplace_back(streets.nodes[streets.path[at]], streets.nodes[streets.path[at + 1]]);
    }
    if (sides.size() > kMostSides) continue;
    // An entry is a corner that some other street uses too.
    std::vector<StreetNodeIndex> entries;
    for (const StreetNodeIndex corner : corners) {
      if (uses[corner] > std::ranges::count(corners, corner) &&
          std::ranges::count(entries, corner) == 0)
        entries.push_back(corner);
    }
    if (entries.size() > kMostEntries) continue;
    JoinEntries(space.like, entries, sides, streets);
  }
}

}  // namespace hubline

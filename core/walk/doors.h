// Where stops meet the streets. A platform is its own door, unless pathways lead to it from
// entrances. Immutable.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/feed/direction.h"
#include "core/walk/street_search.h"

namespace hubline {

// A point, and where it joins the streets.
struct Spot {
  Coordinates point;
  std::optional<StreetJoin> on_foot;    // Absent if the point is off the map.
  std::optional<StreetJoin> step_free;  // Also absent if only steps are near.
};

struct Door {
  StopIndex stop;      // The platform itself, or an entrance.
  Seconds inside = 0;  // Between there and the platform.
  std::optional<Seconds> step_free_inside = 0;
};

// The doors near a junction, in the order of their stops, with the ways on foot to them.
struct NearDoors {
  std::span<const StopIndex> stops;
  std::span<const uint16_t> lengths;
};

class Doors {
 public:
  // The table of near doors holds the ways up to this length: all that the usual radius needs.
  static constexpr Decimeters kTableReach = 15'000;

  // `feed` must outlive this.
  explicit Doors(const Feed& feed);

  const StreetGraph* graph() const { return graph_ ? &*graph_ : nullptr; }  // Null without a map.
  size_t CountBytes() const;

  // Forward: the ways out of a platform. Backward: the ways in. None if it has no coordinates.
  std::span<const Door> Of(StopIndex platform, Direction direction) const {
    return doors_[static_cast<size_t>(direction)][platform];
  }

  // Whether pathways lead between this entrance and some platform.
  bool LeadsInside(StopIndex entrance) const { return leads_inside_[entrance]; }

  // Whether this is a platform that is its own door, both ways, and off the map.
  bool IsPlain(StopIndex stop) const { return is_plain_[stop]; }

  const Spot& SpotOf(StopIndex door) const { return spots_[door]; }
  Spot SpotAt(const Coordinates& point, bool step_free) const;

  // False without a map, and for one so dense that the table would not fit.
  bool has_table() const { return !table_starts_.empty(); }
  NearDoors Near(JunctionIndex junction) const;

 private:
  void AddEntrance(const Feed& feed, const StationWalk& walk);
  void MakeTable(const std::vector<StopIndex>& doors);

  std::optional<StreetGraph> graph_;
  std::array<IndexedVector<StopIndex, absl::InlinedVector<Door, 1>>, 2> doors_;
  IndexedVector<StopIndex, Spot> spots_;
  IndexedVector<StopIndex, bool> leads_inside_;
  IndexedVector<StopIndex, bool> is_plain_;
  std::vector<uint32_t> table_starts_;  // By junction.
  std::vector<StopIndex> table_stops_;
  std::vector<uint16_t> table_lengths_;
};

}  // namespace hubline

// Walks outside stations, found from the distances between all pairs of street nodes.
#pragma once

#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

#include "core/feed/feed.h"

namespace hubline::oracle {

double MetersBetween(const Coordinates& a, const Coordinates& b);

// A point or a platform.
using GroundEnd = std::variant<Coordinates, StopIndex>;

class Ground {
 public:
  // It keeps no reference to the feed.
  Ground(const Feed& feed, double detour, bool step_free);

  // Nothing if the map covers both ends, and has no way of at most `most_meters` between them.
  std::optional<Seconds> Walk(const Feed& feed, const GroundEnd& from, const GroundEnd& to,
                              double most_meters, double speed = 1.2) const;

 private:
  // Lengths are decimetres.
  struct Segment {
    StreetNodeIndex a;
    StreetNodeIndex b;
    int64_t length = 0;
    bool joinable = false;
    int rank = 0;  // 0 on a fragment, 1 on an island and 2 on the network.
  };

  struct Foothold {
    size_t segment = 0;
    int64_t along = 0;
    int64_t offset = 0;
  };

  // The streets as those on foot, or those in a wheelchair, know them.
  struct Layer {
    std::vector<Segment> segments;
    std::vector<std::vector<int64_t>>
        between;  // By node. Not even 0 for one that cannot be passed.
  };

  Layer MakeLayer(Passage worst) const;
  static void RankSegments(Layer& layer);
  std::optional<Foothold> Nearest(const Layer& layer, const Coordinates& point, int64_t most,
                                  int least_rank) const;
  std::optional<Foothold> Join(const Coordinates& point) const;
  std::optional<Foothold> OwnJoin(const Coordinates& point, const Foothold& on_foot) const;
  std::optional<double> Meters(const Coordinates& from, const Coordinates& to,
                               double most_meters) const;

  Streets streets_;
  double detour_;
  bool step_free_;
  Layer on_foot_ = MakeLayer(Passage::kOnFoot);
  Layer own_ = MakeLayer(step_free_ ? Passage::kStepFree : Passage::kOnFoot);
};

}  // namespace hubline::oracle

// Cuts the shapes of a draft for its trips, once for each distinct shape, stops and distances, and
// reports where a shape and its stops disagree.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/gtfs/draft.h"
#include "core/shapes/cut_shape.h"

namespace hubline {

class ShapeCutter {
 public:
  // `draft` outlives this. A step is one stop against one segment.
  ShapeCutter(Draft& draft, int64_t max_steps);

  // Sets the trip's `cut`, if it has a usable shape. Returns the metres from its first call to each
  // along that, or else none. They last until the next call.
  std::span<const double> Cut(DraftTrip& trip, std::span<const DraftCall> rows);

  // The shapes and cuts of the trips that made it into the feed. Null if there are none.
  std::shared_ptr<const Shapes> Finish() &&;

 private:
  struct PreparedShape {
    PreparedShape(Shape shape, std::vector<double> stated);

    Shape points;
    MeasuredShape measured;
    std::vector<double> distances;  // As in StatedDistances.
    std::optional<DraftShapeIndex> reversed;
  };

  struct DraftCut {
    DraftShapeIndex shape;
    Cutting cutting;
  };

  // The distances are as in StatedDistances.
  using Key = std::tuple<DraftShapeIndex, std::vector<StopIndex>, std::vector<double>>;

  // Null for a shape with under two points.
  const PreparedShape* Prepare(DraftShapeIndex index);
  // Of a prepared shape. Its index lies past those of the draft.
  DraftShapeIndex Reversed(DraftShapeIndex index);
  std::optional<DraftCutIndex> MakeCut(const Key& key, const DraftTrip& trip,
                                       std::span<const DraftCall> rows);

  Draft& draft_;
  int64_t steps_left_;
  IndexedVector<DraftShapeIndex, std::unique_ptr<PreparedShape>> prepared_;
  IndexedVector<DraftCutIndex, DraftCut> cuts_;
  absl::flat_hash_map<Key, std::optional<DraftCutIndex>> known_;
};

}  // namespace hubline

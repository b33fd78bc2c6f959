#include "core/shapes/cut_shape.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/feed/geometry.h"
#include "core/shapes/fit_stops.h"

namespace hubline {
namespace {

using StopPoints = std::span<const std::optional<Coordinates>>;

// Where a call was put on the shape.
struct Placing {
  double along = 0;
  ShapeMark mark;
  double gap = 0;  // From its stop; 0 if that has no position.
};
using Placings = std::vector<Placing>;

bool IsOffShape(const Placing& call) { return call.gap > kNearShapeMeters; }

Placing PlaceCall(const MeasuredShape& shape, double along,
                  const std::optional<Coordinates>& stop) {
  const ShapeMark mark = shape.MarkAt(along);
  return {along, mark, stop ? DistanceMeters(*stop, PointAt(shape.points(), mark)) : 0};
}

bool Rises(std::span<const double> distances) {
  return !distances.empty() && distances.front() < distances.back() &&
         std::ranges::is_sorted(distances);
}

std::optional<Placings> PlaceByDistance(const MeasuredShape& shape, StopPoints stops,
                                        const StatedDistances& stated) {
  if (!Rises(stated.calls) || !Rises(stated.points)) return std::nullopt;
  Placings calls;
  for (size_t i = 0; i < stops.size(); ++i) {
    const ScalePlace place = PlaceInScale(stated.points, stated.calls[i]);
    calls.push_back(PlaceCall(shape, shape.MetersAt(place.step, place.share), stops[i]));
  }
  return calls;
}

// Stops with no position lie evenly between their neighbours, or at the shape's ends.
std::optional<Placings> PlaceByProjection(const MeasuredShape& shape, StopPoints stops) {
  std::vector<Coordinates> known;
  std::vector<double> positions;  // In the trip, of those.
  for (size_t i = 0; i < stops.size(); ++i) {
    const std::optional<Coordinates>& stop = stops[i];
    if (!stop) continue;
    known.push_back(*stop);
    positions.push_back(static_cast<double>(i));
  }
  if (known.size() < 2) return std::nullopt;
  std::vector<double> along = FitStops(shape, known);
  if (!stops.front()) {
    positions.insert(positions.begin(), 0);
    along.insert(along.begin(), 0);
  }
  if (!stops.back()) {
    positions.push_back(static_cast<double>(stops.size() - 1));
    along.push_back(shape.length());
  }
  Placings calls;
  for (size_t i = 0; i < stops.size(); ++i) {
    const auto [step, share] = PlaceInScale(positions, static_cast<double>(i));
    calls.push_back(PlaceCall(shape, std::lerp(along[step], along[step + 1], share), stops[i]));
  }
  return calls;
}

// A stop that is off the shape wherever it is put says nothing against its stated distance.
bool ProjectionIsBetter(const Placings& stated, const Placings& projected) {
  constexpr double kMarginMeters = 10;
  for (size_t i = 0; i < stated.size(); ++i) {
    if (IsOffShape(stated[i]) && stated[i].gap > projected[i].gap + kMarginMeters) return true;
  }
  return false;
}

// The straight line of the hop that ends at `call`, if both its stops have a position.
std::optional<double> DirectMeters(StopPoints stops, size_t call) {
  const std::optional<Coordinates>& from = stops[call - 1];
  const std::optional<Coordinates>& to = stops[call];
  return from && to ? std::optional(DistanceMeters(*from, *to)) : std::nullopt;
}

// As where a shape ends before its trip does: to reach it and leave it again is the longer way.
void MarkStraightHops(StopPoints stops, Placings& calls) {
  for (size_t i = 1; i < calls.size(); ++i) {
    if (!IsOffShape(calls[i - 1]) && !IsOffShape(calls[i])) continue;
    const std::optional<double> direct = DirectMeters(stops, i);
    calls[i - 1].mark.straight_hop = direct && calls[i - 1].gap + calls[i].gap >= *direct;
  }
}

// What some ride adds to the shape to get between this call's stop and its mark.
double SpurMeters(const Placings& calls, size_t call) {
  const bool by_straight_hop =
      calls[call].mark.straight_hop || (call > 0 && calls[call - 1].mark.straight_hop);
  return by_straight_hop || IsOffShape(calls[call]) ? calls[call].gap : 0;
}

// Detours are judged with their spurs, so that a ride with none is no detour as a whole.
std::optional<Cutting> Judge(StopPoints stops, Placings calls) {
  MarkStraightHops(stops, calls);
  Cutting cutting{.meters = {0}};
  size_t straight_hops = 0;
  for (size_t i = 1; i < calls.size(); ++i) {
    const std::optional<double> direct = DirectMeters(stops, i);
    const bool straight = calls[i - 1].mark.straight_hop;
    const double meters = straight ? direct.value_or(0) : calls[i].along - calls[i - 1].along;
    // A stop beside its shape must not make a hop shorter than its straight line.
    cutting.meters.push_back(cutting.meters.back() + std::max(meters, direct.value_or(0)));
    if (straight) {
      ++straight_hops;
    } else if (direct && !cutting.after_detour &&
               meters + SpurMeters(calls, i - 1) + SpurMeters(calls, i) > kDetourRatio * *direct) {
      cutting.after_detour = i;
    }
  }
  if (2 * straight_hops > calls.size() - 1) return std::nullopt;
  if (const auto off = std::ranges::find_if(calls, IsOffShape); off != calls.end()) {
    cutting.off_shape = off - calls.begin();
  }
  cutting.marks.resize(calls.size());
  std::ranges::transform(calls, cutting.marks.begin(), &Placing::mark);
  return cutting;
}

}  // namespace

std::optional<Cutting> CutShape(const MeasuredShape& shape, StopPoints stops,
                                const StatedDistances& stated) {
  std::optional<Placings> by_distance = PlaceByDistance(shape, stops, stated);
  if (by_distance && std::ranges::none_of(*by_distance, IsOffShape)) {
    return Judge(stops, *std::move(by_distance));
  }
  std::optional<Placings> projected = PlaceByProjection(shape, stops);
  if (!projected) return std::nullopt;
  if (by_distance && !ProjectionIsBetter(*by_distance, *projected)) {
    return Judge(stops, *std::move(by_distance));
  }
  std::optional<Cutting> cutting = Judge(stops, *std::move(projected));
  if (cutting) cutting->distances_ignored = !stated.points.empty() && !stated.calls.empty();
  return cutting;
}

}  // namespace hubline

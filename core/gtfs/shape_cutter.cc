#include "core/gtfs/shape_cutter.h"

#include <algorithm>
#include <utility>

#include "core/gtfs/load_feed.h"

namespace hubline {
namespace {

// Each takes four bytes while the cut is made.
constexpr int64_t kMostStepsOfOneCut = 50'000'000;

// None unless every row has one.
template <typename Row>
std::vector<double> DistancesOf(std::span<const Row> rows) {
  if (std::ranges::any_of(rows, [](const Row& row) { return row.distance < 0; })) return {};
  std::vector<double> distances(rows.size());
  std::ranges::transform(rows, distances.begin(), &Row::distance);
  return distances;
}

Shape PointsOf(std::span<const DraftShapePoint> rows) {
  Shape points(rows.size());
  std::ranges::transform(rows, points.begin(), &DraftShapePoint::point);
  return points;
}

}  // namespace

ShapeCutter::PreparedShape::PreparedShape(Shape shape, std::vector<double> stated)
    : points(std::move(shape)), measured(points), distances(std::move(stated)) {}

ShapeCutter::ShapeCutter(Draft& draft, int64_t max_steps) : draft_(draft), steps_left_(max_steps) {
  while (prepared_.size() < draft.shapes.size()) prepared_.Add(nullptr);
}

const ShapeCutter::PreparedShape* ShapeCutter::Prepare(DraftShapeIndex index) {
  const std::vector<DraftShapePoint> rows = std::exchange(draft_.shapes[index].rows, {});
  if (rows.size() >= 2) {
    prepared_[index] =
        std::make_unique<PreparedShape>(PointsOf(rows), DistancesOf(std::span(rows)));
  }
  return prepared_[index].get();
}

DraftShapeIndex ShapeCutter::Reversed(DraftShapeIndex index) {
  PreparedShape& shape = *prepared_[index];
  if (!shape.reversed) {
    shape.reversed = prepared_.Add(std::make_unique<PreparedShape>(
        Shape(shape.points.rbegin(), shape.points.rend()), std::vector<double>()));
  }
  return *shape.reversed;
}

std::span<const double> ShapeCutter::Cut(DraftTrip& trip, std::span<const DraftCall> rows) {
  if (!trip.shape || Prepare(*trip.shape) == nullptr) return {};
  std::vector<StopIndex> stops(rows.size());
  std::ranges::transform(rows, stops.begin(), [](const DraftCall& row) { return row.call.stop; });
  const auto [entry, is_new] =
      known_.try_emplace(Key(*trip.shape, std::move(stops), DistancesOf(rows)));
  if (is_new) entry->second = MakeCut(entry->first, trip, rows);
  trip.cut = entry->second;
  if (!trip.cut) return {};
  return cuts_[*trip.cut].cutting.meters;
}

std::optional<DraftCutIndex> ShapeCutter::MakeCut(const Key& key, const DraftTrip& trip,
                                                  std::span<const DraftCall> rows) {
  const auto& [index, stops, distances] = key;
  const DraftShape& source = draft_.shapes[index];
  const auto report = [&](const char* reason, std::optional<size_t> call = std::nullopt) {
    std::string detail = absl::StrCat("trip_id ", Quote(trip.id), ", shape_id ", Quote(source.id));
    if (call) absl::StrAppend(&detail, ", stop_sequence ", rows[*call].call.sequence);
    draft_.report.Add({"shapes.txt", source.line, reason, std::move(detail)});
  };
  const PreparedShape& shape = *prepared_[index];
  const int64_t steps = std::ssize(stops) * std::ssize(shape.points);
  if (steps > std::min(steps_left_, kMostStepsOfOneCut)) {
    report("trips drawn straight: cutting their shape is over the limit");
    return std::nullopt;
  }
  steps_left_ -= steps;

  std::vector<std::optional<Coordinates>> points;
  points.reserve(stops.size());
  for (const StopIndex stop : stops) points.push_back(PositionOf(draft_.feed, stop));
  std::optional<Cutting> cutting = CutShape(shape.measured, points, {shape.distances, distances});
  DraftShapeIndex used = index;
  if (!cutting) {
    used = Reversed(index);
    cutting = CutShape(prepared_[used]->measured, points);
    if (cutting) report("shape reversed: it runs against its trip");
  }
  if (!cutting) {
    report("trips drawn straight: their shape does not follow their stops");
    return std::nullopt;
  }
  if (cutting->distances_ignored) report("stops projected: shape_dist_traveled does not fit them");
  if (cutting->off_shape) report("shape kept: a stop is over 100 m from it", cutting->off_shape);
  if (cutting->after_detour) report(kDetourReason, cutting->after_detour);
  return cuts_.Add({used, *std::move(cutting)});
}

std::shared_ptr<const Shapes> ShapeCutter::Finish() && {
  Shapes shapes;
  IndexedVector<DraftShapeIndex, std::optional<ShapeIndex>> kept_shapes(prepared_.size());
  IndexedVector<DraftCutIndex, std::optional<CutIndex>> kept_cuts(cuts_.size());
  shapes.trip_cuts.Assign(draft_.feed.trips.size(), std::nullopt);
  for (const DraftTrip& trip : draft_.trips) {
    if (!trip.in_feed || !trip.cut) continue;
    DraftCut& cut = cuts_[*trip.cut];
    std::optional<ShapeIndex>& shape = kept_shapes[cut.shape];
    if (!shape) shape = shapes.all.Add(std::move(prepared_[cut.shape]->points));
    std::optional<CutIndex>& kept = kept_cuts[*trip.cut];
    if (!kept) kept = shapes.cuts.Add({*shape, std::move(cut.cutting.marks)});
    shapes.trip_cuts[*trip.in_feed] = kept;
  }
  return shapes.cuts.empty() ? nullptr : std::make_shared<const Shapes>(std::move(shapes));
}

}  // namespace hubline

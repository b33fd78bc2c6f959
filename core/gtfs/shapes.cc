// shapes.txt, row by row. shape_cutter.cc fits the shapes to their trips.
#include <algorithm>
#include <cmath>
#include <limits>

#include "core/csv/fields.h"
#include "core/gtfs/draft.h"
#include "core/shapes/shape_geometry.h"

namespace hubline {
namespace {

class ShapesReader {
 public:
  ShapesReader(Table& table, Draft& draft) : table_(table), draft_(draft) {}

  void ReadRow() {
    DraftShape* const shape = FindShape();
    if (shape == nullptr) return;
    if (shape->line == 0) shape->line = table_.line();
    const std::optional<Coordinates> point = ReadPoint();
    if (!point) return;
    const std::optional<int64_t> sequence = ParseInteger(table_[sequence_]);
    if (!sequence || *sequence < 0 || *sequence > std::numeric_limits<uint32_t>::max()) {
      return table_.Report("point dropped: unreadable shape_pt_sequence", sequence_);
    }
    shape->rows.push_back({ShapePointAt(*point), static_cast<uint32_t>(*sequence), ReadDistance()});
  }

 private:
  // Null for one that no trip uses. A shape's rows mostly come together, which saves a look-up.
  DraftShape* FindShape() {
    const std::string_view id = table_[id_];
    if (id.empty()) {
      table_.Report("row dropped: blank id", id_);
      return nullptr;
    }
    if (id != last_id_) {
      const std::optional<DraftShapeIndex> index = draft_.shape_ids.Find(id);
      last_id_ = id;
      last_shape_ = index ? &draft_.shapes[*index] : nullptr;
    }
    return last_shape_;
  }

  std::optional<Coordinates> ReadPoint() {
    constexpr const char* kUnreadable = "point dropped: blank or unreadable coordinates";
    const std::optional<double> latitude = table_.Decimal(latitude_);
    if (!latitude || std::abs(*latitude) > 90) return table_.Reject(kUnreadable, latitude_);
    const std::optional<double> longitude = table_.Decimal(longitude_);
    if (!longitude || std::abs(*longitude) > 180) return table_.Reject(kUnreadable, longitude_);
    if (*latitude == 0 && *longitude == 0) {
      return table_.Reject("point dropped: 0, 0 is a placeholder", latitude_);
    }
    if (table_.has_extra_fields() && ParseInteger(table_[latitude_])) {
      return table_.Reject("point dropped: a decimal comma split its coordinates", latitude_);
    }
    return Coordinates{*latitude, *longitude};
  }

  float ReadDistance() {
    if (table_[distance_].empty()) return -1;
    const double distance = table_.Decimal(distance_).value_or(-1);
    if (distance >= 0 && distance <= std::numeric_limits<float>::max()) {
      return static_cast<float>(distance);
    }
    table_.Report("distance ignored: negative or unreadable", distance_);
    return -1;
  }

  Table& table_;
  Draft& draft_;
  std::string_view last_id_;
  DraftShape* last_shape_ = nullptr;
  const Table::Column id_ = table_.Find("shape_id");
  const Table::Column latitude_ = table_.Find("shape_pt_lat");
  const Table::Column longitude_ = table_.Find("shape_pt_lon");
  const Table::Column sequence_ = table_.Find("shape_pt_sequence");
  const Table::Column distance_ = table_.Find("shape_dist_traveled");
};

// Of rows with the same shape_pt_sequence, the first in the file stays.
void SortPoints(DraftShape& shape, FeedReport& report) {
  std::vector<DraftShapePoint>& rows = shape.rows;
  constexpr auto kSequence = &DraftShapePoint::sequence;
  if (!std::ranges::is_sorted(rows, {}, kSequence)) std::ranges::stable_sort(rows, {}, kSequence);
  const auto repeat = std::ranges::adjacent_find(rows, {}, kSequence);
  if (repeat == rows.end()) return;
  report.Add(
      {"shapes.txt", shape.line, "points dropped: earlier rows have their shape_pt_sequence",
       absl::StrCat("shape_id ", Quote(shape.id), ", shape_pt_sequence ", repeat->sequence)});
  rows.erase(std::ranges::unique(rows, {}, kSequence).begin(), rows.end());
}

}  // namespace

void ReadShapes(Table& table, Draft& draft) {
  ShapesReader reader(table, draft);
  while (table.Next()) reader.ReadRow();
  if (!table.status().ok()) return;
  for (DraftShape& shape : draft.shapes) {
    SortPoints(shape, draft.report);
    if (shape.rows.size() >= 2) continue;
    draft.report.Add({"shapes.txt", shape.line,
                      shape.line == 0 ? "trips drawn straight: their shape is missing"
                                      : "trips drawn straight: their shape has under two points",
                      absl::StrCat("shape_id ", Quote(shape.id))});
  }
}

}  // namespace hubline

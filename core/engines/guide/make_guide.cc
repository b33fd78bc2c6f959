#include "core/engines/guide/make_guide.h"

#include <algorithm>
#include <utility>

#include "core/engines/guide/guide_rows.h"

namespace hubline {
namespace {

// False if even one cell for all stops takes more than `most_bytes`.
bool SizeRows(const SpatialOrder& order, size_t rows_per_cell, int least_bits, int64_t most_bytes,
              CellRows& rows) {
  const auto bytes = [&] { return order.CountRuns(rows.cell_bits) * rows_per_cell * order.size(); };
  for (rows.cell_bits = least_bits; std::cmp_greater(bytes(), most_bytes); ++rows.cell_bits) {
    if (order.CountRuns(rows.cell_bits) <= 1) return false;
  }
  rows.bytes.resize(bytes() + CellRows::kPadding);
  return true;
}

}  // namespace

std::shared_ptr<const Guide> MakeGuide(const Timetable& timetable,
                                       std::shared_ptr<const SpatialOrder> order,
                                       const GuideOptions& options) {
  auto guide = std::make_shared<Guide>();
  guide->order = std::move(order);
  guide->start = options.start;
  guide->tick = std::max(1, (options.length + Guide::kTicks - 1) / Guide::kTicks);
  guide->rides_until = guide->window().last + Limits().pareto_slack;
  const int64_t ride_bytes = options.most_bytes / 6;
  if (!SizeRows(*guide->order, Guide::kSteps, options.least_cell_bits,
                options.most_bytes - ride_bytes, guide->boardings) ||
      !SizeRows(*guide->order, 1, 0, ride_bytes, guide->rides)) {
    return nullptr;
  }
  guide->runs = std::make_unique<FlatRuns>(timetable, Interval{guide->start, guide->rides_until});
  FillBoardingRows(timetable, options, *guide);
  FillRideRows(timetable, options, *guide);
  return options.stop.stop_requested() ? nullptr : guide;
}

}  // namespace hubline

// The matrix engines: travel times by journeys with at least one ride, up to a bound.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>

#include "core/engines/labels/stop_labels.h"
#include "core/journey/search.h"
#include "core/timetable/timetable.h"

namespace hubline {

inline constexpr Seconds kNoTravelTime = std::numeric_limits<Seconds>::max();

// `destinations` and `filter` must outlive any engine made from this.
struct MatrixSearch {
  std::span<const Accesses> destinations;
  Time time = 0;  // The first departure.
  Seconds step = 1;
  int departures = 1;
  Seconds max_travel_time = 0;
  std::optional<int> max_transfers;
  const RideFilter* filter = nullptr;

  // Whether an engine may come to hold this many bytes in all.
  std::function<bool(size_t)> may_hold = [](size_t /*bytes*/) { return true; };

  // Holds every journey that can count.
  Interval span() const { return {time, time + (departures - 1) * step + max_travel_time}; }
};

// The departures that one pass handles. Its lanes are ordered by origin, then departure.
struct LaneBlock {
  int first = 0;
  int departures = 0;
};

// For one thread at a time.
class RideTimes {
 public:
  virtual ~RideTimes() = default;

  virtual size_t origins_at_once() const = 0;

  // Fills `times` by origin, then destination, then departure.
  virtual void Find(std::span<const Accesses> origins, std::span<Seconds> times) = 0;
};

// One RAPTOR run to all stops for each origin; over a window, rRAPTOR. Once `interrupt` holds, its
// results are meaningless.
std::unique_ptr<RideTimes> ScanRideTimes(const Timetable& timetable, const MatrixSearch& search,
                                         Interrupt interrupt = {});

inline constexpr size_t kSweepLanes = 128;

// One pass over the connections for each kSweepLanes pairs of an origin and a departure. Null under
// restrictions, or if the graph would be too large. An interrupt counts as for the scan.
std::unique_ptr<RideTimes> SweptRideTimes(const Timetable& timetable, const MatrixSearch& search,
                                          Interrupt interrupt = {});

// `labels` outlive the result, and are right for `fresh`. Null if they cannot answer, or would take
// too much memory, or if `interrupt` holds.
std::unique_ptr<RideTimes> LabelRideTimes(const StopLabels& labels, Interval fresh,
                                          const MatrixSearch& search,
                                          const Interrupt& interrupt = {});

}  // namespace hubline

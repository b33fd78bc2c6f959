// The travel times from one place to a grid over all that it reaches. Each is what a matrix would
// give for the cell's centre, with the two exceptions that docs/answers.md lists.
#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "core/areas/grid.h"
#include "core/engines/matrix/matrix_question.h"
#include "core/engines/matrix/reach.h"

namespace hubline {

inline constexpr Seconds kLongestIsochrone = 12 * kHour;

struct SurfaceQuestion : ReachQuestion {
  std::optional<DepartureWindow> window;  // With one percentile.
};

// Fails with InvalidArgument, naming the field and the value, with Cancelled once `interrupt`
// holds, and as `may_hold` does.
absl::StatusOr<TravelSurface> MeasureSurface(const Timetable& timetable,
                                             const SurfaceQuestion& question,
                                             const Interrupt& interrupt = {},
                                             const MemoryCheck& may_hold = {});

}  // namespace hubline

// The right matrix and the right reach: one BruteForce for each pair and each departure time.
#pragma once

#include <optional>
#include <vector>

#include "core/engines/matrix/matrix_question.h"
#include "core/engines/matrix/reach.h"
#include "tests/oracle/model.h"

namespace hubline::oracle {

// By destination, then by percentile if there is a window.
using TravelTimes = std::vector<std::optional<Seconds>>;

// By origin.
std::vector<TravelTimes> BruteForceMatrix(const Model& model, const MatrixQuestion& matrix);

// By arrival, then platform.
std::vector<ReachedStop> BruteForceReach(const Model& model, const ReachQuestion& reach);

}  // namespace hubline::oracle

// The one place that decides which engine answers.
#pragma once

#include <vector>

#include "core/engines/matrix/matrix_question.h"
#include "core/planner/answer.h"
#include "core/planner/version_store.h"

namespace hubline {

// Whether labels are expected to be quicker than the scan, if they can answer. Their cost grows
// with the stops at each end, and the scan's with the network.
bool LabelsPay(const Version& version, const Search& search);

// For the searches of one question.
class EngineChooser {
 public:
  // `version` must outlive this. With the scan, every search gets an answer.
  explicit EngineChooser(const Version& version, bool may_scan = true)
      : version_(version), may_scan_(may_scan) {}

  // The journeys with at least one ride. Labels are tried first where they pay, or have to.
  JourneysOrNothing Find(const Search& asked);

  const Version& version() const { return version_; }
  Engine slowest_used() const { return slowest_used_; }

 private:
  const Version& version_;
  bool may_scan_;
  Engine slowest_used_ = Engine::kLabels;
};

// The order in which a matrix tries its engines. The scan, which can always answer, is last.
std::vector<MatrixEngine> RankMatrixEngines(const MatrixQuestion& question, MatrixEngine choice);

}  // namespace hubline

#include "server/state/live/readiness.h"

#include <algorithm>
#include <vector>

namespace hubline {

bool Readiness::IsReady() const {
  if (withdrawn_ || lifecycle_.phase() != Phase::kServing || !lifecycle_.CheckLive().ok())
    return false;
  if (awaits_labels_ && lifecycle_.planner()->AwaitLabels(0, absl::ZeroDuration())) {
    awaits_labels_ = false;
  }
  if (awaits_realtime_ && HasHeardEachSource()) awaits_realtime_ = false;
  return !awaits_labels_ && !awaits_realtime_;
}

// Only polled sources count, since those that push may not reach a server until it is ready.
bool Readiness::HasHeardEachSource() const {
  const std::vector<SourceReport> reports = sources_.Reports();
  return std::ranges::all_of(sources_.flags().polled, [&](const PolledSourceFlags& source) {
    const auto report = std::ranges::find(reports, source.location.name, &SourceReport::name);
    return report != reports.end() && report->status && !report->status->expired;
  });
}

}  // namespace hubline

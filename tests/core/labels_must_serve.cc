#include "tests/core/labels_must_serve.h"

#include <algorithm>

namespace hubline {
namespace {

bool LabelsHoldSuchJourneys(const Limits& held, LabelKind kind, const Question& question) {
  const Limits& limits = question.limits;
  if (question.restrictions != Restrictions() || limits.max_duration > held.max_duration ||
      limits.search_horizon < kDay) {
    return false;
  }
  if (kind == LabelKind::kExtended) return limits.max_rides() <= held.max_rides();
  return !limits.max_transfers && !IsPareto(question.kind) &&
         question.kind != QuestionKind::kFullProfile;
}

// D-PTL leaves the seconds in which those could form a cycle to the scan.
bool HasInstantChanges(const Schedule& schedule) {
  for (size_t stop = 0; stop < schedule.stop_count(); ++stop) {
    const auto changes = schedule.changes().At(StopIndex(stop), Direction::kForward);
    if (std::ranges::count(changes, 0, &Link::time) > 0) return true;
  }
  return false;
}

// At least the time that the answer depends on.
Interval GenerousSpan(const Question& question, const Answer& answer) {
  const Limits& limits = question.limits;
  Interval span{question.time, std::max(question.time, question.until)};
  for (const Journey& journey : answer.journeys) {
    span = {std::min(span.first, journey.departure), std::max(span.last, journey.arrival)};
  }
  if (question.kind == QuestionKind::kParetoArriveBy) span.first -= limits.pareto_slack;
  span.last += limits.max_duration + limits.pareto_slack;
  return span;
}

}  // namespace

bool LabelsMustServe(const Planner& planner, LabelKind kind, RepairMode repair,
                     const Question& question, const Answer& answer) {
  if (answer.journeys.empty()) return false;
  const Search search = PrepareSearch(planner.schedule(), question, /*rides_break_ties=*/true);
  if (search.origins.size() + search.destinations.size() > 100)
    return false;  // The scan is quicker.
  if (!LabelsHoldSuchJourneys(planner.default_limits(), kind, question)) return false;
  if (repair == RepairMode::kPerDelay && HasInstantChanges(planner.schedule())) return false;
  const Interval span = GenerousSpan(question, answer);
  return planner.Status().horizon.Contains(span) && span.last - span.first < kDay;
}

}  // namespace hubline

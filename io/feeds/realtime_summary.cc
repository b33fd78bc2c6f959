#include "io/feeds/realtime_summary.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace hubline {
namespace {

void WriteProblemCounts(const ProblemCounts& counts,
                        google::protobuf::Map<std::string, int64_t>& message) {
  for (const auto& [reason, count] : counts) message[std::string(NameOf(reason))] = count;
}

void WriteProblemGroups(const std::map<std::string, ProblemCounts>& groups,
                        google::protobuf::RepeatedPtrField<v1::RealtimeProblemGroup>& message) {
  std::vector<std::pair<int64_t, std::string>> by_count;
  for (const auto& [id, counts] : groups) {
    auto& group = by_count.emplace_back(0, id);
    for (const auto& [reason, count] : counts) group.first -= count;
  }
  std::ranges::sort(by_count);
  by_count.resize(std::min(by_count.size(), kMostProblemsListed));
  for (const auto& [count, id] : by_count) {
    v1::RealtimeProblemGroup& group = *message.Add();
    group.set_id(id);
    WriteProblemCounts(groups.at(id), *group.mutable_problem_counts());
  }
}

}  // namespace

void WriteMessageCounts(const MessageCounts& counts, v1::RealtimeReport& message) {
  message.set_entities(counts.entities);
  message.set_matched_updates(counts.matched);
  message.set_refused_updates(counts.refused);
  message.set_repaired_updates(counts.repaired);
  message.set_match_rate(counts.match_rate());
}

void WriteProblems(const MessageOutcome& outcome, bool listed, v1::RealtimeReport& message) {
  WriteProblemCounts(outcome.problem_counts, *message.mutable_problem_counts());
  if (!listed) return;
  for (const UpdateProblem& problem : outcome.problems) {
    v1::RealtimeProblem& item = *message.add_problems();
    item.set_trip_id(problem.trip_id);
    item.set_reason(std::string(NameOf(problem.reason)));
    item.set_detail(problem.detail);
    item.set_refused(IsRefusal(problem.reason));
    item.set_route_id(problem.route_id);
    item.set_stop_id(problem.stop_id);
  }
  WriteProblemGroups(outcome.problems_by_route, *message.mutable_problems_by_route());
  WriteProblemGroups(outcome.problems_by_stop, *message.mutable_problems_by_stop());
}

void WriteNoticeCounts(const NoticeCounts& counts, v1::NoticeCounts& message) {
  int64_t matched = counts.total;
  for (const auto& [reason, count] : counts.unmatched) {
    (*message.mutable_unmatched())[reason] = count;
    matched -= count;
  }
  message.set_total(counts.total);
  message.set_matched(matched);
}

v1::RealtimeReport SummarizeMessage(const MessageOutcome& outcome) {
  v1::RealtimeReport report;
  WriteMessageCounts(outcome.counts, report);
  WriteProblems(outcome, /*listed=*/true, report);
  if (outcome.alerts.total > 0) WriteNoticeCounts(outcome.alerts, *report.mutable_alerts());
  if (outcome.vehicles.total > 0) WriteNoticeCounts(outcome.vehicles, *report.mutable_vehicles());
  return report;
}

v1::RealtimeCoverage SummarizeCoverage(const Timetable& timetable, Time now, bool by_route) {
  const Coverage coverage = MeasureCoverage(timetable, now);
  v1::RealtimeCoverage message;
  message.set_running_runs(coverage.all.running);
  message.set_predicted_runs(coverage.all.predicted);
  message.set_share(coverage.all.share());
  if (!by_route) return message;
  for (const auto& [index, count] : coverage.routes) {
    const Route& route = timetable.schedule().feed().routes[index];
    v1::RouteCoverage& item = *message.add_routes();
    item.set_route_id(route.id);
    item.set_route_name(route.short_name.empty() ? route.long_name : route.short_name);
    item.set_running_runs(count.running);
    item.set_predicted_runs(count.predicted);
  }
  return message;
}

}  // namespace hubline

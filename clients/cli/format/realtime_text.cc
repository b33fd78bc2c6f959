#include "clients/cli/format/realtime_text.h"

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/safe_text.h"
#include "core/feed/time.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

std::string DescribeOrigin(const v1::RealtimeSourceStatus& source) {
  std::string text = source.name();
  if (!source.feed().empty()) absl::StrAppend(&text, ", for feed ", source.feed());
  if (source.has_poll()) {
    absl::StrAppend(&text, ", polled every ", FormatSeconds(source.poll().interval().seconds()),
                    " from ", source.poll().location());
  }
  return text;
}

std::string DescribeReasons(const google::protobuf::Map<std::string, int64_t>& counts) {
  std::map<std::string, int64_t> by_name;
  for (const auto& entry : counts) by_name[entry.first] = entry.second;
  std::string text;
  for (const auto& [reason, count] : by_name) {
    absl::StrAppend(&text, text.empty() ? "" : ", ", Printable(reason), " (", count, ")");
  }
  return text;
}

std::string DescribeNotices(const v1::NoticeCounts& counts) {
  return absl::StrCat(counts.matched(), " of ", counts.total(), " matched",
                      counts.unmatched().empty() ? "" : "; ", DescribeReasons(counts.unmatched()));
}

std::string DescribeShelf(const v1::NoticeStatus& status) {
  return absl::StrCat(DescribeNotices(status.counts()), "; ", FormatSeconds(status.age().seconds()),
                      " old");
}

// `lines` start with the worst.
void PrintWorst(const std::vector<std::string>& lines, const std::string& noun, bool all) {
  constexpr int64_t kWorstListed = 10;
  const int64_t listed = all ? std::ssize(lines) : std::min(std::ssize(lines), kWorstListed);
  for (int64_t i = 0; i < listed; ++i) std::cout << "    " << lines[i] << "\n";
  const int64_t others = std::ssize(lines) - listed;
  if (others > 0) std::cout << "    and " << Count(others, "more " + noun) << "\n";
}

}  // namespace

std::string DescribeMatches(const v1::RealtimeReport& report) {
  const int64_t all = report.matched_updates() + report.refused_updates();
  std::string text = absl::StrCat(report.matched_updates(), " of ", Count(all, "trip update"));
  if (report.repaired_updates() > 0) {
    absl::StrAppend(&text, ", ", report.repaired_updates(), " of them repaired");
  }
  return text;
}

std::string DescribeProblemCounts(const v1::RealtimeReport& report) {
  return DescribeReasons(report.problem_counts());
}

std::string ProblemLines(const v1::RealtimeReport& report, const std::string& margin) {
  std::string text;
  for (const v1::RealtimeProblem& problem : report.problems()) {
    absl::StrAppend(&text, margin, problem.refused() ? "refused" : "repaired", " trip ",
                    Quoted(problem.trip_id()), " as ", Printable(problem.reason()), ": ",
                    Printable(problem.detail()), "\n");
  }
  int64_t others = -report.problems_size();
  for (const auto& entry : report.problem_counts()) others += entry.second;
  if (!text.empty() && others > 0) absl::StrAppend(&text, margin, "and ", others, " more\n");
  return text;
}

void PrintNoticeCounts(const v1::RealtimeReport& report) {
  if (report.has_alerts()) PrintFact("  Alerts", DescribeNotices(report.alerts()));
  if (report.has_vehicles()) PrintFact("  Vehicles", DescribeNotices(report.vehicles()));
}

void PrintProblemGroups(const v1::RealtimeReport& report, bool all) {
  if (!report.problem_counts().empty()) PrintFact("  Problems", DescribeProblemCounts(report));
  const auto print = [all](const char* noun, const auto& groups) {
    std::vector<std::string> lines;
    for (const v1::RealtimeProblemGroup& group : groups) {
      lines.push_back(absl::StrCat(noun, " ", Quoted(group.id()), ": ",
                                   DescribeReasons(group.problem_counts())));
    }
    PrintWorst(lines, noun, all);
  };
  print("route", report.problems_by_route());
  print("stop", report.problems_by_stop());
}

void PrintCoverage(const v1::RealtimeCoverage& coverage, bool all) {
  PrintFact(
      "Coverage",
      absl::StrCat(coverage.predicted_runs(), " of ", Count(coverage.running_runs(), "run"),
                   " under way have live times (", static_cast<int>(100 * coverage.share()), "%)"));
  std::vector<std::string> lines;
  for (const v1::RouteCoverage& route : coverage.routes()) {
    if (route.predicted_runs() == route.running_runs()) continue;
    lines.push_back(
        Printable(absl::StrCat("route ", route.route_name(), " [", route.route_id(),
                               "]: ", route.predicted_runs(), " of ", route.running_runs())));
  }
  PrintWorst(lines, "route", all);
}

void PrintSource(const v1::RealtimeSourceStatus& source, absl::TimeZone zone) {
  PrintFact("Source", DescribeOrigin(source));
  if (const v1::PollStatus& poll = source.poll(); !poll.error().empty()) {
    PrintFact("  Failing", absl::StrCat(Count(poll.consecutive_failures(), "poll"),
                                        " in a row: ", poll.error()));
  }
  if (source.has_alerts()) PrintFact("  Alerts", DescribeShelf(source.alerts()));
  if (source.has_vehicles()) PrintFact("  Vehicles", DescribeShelf(source.vehicles()));
  const v1::RealtimeReport& report = source.last_report();
  const bool has_updates =
      source.held_updates() + report.matched_updates() + report.refused_updates() > 0;
  if (!has_updates && (source.has_alerts() || source.has_vehicles())) return;
  if (!source.has_message_time()) {
    PrintFact("  Message", "none yet");
    return;
  }
  PrintFact("  Message", absl::StrCat(FormatTime(source.message_time().seconds(), zone), ", ",
                                      FormatSeconds(source.age().seconds()), " old",
                                      source.expired() ? ", expired" : ""));
  if (source.version_mismatch()) {
    PrintFact("  Version", Quoted(source.feed_version()) + ", which is not the schedule's");
  }
  PrintFact("  Accepted",
            absl::StrCat(DescribeMatches(report), "; ", source.held_updates(), " in force"));
  PrintProblemGroups(report, /*all=*/false);
  std::cout << ProblemLines(report, "    ");
}

}  // namespace hubline::cli

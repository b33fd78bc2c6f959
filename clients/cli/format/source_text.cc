#include "clients/cli/format/source_text.h"

#include <cstdint>
#include <iostream>
#include <map>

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
  std::map<std::string, int64_t> by_name;
  for (const auto& entry : report.problem_counts()) by_name[entry.first] = entry.second;
  std::string text;
  for (const auto& [reason, count] : by_name) {
    absl::StrAppend(&text, text.empty() ? "" : ", ", Printable(reason), " (", count, ")");
  }
  return text;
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

void PrintSource(const v1::RealtimeSourceStatus& source, absl::TimeZone zone) {
  PrintFact("Source", DescribeOrigin(source));
  if (const v1::PollStatus& poll = source.poll(); !poll.error().empty()) {
    PrintFact("  Failing", absl::StrCat(Count(poll.consecutive_failures(), "poll"),
                                        " in a row: ", poll.error()));
  }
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
  const v1::RealtimeReport& report = source.last_report();
  PrintFact("  Accepted",
            absl::StrCat(DescribeMatches(report), "; ", source.held_updates(), " in force"));
  if (!report.problem_counts().empty()) PrintFact("  Problems", DescribeProblemCounts(report));
  std::cout << ProblemLines(report, "    ");
}

}  // namespace hubline::cli

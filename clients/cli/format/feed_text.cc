#include "clients/cli/format/feed_text.h"

#include <cstdint>
#include <iostream>
#include <map>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/safe_text.h"
#include "core/feed/time.h"
#include "core/text/printable.h"
#include "io/feeds/feed_summary.h"

namespace hubline::cli {
namespace {

std::string DescribeCounts(const v1::FeedReport& feed) {
  return absl::StrCat(feed.agencies(), feed.agencies() == 1 ? " agency, " : " agencies, ",
                      Count(feed.stops(), "stop"), ", ", Count(feed.stations(), "station"), ", ",
                      Count(feed.routes(), "route"), ", ", Count(feed.trips(), "trip"), ", ",
                      Count(feed.calls(), "call"));
}

std::string DescribePeriod(const v1::FeedReport& feed) {
  if (feed.feed_end_date().empty()) return feed.feed_start_date() + " on";
  if (feed.feed_start_date().empty()) return "up to " + feed.feed_end_date();
  return absl::StrCat(feed.feed_start_date(), " to ", feed.feed_end_date());
}

std::string DescribeExample(const v1::FeedProblem& problem) {
  std::string text = problem.line() > 0 ? absl::StrCat("line ", problem.line()) : "the whole file";
  if (!problem.detail().empty()) absl::StrAppend(&text, ": ", problem.detail());
  return text;
}

void PrintGroup(const v1::FeedProblemGroup& group) {
  std::cout << "    " << Printable(group.file()) << ": " << Printable(group.reason()) << " ("
            << group.count() << ")\n";
  for (const v1::FeedProblem& problem : group.examples()) {
    std::cout << "      " << Printable(DescribeExample(problem)) << "\n";
  }
  const int64_t others = group.count() - group.examples_size();
  if (others > 0) std::cout << "      and " << others << " more\n";
}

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

void PrintFeed(const v1::FeedReport& feed, absl::Time now) {
  PrintFact("Feed", absl::StrCat(feed.name(), ", from ", feed.source()));
  if (!feed.feed_version().empty()) PrintFact("  Version", feed.feed_version());
  PrintFact("  Holds", DescribeCounts(feed));
  if (feed.shapes() > 0) {
    PrintFact("  Shapes", absl::StrCat(feed.shapes(), ", for ", feed.shaped_trips(), " of ",
                                       Count(feed.trips(), "trip")));
  }
  PrintFact("  Dates",
            absl::StrCat(feed.first_service_date(), " to ", feed.last_service_date(), " in ",
                         feed.time_zone(), Covers(feed, now) ? "" : ", which do not cover today"));
  if (!feed.feed_start_date().empty() || !feed.feed_end_date().empty()) {
    PrintFact("  Made for", DescribePeriod(feed));
  }
  if (feed.fares_version() > 0) PrintFact("  Fares", absl::StrCat("v", feed.fares_version()));
  if (feed.no_service_today()) PrintFact("  Warning", "no service today");
  PrintFact("  Problems", feed.problems() == 0
                              ? "none"
                              : absl::StrCat(feed.problems(), ", of ",
                                             Count(feed.problem_groups_size(), "kind")));
  for (const v1::FeedProblemGroup& group : feed.problem_groups()) PrintGroup(group);
}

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

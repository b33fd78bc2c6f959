#include "clients/cli/format/feed_text.h"

#include <cstdint>
#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/format/output.h"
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

}  // namespace hubline::cli

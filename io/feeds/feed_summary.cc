#include "io/feeds/feed_summary.h"

#include <algorithm>
#include <optional>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/feed/calendar.h"
#include "core/feed/fares.h"
#include "core/feed/shapes.h"

namespace hubline {
namespace {

// A service that no trip uses covers nothing.
void WriteDates(const Feed& feed, v1::FeedReport& report) {
  std::set<ServiceIndex> used;
  for (const Trip& trip : feed.trips) used.insert(trip.service);
  std::set<Date> ends;
  for (const ServiceIndex service : used) {
    for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
      if (const auto date = OutermostDate(feed.services[service], direction)) ends.insert(*date);
    }
  }
  if (ends.empty()) return;
  report.set_first_service_date(FormatDate(*ends.begin()));
  report.set_last_service_date(FormatDate(*ends.rbegin()));
}

void WriteCounts(const Feed& feed, v1::FeedReport& report) {
  report.set_agencies(std::ssize(feed.agencies));
  report.set_stops(std::ranges::count(feed.stops, StopKind::kPlatform, &Stop::kind));
  report.set_stations(std::ranges::count(feed.stops, StopKind::kStation, &Stop::kind));
  report.set_routes(std::ssize(feed.routes));
  report.set_trips(std::ssize(feed.trips));
  for (const Trip& trip : feed.trips) report.set_calls(report.calls() + std::ssize(trip.calls));
  if (feed.shapes == nullptr) return;
  report.set_shapes(std::ssize(feed.shapes->all));
  report.set_shaped_trips(std::ssize(feed.trips) -
                          std::ranges::count(feed.shapes->trip_cuts, std::optional<CutIndex>()));
}

void AddGroup(const ProblemGroup& group, v1::FeedReport& report) {
  report.set_problems(report.problems() + group.count);
  v1::FeedProblemGroup& message = *report.add_problem_groups();
  message.set_file(group.file);
  message.set_reason(group.reason);
  message.set_count(group.count);
  for (const FeedProblem& problem : group.examples) {
    v1::FeedProblem& example = *message.add_examples();
    example.set_line(problem.line);
    example.set_detail(problem.detail);
  }
}

}  // namespace

v1::FeedReport StartReport(const FeedLocation& location) {
  v1::FeedReport report;
  report.set_name(location.name);
  report.set_source(location.Shown());
  return report;
}

v1::FeedReport SummarizeFeed(const FeedLocation& location, const LoadedFeed& loaded) {
  const Feed& feed = loaded.feed;
  v1::FeedReport report = StartReport(location);
  report.set_time_zone(feed.zone.name());
  const FeedPart part = feed.parts.empty() ? FeedPart() : feed.parts.front();
  report.set_feed_version(part.version);
  if (part.first_date) report.set_feed_start_date(FormatDate(*part.first_date));
  if (part.last_date) report.set_feed_end_date(FormatDate(*part.last_date));
  report.set_fares_version(FaresVersion(feed));
  WriteDates(feed, report);
  WriteCounts(feed, report);
  for (const ProblemGroup& group : loaded.report.groups()) AddGroup(group, report);
  return report;
}

bool Covers(const v1::FeedReport& feed, absl::Time now) {
  const Date today = absl::ToCivilDay(now, ZoneOf(feed));
  const std::optional<Date> first = ParseDate(feed.first_service_date());
  const std::optional<Date> last = ParseDate(feed.last_service_date());
  return first && last && *first <= today && today <= *last &&
         ParseDate(feed.feed_start_date()).value_or(today) <= today &&
         today <= ParseDate(feed.feed_end_date()).value_or(today);
}

absl::TimeZone ZoneOf(const v1::FeedReport& feed) {
  absl::TimeZone zone;
  return absl::LoadTimeZone(feed.time_zone(), &zone) ? zone : absl::UTCTimeZone();
}

std::string DescribeGroup(const v1::FeedProblemGroup& group) {
  const v1::FeedProblem& first = group.examples(0);
  std::string text = Describe({group.file(), first.line(), group.reason(), first.detail()});
  if (group.count() > 1) absl::StrAppend(&text, ", and ", group.count() - 1, " more like it");
  return text;
}

absl::Status CheckNoProblems(const v1::FeedReport& feed) {
  // A sound feed's shapes have detours too, and no answer waits on them.
  const auto first = std::ranges::find_if(
      feed.problem_groups(),
      [](const v1::FeedProblemGroup& group) { return group.file() != "shapes.txt"; });
  if (first == feed.problem_groups().end()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("--strict allows no problem, but it has ",
                                                 feed.problems(),
                                                 "; the first: ", DescribeGroup(*first)));
}

}  // namespace hubline

// The report on one feed, which the status, the log and `hubline validate` all give.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "core/gtfs/load_feed.h"
#include "hubline/v1/feed_report.pb.h"
#include "io/feeds/feed_location.h"

namespace hubline {

// With the name and the source alone.
v1::FeedReport StartReport(const FeedLocation& location);

v1::FeedReport SummarizeFeed(const FeedLocation& location, const LoadedFeed& loaded);

// Whether the feed's own date at `now` lies from its first to its last date of service, and
// within the period that feed_info.txt states.
bool Covers(const v1::FeedReport& feed, absl::Time now);

absl::TimeZone ZoneOf(const v1::FeedReport& feed);

// One line with the group's first problem, and how many follow. Not yet Printable.
std::string DescribeGroup(const v1::FeedProblemGroup& group);

// What --strict asks: fails, naming the first problem, if there is any outside shapes.txt.
absl::Status CheckNoProblems(const v1::FeedReport& feed);

}  // namespace hubline

// Reports on GTFS feeds and GTFS-Realtime sources, as text for a person.
#pragma once

#include <string>

#include "absl/time/time.h"
#include "hubline/v1/feed_report.pb.h"
#include "hubline/v1/realtime.pb.h"

namespace hubline::cli {

// Its counts, its dates and whether they cover `now`, and its problems by group.
void PrintFeed(const v1::FeedReport& feed, absl::Time now);

// "12 of 13 trip updates, 1 of them repaired".
std::string DescribeMatches(const v1::RealtimeReport& report);

// "unknown_trip (1), call_ignored (3)", by name.
std::string DescribeProblemCounts(const v1::RealtimeReport& report);

// One printable line for each problem listed, after `margin`, and one for the number left out.
std::string ProblemLines(const v1::RealtimeReport& report, const std::string& margin);

void PrintSource(const v1::RealtimeSourceStatus& source, absl::TimeZone zone);

}  // namespace hubline::cli

// Reports on GTFS-Realtime messages and sources, as text for a person.
#pragma once

#include <string>

#include "absl/time/time.h"
#include "hubline/v1/realtime.pb.h"

namespace hubline::cli {

// "12 of 13 trip updates, 1 of them repaired".
std::string DescribeMatches(const v1::RealtimeReport& report);

// "unknown_trip (1), call_ignored (3)", by name.
std::string DescribeProblemCounts(const v1::RealtimeReport& report);

// One printable line for each problem listed, after `margin`, and one for the number left out.
std::string ProblemLines(const v1::RealtimeReport& report, const std::string& margin);

// How many of the message's alerts and vehicles matched. Nothing for a kind that it lacks.
void PrintNoticeCounts(const v1::RealtimeReport& report);

// The problems by reason, and the routes and the stops with the most. With `all`, every one.
void PrintProblemGroups(const v1::RealtimeReport& report, bool all);

// The share, and the routes with the most runs uncovered. With `all`, every one that has any.
void PrintCoverage(const v1::RealtimeCoverage& coverage, bool all);

void PrintSource(const v1::RealtimeSourceStatus& source, absl::TimeZone zone);

}  // namespace hubline::cli

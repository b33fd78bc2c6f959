// The report on a GTFS feed, as text for a person.
#pragma once

#include "absl/time/time.h"
#include "hubline/v1/feed_report.pb.h"

namespace hubline::cli {

// Its counts, its dates and whether they cover `now`, and its problems by group.
void PrintFeed(const v1::FeedReport& feed, absl::Time now);

}  // namespace hubline::cli

// A feed to give fare tables to, and a short way to write journeys and their prices.
#pragma once

#include <string>
#include <vector>

#include "core/fares/journey_fare.h"
#include "tests/feeds/small_feed.h"

namespace hubline {

// In Europe/Berlin. Service S runs from Monday to Friday, 2 to 13 March 2026.
//
//   Stop     A  B  C  D  H1  H2  N        Route    R    Q    X     F
//   Zone     1  1  2  3  2   2   none     Agency   a    a    a     b
//   Station              H   H            Network  bus  bus  rail  none
SmallFeed FareFeed();

// From "R A B C 08:00 08:20": the route, the stops and the times on Wednesday 4 March, which may
// pass 24:00. A leading "+" stays seated.
FareRide RideOf(const Feed& feed, const std::string& text);

// Such as "EUR 3.00 = single 0, upgrade 0>1" or "? = day 0-1, no 2": the total, each purchase with
// its rides, where ">" marks a transfer, and the uncovered rides.
std::string PriceOf(const Feed& feed, const std::vector<std::string>& rides,
                    const FareChoice& choice = {});

}  // namespace hubline

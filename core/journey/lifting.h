// Lifts an automatic max_duration where it would cost an earliest arrival or a latest departure.
// The engines take every limit as hard, so the rule is here once for all of them.
#pragma once

#include <optional>
#include <vector>

#include "core/journey/search.h"

namespace hubline {

// Exactly what the search finds with this max_duration as a hard limit, the walk alone included.
struct Found {
  std::vector<Journey> journeys;
  Seconds max_duration = 0;
};

// Nothing if `engine` cannot vouch for one of the searches that this takes. A hard limit takes one.
std::optional<Found> FindJourneys(const Search& search, SearchEngine engine);

}  // namespace hubline

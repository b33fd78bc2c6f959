// The profile over departure, arrival and rides, from any engine's plain profiles.
#pragma once

#include "core/journey/search.h"

namespace hubline {

// `search` is a full profile. `engine` is asked for profiles and earliest arrivals alone.
JourneysOrNothing FullProfile(const Search& search, SearchEngine engine);

}  // namespace hubline

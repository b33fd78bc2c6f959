// A journey of k rides is optimal in all three exactly if it is in the plain profile of the
// journeys with at most k rides. So this asks for one plain profile after another, with ever fewer
// rides.
#include "core/journey/full_profile.h"

#include <algorithm>
#include <utility>

namespace hubline {
namespace {

int MostRides(const std::vector<Journey>& journeys) {
  int most = 0;
  for (const Journey& journey : journeys) most = std::max(most, journey.boardings());
  return most;
}

}  // namespace

JourneysOrNothing FullProfile(const Search& search, SearchEngine engine) {
  Search profile = search;
  profile.kind = QuestionKind::kProfile;
  std::vector<Journey> optimal;
  while (true) {
    JourneysOrNothing within = engine(profile);
    if (!within) return std::nullopt;
    int rides = MostRides(*within);
    const Search after = AfterWindow(profile);
    if (rides < profile.limits.max_rides() && after.limits.search_horizon > 0 && after.reach >= 0) {
      const JourneysOrNothing beyond = engine(after);
      if (!beyond) return std::nullopt;
      rides = std::max(rides, MostRides(*beyond));
    }
    // Every limit from `rides` up gives this same profile.
    for (Journey& journey : *within) {
      if (journey.boardings() == rides) optimal.push_back(std::move(journey));
    }
    if (rides <= 1) break;
    profile.limits.max_transfers = rides - 2;
  }
  std::ranges::sort(optimal, {}, [](const Journey& journey) {
    return std::pair(journey.departure, journey.arrival);
  });
  return optimal;
}

}  // namespace hubline

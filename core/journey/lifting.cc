#include "core/journey/lifting.h"

#include <algorithm>
#include <utility>

namespace hubline {
namespace {

std::optional<Found> FindWithinLimit(const Search& search, SearchEngine engine) {
  JourneysOrNothing journeys = engine(search);
  if (!journeys) return std::nullopt;
  AddWalkAlone(search, *journeys);
  return Found{*std::move(journeys), search.limits.max_duration};
}

Search Lifted(Search search) {
  search.SetMaxDuration(kLongestMaxDuration);
  return search;
}

// For earliest, arrive-by and their Paretos, whose first journey has the best far end.
std::optional<Found> FindFromOneTime(const Search& search, SearchEngine engine) {
  std::optional<Found> within = FindWithinLimit(search, engine);
  if (!within) return std::nullopt;
  if (within->journeys.empty()) return FindWithinLimit(Lifted(search), engine);

  // Whatever ends within the limit of the time asked keeps to it.
  const Seconds to_beat = search.FarEndOf(within->journeys.front());
  if (to_beat - 1 <= search.limits.max_duration) return within;

  Search rival = Lifted(search);
  rival.kind =
      search.direction() == Direction::kForward ? QuestionKind::kEarliest : QuestionKind::kArriveBy;
  rival.reach = std::min(rival.reach, to_beat - 1);
  std::optional<Found> best = FindWithinLimit(rival, engine);
  if (!best) return std::nullopt;
  if (best->journeys.empty() || search.FarEndOf(best->journeys.front()) >= to_beat) return within;
  return IsPareto(search.kind) ? FindWithinLimit(Lifted(search), engine) : best;
}

// In a profile a journey beats only longer ones. So lifting the limit removes none, and each that
// it adds to the plain profile is an earliest arrival that the limit would cost.
std::optional<Found> FindOverWindow(const Search& search, SearchEngine engine) {
  const Seconds limit = search.limits.max_duration;
  Search lifted = Lifted(search);
  lifted.kind = QuestionKind::kProfile;
  lifted.usual_duration = limit;
  std::optional<Found> plain = FindWithinLimit(lifted, engine);
  if (!plain) return std::nullopt;
  const bool limit_is_free = std::ranges::all_of(
      plain->journeys, [&](const Journey& journey) { return journey.duration() <= limit; });
  if (search.kind == QuestionKind::kProfile) {
    if (limit_is_free && !plain->journeys.empty()) plain->max_duration = limit;
    return plain;
  }
  if (limit_is_free) {
    std::optional<Found> within = FindWithinLimit(search, engine);
    if (!within || !within->journeys.empty()) return within;
  }
  lifted.kind = search.kind;
  return FindWithinLimit(lifted, engine);
}

}  // namespace

std::optional<Found> FindJourneys(const Search& search, SearchEngine engine) {
  if (!search.limits.max_duration.is_automatic()) return FindWithinLimit(search, engine);
  return IsProfile(search.kind) ? FindOverWindow(search, engine) : FindFromOneTime(search, engine);
}

}  // namespace hubline

// A question as the engines take it. They find journeys with at least one ride; the walk alone is
// the same for all of them, and is handled here. To an engine every limit is hard; see lifting.h.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/journey/journey.h"
#include "core/journey/question.h"
#include "core/timetable/service_day.h"

namespace hubline {

// No journey that ends within `reach` of the time asked has fewer rides than this.
struct RideBound {
  int fewest = 1;
  Seconds reach = 0;

  int FewestEndingBy(Seconds end) const { return end <= reach ? fewest : 1; }
};

struct Search {
  QuestionKind kind = QuestionKind::kEarliest;
  Accesses origins;
  Accesses destinations;
  Time time = 0;
  Time until = 0;
  Limits limits;

  // Whether earliest and arrive-by ties go to fewer rides before anything else. Basic labels cannot
  // tell, so a planner that has them turns this off for the scan too.
  bool rides_break_ties = true;

  // How far from `time` the far end of a journey may lie: its arrival, or for arrive-by its
  // departure. Anything further is outside the limits or beaten by the walk alone.
  Seconds reach = 0;

  // Most of the journeys sought take no longer than this. It changes no answer, only the speed.
  Seconds usual_duration = kLongestMaxDuration;

  // Nor does this. Searches that share a number other than 0 have the same stops and walks at both
  // ends, and the same direction, so an engine may keep what it has learnt of those.
  uint64_t series = 0;
  RideBound ride_bound;  // Nor does this.

  std::optional<Journey> walk_alone;  // Even if it takes longer than max_duration.

  std::shared_ptr<const RideFilter> filter;  // Null if nothing is restricted.

  // Once this holds, an engine may stop early and return anything.
  Interrupt interrupt;

  Direction direction() const { return DirectionOf(kind); }

  // Where a search in `direction` starts.
  const Accesses& Sources(Direction direction) const {
    return direction == Direction::kForward ? origins : destinations;
  }

  // The instants from `time` to `distance` seconds along the search's direction.
  Interval Span(Seconds distance) const {
    return direction() == Direction::kForward ? Interval{time, time + distance}
                                              : Interval{time - distance, time};
  }

  // How far from `time` the far end lies, of a journey with these times.
  Seconds FarEndOf(Interval times) const {
    return static_cast<Seconds>(direction() == Direction::kForward ? times.last - time
                                                                   : time - times.first);
  }
  Seconds FarEndOf(const Journey& journey) const {
    return FarEndOf(Interval{journey.departure, journey.arrival});
  }

  // Also sets `reach` to go with it.
  void SetMaxDuration(DurationLimit max_duration);
};

// Nothing if the engine cannot vouch for an answer.
using JourneysOrNothing = std::optional<std::vector<Journey>>;

// Gives the journeys with at least one ride that answer a search, in the answer's order.
using SearchEngine = absl::FunctionRef<JourneysOrNothing(const Search&)>;

// Whether the question asks for no movement, so that a walk of no time answers it.
bool StaysInPlace(const Schedule& schedule, const Question& question);

Search PrepareSearch(const Schedule& schedule, const Question& question, bool rides_break_ties);

// The search for the first arrival that leaves after a profile's window. If any journey from there
// beats one within the window, this one does. Its search horizon may be 0 or less.
Search AfterWindow(Search profile);

// Completes an engine's answer with the walk alone, where that belongs in it.
void AddWalkAlone(const Search& search, std::vector<Journey>& journeys);

// The ride on a run between two positions, given in either order.
Ride RideOf(const RunPlace& place, int position, int other_position);

// The journey that takes `rides`, which are in order and not empty.
Journey JoinRides(const Access& origin, std::vector<Ride> rides, const Access& destination);

}  // namespace hubline

// Among the journeys that share a departure, an arrival and a number of rides, an engine gives any.
// This finds the one with the least walking, and then the safest changes.
//
// The times leave little choice: few runs leave or arrive at those very seconds. So it follows all
// ways from the first, ride by ride, as far as they can still make the last.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/engines/raptor/raptor.h"
#include "core/journey/search.h"

namespace hubline {

// More time to spare makes a change no safer. A timed transfer is safer than any.
inline constexpr Seconds kSafeSpare = 10 * kMinute;

// The time on foot in a change that exists, by its footpath if it has one.
Seconds ChangeWalk(const Schedule& schedule, StopIndex from, StopIndex to, bool step_free);

class TieBreaker {
 public:
  // `timetable` outlives this.
  TieBreaker(const Timetable& timetable, bool step_free);

  // `journey` has rides and answers `search`, and has no walks yet. With via stops, and where the
  // ways are too many to follow, it is returned as it is.
  Journey Choose(const Search& search, Journey journey);

 private:
  // Less is better.
  struct Burden {
    Seconds walk = 0;
    Seconds risk = 0;  // That of the riskiest change.

    friend auto operator<=>(const Burden&, const Burden&) = default;
  };

  // A way as far as the end of a ride, or as far as getting on one.
  struct Way {
    Burden burden;
    const Access* origin = nullptr;
    int before = -1;  // In `ways_`.
    RunPlace place;
    int board = 0;
    int alight = 0;
    bool seated = false;
  };

  // Where and until when getting off a pattern can be of use.
  struct PatternUse {
    int last_position = -1;
    Time latest = 0;
  };

  template <typename Visit>
  void ForEachConvoy(StopIndex stop, Direction direction, bool only_of_use,
                     const Visit& visit) const;
  void FindFirstRuns();
  void FindLastStops();
  void FindMiddleStops(int rides);
  void NoteUse(StopIndex stop, Time latest);
  void RideAll(int rides_left);
  void RideRun(std::span<const Way> boardings, int rides_left);
  bool IsOfUse(StopIndex stop, Time time, int rides_left) const;
  void KeepUnbeatenExits();
  void ChangeFrom(int exit);
  std::optional<Journey> BestArrival() const;

  const Timetable& timetable_;
  const Schedule& schedule_;
  const bool step_free_;
  std::unique_ptr<Raptor> raptor_;  // Made when first needed.
  Time zero_ = 0;                   // Its zero.

  // Of the journey at hand.
  const Search* search_ = nullptr;
  Interval times_;
  int rides_ = 0;
  ServiceDays days_;
  Accesses last_stops_;
  IndexedVector<PatternIndex, PatternUse> uses_;
  std::vector<Way> boardings_;
  std::vector<Way> ways_;
  std::vector<int> exits_;  // The ways that end the latest ride.
};

}  // namespace hubline

// The cells of a matrix that a bound on the travel time leaves open. With no such bound a journey
// may wait for hours before it leaves, and only what follows counts against max_duration.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/engines/raptor/raptor.h"
#include "core/journey/search.h"
#include "core/timetable/timetable.h"

namespace hubline {

// For one thread at a time. What it is given outlives it.
class LateTimes {
 public:
  // `filter` may be null.
  LateTimes(const Timetable& timetable, std::span<const Accesses> destinations, Time time,
            const Limits& limits, const RideFilter* filter);

  // Quick. If not, no journey with a ride starts from there, or ends at that destination.
  bool MayLeave(const Accesses& origin) const { return HasRuns(origin, Direction::kForward); }
  bool MayArrive(size_t destination) const { return may_arrive_[destination]; }

  // Lowers the `times` of the `open` destinations to those of their earliest journeys with a ride.
  // It stops early once `interrupt` holds.
  void Lower(const Accesses& origin, std::vector<size_t> open, std::span<Seconds> times,
             const Interrupt& interrupt);

 private:
  bool HasRuns(const Accesses& accesses, Direction direction) const;

  // Reads the last scan.
  const Access& BestAccess(size_t destination) const;

  const Schedule& schedule_;
  const std::span<const Accesses> destinations_;
  const Time time_;
  const Limits limits_;
  const Seconds reach_;
  const ServiceDays days_;
  std::vector<bool> may_arrive_;
  Raptor raptor_;
};

}  // namespace hubline

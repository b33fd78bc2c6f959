// RAPTOR for the matrix cells that the bounded engines leave empty. With no max_travel_time, a
// journey may wait for hours before it leaves, and that wait does not count against max_duration.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/engines/raptor/raptor.h"
#include "core/journey/search.h"
#include "core/timetable/timetable.h"

namespace hubline {

// For one thread at a time. The constructor's arguments must outlive it.
class LateTimes {
 public:
  // `filter` may be null.
  LateTimes(const Timetable& timetable, std::span<const Accesses> destinations, Time time,
            const Limits& limits, const RideFilter* filter);

  // Cheap filters: if false, no ride starts at that origin, or ends at that destination.
  bool MayLeave(const Accesses& origin) const { return HasRuns(origin, Direction::kForward); }
  bool MayArrive(size_t destination) const { return may_arrive_[destination]; }

  // Lowers the `times` of the `open` destinations to those of their earliest journeys with a ride.
  // It stops early once `interrupt` holds.
  void Lower(const Accesses& origin, std::vector<size_t> open, std::span<Seconds> times,
             const Interrupt& interrupt);

 private:
  bool HasRuns(const Accesses& accesses, Direction direction) const;

  // By the last RAPTOR run.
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

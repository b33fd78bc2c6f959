// A schedule as one source sees it: that source's ids lack the name of their feed.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/timetable/delays.h"
#include "core/timetable/schedule.h"

namespace hubline {

// For one thread. The schedule must outlive it.
class FeedScope {
 public:
  FeedScope(const Schedule& schedule, const FeedPart& part, DelayBounds bounds);

  const Schedule& schedule() const { return schedule_; }
  const DelayBounds& bounds() const { return bounds_; }

  // As the schedule would spell it.
  std::string FullId(std::string_view id) const { return prefix_ + std::string(id); }

  // The reverse, for an id of this feed.
  std::string_view BareId(std::string_view id) const {
    return id.starts_with(prefix_) ? id.substr(prefix_.size()) : id;
  }

  std::optional<TripIndex> FindTrip(std::string_view id) const;
  std::optional<RouteIndex> FindRoute(std::string_view id) const;
  std::optional<StopIndex> FindStop(std::string_view id) const;
  std::optional<StopIndex> FindPlatform(std::string_view id) const;

  std::span<const TripIndex> TripsOf(RouteIndex route) const;

 private:
  const Schedule& schedule_;
  DelayBounds bounds_;
  std::string prefix_;

  // Made when first needed, as most sources give trip ids.
  mutable IndexedVector<RouteIndex, std::vector<TripIndex>> trips_by_route_;
};

}  // namespace hubline

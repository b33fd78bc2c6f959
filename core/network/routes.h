// Lists a schedule's routes, and tells the ways that each one takes.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/feed/modes.h"
#include "core/timetable/schedule.h"

namespace hubline {

// An empty field allows any.
struct RouteQuery {
  std::string name;  // A part of the short or long name, compared as by FoldName.
  std::vector<AgencyIndex> agencies;
  std::vector<Mode> modes;
};

// Those that have a trip: by sort order, then by name with numbers in their order.
std::vector<RouteIndex> FindRoutes(const Feed& feed, const RouteQuery& query);

// The trips of a route that call at the same stops in the same direction.
struct RouteVariant {
  TripIndex model;       // One of them, with the shape that most have.
  std::string headsign;  // That of most.
  int64_t starts = 0;
};

// The trips of each of `routes`, which are all different.
std::vector<std::vector<TripIndex>> TripsOfRoutes(const Feed& feed,
                                                  std::span<const RouteIndex> routes);

// Of one route's trips. The most used first.
std::vector<RouteVariant> VariantsOf(const Schedule& schedule, std::span<const TripIndex> trips);

// What a map needs of VariantsOf: the most used in each direction, and each other that has a tenth
// of its direction's starts and reaches a further stop.
std::vector<RouteVariant> MainVariants(const Feed& feed, std::span<const RouteVariant> variants);

}  // namespace hubline

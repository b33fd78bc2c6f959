// A made-up country of real cities, for measuring at a size for which no real feed is at hand.
#pragma once

#include <memory>
#include <span>

#include "core/timetable/schedule.h"

namespace hubline {

// Copies of `cities`, in turn, on a square grid of this side, 50 km apart. Each runs the trips of
// its busiest date every day of 2026, in UTC, up to ten minutes out of step with its other copies.
// Along each row and column go an express train every hour and a stopping train every half hour.
// Between neighbours, a local line joins the eight stops on each side that are nearest the other,
// every half hour. `cities` is not empty.
Feed TileCountry(std::span<const std::shared_ptr<const Schedule>> cities, int side);

}  // namespace hubline

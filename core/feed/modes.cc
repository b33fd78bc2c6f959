#include "core/feed/modes.h"

#include <array>

namespace hubline {
namespace {

struct RouteTypes {
  int first;
  int last;
  Mode mode;
};

// The first that holds a type decides.
constexpr auto kRouteTypes = std::to_array<RouteTypes>({
    {0, 0, Mode::kTram},
    {1, 1, Mode::kMetro},
    {2, 2, Mode::kRail},
    {3, 3, Mode::kBus},
    {4, 4, Mode::kFerry},
    {5, 5, Mode::kCableTram},
    {6, 6, Mode::kAerialLift},
    {7, 7, Mode::kFunicular},
    {11, 11, Mode::kTrolleybus},
    {12, 12, Mode::kMonorail},
    {200, 299, Mode::kCoach},
    {100, 399, Mode::kRail},
    {405, 405, Mode::kMonorail},
    {400, 699, Mode::kMetro},
    {700, 799, Mode::kBus},
    {800, 899, Mode::kTrolleybus},
    {900, 999, Mode::kTram},
    {1100, 1199, Mode::kAir},
    {1000, 1299, Mode::kFerry},
    {1300, 1399, Mode::kAerialLift},
    {1400, 1499, Mode::kFunicular},
    {1500, 1599, Mode::kTaxi},
});

}  // namespace

Mode ModeOf(int route_type) {
  for (const RouteTypes& types : kRouteTypes) {
    if (types.first <= route_type && route_type <= types.last) return types.mode;
  }
  return Mode::kOther;
}

}  // namespace hubline

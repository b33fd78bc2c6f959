#include "tests/oracle/permitted.h"

#include <algorithm>
#include <stdexcept>
#include <vector>

namespace hubline::oracle {
namespace {

template <typename T>
bool IsAmong(T value, const std::vector<T>& values) {
  return std::ranges::find(values, value) != values.end();
}

bool FallsShort(Provision provision, Need need) {
  if (need == Need::kConfirmed) return provision != Provision::kYes;
  return need == Need::kNotRuledOut && provision == Provision::kNo;
}

Mode KnownMode(int route_type) {
  for (const auto& [type, mode] : kKnownRouteTypes) {
    if (type == route_type) return mode;
  }
  throw std::invalid_argument("the oracle does not know this route type");
}

}  // namespace

bool MayRide(const Feed& feed, const Restrictions& restrictions, const ExpectedRun& run) {
  const Route& route = feed.routes[run.route];
  if (!restrictions.modes.empty() && !IsAmong(KnownMode(route.type), restrictions.modes)) {
    return false;
  }
  if (IsAmong(run.route, restrictions.banned_routes)) return false;
  if (IsAmong(route.agency, restrictions.banned_agencies)) return false;
  if (run.trip && IsAmong(*run.trip, restrictions.banned_trips)) return false;
  return !FallsShort(run.wheelchair, restrictions.wheelchair) &&
         !FallsShort(run.bikes, restrictions.bike);
}

bool MayGetOnOrOff(const Feed& feed, const Restrictions& restrictions, StopIndex platform) {
  for (const StopIndex banned : restrictions.banned_stops) {
    if (StandsFor(feed, banned, platform)) return false;
  }
  const Stop& stop = feed.stops[platform];
  const bool inherits = stop.wheelchair == Provision::kUnknown && stop.parent.has_value();
  return !FallsShort(inherits ? feed.stops[*stop.parent].wheelchair : stop.wheelchair,
                     restrictions.wheelchair);
}

size_t ViasPassed(const Feed& feed, const Restrictions& restrictions, size_t passed,
                  StopIndex platform) {
  const std::vector<StopIndex>& via = restrictions.via;
  while (passed < via.size() && StandsFor(feed, via[passed], platform)) ++passed;
  return passed;
}

}  // namespace hubline::oracle

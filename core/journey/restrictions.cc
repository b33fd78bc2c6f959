#include "core/journey/restrictions.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/journey/checks.h"

namespace hubline {
namespace {

template <typename I, typename Record>
absl::Status CheckIndices(const char* name, const std::vector<I>& indices, size_t most,
                          const IndexedVector<I, Record>& records) {
  if (indices.size() > most) return CheckListSize(name, indices.size(), most);
  if (std::ranges::all_of(indices, [&](I index) { return records.Has(index); })) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(name, " holds what this schedule lacks"));
}

bool Meets(Provision provision, Need need) {
  return need == Need::kNone || provision == Provision::kYes ||
         (need == Need::kNotRuledOut && provision == Provision::kUnknown);
}

}  // namespace

absl::Status CheckRestrictions(const Schedule& schedule, const Restrictions& restrictions) {
  const Feed& feed = schedule.feed();
  absl::Status status =
      CheckLength("change_margin", restrictions.change_margin, 0, kLongestChangeMargin);
  status.Update(CheckListSize("modes", restrictions.modes.size(), kMostBans));
  status.Update(
      CheckIndices("banned_agencies", restrictions.banned_agencies, kMostBans, feed.agencies));
  status.Update(CheckIndices("banned_routes", restrictions.banned_routes, kMostBans, feed.routes));
  status.Update(CheckIndices("banned_trips", restrictions.banned_trips, kMostBans, feed.trips));
  status.Update(CheckIndices("banned_stops", restrictions.banned_stops, kMostBans, feed.stops));
  status.Update(CheckIndices("via", restrictions.via, kMostVias, feed.stops));
  return status;
}

RideFilter::RideFilter(const Schedule& schedule, const Restrictions& restrictions)
    : schedule_(schedule),
      wheelchair_(restrictions.wheelchair),
      bike_(restrictions.bike),
      change_margin_(restrictions.change_margin),
      stops_(schedule.stop_count(), true),
      banned_trips_(restrictions.banned_trips.begin(), restrictions.banned_trips.end()) {
  const Feed& feed = schedule.feed();
  for (const Route& route : feed.routes) {
    routes_.Add((restrictions.modes.empty() ||
                 std::ranges::count(restrictions.modes, ModeOf(route.type)) > 0) &&
                std::ranges::count(restrictions.banned_agencies, route.agency) == 0);
  }
  for (const RouteIndex route : restrictions.banned_routes) routes_[route] = false;

  const auto ban = [&](StopIndex platform) {
    for (const StopIndex stop : schedule.routing_stops().At(platform)) stops_[stop] = false;
  };
  for (const StopIndex stop : restrictions.banned_stops) {
    std::ranges::for_each(schedule.Platforms(stop), ban);
  }
  if (wheelchair_ != Need::kNone) {
    for (const StopIndex stop : feed.stops.indices()) {
      if (!Meets(WheelchairAt(feed, stop), wheelchair_)) ban(stop);
    }
  }
  for (const StopIndex stop : restrictions.via) via_.push_back(schedule.Platforms(stop));
}

bool RideFilter::AllowsLine(RouteIndex route, std::optional<TripIndex> trip) const {
  return routes_[route] && (banned_trips_.empty() || !trip || !banned_trips_.contains(*trip));
}

template <typename Facts>
bool RideFilter::AllowsVehicle(const Facts& run) const {
  return AllowsLine(run.route, run.trip) && Meets(run.wheelchair, wheelchair_) &&
         Meets(run.bikes, bike_);
}

bool RideFilter::AllowsRun(const ServiceDay& day, StartIndex start) const {
  if (!schedule_.starts().Has(start)) return AllowsVehicle(*day.added->by_start.at(start)->run);
  const TripStart& scheduled = schedule_.starts()[start];
  const Trip& trip = schedule_.feed().trips[scheduled.trip];
  return AllowsLine(trip.route, scheduled.trip) && Meets(trip.bikes, bike_) &&
         (wheelchair_ == Need::kNone ||
          Meets(day.patterns[scheduled.pattern]->reports.WheelchairOf(schedule_, start),
                wheelchair_));
}

bool RideFilter::AllowsRun(const LiveRun& run) const { return AllowsVehicle(run); }

int RideFilter::ViasAfter(int passed, StopIndex stop, Direction direction) const {
  for (; passed < via_count(); ++passed) {
    const int next = direction == Direction::kForward ? passed : via_count() - 1 - passed;
    if (std::ranges::count(via_[next], schedule_.routing_stops().PlatformOf(stop)) == 0) break;
  }
  return passed;
}

bool RideFilter::Allows(const Timetable& timetable, const Journey& journey) const {
  const Ride* before = nullptr;
  for (const Ride& ride : journey.rides) {
    if (!AllowsVehicle(timetable.Describe(ride.run))) return false;
    if (!ride.stays_seated && !AllowsStop(ride.from)) return false;
    if (!ride.stays_seated && before != nullptr) {
      const std::optional<Seconds> change = changes().Between(before->to, ride.from);
      if (!change || !AllowsStop(before->to)) return false;
      if (before->arrival + *change + change_margin_ > ride.departure) return false;
    }
    before = &ride;
  }
  return before == nullptr || AllowsStop(before->to);
}

std::shared_ptr<const RideFilter> MakeFilter(const Schedule& schedule,
                                             const Restrictions& restrictions) {
  if (restrictions == Restrictions()) return nullptr;
  return std::make_shared<const RideFilter>(schedule, restrictions);
}

}  // namespace hubline

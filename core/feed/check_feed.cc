#include "core/feed/check_feed.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/feed_limits.h"
#include "core/feed/shapes.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

absl::Status Broken(const char* kind, const std::string& id, const char* fault) {
  return absl::InvalidArgumentError(absl::StrCat(kind, " ", Quote(id), " ", fault));
}

absl::Status ExpandsTooFar(int64_t limit, const char* things) {
  return absl::ResourceExhaustedError(
      absl::StrCat("with frequencies expanded, the trips make over ", limit, " ", things,
                   ", which is the limit"));
}

absl::Status CheckCalls(const Feed& feed, const Trip& trip) {
  if (trip.calls.size() < 2) return Broken("trip", trip.id, "has fewer than two calls");
  if (std::ssize(trip.calls) > kMostCallsPerTrip) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "trip ", Quote(trip.id), " has over ", kMostCallsPerTrip, " calls, which is the limit"));
  }
  const auto is_headsign = [&](HeadsignIndex headsign) { return feed.headsigns.Has(headsign); };
  if (!trip.call_headsigns.empty() && (trip.call_headsigns.size() != trip.calls.size() ||
                                       !std::ranges::all_of(trip.call_headsigns, is_headsign))) {
    return Broken("trip", trip.id, "has headsigns for only some calls, or unknown ones");
  }
  const Call* previous = nullptr;
  for (const Call& call : trip.calls) {
    if (!feed.stops.Has(call.stop) || feed.stops[call.stop].kind != StopKind::kPlatform) {
      return Broken("trip", trip.id, "calls at something that is not a platform");
    }
    if (call.arrival < 0 || call.departure > kLatestTimeOfDay) {
      return Broken("trip", trip.id, "has a time out of range");
    }
    if (call.departure < call.arrival || (previous && call.arrival < previous->departure)) {
      return Broken("trip", trip.id, "goes back in time");
    }
    if (previous && call.sequence <= previous->sequence) {
      return Broken("trip", trip.id, "has stop sequence numbers that do not rise");
    }
    previous = &call;
  }
  return absl::OkStatus();
}

absl::Status CheckTrips(const Feed& feed) {
  int64_t expanded_runs = 0;
  int64_t expanded_calls = 0;
  for (const Trip& trip : feed.trips) {
    if (!feed.routes.Has(trip.route) || !feed.services.Has(trip.service)) {
      return Broken("trip", trip.id, "has no route or no service");
    }
    RETURN_IF_ERROR(CheckCalls(feed, trip));
    int64_t starts = trip.frequencies.empty() ? 1 : 0;
    for (const Frequency& frequency : trip.frequencies) {
      if (frequency.headway <= 0 || frequency.start < 0 || frequency.end < frequency.start ||
          frequency.end > kLatestTimeOfDay) {
        return Broken("trip", trip.id, "has a frequency out of range");
      }
      starts +=
          (int64_t{frequency.end} - frequency.start + frequency.headway - 1) / frequency.headway;
    }
    expanded_calls += starts * std::ssize(trip.calls);
    expanded_runs += starts;
    if (expanded_runs > kMostExpandedRuns) return ExpandsTooFar(kMostExpandedRuns, "runs");
    if (expanded_calls > kMostExpandedCalls) return ExpandsTooFar(kMostExpandedCalls, "calls");
  }
  return absl::OkStatus();
}

bool IsLength(Seconds time) { return time >= 0 && time <= kLatestTimeOfDay; }

bool IsSound(const Feed& feed, const TripFilter& filter) {
  if (filter.trip) return !filter.route && feed.trips.Has(*filter.trip);
  return !filter.route || feed.routes.Has(*filter.route);
}

bool IsSound(const Feed& feed, const ChangeRule& rule) {
  return feed.stops.Has(rule.from) && feed.stops.Has(rule.to) &&
         IsLength(rule.minimum_time.value_or(0)) && IsSound(feed, rule.from_trips) &&
         IsSound(feed, rule.to_trips);
}

bool IsSound(const Feed& feed, const SeatLink& link) {
  const auto zone_of = [&](TripIndex trip) {
    return feed.agencies[feed.routes[feed.trips[trip].route].agency].zone.value_or(feed.zone);
  };
  return feed.trips.Has(link.from) && feed.trips.Has(link.to) &&
         zone_of(link.from) == zone_of(link.to);
}

bool IsSound(const Feed& feed, const StationWalk& walk) {
  return feed.stops.Has(walk.from) && feed.stops.Has(walk.to) && walk.from != walk.to &&
         IsLength(walk.time);
}

bool IsSound(const Feed& feed, const Street& street) {
  const Streets& map = *feed.streets;
  const auto is_node = [&](StreetNodeIndex node) { return map.nodes.Has(node); };
  return street.first < street.last && street.last < map.path.size() &&
         street.name < map.names.size() &&
         std::all_of(&map.path[street.first], &map.path[street.last] + 1, is_node);
}

bool IsSound(const Feed& feed, const MapPlace& place) {
  return std::max({place.name, place.category, place.house_number, place.street, place.locality}) <
         feed.streets->places.texts.size();
}

bool IsSound(const Shapes& shapes, const ShapeCut& cut) {
  const auto place = [](const ShapeMark& mark) { return std::pair(mark.segment, mark.part); };
  return shapes.all.Has(cut.shape) && !cut.marks.empty() &&
         std::ranges::is_sorted(cut.marks, {}, place) &&
         size_t{cut.marks.back().segment} + 1 < shapes.all[cut.shape].size();
}

absl::Status CheckShapes(const Feed& feed, const Shapes& shapes) {
  if (shapes.trip_cuts.size() != feed.trips.size()) {
    return absl::InvalidArgumentError("the shapes are for another number of trips");
  }
  if (!std::ranges::all_of(shapes.cuts,
                           [&](const ShapeCut& cut) { return IsSound(shapes, cut); })) {
    return absl::InvalidArgumentError("a cut leaves its shape, or goes back along it");
  }
  for (const TripIndex index : feed.trips.indices()) {
    const Trip& trip = feed.trips[index];
    const std::optional<CutIndex> cut = shapes.trip_cuts[index];
    if (cut && (!shapes.cuts.Has(*cut) || shapes.cuts[*cut].marks.size() != trip.calls.size())) {
      return Broken("trip", trip.id, "has a cut that is not for its calls");
    }
  }
  return absl::OkStatus();
}

template <typename Record>
absl::Status CheckAll(const Feed& feed, const std::vector<Record>& records, const char* fault) {
  const auto is_sound = [&](const Record& record) { return IsSound(feed, record); };
  return std::ranges::all_of(records, is_sound) ? absl::OkStatus()
                                                : absl::InvalidArgumentError(fault);
}

}  // namespace

absl::Status CheckFeed(const Feed& feed) {
  for (const Stop& stop : feed.stops) {
    if (stop.parent && !feed.stops.Has(*stop.parent)) {
      return Broken("stop", stop.id, "has a parent that does not exist");
    }
    if (stop.coordinates && !(std::abs(stop.coordinates->latitude) <= 90 &&
                              std::abs(stop.coordinates->longitude) <= 360)) {
      return Broken("stop", stop.id, "has coordinates out of range");
    }
  }
  for (const Route& route : feed.routes) {
    if (!feed.agencies.Has(route.agency)) return Broken("route", route.id, "has no agency");
  }
  RETURN_IF_ERROR(CheckTrips(feed));
  if (feed.shapes != nullptr) RETURN_IF_ERROR(CheckShapes(feed, *feed.shapes));
  absl::Status status =
      CheckAll(feed, feed.change_rules, "a change rule has a stop, trip or time out of range");
  status.Update(CheckAll(feed, feed.seat_links, "a seat link lacks a trip, or joins two zones"));
  status.Update(
      CheckAll(feed, feed.station_walks, "a station walk has a stop or time out of range"));
  status.Update(
      CheckAll(feed, feed.entrance_walks, "an entrance walk has a stop or time out of range"));
  if (feed.streets != nullptr) {
    status.Update(CheckAll(feed, feed.streets->streets, "a street lacks a node or its name"));
    status.Update(CheckAll(feed, feed.streets->places.all, "a place of the map lacks a text"));
  }
  return status;
}

}  // namespace hubline

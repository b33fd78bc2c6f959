#include "core/timetable/carry_over.h"

#include <algorithm>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/feed/calendar.h"
#include "core/feed/feed_coverage.h"

namespace hubline {
namespace {

// A run that is late is still under way after its scheduled end.
constexpr Seconds kAllowanceForDelays = kHour;

template <typename I>
using IndexById = absl::flat_hash_map<std::string, I>;

template <typename I, typename Record>
IndexById<I> IndexIds(const IndexedVector<I, Record>& records) {
  IndexById<I> indices;
  for (const I index : records.indices()) indices.emplace(records[index].id, index);
  return indices;
}

bool GoAlike(const Trip& a, const Trip& b) {
  const auto call_key = [](const Call& call) {
    return std::tuple(call.stop, call.arrival, call.departure, call.pickup, call.drop_off);
  };
  const auto frequency_key = [](const Frequency& frequency) {
    return std::tuple(frequency.start, frequency.end, frequency.headway);
  };
  return a.route == b.route && std::ranges::equal(a.calls, b.calls, {}, call_key, call_key) &&
         std::ranges::equal(a.frequencies, b.frequencies, {}, frequency_key, frequency_key);
}

// Copies trips from one feed into another, with whatever they refer to that it lacks.
class TripCopier {
 public:
  TripCopier(const Feed& from, Feed& to) : from_(from), to_(to) {}

  void Copy(Trip trip, Date date) {
    trip.route = CopyRoute(trip.route);
    for (Call& call : trip.calls) call.stop = CopyPlatform(call.stop);
    if (const auto namesake = trips_.find(trip.id); namesake != trips_.end()) {
      Trip& known = to_.trips[namesake->second];
      if (GoAlike(known, trip)) {
        known.service = WithDate(to_.services[known.service], date);
        return;
      }
      if (RunsOn(to_.services[known.service], date)) return;  // The new edition has its say.
      absl::StrAppend(&trip.id, "@", FormatDate(date));
      if (trips_.contains(trip.id)) return;
    }
    trip.service = WithDate({}, date);
    trips_.emplace(trip.id, TripIndex(to_.trips.size()));
    to_.trips.Add(std::move(trip));
  }

 private:
  template <typename I, typename Record>
  static I FindOrAdd(Record record, IndexById<I>& indices, IndexedVector<I, Record>& records) {
    const auto [found, is_new] = indices.try_emplace(record.id, I(records.size()));
    if (is_new) records.Add(std::move(record));
    return found->second;
  }

  RouteIndex CopyRoute(RouteIndex index) {
    Route route = from_.routes[index];
    if (const auto known = routes_.find(route.id); known != routes_.end()) return known->second;
    route.agency = FindOrAdd(from_.agencies[route.agency], agencies_, to_.agencies);
    return FindOrAdd(std::move(route), routes_, to_.routes);
  }

  StopIndex CopyPlatform(StopIndex index) {
    Stop platform = from_.stops[index];
    const auto is_taken = [&](const std::string& id, StopKind kind) {
      const auto known = stops_.find(id);
      return known != stops_.end() && to_.stops[known->second].kind != kind;
    };
    while (is_taken(platform.id, StopKind::kPlatform)) platform.id += "@";
    if (const auto known = stops_.find(platform.id); known != stops_.end()) return known->second;
    if (const std::optional<StopIndex> parent = std::exchange(platform.parent, std::nullopt)) {
      const Stop& station = from_.stops[*parent];
      if (!is_taken(station.id, station.kind))
        platform.parent = FindOrAdd(station, stops_, to_.stops);
    }
    return FindOrAdd(std::move(platform), stops_, to_.stops);
  }

  ServiceIndex WithDate(Service service, Date date) {
    absl::StrAppend(&service.id, "@", FormatDate(date));
    service.added.insert(date);
    service.removed.erase(date);
    return FindOrAdd(std::move(service), services_, to_.services);
  }

  const Feed& from_;
  Feed& to_;
  IndexById<AgencyIndex> agencies_ = IndexIds(to_.agencies);
  IndexById<StopIndex> stops_ = IndexIds(to_.stops);
  IndexById<RouteIndex> routes_ = IndexIds(to_.routes);
  IndexById<ServiceIndex> services_ = IndexIds(to_.services);
  IndexById<TripIndex> trips_ = IndexIds(to_.trips);
};

struct RunningTrip {
  TripIndex trip;
  Date date;
  Time end = 0;
};

// The trips of a new edition on one date, to tell whether it has a run of the old one.
class Successors {
 public:
  Successors(const Feed& feed, Date date) {
    for (const Trip& trip : feed.trips) {
      if (!RunsOn(feed.services[trip.service], date) || trip.calls.empty()) continue;
      starts_by_ends_[EndsOf(feed, trip)].push_back(
          trip.frequencies.empty() ? std::optional(trip.calls.front().departure) : std::nullopt);
    }
  }

  // Whether one goes between the same two stops at about the same time, or by a headway.
  bool Have(const Feed& old, const Trip& trip) const {
    constexpr Seconds kMostRetiming = 10 * kMinute;
    const auto found = starts_by_ends_.find(EndsOf(old, trip));
    return found != starts_by_ends_.end() && std::ranges::any_of(found->second, [&](auto start) {
             return !start || std::abs(*start - trip.calls.front().departure) <= kMostRetiming;
           });
  }

 private:
  using Ends = std::pair<std::string, std::string>;

  static Ends EndsOf(const Feed& feed, const Trip& trip) {
    return {feed.stops[trip.calls.front().stop].name, feed.stops[trip.calls.back().stop].name};
  }

  absl::flat_hash_map<Ends, std::vector<std::optional<Seconds>>> starts_by_ends_;
};

void FindRunningTrips(const Schedule& old, const Feed& next, const FeedCoverage& before,
                      const FeedCoverage& after, Time now, std::vector<RunningTrip>& running) {
  const Date today = LocalDate(now, before.zone());
  const Time midnight = ServiceDayStart(today, before.zone());
  for (Date date = today - 1 - old.latest_time_of_day() / kDay; date < today; ++date) {
    if (before.CountRuns(date) == 0) continue;
    const bool taken_over = after.TakesOver(before, date);
    const Successors successors(next, date);
    for (const TripIndex index : old.feed().trips.indices()) {
      const Trip& trip = old.feed().trips[index];
      if (old.StartsOf(index).empty() || !trip.id.starts_with(before.id_prefix())) continue;
      const Run last{old.StartsOf(index).back(), date};
      if (!old.Operates(last)) continue;
      const Time end = old.DayStart(last) + old.EndTime(last.start) + kAllowanceForDelays;
      if (end >= midnight && !(taken_over && successors.Have(old.feed(), trip)))
        running.push_back({index, date, end});
    }
  }
}

}  // namespace

std::optional<Time> CarryOverRunningTrips(const Schedule& old, Time now, Feed& next) {
  const std::vector<FeedCoverage> before = FeedCoverage::Of(old.feed());
  const std::vector<FeedCoverage> after = FeedCoverage::Of(next);
  std::vector<RunningTrip> running;
  for (size_t part = 0; part < std::min(before.size(), after.size()); ++part) {
    FindRunningTrips(old, next, before[part], after[part], now, running);
  }
  if (running.empty()) return std::nullopt;
  const Time end = std::ranges::max(running, {}, &RunningTrip::end).end;
  if (end < now) return std::nullopt;
  TripCopier copier(old.feed(), next);
  for (const RunningTrip& each : running) copier.Copy(old.feed().trips[each.trip], each.date);
  return end;
}

}  // namespace hubline

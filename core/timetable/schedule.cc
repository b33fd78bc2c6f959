#include "core/timetable/schedule.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/calendar.h"
#include "core/feed/check_feed.h"
#include "core/feed/feed_limits.h"
#include "core/timetable/fingerprint.h"

namespace hubline {
namespace {

std::vector<PatternCall> PatternCalls(const Trip& trip, TripIndex index,
                                      const RoutingStops& stops) {
  std::vector<PatternCall> calls;
  calls.reserve(trip.calls.size());
  for (const Call& call : trip.calls) {
    calls.push_back({stops.For(call.stop, trip.route, index), call.pickup != BoardingRule::kNone,
                     call.drop_off != BoardingRule::kNone});
  }
  calls.front().can_alight = false;
  calls.back().can_board = false;
  return calls;
}

template <typename I>
std::optional<I> Find(const absl::flat_hash_map<std::string, I>& by_id, std::string_view id) {
  const auto found = by_id.find(absl::string_view(id.data(), id.size()));
  return found == by_id.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Schedule>> Schedule::Build(Feed feed,
                                                                const ChangeOptions& options) {
  if (options.min_transfer < 0 || options.min_transfer > kDay ||
      !(options.walk_radius_meters >= 0) || !(options.link_radius_meters >= 0) ||
      !(options.detour >= 1)) {
    return absl::InvalidArgumentError("the change time, a radius or the detour is out of range");
  }
  RETURN_IF_ERROR(CheckFeed(feed));

  std::shared_ptr<Schedule> schedule(new Schedule(std::move(feed)));
  RETURN_IF_ERROR(schedule->FindDates());
  schedule->fingerprint_ =
      Fingerprint(schedule->feed_, options, schedule->first_date_, schedule->last_date_);
  schedule->IndexRoutes();
  for (const StopIndex stop : schedule->feed_.stops.indices()) {
    schedule->stop_by_id_.emplace(schedule->feed_.stops[stop].id, stop);
  }
  RETURN_IF_ERROR(schedule->walks_.Build(options));
  schedule->IndexTrips();
  schedule->OrderStarts();
  RETURN_IF_ERROR(schedule->LinkStarts());
  schedule->IndexVisits();
  return schedule;
}

std::optional<StopIndex> Schedule::FindStop(std::string_view id) const {
  return Find(stop_by_id_, id);
}

std::optional<TripIndex> Schedule::FindTrip(std::string_view id) const {
  return Find(trip_by_id_, id);
}

std::optional<RouteIndex> Schedule::FindRoute(std::string_view id) const {
  return Find(route_by_id_, id);
}

absl::TimeZone Schedule::ZoneOf(RouteIndex route) const {
  return feed_.agencies[feed_.routes[route].agency].zone.value_or(feed_.zone);
}

Time Schedule::DayStart(const Run& run) const {
  return ServiceDayStart(run.date, ZoneOf(TripOf(run.start).route));
}

std::vector<Seconds> Schedule::ZoneShifts(Date date) const {
  std::vector<Seconds> shifts;
  shifts.reserve(other_zones_.size());
  for (const absl::TimeZone other : other_zones_) {
    shifts.push_back(
        static_cast<Seconds>(ServiceDayStart(date, other) - ServiceDayStart(date, zone())));
  }
  return shifts;
}

Seconds Schedule::StartTime(StartIndex start) const {
  return TripOf(start).calls.front().departure + starts_[start].shift;
}

Seconds Schedule::EndTime(StartIndex start) const {
  return TripOf(start).calls.back().arrival + starts_[start].shift;
}

StartIndex Schedule::NearestStart(TripIndex trip, Seconds time) const {
  const std::span<const StartIndex> starts = StartsOf(trip);
  const auto time_of = [&](StartIndex start) { return int64_t{StartTime(start)}; };
  const auto after = std::ranges::lower_bound(starts, time, {}, time_of);
  if (after == starts.begin()) return *after;
  const StartIndex before = *std::prev(after);
  return after == starts.end() || time - time_of(before) <= time_of(*after) - time ? before
                                                                                   : *after;
}

bool Schedule::Operates(const Run& run) const {
  return RunsOn(feed_.services[TripOf(run.start).service], run.date);
}

void Schedule::IndexRoutes() {
  for (const RouteIndex index : feed_.routes.indices()) {
    route_by_id_.emplace(feed_.routes[index].id, index);
    const absl::TimeZone own = ZoneOf(index);
    if (own != zone() && std::ranges::count(other_zones_, own) == 0) other_zones_.push_back(own);
  }
}

void Schedule::IndexTrips() {
  std::map<std::vector<PatternCall>, PatternIndex> pattern_by_calls;
  trip_starts_.Assign(feed_.trips.size(), {});
  for (const TripIndex index : feed_.trips.indices()) {
    const Trip& trip = feed_.trips[index];
    trip_by_id_.emplace(trip.id, index);
    const auto [pattern, is_new] =
        pattern_by_calls.try_emplace(PatternCalls(trip, index, routing_stops()));
    if (is_new) pattern->second = patterns_.Add({.calls = pattern->first});
    AddStarts(index, pattern->second);
  }
}

void Schedule::AddStarts(TripIndex index, PatternIndex pattern) {
  const Trip& trip = feed_.trips[index];
  // Frequencies that overlap can name a start time twice; it is one run all the same.
  std::map<Seconds, bool> headway_based_by_shift;
  if (trip.frequencies.empty()) headway_based_by_shift[0] = false;
  for (const Frequency& frequency : trip.frequencies) {
    for (int64_t time = frequency.start; time < frequency.end; time += frequency.headway) {
      headway_based_by_shift.emplace(time - trip.calls.front().departure, !frequency.exact);
    }
  }
  for (const auto& [shift, headway_based] : headway_based_by_shift) {
    const StartIndex start = starts_.Add({index, pattern, shift, headway_based});
    trip_starts_[index].push_back(start);
    patterns_[pattern].starts.push_back(start);
    latest_time_of_day_ = std::max(latest_time_of_day_, trip.calls.back().departure + shift);
  }
}

void Schedule::OrderStarts() {
  std::vector<std::tuple<Seconds, Seconds, StartIndex>> sorted;
  sorted.reserve(starts_.size());
  for (const StartIndex start : starts_.indices()) {
    sorted.emplace_back(StartTime(start), EndTime(start), start);
  }
  std::ranges::sort(sorted);
  uint32_t order = 0;
  for (const auto& item : sorted) starts_[std::get<StartIndex>(item)].order = order++;
}

absl::Status Schedule::LinkStarts() {
  if (feed_.seat_links.empty()) return absl::OkStatus();
  auto& [onward, back] = continuations_;
  onward.Assign(starts_.size(), {});
  back.Assign(starts_.size(), {});
  int64_t count = 0;
  for (const SeatLink& link : std::set(feed_.seat_links.begin(), feed_.seat_links.end())) {
    count += std::ssize(StartsOf(link.from));
    if (count > kMostExpandedRuns) {
      return absl::ResourceExhaustedError(absl::StrCat("with frequencies expanded, there are over ",
                                                       kMostExpandedRuns,
                                                       " in-seat transfers, which is the limit"));
    }
    for (const StartIndex from : StartsOf(link.from)) {
      const std::optional<Continuation> next = ContinuationOf(from, link.to);
      if (!next) continue;
      onward[from].push_back(*next);
      back[next->start].push_back({from, -next->days});
    }
  }
  return absl::OkStatus();
}

std::optional<Continuation> Schedule::ContinuationOf(StartIndex from, TripIndex to) const {
  const std::span<const StartIndex> starts = StartsOf(to);
  const auto time_of = [&](StartIndex start) { return StartTime(start); };
  for (const int days : {0, 1}) {
    const auto next = std::ranges::lower_bound(starts, EndTime(from) - days * kDay, {}, time_of);
    if (next == starts.end()) continue;
    // Two runs that take no time could each continue as the other.
    if (EndTime(*next) + days * kDay == StartTime(from)) return std::nullopt;
    return Continuation{*next, days};
  }
  return std::nullopt;
}

void Schedule::IndexVisits() {
  boardings_.Assign(stop_count(), {});
  alightings_.Assign(stop_count(), {});
  for (const PatternIndex pattern : patterns_.indices()) {
    int position = 0;
    for (const PatternCall& call : patterns_[pattern].calls) {
      if (call.can_board) boardings_[call.stop].push_back({pattern, position});
      if (call.can_alight) alightings_[call.stop].push_back({pattern, position});
      ++position;
    }
  }
}

absl::Status Schedule::FindDates() {
  IndexedVector<ServiceIndex, bool> used(feed_.services.size(), false);
  for (const Trip& trip : feed_.trips) used[trip.service] = true;
  std::vector<Date> dates;
  for (const ServiceIndex service : feed_.services.indices()) {
    if (!used[service]) continue;
    for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
      if (const auto date = OutermostDate(feed_.services[service], direction)) {
        dates.push_back(*date);
      }
    }
  }
  if (dates.empty()) return absl::InvalidArgumentError("no trip of the feed runs on any date");
  first_date_ = std::ranges::min(dates);
  last_date_ = std::ranges::max(dates);
  return absl::OkStatus();
}

}  // namespace hubline

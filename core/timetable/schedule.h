// A feed, checked and indexed. Immutable, so any number of threads may share one.
//
// Invariants:
//  1. Every index in it is valid, and trips call at platforms only.
//  2. No trip goes back in time. The sweep would break silently on one that did.
//  3. A seat link leads to a later date, or on the same date to a start of greater `order`. So
//     staying seated never leads in a circle.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/feed/feed.h"
#include "core/walk/walk_network.h"

namespace hubline {

// A trip at one time of day. An ordinary trip has one start; a frequency trip has one per headway.
struct TripStart {
  TripIndex trip;
  PatternIndex pattern;
  Seconds shift = 0;  // Added to the times of the trip's calls.
  bool headway_based = false;
  uint32_t order = 0;  // Its place among all starts, by first departure and then last arrival.
};

// The run that another continues as, or continues from, as seen from that other.
struct Continuation {
  StartIndex start;
  int days = 0;  // From the other's service date to this one's.
};

// One vehicle's passage: a trip start on a service date.
struct Run {
  StartIndex start;
  Date date;

  friend bool operator==(const Run&, const Run&) = default;
  friend bool operator<(const Run& a, const Run& b) {
    return std::pair(a.date, a.start) < std::pair(b.date, b.start);
  }
};

struct PatternCall {
  StopIndex stop;           // A routing stop.
  bool can_board = false;   // Never at the last call.
  bool can_alight = false;  // Never at the first call.

  friend auto operator<=>(const PatternCall&, const PatternCall&) = default;
};

// A sequence of stops with its boarding rules, and the trip starts that follow it.
struct Pattern {
  std::vector<PatternCall> calls;
  std::vector<StartIndex> starts;
};

// A pattern's call at some stop. A pattern may visit a stop more than once.
struct PatternVisit {
  PatternIndex pattern;
  int position = 0;
};

class Schedule {
 public:
  // Fails with InvalidArgument if the feed breaks a rule stated in feed.h or has no service at all,
  // and with ResourceExhausted past one of the limits in feed_limits.h.
  static absl::StatusOr<std::shared_ptr<const Schedule>> Build(Feed feed,
                                                               const ChangeOptions& options);

  Schedule(const Schedule&) = delete;
  Schedule& operator=(const Schedule&) = delete;

  const Feed& feed() const { return feed_; }
  absl::TimeZone zone() const { return feed_.zone; }
  absl::TimeZone ZoneOf(RouteIndex route) const;

  // What the engines take for stops: the feed's own, and then further routing stops.
  size_t stop_count() const { return routing_stops().size(); }
  const RoutingStops& routing_stops() const { return walks_.routing_stops(); }

  // A digest of the feed, its time zones' rules and the change options. The same on every machine.
  uint64_t fingerprint() const { return fingerprint_; }

  std::optional<StopIndex> FindStop(std::string_view id) const;
  std::optional<TripIndex> FindTrip(std::string_view id) const;
  std::optional<RouteIndex> FindRoute(std::string_view id) const;

  // The platforms that a stop stands for: a platform itself, or all those of a station.
  std::span<const StopIndex> Platforms(StopIndex stop) const { return walks_.Platforms(stop); }

  const WalkNetwork& walks() const { return walks_; }
  const StopLocator& locator() const { return walks_.locator(); }
  const StopLinks& footpaths() const { return walks_.footpaths(); }  // Between platforms.
  const StopLinks& changes() const { return walks_.changes(); }      // Between routing stops.

  const IndexedVector<StartIndex, TripStart>& starts() const { return starts_; }
  const Trip& TripOf(StartIndex start) const { return feed_.trips[starts_[start].trip]; }
  // By time of day.
  std::span<const StartIndex> StartsOf(TripIndex trip) const { return trip_starts_[trip]; }
  // The scheduled departure from the first stop, on the service day's clock.
  Seconds StartTime(StartIndex start) const;
  Seconds EndTime(StartIndex start) const;  // The arrival at the last.

  // Of two that are equally near to `time`, the earlier. The trip has a start.
  StartIndex NearestStart(TripIndex trip, Seconds time) const;

  // Whether the calendar has the run's trip on its date.
  bool Operates(const Run& run) const;

  // The instant that a run's scheduled times count from, in its own agency's zone.
  Time DayStart(const Run& run) const;

  // For each other zone of the feed: how much later than in zone() its service day starts.
  std::vector<Seconds> ZoneShifts(Date date) const;

  // At least the size of any such shift.
  Seconds zone_spread() const { return other_zones_.empty() ? 0 : 27 * kHour; }

  // Forward: what passengers can stay seated into. Backward: what they can have stayed seated from.
  // Whether the two runs operate, and in time for each other, is for the caller to check.
  std::span<const Continuation> Continuations(StartIndex start, Direction direction) const {
    const auto& by_start = continuations_[static_cast<size_t>(direction)];
    return by_start.Has(start) ? std::span(by_start[start]) : std::span<const Continuation>();
  }
  bool has_seat_links() const { return !continuations_.front().empty(); }

  const IndexedVector<PatternIndex, Pattern>& patterns() const { return patterns_; }

  // Forward: the calls at `stop` where one can board. Backward: those where one can alight.
  std::span<const PatternVisit> Visits(StopIndex stop, Direction direction) const {
    return direction == Direction::kForward ? boardings_[stop] : alightings_[stop];
  }

  // The first and last date on which any trip runs.
  Date first_date() const { return first_date_; }
  Date last_date() const { return last_date_; }

  // The latest scheduled time of any run, on its service day's clock.
  Seconds latest_time_of_day() const { return latest_time_of_day_; }

 private:
  explicit Schedule(Feed feed) : feed_(std::move(feed)) {}

  void IndexRoutes();
  void IndexTrips();
  void AddStarts(TripIndex index, PatternIndex pattern);
  void OrderStarts();
  absl::Status LinkStarts();
  std::optional<Continuation> ContinuationOf(StartIndex from, TripIndex to) const;
  void IndexVisits();
  absl::Status FindDates();

  Feed feed_;
  uint64_t fingerprint_ = 0;
  absl::flat_hash_map<std::string, StopIndex> stop_by_id_;
  absl::flat_hash_map<std::string, TripIndex> trip_by_id_;
  absl::flat_hash_map<std::string, RouteIndex> route_by_id_;
  std::vector<absl::TimeZone> other_zones_;
  WalkNetwork walks_{feed_};
  IndexedVector<StartIndex, TripStart> starts_;
  IndexedVector<TripIndex, std::vector<StartIndex>> trip_starts_;
  // By direction. Both are empty if the feed has no seat links.
  std::array<IndexedVector<StartIndex, std::vector<Continuation>>, 2> continuations_;
  IndexedVector<PatternIndex, Pattern> patterns_;
  IndexedVector<StopIndex, std::vector<PatternVisit>> boardings_;
  IndexedVector<StopIndex, std::vector<PatternVisit>> alightings_;
  Date first_date_;
  Date last_date_;
  Seconds latest_time_of_day_ = 0;
};

}  // namespace hubline

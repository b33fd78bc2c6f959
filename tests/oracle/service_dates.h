// When a feed's trips run, worked out apart from core/timetable.
#pragma once

#include <tuple>
#include <vector>

#include "core/feed/feed.h"
#include "core/timetable/live_run.h"

namespace hubline::oracle {

// Of a scheduled run.
struct RunName {
  TripIndex trip;
  Date date;
  Seconds start_time = 0;  // The scheduled departure from the first stop.

  friend bool operator==(const RunName&, const RunName&) = default;
  friend bool operator<(const RunName& a, const RunName& b) {
    return std::tie(a.trip, a.date, a.start_time) < std::tie(b.trip, b.date, b.start_time);
  }
};

bool OperatesOn(const Service& service, Date date);

absl::TimeZone ZoneOf(const Feed& feed, RouteIndex route);

// Local noon less 12 hours.
Time DayStart(Date date, absl::TimeZone zone);

Date DateAt(Time time, absl::TimeZone zone);

// The departures of a trip's runs from its first stop, on the service day's clock and in order.
std::vector<Seconds> StartTimes(const Trip& trip);

// From the first departure to the last arrival.
Seconds Length(const Trip& trip);

// The runs that are scheduled to be under way at some time from `first` to `last`.
std::vector<RunName> RunsScheduledBetween(const Feed& feed, Time first, Time last);

LiveCalls CallsAsScheduled(const Feed& feed, const RunName& name);

// What seat links make a run continue as, whether or not those runs operate.
std::vector<RunName> ContinuesAs(const Feed& feed, const RunName& name);

}  // namespace hubline::oracle

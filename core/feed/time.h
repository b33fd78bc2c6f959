// Instants, lengths of time and service dates, and how GTFS spells them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/time/civil_time.h"
#include "absl/time/time.h"

namespace hubline {

// An instant, in seconds since 1970-01-01T00:00:00Z.
using Time = int64_t;

// A length of time, or a time counted from a nearby instant such as the start of a service day.
using Seconds = int32_t;

using Date = absl::CivilDay;

inline constexpr Seconds kMinute = 60;
inline constexpr Seconds kHour = 60 * kMinute;
inline constexpr Seconds kDay = 24 * kHour;

// The instants that a question may name: the years 1980 to 2199. Anything else is a caller's slip,
// such as an unset time or milliseconds taken for seconds.
inline constexpr Time kFirstPlausibleTime = 315'532'800;
inline constexpr Time kLastPlausibleTime = 7'258'118'399;

// A stretch of time. Both ends belong to it.
struct Interval {
  Time first = 0;
  Time last = 0;

  bool Contains(Time time) const { return first <= time && time <= last; }
  bool Contains(const Interval& other) const { return first <= other.first && other.last <= last; }
  bool Overlaps(const Interval& other) const { return first <= other.last && other.first <= last; }

  friend bool operator==(const Interval&, const Interval&) = default;
};

// The instant that a service date's times count from: local noon less 12 hours. It is not midnight
// on a day when the clocks change.
Time ServiceDayStart(Date date, absl::TimeZone zone);

Date LocalDate(Time time, absl::TimeZone zone);

// Reads YYYYMMDD or YYYY-MM-DD. A date that does not exist gives nothing.
std::optional<Date> ParseDate(std::string_view text);

// Writes YYYYMMDD.
std::string FormatDate(Date date);

// Reads H:MM:SS or H:MM, with up to three digits of hours.
std::optional<Seconds> ParseTimeOfDay(std::string_view text);

// Writes HH:MM:SS; the hours may pass 24.
std::string FormatTimeOfDay(Seconds time);

// Writes RFC 3339 with the zone's offset.
std::string FormatTime(Time time, absl::TimeZone zone);

// Writes a length of time the way flags take it, such as 1h30m.
std::string FormatSeconds(int64_t seconds);

}  // namespace hubline

#include "core/feed/time.h"

#include "absl/strings/str_format.h"

namespace hubline {
namespace {

// The value of a short run of digits, or -1.
int Digits(std::string_view text) {
  if (text.empty()) return -1;
  int value = 0;
  for (const char digit : text) {
    if (digit < '0' || digit > '9') return -1;
    value = value * 10 + (digit - '0');
  }
  return value;
}

}  // namespace

Time ServiceDayStart(Date date, absl::TimeZone zone) {
  const absl::CivilHour noon(date.year(), date.month(), date.day(), 12);
  return absl::ToUnixSeconds(absl::FromCivil(noon, zone)) - kDay / 2;
}

Date LocalDate(Time time, absl::TimeZone zone) {
  return absl::ToCivilDay(absl::FromUnixSeconds(time), zone);
}

std::optional<Date> ParseDate(std::string_view text) {
  const bool dashed = text.size() == 10 && text[4] == '-' && text[7] == '-';
  if (!dashed && text.size() != 8) return std::nullopt;
  const int year = Digits(text.substr(0, 4));
  const int month = Digits(text.substr(dashed ? 5 : 4, 2));
  const int day = Digits(text.substr(dashed ? 8 : 6, 2));
  const Date date(year, month, day);  // Rolls 30 February over, which the test below catches.
  if (year < 0 || date.year() != year || date.month() != month || date.day() != day) {
    return std::nullopt;
  }
  return date;
}

std::string FormatDate(Date date) {
  return absl::StrFormat("%04d%02d%02d", date.year(), date.month(), date.day());
}

std::optional<Seconds> ParseTimeOfDay(std::string_view text) {
  const size_t colon = text.find(':');
  if (colon > 3) return std::nullopt;
  const std::string_view rest = text.substr(colon + 1);
  const bool has_seconds = rest.size() == 5 && rest[2] == ':';
  if (!has_seconds && rest.size() != 2) return std::nullopt;
  const int hours = Digits(text.substr(0, colon));
  const int minutes = Digits(rest.substr(0, 2));
  const int seconds = has_seconds ? Digits(rest.substr(3)) : 0;
  if (hours < 0 || minutes < 0 || minutes > 59 || seconds < 0 || seconds > 59) return std::nullopt;
  return hours * kHour + minutes * kMinute + seconds;
}

std::string FormatTimeOfDay(Seconds time) {
  return absl::StrFormat("%02d:%02d:%02d", time / kHour, time / kMinute % 60, time % kMinute);
}

std::string FormatTime(Time time, absl::TimeZone zone) {
  return absl::FormatTime(absl::RFC3339_sec, absl::FromUnixSeconds(time), zone);
}

std::string FormatSeconds(int64_t seconds) {
  return seconds == 0 ? "0s" : absl::FormatDuration(absl::Seconds(seconds));
}

}  // namespace hubline

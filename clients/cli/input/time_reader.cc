#include "clients/cli/input/time_reader.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/safe_text.h"
#include "core/base/status_macros.h"
#include "core/csv/fields.h"
#include "core/feed/time.h"

namespace hubline::cli {
namespace {

struct DatedText {
  std::optional<Date> date;
  std::string rest;
  std::optional<int> days_from_today;
};

// Takes a leading date and the T or space after it, or a word for a day.
DatedText SplitDate(const std::string& text) {
  if (const size_t gap = text.find_first_of("T "); gap != std::string::npos) {
    if (const std::optional<Date> date = ParseDateField(text.substr(0, gap))) {
      return {date, text.substr(gap + 1)};
    }
  }
  int days = -1;
  for (const std::string_view word : {"YESTERDAY ", "TODAY ", "TOMORROW "}) {
    if (text.starts_with(word)) return {std::nullopt, text.substr(word.size()), days};
    ++days;
  }
  return {std::nullopt, text};
}

std::optional<absl::Time> ParseWithOffset(const DatedText& text) {
  if (!text.date) return std::nullopt;
  const std::string whole = absl::StrCat(absl::FormatCivilTime(*text.date), " ", text.rest);
  for (const char* format : {"%Y-%m-%d %H:%M:%E*S%Ez", "%Y-%m-%d %H:%M%Ez"}) {
    absl::Time time;
    if (absl::ParseTime(format, whole, &time, nullptr)) return time;
  }
  return std::nullopt;
}

absl::StatusOr<absl::Time> FromLocal(absl::CivilSecond local, absl::TimeZone zone,
                                     const std::string& subject) {
  const absl::TimeZone::TimeInfo info = zone.At(local);
  if (info.kind == absl::TimeZone::TimeInfo::UNIQUE) return info.pre;
  const bool skipped = info.kind == absl::TimeZone::TimeInfo::SKIPPED;
  return absl::InvalidArgumentError(absl::StrCat(
      subject, skipped ? " is skipped" : " comes twice", " when the clocks change in ", zone.name(),
      "; write it with an offset, such as ", absl::FormatTime(absl::RFC3339_sec, info.pre, zone)));
}

}  // namespace

absl::StatusOr<absl::Time> TimeReader::Read(const std::string& field, std::string_view text,
                                            std::optional<absl::Time> anchor) {
  const DatedText dated = SplitDate(absl::AsciiStrToUpper(std::string(text)));
  if (const std::optional<absl::Time> time = ParseWithOffset(dated)) return *time;
  if (!dated.date && !dated.days_from_today && dated.rest == "NOW") {
    RETURN_IF_ERROR(FetchClock());
    return Now();
  }

  const std::string subject = absl::StrCat(field, " ", Quoted(text));
  const std::optional<Seconds> time_of_day = ParseTimeOfDay(dated.rest);
  if (!time_of_day) {
    return absl::InvalidArgumentError(
        absl::StrCat(subject, " is not a time; write 2026-03-04T08:05:00+01:00, 2026-03-04 8:05, ",
                     "tomorrow 8:05, 8:05 or now"));
  }
  ASSIGN_OR_RETURN(const absl::TimeZone zone, FetchZone());
  Date date = dated.date.value_or(absl::ToCivilDay(anchor.value_or(Now()), zone));
  if (dated.days_from_today) date = absl::ToCivilDay(Now(), zone) + *dated.days_from_today;
  return FromLocal(absl::CivilSecond(date) + *time_of_day, zone, subject);
}

absl::StatusOr<absl::Time> TimeReader::ReadAndCheckDate(const std::string& field,
                                                        std::string_view text) {
  ASSIGN_OR_RETURN(const absl::Time time, Read(field, text));
  RETURN_IF_ERROR(FetchClock());
  const v1::ScheduleStatus& feed = status_.schedule();
  const std::string date = FormatDate(absl::ToCivilDay(time, ZoneOrUtc(feed.time_zone())));
  if (date < feed.first_service_date() || date > feed.last_service_date()) {
    Complain(absl::StrCat(field, " ", Quoted(text), " is outside the feed's service dates, ",
                          feed.first_service_date(), " to ", feed.last_service_date()));
  }
  return time;
}

absl::Status TimeReader::FetchClock() {
  const absl::Time deadline = absl::Now() + client_.timeout();
  while (!status_.has_schedule()) {
    ASSIGN_OR_RETURN(status_, client_.GetStatus());
    if (status_.has_schedule()) break;
    if (absl::Now() >= deadline) {
      return absl::DeadlineExceededError(absl::StrCat("the server at ", client_.address(),
                                                      " is still loading its feed after ",
                                                      absl::FormatDuration(client_.timeout())));
    }
    absl::SleepFor(absl::Milliseconds(50));
  }
  return absl::OkStatus();
}

absl::StatusOr<absl::TimeZone> TimeReader::FetchZone() {
  RETURN_IF_ERROR(FetchClock());
  const std::string& name = status_.schedule().time_zone();
  absl::TimeZone zone;
  if (absl::LoadTimeZone(name, &zone)) return zone;
  return absl::FailedPreconditionError(
      absl::StrCat("this machine does not know the feed's time zone ", Quoted(name),
                   "; install tzdata, or write times with an offset"));
}

}  // namespace hubline::cli

// calendar.txt and calendar_dates.txt.
#include <array>

#include "core/csv/fields.h"
#include "core/gtfs/draft.h"
#include "core/gtfs/near_misses.h"

namespace hubline {
namespace {

constexpr std::array<std::string_view, 7> kWeekdayNames = {
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

std::optional<Date> ReadDate(Table& table, const Table::Column& column) {
  const std::optional<Date> date = ParseDateField(table[column]);
  if (!date) table.Report("row dropped: not a date as YYYYMMDD or YYYY-MM-DD", column);
  return date;
}

std::optional<std::array<bool, 7>> ReadWeekdays(Table& table,
                                                const std::array<Table::Column, 7>& columns) {
  std::array<bool, 7> weekdays = {};
  for (size_t day = 0; day < columns.size(); ++day) {
    const std::optional<int> runs = table.Code(columns[day], 1);
    if (!runs) return table.Reject("row dropped: a weekday is neither 0 nor 1", columns[day]);
    if (table[columns[day]].empty()) table.Report("weekday taken for 0: blank", columns[day]);
    weekdays[day] = *runs == 1;
  }
  return weekdays;
}

}  // namespace

void ReadCalendar(Table& table, Draft& draft) {
  const auto id = table.Find("service_id");
  const auto start = table.Find("start_date");
  const auto end = table.Find("end_date");
  std::array<Table::Column, 7> days;
  for (size_t day = 0; day < days.size(); ++day) days[day] = table.Find(kWeekdayNames[day]);
  while (table.Next()) {
    if (!HasNewId(table, id, draft.service_ids)) continue;
    const std::optional<std::array<bool, 7>> weekdays = ReadWeekdays(table, days);
    const std::optional<Date> first = weekdays ? ReadDate(table, start) : std::nullopt;
    const std::optional<Date> last = first ? ReadDate(table, end) : std::nullopt;
    if (!last) continue;
    if (*last < *first) {
      table.Report("row dropped: it ends before it starts", end);
      continue;
    }
    draft.service_ids.Add({table.Text(id), *weekdays, *first, *last}, draft.feed.services);
    draft.service_lines.Add({.calendar = table.line()});
  }
}

void ReadCalendarDates(Table& table, Draft& draft) {
  constexpr int kAdded = 1;
  constexpr int kRemoved = 2;
  const auto id = table.Find("service_id");
  const auto day = table.Find("date");
  const auto type = table.Find("exception_type");
  while (table.Next()) {
    if (table[id].empty()) {
      table.Report("row dropped: blank id", id);
      continue;
    }
    const std::optional<Date> date = ReadDate(table, day);
    if (!date) continue;
    const int exception = table.Code(type, kRemoved).value_or(0);
    if (exception == 0) {
      table.Report("row dropped: exception_type is neither 1 nor 2", type);
      continue;
    }
    std::optional<ServiceIndex> index = draft.service_ids.Find(table[id]);
    if (!index) {
      index = draft.service_ids.Add({.id = table.Text(id)}, draft.feed.services);
      draft.service_lines.Add({});
    }
    int64_t& first_line = draft.service_lines[*index].calendar_dates;
    if (first_line == 0) first_line = table.line();
    Service& service = draft.feed.services[*index];
    (exception == kAdded ? service.added : service.removed).insert(*date);
    if ((exception == kAdded ? service.removed : service.added).contains(*date)) {
      table.Report("date removed: it is both added and removed", day);
    }
  }
}

// Ids are opaque, so a near miss is named and not applied: WK and wk may be two services.
void ReportUnusedServices(Draft& draft) {
  NearMisses used;
  for (const std::string& id : draft.services_of_trips) used.Add(id);
  for (const ServiceIndex service : draft.feed.services.indices()) {
    const std::string& id = draft.feed.services[service].id;
    if (draft.services_of_trips.contains(id)) continue;
    if (draft.services_of_timeframes.contains(service)) continue;
    const std::optional<std::string> near = used.Find(id);
    const char* const reason = near ? "rows have no effect: their service nearly matches a trip's"
                                    : "rows have no effect: no trip uses their service";
    const std::string detail =
        absl::StrCat("service_id ", Quote(id), near ? ", but trips.txt has " + Quote(*near) : "");
    const ServiceLines& lines = draft.service_lines[service];
    if (lines.calendar > 0) draft.report.Add({"calendar.txt", lines.calendar, reason, detail});
    if (lines.calendar_dates > 0) {
      draft.report.Add({"calendar_dates.txt", lines.calendar_dates, reason, detail});
    }
  }
}

}  // namespace hubline

#include "core/timetable/day_cache.h"

#include <algorithm>
#include <utility>

#include "core/feed/calendar.h"
#include "core/timetable/day_editor.h"

namespace hubline {
namespace {

// Enough for the longest label horizon and one far-off question with the longest limits.
constexpr size_t kCapacity = 24;

ServiceDay MovedTo(ServiceDay day, Date date, absl::TimeZone zone) {
  const Time shift = ServiceDayStart(date, zone) - day.start;
  day.date = date;
  day.start += shift;
  day.span = {day.span.first + shift, day.span.last + shift};
  return day;
}

}  // namespace

template <typename Predicate>
std::shared_ptr<const ServiceDay> DayCache::Find(const Predicate& matches) {
  const std::scoped_lock lock(mutex_);
  const auto entry = std::ranges::find_if(entries_, matches);
  if (entry == entries_.end()) return nullptr;
  entry->last_use = ++uses_;
  return entry->day;
}

std::shared_ptr<const ServiceDay> DayCache::Get(Date date) {
  if (auto day = Find([&](const Entry& entry) { return entry.day->date == date; })) return day;
  Entry entry = closures_ ? Close(date) : LayOut(date);
  std::shared_ptr<const ServiceDay> day = entry.day;
  Keep(std::move(entry));
  return day;
}

DayCache::Entry DayCache::LayOut(Date date) {
  std::vector<bool> services;
  for (const Service& service : schedule_->feed().services) {
    services.push_back(RunsOn(service, date));
  }
  std::vector<Seconds> shifts = schedule_->ZoneShifts(date);
  const auto twin = Find([&](const Entry& entry) {
    return entry.services == services && entry.zone_shifts == shifts;
  });
  auto day = std::make_shared<const ServiceDay>(twin ? MovedTo(*twin, date, schedule_->zone())
                                                     : ScheduledDay(*schedule_, date));
  return {.day = std::move(day), .services = std::move(services), .zone_shifts = std::move(shifts)};
}

DayCache::Entry DayCache::Close(Date date) const {
  DayEditor editor(*schedule_, open_->Get(date));
  editor.SetClosures(closures_);
  IntervalSet unused;
  return {.day = std::move(editor).Finish(unused)};
}

void DayCache::Keep(Entry entry) {
  const std::scoped_lock lock(mutex_);
  entry.last_use = ++uses_;
  if (entries_.size() < kCapacity) {
    entries_.push_back(std::move(entry));
  } else {
    // Swapped rather than assigned, so that the old day is freed after the lock is released.
    std::swap(*std::ranges::min_element(entries_, {}, &Entry::last_use), entry);
  }
}

}  // namespace hubline

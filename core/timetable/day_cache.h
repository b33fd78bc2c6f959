// Scheduled days, laid out when first asked for. A question may name any date of the calendar, and
// laying out all of them would not fit in memory.
//
// Thread-safe. The lock is never held while a day is being laid out.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "core/timetable/service_day.h"

namespace hubline {

class DayCache {
 public:
  explicit DayCache(std::shared_ptr<const Schedule> schedule) : schedule_(std::move(schedule)) {}

  // The days of `open`, with `closures` in force.
  DayCache(std::shared_ptr<DayCache> open, std::shared_ptr<const Closures> closures)
      : schedule_(open->schedule_), open_(std::move(open)), closures_(std::move(closures)) {}

  std::shared_ptr<const ServiceDay> Get(Date date);

 private:
  struct Entry {
    std::shared_ptr<const ServiceDay> day;
    // Days that agree in these two share their runs.
    std::vector<bool> services;  // Which ones run.
    std::vector<Seconds> zone_shifts;
    uint64_t last_use = 0;
  };

  template <typename Predicate>
  std::shared_ptr<const ServiceDay> Find(const Predicate& matches);
  Entry LayOut(Date date);
  Entry Close(Date date) const;
  void Keep(Entry entry);

  const std::shared_ptr<const Schedule> schedule_;
  const std::shared_ptr<DayCache> open_;  // Both are null, or neither.
  const std::shared_ptr<const Closures> closures_;
  std::mutex mutex_;
  std::vector<Entry> entries_;
  uint64_t uses_ = 0;
};

}  // namespace hubline

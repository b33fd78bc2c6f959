#include "core/feed/calendar.h"

#include <algorithm>

namespace hubline {

bool RunsOn(const Service& service, Date date) {
  if (service.removed.contains(date)) return false;
  if (service.added.contains(date)) return true;
  return service.first <= date && date <= service.last &&
         service.weekdays.at(static_cast<size_t>(absl::GetWeekday(date)));
}

std::optional<Date> OutermostDate(const Service& service, Direction direction) {
  std::optional<Date> best;
  const auto offer = [&](Date date) {
    if (!RunsOn(service, date)) return false;
    if (!best || Sign(direction) * (date - *best) < 0) best = date;
    return true;
  };
  for (const Date date : service.added) offer(date);
  if (std::ranges::count(service.weekdays, true) > 0) {
    Date date = direction == Direction::kForward ? service.first : service.last;
    while (service.first <= date && date <= service.last && !offer(date)) date += Sign(direction);
  }
  return best;
}

}  // namespace hubline

// A few dates that stand for all: whichever services run together on any date do so on one of
// these. A calendar of thousands of years thus costs no more than one of a week.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/feed/feed.h"

namespace hubline {

// One bit for each date of a sample.
using DateBits = std::vector<uint64_t>;

class DateSample {
 public:
  explicit DateSample(std::span<const Service* const> services);

  size_t size() const { return dates_.size(); }
  size_t words() const { return (size() + 63) / 64; }  // Of each DateBits.

  // `service` is one of those that the sample was made for.
  DateBits DatesOf(const Service& service) const;

 private:
  size_t PositionOf(Date date) const;

  std::vector<Date> dates_;  // In order.
  std::vector<absl::Weekday> weekdays_;
};

}  // namespace hubline

// The benchmark's unit: a plain, tight Connection Scan (Dibbelt, Pajor, Strasser and Wagner, 2018)
// with the start criterion, the stop criterion and limited walking. It gives the earliest arrival
// from stop to stop and nothing else: no legs, no end walks, no limits and no tie rules.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "core/timetable/timetable.h"

namespace hubline {

class ConnectionScan {
 public:
  ConnectionScan(const Timetable& timetable, Interval window);

  std::optional<Time> EarliestArrival(StopIndex from, StopIndex to, Time time);

  size_t connection_count() const { return hops_.size(); }

 private:
  template <bool kSeatLinks>
  Seconds Scan(StopIndex to, Seconds start);
  void StaySeated(uint32_t run);

  static constexpr Seconds kNever = std::numeric_limits<Seconds>::max();

  // Where boarding or alighting is barred, the stop is a spare one that leads nowhere.
  struct Hop {
    Seconds departure = 0;
    Seconds arrival = 0;
    uint32_t from = 0;
    uint32_t to = 0;
    uint32_t run = 0;
  };

  const StopLinks& changes_;
  const Time zero_;
  std::vector<Hop> hops_;                           // By departure.
  std::vector<std::vector<uint32_t>> seated_into_;  // By run. Empty without seat links.
  std::vector<Seconds> ready_;
  std::vector<Seconds> arrival_;
  std::vector<uint8_t> on_board_;
};

}  // namespace hubline

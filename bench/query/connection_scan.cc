#include "bench/query/connection_scan.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "core/engines/graph/connections.h"

namespace hubline {

ConnectionScan::ConnectionScan(const Timetable& timetable, Interval window)
    : changes_(timetable.schedule().changes()), zero_(window.first) {
  const auto spare = static_cast<uint32_t>(timetable.schedule().stop_count());
  uint32_t runs = 0;
  const Connections connections = ConnectionsWithin(timetable, window);
  for (const Connection& hop : connections.hops) {
    if (!hop.continues) ++runs;
    hops_.push_back({hop.departure, hop.arrival, hop.can_board ? hop.from.value() : spare,
                     hop.can_alight ? hop.to.value() : spare, runs - 1});
  }
  if (!connections.seams.empty()) seated_into_.resize(runs);
  for (const Seam& seam : connections.seams) {
    seated_into_[hops_[seam.from].run].push_back(hops_[seam.to].run);
  }
  std::ranges::stable_sort(hops_, {}, &Hop::departure);
  ready_.resize(spare + 1);
  arrival_.resize(spare + 1);
  on_board_.resize(runs);
}

std::optional<Time> ConnectionScan::EarliestArrival(StopIndex from, StopIndex to, Time time) {
  std::ranges::fill(ready_, kNever);
  std::ranges::fill(arrival_, kNever);
  std::ranges::fill(on_board_, 0);
  arrival_.back() = std::numeric_limits<Seconds>::min();
  const auto start = static_cast<Seconds>(time - zero_);
  ready_[from.value()] = start;
  const Seconds best = seated_into_.empty() ? Scan<false>(to, start) : Scan<true>(to, start);
  return best == kNever ? std::nullopt : std::optional(zero_ + best);
}

// Whoever is on a run can stay on to its end, and so is on all of the runs that it goes on as.
void ConnectionScan::StaySeated(uint32_t run) {
  for (const uint32_t next : seated_into_[run]) {
    if (std::exchange(on_board_[next], 1) == 0) StaySeated(next);
  }
}

template <bool kSeatLinks>
Seconds ConnectionScan::Scan(StopIndex to, Seconds start) {
  Seconds* const ready = ready_.data();
  Seconds* const arrival = arrival_.data();
  uint8_t* const on_board = on_board_.data();
  Seconds best = kNever;
  const auto end = hops_.end();
  for (auto hop = std::ranges::lower_bound(hops_, start, {}, &Hop::departure);
       hop != end && hop->departure < best; ++hop) {
    if (on_board[hop->run] == 0) {
      if (ready[hop->from] > hop->departure) continue;
      on_board[hop->run] = 1;
      if constexpr (kSeatLinks) StaySeated(hop->run);
    }
    const Seconds there = hop->arrival;
    if (there >= arrival[hop->to]) continue;
    arrival[hop->to] = there;
    if (hop->to == to.value()) best = there;
    for (const Link& change : changes_.At(StopIndex(hop->to), Direction::kForward)) {
      ready[change.stop.value()] = std::min(ready[change.stop.value()], there + change.time);
    }
  }
  return best;
}

}  // namespace hubline

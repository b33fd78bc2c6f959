// The yardstick for door-to-door questions: RAPTOR as published, with target pruning and flat
// arrays. It takes one pass, is given the stops in reach, and finds times only.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/journey/search.h"
#include "core/timetable/timetable.h"

namespace hubline {

class PlainRaptor {
 public:
  static constexpr int kRounds = kDefaultMaxTransfers + 1;
  static constexpr Seconds kNever = 1 << 29;

  // For each number of rides less one, the earliest arrival within that many, or kNever. They count
  // from the start of the window.
  using Arrivals = std::array<Seconds, kRounds>;

  // It knows the runs that are under way within `window`, and no seat links.
  PlainRaptor(const Timetable& timetable, Interval window);

  Arrivals Run(const Search& search);

 private:
  struct Line {
    uint32_t first_call = 0;  // In `calls_`.
    uint32_t first_time = 0;  // In both lists of times.
    int length = 0;
    int runs = 0;
  };
  struct Visit {
    uint32_t line = 0;
    int position = 0;
  };

  void AddConvoy(const ServiceDay& day, const Convoy& convoy);
  void QueueLines();
  void ScanLine(const Line& line, int first_position, int round, Arrivals& best);
  void RelaxChanges();

  const StopLinks& changes_;
  const Interval window_;
  std::vector<Line> lines_;
  std::vector<PatternCall> calls_;
  std::vector<Seconds> arrivals_;    // Run by run.
  std::vector<Seconds> departures_;  // Position by position.
  IndexedVector<StopIndex, std::vector<Visit>> visits_;

  Seconds bound_ = 0;
  IndexedVector<StopIndex, Seconds> exit_;
  IndexedVector<StopIndex, Seconds> ready_;
  IndexedVector<StopIndex, Seconds> board_from_;
  IndexedVector<StopIndex, Seconds> last_walk_;
  std::vector<int> first_positions_;
  std::vector<uint32_t> queue_;
  std::vector<StopIndex> marked_;
  std::vector<StopIndex> exited_;
};

}  // namespace hubline

// The runs of the coming hours once more, laid out for a search that visits few of them.
//
// A convoy keeps a whole day call by call, so each call that a search touches is a cache miss. Here
// a stop's departures lie together, and so do a run's arrivals, in 16 bits each.
#pragma once

#include <cstdint>
#include <cstring>
#include <limits>
#include <span>
#include <vector>

#include "core/base/huge_page_allocator.h"
#include "core/timetable/timetable.h"

namespace hubline {

// Seconds from FlatRuns::zero(). The greatest value is later than the window.
using FlatTime = int16_t;

// The runs of a convoy are numbered in their order.
using FlatRunIndex = uint32_t;

struct FlatRun {
  RunPlace place;
  const PatternCall* calls = nullptr;
  uint32_t first_arrival = 0;
};

// A convoy's call at which one can board.
struct FlatVisit {
  uint32_t first_departure = 0;
  FlatRunIndex first_run = 0;  // That of the first departure.
  uint16_t position = 0;
  bool has_seat_links = false;
};

class FlatRuns {
 public:
  static constexpr Seconds kLongestWindow = 18 * kHour;

  // Keeps the timetable's days alive.
  FlatRuns(const Timetable& timetable, Interval window);

  Time zero() const { return zero_; }
  const ServiceDays& days() const { return days_; }
  int64_t CountBytes() const;

  std::span<const FlatVisit> VisitsAt(StopIndex stop) const {
    return {visits_.data() + starts_[stop.value()], visits_.data() + starts_[stop.value() + 1]};
  }
  const FlatRun& run(FlatRunIndex index) const { return runs_[index]; }
  const FlatTime* ArrivalsOf(const FlatRun& run) const { return &arrivals_[run.first_arrival]; }
  const FlatTime* DeparturesOf(const FlatVisit& visit) const {
    return &departures_[visit.first_departure];
  }

  // How many of a visit's departures are before `time`.
  uint32_t CountBefore(const FlatVisit& visit, FlatTime time) const {
    using Lanes = FlatTime __attribute__((vector_size(16)));
    using Words = uint64_t __attribute__((vector_size(16)));
    for (const FlatTime* chunk = DeparturesOf(visit);; chunk += kChunk) {
      if (chunk[kChunk - 1] < time) continue;
      Lanes halves[2];
      std::memcpy(halves, chunk, sizeof(halves));
      const auto counts = reinterpret_cast<Words>(-((halves[0] < time) + (halves[1] < time)));
      const uint64_t count = (counts[0] + counts[1]) * 0x0001'0001'0001'0001 >> 48;
      return static_cast<uint32_t>(chunk - DeparturesOf(visit) + count);
    }
  }

  // By run, its last position. Each convoy has kNoPosition before its runs, and 0 after them.
  static constexpr uint16_t kNoPosition = std::numeric_limits<uint16_t>::max();
  const std::vector<uint16_t>& last_positions() const { return last_positions_; }

 private:
  // A visit's departures fill whole chunks, and end with at least one that is too late.
  static constexpr size_t kChunk = 16;

  // A convoy's runs within the window.
  struct Stretch {
    RunPlace first;
    int end = 0;
    FlatRunIndex first_index = 0;
    bool has_seat_links = false;
  };

  FlatTime Flatten(const ServiceDay& day, Seconds time) const;
  void AddRuns(const Schedule& schedule, RunPlace first, std::vector<Stretch>& stretches);
  void AddVisits(size_t stop_count, std::span<const Stretch> stretches);
  void AddVisit(const Stretch& stretch, int position);

  Interval window_;
  Time zero_;
  ServiceDays days_;
  std::vector<FlatRun, HugePageAllocator<FlatRun>> runs_;
  std::vector<uint16_t> last_positions_;
  std::vector<FlatTime, HugePageAllocator<FlatTime>> arrivals_;
  std::vector<uint32_t> starts_;  // By stop: its first visit.
  std::vector<FlatVisit, HugePageAllocator<FlatVisit>> visits_;
  std::vector<FlatTime, HugePageAllocator<FlatTime>> departures_;
};

}  // namespace hubline

// The scalar half of sweeping one block of hubs: it maps the departure numbers in the lanes to
// times, and records the entries found. Times are those of the SweepProgram.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "core/engines/sweep/found_entries.h"
#include "core/engines/sweep/hub_blocks.h"
#include "core/engines/sweep/regions.h"

namespace hubline {

struct SweepJob {
  const SweepProgram* program = nullptr;
  const HubOrder* hubs = nullptr;
  Replacement replacement;
  Time zero = 0;  // What the program's times count from.
  const Areas* areas = nullptr;
  Region region;  // The program has all the runs that call in it.
};

class BlockLedger {
 public:
  static constexpr size_t kMostLanes = 64;

  // All three outlive this.
  BlockLedger(const SweepJob& job, const HubBlock& block, FindStore& store);

  const SweepProgram& program() const { return *job_.program; }
  const HubBlock& block() const { return block_; }

  // By a stop's rank: how many lanes have a hub ranked at least as high. It covers the other lanes.
  const uint8_t* lanes_as_high() const { return lanes_as_high_.data(); }

  // The lane value for `operation`, a departure of the lane's hub. One after the interval being
  // replaced is marked covered, so that it gives no entry but still dominates earlier ones.
  uint32_t StartValue(size_t lane, const StopOperation& operation) const {
    return 2 * (operation.departure - lanes_[lane].forgotten) + (operation.time > last_ ? 1 : 0);
  }

  // If a lane's numbers would overflow in `epoch`, drops the departures too old to give an entry.
  // Returns what to subtract from each lane, or an empty span if nothing changes.
  std::span<const uint32_t> Renumber(const Epoch& epoch);

  // Entries before the interval are not recorded, though NoteTopEntries still sees them.
  bool Wants(const StopOperation& operation) const { return operation.time >= first_; }

  // Writes down the new entries of the lanes in `bits`. `values` are the lanes of that level.
  template <typename Lane>
  void AddEntries(const StopOperation& operation, int level, uint64_t bits, const Lane* values) {
    const Time stop_time = job_.zero + Time{sign_} * operation.time;
    if (SliceNumber(stop_time) != slice_) [[unlikely]] {
      StartSlice(SliceNumber(stop_time));
    }
    const Ordinal stop = job_.hubs->nearby.OrdinalOf(job_.hubs->stops[operation.rank]);
    const Seconds time = operation.time;
    const Seconds max_duration = job_.replacement.max_duration;
    for (; bits != 0; bits &= bits - 1) {
      const int index = std::countr_zero(bits);
      LaneState& lane = lanes_[index];
      const Seconds duration = time - lane.times[values[index] / 2 - 1];
      if (lane.next == lane.end) [[unlikely]] {
        NextChunk(index);
      }
      *lane.next = {stop, {stop_time, duration, level}};
      lane.next += duration <= max_duration ? 1 : 0;
    }
  }

  // Flags the hubs with an entry in the block's top level. Every entry extends one with a transfer
  // fewer, so only those hubs can need more levels.
  template <typename Lane>
  void NoteTopEntries(const StopOperation& operation, uint64_t bits, const Lane* values) {
    for (bits &= ~too_deep_; bits != 0; bits &= bits - 1) {
      const int index = std::countr_zero(bits);
      if (IsShortEnough(operation, index, values)) too_deep_ |= uint64_t{1} << index;
    }
  }

  bool IsOutside(const StopOperation& operation) const {
    return job_.areas->count > 1 && !job_.region[AreaOf(operation)];
  }

  // For new entries at a stop that IsOutside.
  template <typename Lane>
  void NoteOutsideEntries(const StopOperation& operation, uint64_t bits, const Lane* values) {
    for (; bits != 0; bits &= bits - 1) {
      const int index = std::countr_zero(bits);
      if (IsShortEnough(operation, index, values)) reached_[index].set(AreaOf(operation));
    }
  }

  // A hub that needs another sweep, with more levels or over more areas.
  struct Unfinished {
    HubRank hub = 0;
    bool too_deep = false;
    Region reached;  // Outside of the job's.
  };
  struct Outcome {
    int64_t finds = 0;
    std::vector<Unfinished> unfinished;  // They are not in `found`.
  };
  Outcome Finish(FoundEntries& found) &&;

 private:
  struct LaneState {
    const Seconds* times = nullptr;  // Of the departures that are not forgotten.
    Find* next = nullptr;
    Find* end = nullptr;
    uint32_t forgotten = 0;
  };

  template <typename Lane>
  bool IsShortEnough(const StopOperation& operation, int lane, const Lane* values) const {
    return operation.time - lanes_[lane].times[values[lane] / 2 - 1] <=
           job_.replacement.max_duration;
  }
  size_t AreaOf(const StopOperation& operation) const {
    return job_.areas->of_stop[job_.hubs->stops[operation.rank]].value();
  }
  std::span<const Seconds> TimesOf(size_t lane) const {
    return std::span(program().hub_times[block_.hubs[lane]]).subspan(lanes_[lane].forgotten);
  }
  void CloseSpan(size_t lane);
  void StartSlice(int64_t number);
  void NextChunk(size_t lane);

  const SweepJob& job_;
  const HubBlock& block_;
  FindStore& store_;
  const int sign_;
  Seconds first_ = 0;  // The interval being replaced.
  Seconds last_ = 0;
  int64_t slice_ = 0;
  uint64_t too_deep_ = 0;
  std::array<Region, kMostLanes> reached_;
  std::vector<uint8_t> lanes_as_high_;
  std::array<LaneState, kMostLanes> lanes_;
  std::array<uint32_t, kMostLanes> shifts_{};
  std::array<const Find*, kMostLanes> span_starts_{};
  std::array<std::vector<FindSpan>, kMostLanes> spans_;
};

}  // namespace hubline

// One pass over the backward graph, against time, finds how soon each boarding can lead to each of
// a block of cells. A lane holds the steps that are then left of the window, so more is better, and
// 0 means that the cell is not reached.
//
// That graph's "departures" are the real arrivals, and its times are negated.
#include <bit>
#include <cstring>
#include <vector>

#include "core/base/parallel_for.h"
#include "core/engines/guide/cell_lanes.h"
#include "core/engines/guide/guide_rows.h"
#include "core/engines/sweep/sweep_program.h"

namespace hubline {
namespace {

class BoardingSweep {
 public:
  // A stop's rank in `program` is its ordinal.
  BoardingSweep(const SweepProgram& program, Guide& guide) : program_(program), guide_(guide) {}

  void FillBlock(size_t first_cell) {
    first_cell_ = first_cell;
    slots_.assign(program_.slot_count, {});
    last_ticks_.assign(guide_.order->size() * Guide::kSteps, {});
    SweepCursor cursor(program_);
    for (const Stage& stage : program_.stages) {
      if (stage.circular) Settle(stage, cursor);
      AlightAndRide(stage, cursor);
      for (const StopOperation& operation : std::span(cursor.arrival, stage.arrivals)) {
        const CellLanes value = Gather(operation, cursor.arrival_input);
        NoteGains(operation, slots_[operation.previous], value);
        slots_[operation.slot] = value;
      }
      cursor.arrival += stage.arrivals;
    }

    // What is in time for one step is in time for the next.
    for (size_t i = 0; i < last_ticks_.size(); ++i) {
      if (i % Guide::kSteps != 0) last_ticks_[i].Raise(last_ticks_[i - 1]);
    }
    const size_t cells = guide_.order->CountRuns(guide_.boardings.cell_bits);
    WriteRows(last_ticks_, Guide::kSteps, std::min(kCellLanes, cells - first_cell),
              &guide_.boardings.bytes[first_cell * last_ticks_.size()]);
  }

 private:
  CellLanes Gather(const StopOperation& operation, const Slot*& input) const {
    __builtin_prefetch(&slots_[(&operation)[kLookAhead / 2].previous]);
    CellLanes value = slots_[operation.previous];
    for (const Slot* const end = input + operation.inputs; input != end; ++input) {
      __builtin_prefetch(&slots_[input[kLookAhead]]);
      value.Raise(slots_[*input]);
    }
    return value;
  }

  void AlightAndRide(const Stage& stage, SweepCursor& cursor) {
    for (const StopOperation& operation : std::span(cursor.departure, stage.departures)) {
      CellLanes& value = slots_[operation.slot] = Gather(operation, cursor.departure_input);
      const size_t lane = (operation.rank >> guide_.boardings.cell_bits) - first_cell_;
      if (lane >= kCellLanes) continue;
      const auto left = static_cast<uint8_t>(Guide::kSteps + operation.time / guide_.step());
      value.lanes[lane] = std::max(value.lanes[lane], left);
    }
    for (const HopOperation operation : std::span(cursor.hop, stage.hops)) {
      CellLanes value = slots_[operation.previous];
      value.Raise(slots_[operation.entering]);
      slots_[operation.slot] = value;
    }
    cursor.departure += stage.departures;
    cursor.hop += stage.hops;
  }

  // Repeats a circular stage until no value rises.
  void Settle(const Stage& stage, const SweepCursor& start) {
    const std::span boardings(start.arrival, stage.arrivals);
    for (const StopOperation& operation : boardings) slots_[operation.slot] = {};
    for (bool rising = true; rising;) {
      SweepCursor cursor = start;
      AlightAndRide(stage, cursor);
      rising = false;
      for (const StopOperation& operation : boardings) {
        const CellLanes value = Gather(operation, cursor.arrival_input);
        rising |= std::exchange(slots_[operation.slot], value) != value;
      }
    }
  }

  // A boarding that beats all later ones at its stop is the last for the step that it reaches.
  void NoteGains(const StopOperation& operation, const CellLanes& before, const CellLanes& value) {
    constexpr uint64_t kHighBits = 0x8080'8080'8080'8080;
    constexpr uint64_t kGatherBits = 0x0002'0408'1020'4081;  // Moves those to the top byte.
    static_assert(Guide::kSteps < 128 && std::endian::native == std::endian::little);
    uint64_t gains = 0;
    for (size_t first = 0; first < kCellLanes; first += sizeof(uint64_t)) {
      uint64_t was = 0;
      uint64_t now = 0;
      std::memcpy(&was, &before.lanes[first], sizeof(was));
      std::memcpy(&now, &value.lanes[first], sizeof(now));
      gains |= (~((was | kHighBits) - now) & kHighBits) * kGatherBits >> 56 << first;
    }
    const auto tick = static_cast<uint8_t>(1 - operation.time / guide_.tick);
    CellLanes* const end = last_ticks_.data() + (operation.rank + size_t{1}) * Guide::kSteps;
    for (; gains != 0; gains &= gains - 1) {
      const int lane = std::countr_zero(gains);
      (end - value.lanes[lane])->lanes[lane] = tick;
    }
  }

  const SweepProgram& program_;
  Guide& guide_;
  size_t first_cell_ = 0;
  std::vector<CellLanes, HugePageAllocator<CellLanes>> slots_;
  std::vector<CellLanes, HugePageAllocator<CellLanes>> last_ticks_;  // By ordinal, then by step.
};

}  // namespace

void FillBoardingRows(const Timetable& timetable, const GuideOptions& options, Guide& guide) {
  const Schedule& schedule = timetable.schedule();
  const SweepProgram program = CompileSweep(
      BuildGraph(schedule, ConnectionsWithin(timetable, guide.window()), Direction::kBackward),
      Direction::kBackward, guide.order->ordinals());
  const size_t cells = guide.order->CountRuns(guide.boardings.cell_bits);
  std::vector<BoardingSweep> sweeps(options.threads, BoardingSweep(program, guide));
  ParallelFor(static_cast<int>((cells + kCellLanes - 1) / kCellLanes), options.threads,
              [&](int block, int thread) {
                if (!options.stop.stop_requested()) sweeps[thread].FillBlock(block * kCellLanes);
              });
}

}  // namespace hubline

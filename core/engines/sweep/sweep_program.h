// A time-ordered graph, compiled into flat lists of operations that the kernel runs once for each
// block of hubs. A vertex's value lives in a slot, which is reused like a register once the last
// arc from the vertex has been read. That keeps the state in cache.
#pragma once

#include <cstdint>
#include <vector>

#include "core/engines/graph/time_ordered_graph.h"
#include "core/engines/labels/stop_labels.h"

namespace hubline {

using Slot = uint32_t;

// Always holds "not reached". It stands in for a missing arc.
inline constexpr Slot kEmptySlot = 0;

// Padding after the lists of stop operations and of inputs, so that prefetching stays in bounds.
inline constexpr size_t kLookAhead = 8;

inline constexpr Seconds kEpochLength = 15 * kMinute;

struct StopOperation {
  Slot slot = 0;
  Slot previous = 0;
  HubRank rank = 0;  // Of the stop.
  Seconds time = 0;
  uint32_t inputs = 0;     // How many of the program's inputs it reads.
  uint32_t departure = 0;  // If its vertex is a real departure: its number at the stop, from 1.
};

struct HopOperation {
  Slot slot = 0;
  Slot previous = 0;
  Slot entering = 0;  // Those who board, or who join from another run.
};

// A stretch of time in which no arrival leads to a departure, so that the kernel can run all its
// departures, then its hops, then its arrivals, in three tight loops. Its departures are in time
// order only within each stop.
struct Stage {
  uint32_t departures = 0;
  uint32_t hops = 0;
  uint32_t arrivals = 0;

  // The exception: one second with changes that take no time. They can form cycles, so the kernel
  // repeats the stage until it settles. No slot is reused within such a stage.
  bool circular = false;
};

// The stages of kEpochLength of time. Between epochs the kernel may renumber the hubs' departures.
struct Epoch {
  Seconds start = 0;
  uint32_t stages = 0;
};

// "Departures" and "arrivals" are the graph's, so in a backward program they are swapped.
struct SweepProgram {
  Direction direction = Direction::kForward;
  std::vector<Epoch> epochs;
  std::vector<Stage> stages;
  std::vector<StopOperation> departures;
  std::vector<HopOperation> hops;
  std::vector<StopOperation> arrivals;
  std::vector<Slot> departure_inputs;
  std::vector<Slot> arrival_inputs;
  size_t slot_count = 0;

  // By rank: the times of the hub's departures, by their number less 1.
  std::vector<std::vector<Seconds>> hub_times;
};

// A place in each of a program's lists.
struct SweepCursor {
  explicit SweepCursor(const SweepProgram& program)
      : departure(program.departures.data()),
        hop(program.hops.data()),
        arrival(program.arrivals.data()),
        departure_input(program.departure_inputs.data()),
        arrival_input(program.arrival_inputs.data()) {}

  const StopOperation* departure;
  const HopOperation* hop;
  const StopOperation* arrival;
  const Slot* departure_input;
  const Slot* arrival_input;
};

using StopRanks = IndexedVector<StopIndex, HubRank>;

SweepProgram CompileSweep(const TimeOrderedGraph& graph, Direction direction,
                          const StopRanks& ranks);

}  // namespace hubline

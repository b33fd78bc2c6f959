// A round of a guided run. It reaches so few of each pattern's calls that it goes run by run, as
// trip-based routing does, on the guide's flat copy of the coming hours. It leaves the states as
// Raptor::ScanRound would, but keeps no steps.
#include <algorithm>

#include "core/engines/raptor/raptor.h"

namespace hubline {

// A first ride that the search horizon forbids would hide the same run from a later round.
bool Raptor::MayScanFlatRuns() const {
  return request_.aim != nullptr && filter_ == nullptr && !request_.keeps_steps &&
         request_.leave_by >= request_.finish_by;
}

void Raptor::ScanFlatRound(const ServiceDays& days) {
  constexpr size_t kAhead = 4;
  const FlatRuns& runs = *request_.guide->runs;
  const std::span<const StateIndex> marked = enterable();
  flat_rides_.clear();
  for (size_t i = 0; i < marked.size(); ++i) {
    if (i + 2 * kAhead < marked.size()) {
      __builtin_prefetch(runs.VisitsAt(StopIndex(marked[i + 2 * kAhead].value())).data());
    }
    if (i + kAhead < marked.size()) {
      for (const FlatVisit& visit : runs.VisitsAt(StopIndex(marked[i + kAhead].value()))) {
        __builtin_prefetch(runs.DeparturesOf(visit));
      }
    }
    BoardFlatRuns(marked[i]);
  }

  // A run ahead that was boarded meanwhile takes over from there.
  size_t count = 0;
  for (FlatRide ride : flat_rides_) {
    ride.to = std::min(ride.to, boarded_[ride.run - 1]);
    flat_rides_[count] = ride;
    count += ride.from < ride.to ? 1 : 0;
  }
  for (size_t i = 0; i < count; ++i) {
    if (i + 2 * kAhead < count) __builtin_prefetch(&runs.run(flat_rides_[i + 2 * kAhead].run));
    if (i + kAhead < count) {
      const FlatRide next = flat_rides_[i + kAhead];
      __builtin_prefetch(runs.ArrivalsOf(runs.run(next.run)) + next.from + 1);
      __builtin_prefetch(runs.run(next.run).calls + next.from + 1);
    }
    RideFlatRun(flat_rides_[i]);
  }
  StaySeated(days);
}

void Raptor::BoardFlatRuns(StateIndex index) {
  const Guide& guide = *request_.guide;
  const FlatRuns& runs = *guide.runs;
  const StopIndex stop(index.value());
  const auto to_flat = static_cast<Seconds>(zero_ - runs.zero());
  Seconds last = bound_;
  if (!request_.aim->last_ticks.empty()) {
    const Seconds ticks = request_.aim->last_ticks[guide.order->OrdinalOf(stop)];
    last = std::min(last, static_cast<Seconds>(guide.start - zero_) + ticks * guide.tick - 1);
  }
  if (states_[index].enter_from > last) return;
  const auto ready = static_cast<FlatTime>(states_[index].enter_from + to_flat);
  last += to_flat;

  uint16_t* const boarded = boarded_.data();
  for (const FlatVisit& visit : runs.VisitsAt(stop)) {
    const uint32_t missed = runs.CountBefore(visit, ready);
    const FlatRunIndex run = visit.first_run + missed;
    const uint16_t position = visit.position;
    if (((last - runs.DeparturesOf(visit)[missed]) | (boarded[run] - position - 1)) < 0) continue;
    flat_rides_.push_back({run, position, boarded[run]});
    for (uint16_t* later = boarded + run; *later > position; ++later) *later = position;
    if (visit.has_seat_links) EnterLinkedRuns(runs.run(run).place, position, index);
  }
}

void Raptor::RideFlatRun(FlatRide ride) {
  const FlatRuns& runs = *request_.guide->runs;
  const FlatRun& run = runs.run(ride.run);
  const FlatTime* const arrivals = runs.ArrivalsOf(run);
  const auto from_flat = static_cast<Seconds>(runs.zero() - zero_);
  for (int position = ride.from + 1; position <= ride.to; ++position) {
    const PatternCall call = run.calls[position];
    const StateIndex index(call.stop.value());
    const StopState& state = states_[index];
    const Seconds time = from_flat + arrivals[position];
    if (time > bound_) return;
    if (call.can_alight) {
      if (time < state.exit) NoteExit(index, time);
      if (targets_[index] >= 0) [[unlikely]] {
        ReachTarget(targets_[index], {.place = run.place, .exit_position = position});
      }
    }
    if (IsPastUse(state, time) && call.can_board) return;
  }
}

}  // namespace hubline

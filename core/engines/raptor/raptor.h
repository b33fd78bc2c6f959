// RAPTOR (Delling, Pajor and Werneck, 2012): round k finds the best way to each stop in k rides.
//
// It runs in either direction. Times here are "progress": seconds from a zero instant, negated for
// a backward search, so that less is always better. A search "enters" a run where it gets on in its
// own direction (backwards, that is where the passenger alights) and "exits" where it gets off.
//
// With via stops, each stop has one state ("layer") for each number of vias passed so far.
//
// One object serves one thread, and can be run many times.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "core/engines/raptor/guide.h"
#include "core/journey/search.h"
#include "core/timetable/service_day.h"

namespace hubline {

class Raptor {
 public:
  // Far beyond any real time, yet safe to add a walk to.
  static constexpr Seconds kNever = std::numeric_limits<Seconds>::max() / 2;

  struct Request {
    Direction direction = Direction::kForward;
    std::span<const Access> sources;
    std::span<const Access> targets;  // May be empty, to reach all stops.
    int max_rides = 0;
    Seconds start = 0;
    Seconds finish_by = 0;  // Inclusive.

    // The search horizon, at whichever end of the journey it binds. Set one at most.
    Seconds leave_by = kNever;
    Seconds finish_from = -kNever;

    // Records parent pointers, which tracing a journey needs.
    bool keeps_steps = true;

    // This run is the reverse of the remembered one: from one of its finishes, between the same
    // ends, and no further than its start. It can then prune whatever that one did not reach in
    // time.
    bool retraces = false;

    // For a forward run with no via stops: the guide's rows for its targets and its `finish_by`. It
    // then skips what cannot get there in time, or within `max_rides`.
    const Guide* guide = nullptr;
    const Aim* aim = nullptr;

    // The search gives up before a round if interrupted, or if more than `most_stops` are marked.
    const Interrupt* interrupt = nullptr;
    size_t most_stops = std::numeric_limits<size_t>::max();
  };

  // The best way to a target in some number of rides.
  struct Finish {
    Seconds time = 0;
    int rides = 0;
    int step = 0;
    int target = 0;
  };

  // `filter` may be null, and otherwise outlives this.
  Raptor(const Schedule& schedule, Time zero, const RideFilter* filter = nullptr);

  // Starts a range search (rRAPTOR): runs in one direction, with no targets, these `max_rides` and
  // ever earlier starts. Each run prunes by the arrivals of those before it.
  void BeginRange(int max_rides);

  // `days` must hold every event between the request's start and finish, and outlive the result.
  // Each finish has more rides and a better time than the one before. They last until the next run.
  std::span<const Finish> Run(const ServiceDays& days, const Request& request);

  // Whether the last run ended with no stop marked, rather than at a limit.
  bool ran_dry() const { return enterable_count_ == 0; }

  // Saves the last run's times for Request::retraces. Its results cannot be read afterwards.
  void RememberRun() { std::swap(states_, remembered_); }

  // The best time off a vehicle at a stop, in the last run or all of its range; or else kNever.
  Seconds ExitAt(StopIndex stop) const {
    const StateIndex state = StateOf(stop, layers_ - 1);
    return range_levels_ > 0 ? range_exits_[(state.value() + 1) * range_levels_ - 1]
                             : states_[state].exit;
  }

  // The best time at a stop after a change, in the last run; or else kNever.
  Seconds ReadyAt(StopIndex stop) const { return states_[StateOf(stop, layers_ - 1)].ready; }

  // These three read the last run. RidesTo gives the fewest rides that achieve ExitAt.
  int RidesTo(StopIndex stop) const { return states_[StateOf(stop, layers_ - 1)].exit_round; }
  Journey Trace(const Finish& finish) const;
  std::optional<Journey> TraceToStop(StopIndex stop) const;

 private:
  using StateIndex = Index<struct StateTag>;  // A stop in a layer.

  // One ride, with a parent pointer. Immutable, so later rounds cannot corrupt an earlier journey.
  struct Step {
    RunPlace place;
    int entry_position = 0;
    int exit_position = 0;
    int previous = 0;     // An index in `steps_`, or ~i for source i.
    bool seated = false;  // Entered from the previous step without getting off.
  };

  static constexpr int16_t kLastRound = std::numeric_limits<int16_t>::max();

  struct StopState {
    Seconds exit = kNever;  // The best time off a vehicle here.
    // The best time here after a change, or a bound. Being on board here no sooner is of no use.
    Seconds ready = kNever;
    Seconds enter_from = kNever;      // As `ready`, but only in the round after it improved.
    int16_t last_round = kLastRound;  // In which being on board here is of use.
    int16_t exit_round = 0;           // 0 until there is an exit.
  };

  // The steps behind a state's two times. They are left over from earlier runs until those are set.
  struct StateSteps {
    int exit = 0;
    int ready = 0;
  };

  // A ride on a run of the guide's, from one position to another.
  struct FlatRide {
    FlatRunIndex run;
    uint16_t from;
    uint16_t to;
  };

  // The first and the last marked call of a pattern: their positions, times Sign().
  struct Marks {
    int first = kNever;
    int last = -kNever;
  };

  StateIndex StateOf(StopIndex stop, int layer) const {
    return StateIndex(layer * stop_count_ + stop.value());
  }
  int LayerOf(StateIndex state) const {
    return layers_ == 1 ? 0 : static_cast<int>(state.value() / stop_count_);
  }
  StopIndex StopOf(StateIndex state) const {
    return StopIndex(state.value() - LayerOf(state) * stop_count_);
  }
  int LayerAfter(int layer, StopIndex stop) const {
    return layers_ == 1 ? 0 : filter_->ViasAfter(layer, stop, request_.direction);
  }
  bool Allows(const RunPlace& place) const {
    return filter_ == nullptr || filter_->AllowsRun(*place.day, place.convoy->start(place.run));
  }

  template <Direction kDirection>
  void ScanPattern(const ServiceDays& days, PatternIndex pattern);
  template <Direction kDirection>
  void ScanStrays(const ServiceDays& days);
  template <Direction kDirection>
  void ScanConvoy(const ServiceDay& day, const Convoy& convoy, Marks marks);
  template <Direction kDirection>
  void ScanFilteredConvoy(const ServiceDay& day, const Convoy& convoy, int first_position);
  template <Direction kDirection>
  void TryExit(Step& held, int position, StateIndex state, Seconds offset);
  template <Direction kDirection>
  void TryEntry(Step& held, int position, StateIndex state, Seconds offset);
  template <Direction kDirection>
  void ScanRound(const ServiceDays& days);

  // The same round on the guide's runs, in flat_round.cc.
  bool MayScanFlatRuns() const;
  void ScanFlatRound(const ServiceDays& days);
  void BoardFlatRuns(StateIndex index);
  void RideFlatRun(FlatRide ride);

  // Seat links: a later run may continue as a trip that the earliest does not, so all are tried.
  void EnterLinkedRuns(RunPlace place, int position, StateIndex state);
  void ReachEndOfRun(Step step, int layer);
  void StaySeated(const ServiceDays& days);
  void RideSeated(const RunPlace& place, int previous, int layer);

  Seconds Progress(const RunPlace& place, std::span<const Seconds> times) const {
    return Sign(request_.direction) *
           (static_cast<Seconds>(place.day->start - zero_) + times[place.run]);
  }

  void ResetStates();
  void AimStates();
  void PrefetchPatterns(const ServiceDay& day, std::span<const PatternIndex> next) const;
  bool BeatsRange(StateIndex state, Seconds time);
  std::span<const StateIndex> enterable() const { return {enterable_.data(), enterable_count_}; }
  std::span<const PatternIndex> QueuePatterns();
  template <bool kKeepsSteps>
  void RelaxChanges();
  // Whether riding on from a stop is of no use, if one could enter there. Then a bound says so, or
  // whoever was ready there sooner has done it in an earlier round.
  bool IsPastUse(const StopState& state, Seconds time) const {
    return ((std::min(state.ready - 1, bound_) - time) | (state.last_round - round_)) < 0 &&
           state.enter_from == kNever;
  }
  void NoteExit(StateIndex index, Seconds time) {
    StopState& state = states_[index];
    exited_[exited_count_] = index;
    exited_count_ += state.exit_round < round_ ? 1 : 0;
    state.exit = time;
    state.exit_round = static_cast<int16_t>(round_);
  }
  void ReachStop(StateIndex index, Seconds time, const Step& step);
  void ReachTarget(int target, Step step);
  Journey TraceSteps(int last_step, const Access& target) const;

  const Schedule& schedule_;
  const Time zero_;
  const RideFilter* const filter_;
  const size_t stop_count_;
  const int layers_;
  Request request_;
  int round_ = 0;
  Seconds bound_ = 0;  // Nothing later than this can improve the result.

  IndexedVector<StateIndex, StopState> states_;
  IndexedVector<StateIndex, StopState> remembered_;
  IndexedVector<StateIndex, StateSteps> state_steps_;
  IndexedVector<StateIndex, int> targets_;  // Which of the request's, or -1.
  IndexedVector<PatternIndex, Marks> marks_;
  std::vector<PatternIndex> queued_patterns_;  // Preallocated, like the next.
  std::vector<StateIndex> enterable_;          // RAPTOR's marked stops.
  size_t enterable_count_ = 0;
  std::vector<StateIndex> exited_;  // Preallocated too.
  size_t exited_count_ = 0;
  // For each of the guide's runs: the first position at which it, or one ahead of it, was boarded.
  std::vector<uint16_t> boarded_;
  std::vector<FlatRide> flat_rides_;
  std::vector<StrayVisits::Visit> stray_visits_;
  // The runs with seat links whose last call has been reached, and in which layer.
  absl::flat_hash_set<std::tuple<const ServiceDay*, StartIndex, int>> ended_runs_;
  std::vector<std::pair<int, int>> steps_to_continue_;  // Each with its layer.
  std::vector<Step> steps_;
  std::vector<Finish> finishes_;

  // For each state, the range's best exit within 1, 2, ... rides. With no limit, just the best.
  std::vector<Seconds> range_exits_;
  size_t range_levels_ = 0;
};

}  // namespace hubline

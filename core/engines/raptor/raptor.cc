#include "core/engines/raptor/raptor.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <ranges>

namespace hubline {
namespace {

constexpr int kNoRun = -1;
constexpr int kNotQueued = std::numeric_limits<int>::max();

// RAPTOR's "earliest trip": the first run, in the search's direction, that can be entered at
// `ready` and comes before `held`, the run being ridden. Times are on the service day's clock.
template <Direction kDirection>
int EarlierRun(std::span<const Seconds> times, Seconds ready, int held) {
  if constexpr (kDirection == Direction::kForward) {
    const int end = held == kNoRun ? static_cast<int>(times.size()) : held;
    if (end == 0 || times[end - 1] < ready) return kNoRun;
    if (end == 1 || times[end - 2] < ready) return end - 1;
    return CountBelow(times.first(end - 1), ready);
  } else {
    const int begin = held + 1;
    if (begin == std::ssize(times) || times[begin] > ready) return kNoRun;
    return begin + CountBelow(times.subspan(begin), ready + 1) - 1;
  }
}

bool ComesBefore(int run, int other, Direction direction) {
  return run != kNoRun && (other == kNoRun || Sign(direction) * (run - other) < 0);
}

constexpr bool CanEnter(const PatternCall& call, Direction direction) {
  return direction == Direction::kForward ? call.can_board : call.can_alight;
}
constexpr bool CanExit(const PatternCall& call, Direction direction) {
  return CanEnter(call, Opposite(direction));
}

}  // namespace

Raptor::Raptor(const Schedule& schedule, Time zero, const RideFilter* filter)
    : schedule_(schedule),
      zero_(zero),
      filter_(filter),
      stop_count_(schedule.stop_count()),
      layers_(filter == nullptr ? 1 : filter->via_count() + 1),
      first_positions_(schedule.patterns().size(), kNotQueued),
      queued_patterns_(schedule.patterns().size() + 1),
      enterable_(layers_ * stop_count_ + 1) {}

void Raptor::BeginRange(int max_rides) {
  range_levels_ = max_rides > kHighestMaxTransfers + 1 ? 1 : max_rides;
  range_exits_.assign(layers_ * stop_count_ * range_levels_, kNever);
}

std::span<const Raptor::Finish> Raptor::Run(const ServiceDays& days, const Request& request) {
  request_ = request;
  bound_ = request.finish_by;
  ResetStates();
  steps_.clear();
  finishes_.clear();
  ended_runs_.clear();
  enterable_count_ = 0;

  for (int i = 0; i < std::ssize(request.targets); ++i) {
    states_[StateOf(request.targets[i].stop, layers_ - 1)].target = i;
  }
  // Sources leave `ready` unset, so that a journey may come back to one: `leave_by` binds only the
  // first ride, so being there at the start does not dominate being there later.
  for (int i = 0; i < std::ssize(request.sources); ++i) {
    const Access& source = request.sources[i];
    const StateIndex state = StateOf(source.stop, 0);
    states_[state].enter_from = request.start + source.walk;
    states_[state].ready_step = ~i;
    enterable_[enterable_count_++] = state;
  }

  for (round_ = 1; round_ <= request.max_rides && enterable_count_ > 0; ++round_) {
    if (request.interrupt != nullptr && IsInterrupted(*request.interrupt)) break;
    if (enterable_count_ > request.most_stops) break;
    if (request.direction == Direction::kForward) {
      ScanRound<Direction::kForward>(days);
    } else {
      ScanRound<Direction::kBackward>(days);
    }
    RelaxChanges();
  }
  return finishes_;
}

void Raptor::ResetStates() {
  states_.Assign(layers_ * stop_count_, {});
  if (!request_.retraces || layers_ > 1) return;
  // Seed each stop with the latest time that the remembered run allows. That run pruned all times
  // from its finish on, so they count as reachable at the finish.
  const Seconds finish = -request_.start;
  for (const StateIndex state : states_.indices()) {
    states_[state].exit = 1 - std::min(remembered_[state].ready, finish);
    states_[state].ready = 1 - std::min(remembered_[state].exit, finish);
  }
}

template <Direction kDirection>
void Raptor::ScanRound(const ServiceDays& days) {
  for (const PatternIndex pattern : QueuePatterns()) ScanPattern<kDirection>(days, pattern);
  ScanStrays<kDirection>(days);
  StaySeated(days);
}

// Queues the patterns (RAPTOR's routes) that serve a marked stop. Branch-free, like RelaxChanges:
// each item is always written, and the count advances only if it is wanted.
std::span<const PatternIndex> Raptor::QueuePatterns() {
  const Direction direction = request_.direction;
  const int sign = Sign(direction);
  size_t count = 0;
  for (const StateIndex state : enterable()) {
    for (const PatternVisit visit : schedule_.Visits(StopOf(state), direction)) {
      int& first = first_positions_[visit.pattern];
      queued_patterns_[count] = visit.pattern;
      count += first == kNotQueued ? 1 : 0;
      first = std::min(first, sign * visit.position);
    }
  }
  return std::span(queued_patterns_).first(count);
}

template <Direction kDirection>
void Raptor::ScanPattern(const ServiceDays& days, PatternIndex pattern) {
  const int first_position =
      Sign(kDirection) * std::exchange(first_positions_[pattern], kNotQueued);
  const auto scan_day = [&](const ServiceDay& day) {
    for (const Convoy& convoy : day.patterns[pattern]->convoys) {
      ScanConvoy<kDirection>(day, convoy, first_position);
    }
  };
  // Nearest day first, so that the others rarely improve anything.
  for (size_t i = 0; i < days.size(); ++i) {
    scan_day(*days[kDirection == Direction::kForward ? i : days.size() - 1 - i]);
  }
}

template <Direction kDirection>
void Raptor::ScanStrays(const ServiceDays& days) {
  for (const auto& day : days) {
    if (!day->stray_visits) continue;
    stray_visits_.clear();
    for (const StateIndex state : enterable()) {
      std::ranges::copy(day->stray_visits->At(StopOf(state), kDirection),
                        std::back_inserter(stray_visits_));
    }
    std::ranges::sort(stray_visits_, {}, [](const StrayVisits::Visit& visit) {
      return std::pair(visit.convoy->start(0), Sign(kDirection) * visit.position);
    });
    const Convoy* scanned = nullptr;
    for (const StrayVisits::Visit& visit : stray_visits_) {
      if (std::exchange(scanned, visit.convoy) == visit.convoy) continue;
      ScanConvoy<kDirection>(*day, *visit.convoy, visit.position);
    }
  }
}

template <Direction kDirection>
void Raptor::ScanConvoy(const ServiceDay& day, const Convoy& convoy, int first_position) {
  constexpr int kSign = Sign(kDirection);
  const auto offset = static_cast<Seconds>(day.start - zero_);
  const Seconds first = kSign * (offset + convoy.first_time());
  const Seconds last = kSign * (offset + convoy.last_time());
  if (std::max(first, last) < request_.start || std::min(first, last) > bound_) return;

  if (filter_ != nullptr) return ScanFilteredConvoy<kDirection>(day, convoy, first_position);

  // The hot loop. Most calls improve nothing, so alighting and boarding each get one cheap test on
  // these locals, and TryExit and TryEntry run only if it passes.
  const PatternCall* const calls = convoy.calls().data();
  const StopState* const states = &states_[StateIndex(0)];
  const Seconds* entry_times = convoy.EntryTimes(first_position, kDirection).data();
  const int runs = convoy.size();
  const ptrdiff_t to_exit_times = -kSign * runs;
  const int end = convoy.LastPosition(kDirection);
  const bool tries_all = schedule_.has_seat_links() && round_ == 1;
  Step held{.place = {&day, &convoy, kNoRun}};
  int run = kNoRun;
  int rival = kSign > 0 ? runs - 1 : 0;  // The run to try: the one before the held one.
  for (int position = first_position;; position += kSign, entry_times += 2 * kSign * runs) {
    const PatternCall call = calls[position];
    const StateIndex index(call.stop.value());
    const StopState& state = states[index.value()];
    if (run != kNoRun) {
      const Seconds time = kSign * (offset + entry_times[to_exit_times + run]);
      if (((time - std::min(state.exit, bound_ + 1)) | ~state.target) < 0 &&
          CanExit(call, kDirection)) {
        TryExit<kDirection>(held, position, index, offset);
      }
    }
    if (position == end) return;
    if ((kSign * (offset + entry_times[rival]) >= state.enter_from || tries_all) &&
        CanEnter(call, kDirection)) [[unlikely]] {
      TryEntry<kDirection>(held, position, index, offset);
      run = held.place.run;
      if (run != kNoRun) rival = std::clamp(run - kSign, 0, runs - 1);
    }
  }
}

// ScanConvoy under restrictions. It rides one run in each via layer.
template <Direction kDirection>
void Raptor::ScanFilteredConvoy(const ServiceDay& day, const Convoy& convoy, int first_position) {
  const auto allowed = [&](int run) { return Allows({&day, &convoy, run}); };
  if (std::ranges::none_of(std::views::iota(0, convoy.size()), allowed)) return;

  const auto offset = static_cast<Seconds>(day.start - zero_);
  const int end = convoy.LastPosition(kDirection) + Sign(kDirection);
  std::array<Step, kMostVias + 1> held;
  held.fill({.place = {&day, &convoy, kNoRun}});
  for (int position = first_position; position != end; position += Sign(kDirection)) {
    const PatternCall& call = convoy.calls()[position];
    for (int layer = 0; layer + 1 < layers_; ++layer) {
      Step& next = held[LayerAfter(layer, call.stop)];
      if (&next == &held[layer]) continue;
      if (ComesBefore(held[layer].place.run, next.place.run, kDirection)) next = held[layer];
      held[layer].place.run = kNoRun;
    }
    if (!filter_->AllowsStop(call.stop)) continue;
    for (int layer = 0; layer < layers_ && CanExit(call, kDirection); ++layer) {
      TryExit<kDirection>(held[layer], position, StateOf(call.stop, layer), offset);
    }
    for (int layer = 0; layer < layers_ && CanEnter(call, kDirection); ++layer) {
      TryEntry<kDirection>(held[LayerAfter(layer, call.stop)], position, StateOf(call.stop, layer),
                           offset);
    }
  }
}

[[gnu::always_inline]] inline void Raptor::ReachStop(StateIndex index, Seconds time,
                                                     const Step& step) {
  if (range_levels_ > 0 && !BeatsRange(index, time)) return;
  StopState& state = states_[index];
  if (state.exit_round < round_) exited_.push_back(index);
  state.exit = time;
  state.exit_round = round_;
  if (!request_.keeps_steps) return;
  state.exit_step = static_cast<int>(steps_.size());
  steps_.push_back(step);
}

// Here and in TryEntry, `offset` converts service-day times to the search's.
template <Direction kDirection>
[[gnu::always_inline]] inline void Raptor::TryExit(Step& held, int position, StateIndex state,
                                                   Seconds offset) {
  const RunPlace& place = held.place;
  if (place.run == kNoRun) return;
  const Seconds time =
      Sign(kDirection) * (offset + place.convoy->ExitTimes(position, kDirection)[place.run]);
  if (time > bound_) return;
  held.exit_position = position;
  if (time < states_[state].exit) ReachStop(state, time, held);
  if (states_[state].target >= 0) ReachTarget(states_[state].target, held);
}

template <Direction kDirection>
[[gnu::always_inline]] inline void Raptor::TryEntry(Step& held, int position, StateIndex state,
                                                    Seconds offset) {
  constexpr int kSign = Sign(kDirection);
  const Seconds ready = states_[state].enter_from;
  if (ready > bound_) return;
  RunPlace place = held.place;
  const std::span<const Seconds> times = place.convoy->EntryTimes(position, kDirection);
  place.run = EarlierRun<kDirection>(times, kSign * ready - offset, held.place.run);
  // After the first round, a run no earlier than the held one has been entered already.
  if (schedule_.has_seat_links() && (place.run != kNoRun || round_ == 1)) {
    EnterLinkedRuns(place, position, state);
  }
  if (place.run == kNoRun) return;
  while (!Allows(place)) {
    place.run += kSign;
    if (place.run == held.place.run || place.run < 0 || place.run == std::ssize(times)) return;
  }
  const Seconds wait = kSign * (offset + times[place.run]) - ready;
  if (round_ == 1 && request_.start + wait > request_.leave_by) return;
  held.place = place;
  held.entry_position = position;
  held.previous = states_[state].ready_step;
}

void Raptor::EnterLinkedRuns(RunPlace place, int position, StateIndex state) {
  const Direction direction = request_.direction;
  const Convoy& convoy = *place.convoy;
  int layer = LayerOf(state);
  const int end = convoy.LastPosition(direction) + Sign(direction);
  for (int next = position; layer + 1 < layers_ && next != end; next += Sign(direction)) {
    layer = LayerAfter(layer, convoy.calls()[next].stop);
  }

  const StopState& from = states_[state];
  const std::span<const Seconds> times = convoy.EntryTimes(position, direction);
  const Seconds ready =
      Sign(direction) * from.enter_from - static_cast<Seconds>(place.day->start - zero_);
  place.run = direction == Direction::kForward
                  ? EarlierRun<Direction::kForward>(times, ready, kNoRun)
                  : EarlierRun<Direction::kBackward>(times, ready, kNoRun);
  for (; place.run >= 0 && place.run < convoy.size(); place.run += Sign(direction)) {
    const Seconds time = Progress(place, times);
    if (time > bound_) return;
    if (round_ == 1 && request_.start + time - from.enter_from > request_.leave_by) return;
    if (!Allows(place)) continue;
    ReachEndOfRun({.place = place, .entry_position = position, .previous = from.ready_step}, layer);
  }
}

// Queues a run's seat links. Only the first round to reach its last call counts, since later ones
// would be on the same vehicle with more rides.
void Raptor::ReachEndOfRun(Step step, int layer) {
  const StartIndex start = step.place.convoy->start(step.place.run);
  if (schedule_.Continuations(start, request_.direction).empty()) return;
  if (!ended_runs_.emplace(step.place.day, start, layer).second) return;
  step.exit_position = step.place.convoy->LastPosition(request_.direction);
  steps_to_continue_.emplace_back(static_cast<int>(steps_.size()), layer);
  steps_.push_back(step);
}

void Raptor::StaySeated(const ServiceDays& days) {
  while (!steps_to_continue_.empty()) {
    const auto [step, layer] = steps_to_continue_.back();
    steps_to_continue_.pop_back();
    for (const RunPlace& next :
         SeatedRuns(schedule_, days, steps_[step].place, request_.direction)) {
      if (Allows(next)) RideSeated(next, step, layer);
    }
  }
}

void Raptor::RideSeated(const RunPlace& place, int previous, int layer) {
  const Direction direction = request_.direction;
  const Convoy& convoy = *place.convoy;
  const int first = convoy.FirstPosition(direction);
  layer = LayerAfter(layer, convoy.calls()[first].stop);
  Step step{place, first, first, previous, /*seated=*/true};
  while (step.exit_position != convoy.LastPosition(direction)) {
    step.exit_position += Sign(direction);
    const Seconds time = Progress(place, convoy.ExitTimes(step.exit_position, direction));
    if (time > bound_) return;
    const PatternCall& call = convoy.calls()[step.exit_position];
    layer = LayerAfter(layer, call.stop);
    if (!CanExit(call, direction) || (filter_ != nullptr && !filter_->AllowsStop(call.stop)))
      continue;
    const StateIndex state = StateOf(call.stop, layer);
    if (time < states_[state].exit) ReachStop(state, time, step);
    if (states_[state].target >= 0) ReachTarget(states_[state].target, step);
  }
  ReachEndOfRun(step, layer);
}

bool Raptor::BeatsRange(StateIndex state, Seconds time) {
  const std::span<Seconds> exits = std::span(range_exits_)
                                       .subspan(state.value() * range_levels_, range_levels_)
                                       .subspan(std::min<size_t>(round_, range_levels_) - 1);
  if (time >= exits.front()) return false;
  for (Seconds& exit : exits) exit = std::min(exit, time);
  return true;
}

void Raptor::ReachTarget(int target, Step step) {
  // If this run arrives before `finish_from`, try the convoy's later runs. They can be boarded at
  // the same stop, unless this one was entered by staying seated.
  const std::span<const Seconds> times =
      step.place.convoy->ExitTimes(step.exit_position, request_.direction);
  int& run = step.place.run;
  for (; run >= 0 && run < std::ssize(times); run += Sign(request_.direction)) {
    const Seconds time = Progress(step.place, times) + request_.targets[target].walk;
    if (time < request_.finish_from) {
      if (step.seated) return;
      continue;
    }
    if (time > bound_) return;
    if (!Allows(step.place)) continue;
    if (!finishes_.empty() && finishes_.back().rides == round_) finishes_.pop_back();
    finishes_.push_back({time, round_, static_cast<int>(steps_.size()), target});
    steps_.push_back(step);
    bound_ = time - 1;
    return;
  }
}

void Raptor::RelaxChanges() {
  for (const StateIndex state : enterable()) states_[state].enter_from = kNever;
  const Seconds margin = filter_ == nullptr ? 0 : filter_->change_margin();
  const StopLinks& changes = filter_ == nullptr ? schedule_.changes() : filter_->changes();
  const Seconds too_late = bound_ + 1;
  StateIndex* const enterable = enterable_.data();
  size_t count = 0;
  for (const StateIndex exited : exited_) {
    const Seconds time = states_[exited].exit + margin;
    const int step = states_[exited].exit_step;
    const uint32_t layer_start = StateOf(StopIndex(0), LayerOf(exited)).value();
    for (const Link change : changes.At(StopOf(exited), request_.direction)) {
      const StateIndex state(layer_start + change.stop.value());
      StopState& to = states_[state];
      const Seconds ready = time + change.time;
      const int better = (ready - std::min(to.ready, too_late)) >> 31;  // All bits, or none.
      enterable[count] = state;
      count += better & (to.enter_from == kNever ? 1 : 0);
      to.ready ^= (to.ready ^ ready) & better;
      to.enter_from ^= (to.enter_from ^ ready) & better;
      to.ready_step ^= (to.ready_step ^ step) & better;
    }
  }
  enterable_count_ = count;
  exited_.clear();
}

Journey Raptor::Trace(const Finish& finish) const {
  return TraceSteps(finish.step, request_.targets[finish.target]);
}

std::optional<Journey> Raptor::TraceToStop(StopIndex stop) const {
  const int step = states_[StateOf(stop, layers_ - 1)].exit_step;
  if (step < 0) return std::nullopt;
  return TraceSteps(step, {stop, 0, schedule_.routing_stops().PlatformOf(stop)});
}

Journey Raptor::TraceSteps(int last_step, const Access& target) const {
  std::vector<Ride> rides;
  int index = last_step;
  bool seated = false;
  for (; index >= 0; index = steps_[index].previous) {
    const Step& step = steps_[index];
    rides.push_back(RideOf(step.place, step.entry_position, step.exit_position));
    // `stays_seated` belongs to the later of the two rides, whichever way the search ran.
    rides.back().stays_seated = request_.direction == Direction::kForward ? step.seated : seated;
    seated = step.seated;
  }
  const Access& source = request_.sources[~index];
  if (request_.direction == Direction::kBackward)
    return JoinRides(target, std::move(rides), source);
  std::ranges::reverse(rides);
  return JoinRides(source, std::move(rides), target);
}

}  // namespace hubline

#include "core/engines/raptor/raptor.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <ranges>

namespace hubline {
namespace {

constexpr int kNoRun = -1;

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
      state_steps_(layers_ * stop_count_),
      targets_(layers_ * stop_count_, -1),
      marks_(schedule.patterns().size()),
      queued_patterns_(schedule.patterns().size() + 1),
      enterable_(layers_ * stop_count_ + 1),
      exited_(enterable_.size()) {}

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
    targets_[StateOf(request.targets[i].stop, layers_ - 1)] = i;
  }
  // Sources leave `ready` unset, so that a journey may come back to one: `leave_by` binds only the
  // first ride, so being there at the start does not dominate being there later.
  for (int i = 0; i < std::ssize(request.sources); ++i) {
    const Access& source = request.sources[i];
    const StateIndex state = StateOf(source.stop, 0);
    const Seconds time = request.start + source.walk;
    if (time >= states_[state].ready || states_[state].last_round < 1) continue;
    states_[state].enter_from = time;
    state_steps_[state].ready = ~i;
    enterable_[enterable_count_++] = state;
  }

  const bool is_flat = MayScanFlatRuns();
  if (is_flat) boarded_ = request.guide->runs->last_positions();
  const int max_rides = std::min(request.max_rides, kLastRound - 1);
  for (round_ = 1; round_ <= max_rides && enterable_count_ > 0; ++round_) {
    if (request.interrupt != nullptr && IsInterrupted(*request.interrupt)) break;
    if (enterable_count_ > request.most_stops) break;
    if (is_flat) {
      ScanFlatRound(request.guide->runs->days());
    } else if (request.direction == Direction::kForward) {
      ScanRound<Direction::kForward>(days);
    } else {
      ScanRound<Direction::kBackward>(days);
    }
    request.keeps_steps ? RelaxChanges<true>() : RelaxChanges<false>();
  }
  for (const Access& target : request.targets) targets_[StateOf(target.stop, layers_ - 1)] = -1;
  return finishes_;
}

void Raptor::ResetStates() {
  if (states_.empty()) states_.Assign(layers_ * stop_count_, {});
  if (request_.aim != nullptr) return AimStates();
  if (!request_.retraces || layers_ > 1)
    return std::fill(states_.begin(), states_.end(), StopState());
  // Seed each stop with the latest time that the remembered run allows. That run pruned all times
  // from its finish on, so they count as reachable at the finish.
  const Seconds finish = -request_.start;
  std::ranges::transform(remembered_, states_.begin(), [finish](const StopState& known) {
    return StopState{1 - std::min(known.ready, finish), 1 - std::min(known.exit, finish)};
  });
}

void Raptor::AimStates() {
  const Guide& guide = *request_.guide;
  const int rounds = std::min(request_.max_rides, kLastRound - 1) + 1;
  const uint8_t* const rides = request_.aim->fewest_rides.data();
  // With no ticks, any row will do, since it counts for nothing.
  const bool has_ticks = !request_.aim->last_ticks.empty();
  const uint8_t* const ticks = has_ticks ? request_.aim->last_ticks.data() : rides;
  const Seconds start = has_ticks ? static_cast<Seconds>(guide.start - zero_) : kNever;
  const Seconds tick = has_ticks ? guide.tick : 0;
  std::ranges::transform(guide.order->ordinals(), states_.begin(), [=](Ordinal stop) {
    return StopState{.ready = start + ticks[stop] * tick,
                     .last_round = static_cast<int16_t>(rounds - rides[stop])};
  });
}

// A pattern's times lie three pointers away, and in a large network each is a cache miss. So each
// of the next few patterns is fetched one pointer further.
void Raptor::PrefetchPatterns(const ServiceDay& day, std::span<const PatternIndex> next) const {
  if (next.size() < 4) return;
  __builtin_prefetch(day.patterns[next[3]].get());
  const auto* const heads = reinterpret_cast<const char*>(day.patterns[next[2]]->convoys.data());
  __builtin_prefetch(heads);
  __builtin_prefetch(heads + 64);
  const Direction direction = request_.direction;
  const int position = Sign(direction) * marks_[next[1]].first;
  for (const Convoy& convoy : day.patterns[next[1]]->convoys) {
    const std::span<const Seconds> times = convoy.EntryTimes(position, direction);
    __builtin_prefetch(&convoy.calls()[position]);
    __builtin_prefetch(&times[times.size() / 2]);
    __builtin_prefetch(&times[times.size() / 4]);
  }
}

template <Direction kDirection>
void Raptor::ScanRound(const ServiceDays& days) {
  for (std::span<const PatternIndex> queue = QueuePatterns(); !queue.empty();
       queue = queue.subspan(1)) {
    if (!days.empty()) PrefetchPatterns(*days.back(), queue);
    ScanPattern<kDirection>(days, queue.front());
  }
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
      Marks& marks = marks_[visit.pattern];
      queued_patterns_[count] = visit.pattern;
      count += marks.first == kNever ? 1 : 0;
      marks = {std::min(marks.first, sign * visit.position),
               std::max(marks.last, sign * visit.position)};
    }
  }
  return std::span(queued_patterns_).first(count);
}

template <Direction kDirection>
void Raptor::ScanPattern(const ServiceDays& days, PatternIndex pattern) {
  const Marks marks = std::exchange(marks_[pattern], {});
  const auto scan_day = [&](const ServiceDay& day) {
    for (const Convoy& convoy : day.patterns[pattern]->convoys) {
      ScanConvoy<kDirection>(day, convoy, marks);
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
      ScanConvoy<kDirection>(*day, *visit.convoy, {Sign(kDirection) * visit.position, kNever});
    }
  }
}

template <Direction kDirection>
void Raptor::ScanConvoy(const ServiceDay& day, const Convoy& convoy, Marks marks) {
  constexpr int kSign = Sign(kDirection);
  const int first_position = kSign * marks.first;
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
  const ptrdiff_t to_next_call = ptrdiff_t{kSign} * convoy.columns_for_a_call() * runs;
  const ptrdiff_t to_exit_times = ptrdiff_t{kSign} * runs - to_next_call;
  const int end = convoy.LastPosition(kDirection);
  const bool tries_all = schedule_.has_seat_links() && round_ == 1;
  Step held{.place = {&day, &convoy, kNoRun}};
  int run = kNoRun;
  int rival = 0;  // The run to try: the one before the held one.
  for (int position = first_position;; position += kSign, entry_times += to_next_call) {
    const PatternCall call = calls[position];
    const StateIndex index(call.stop.value());
    const StopState& state = states[index.value()];
    if (run != kNoRun) {
      __builtin_prefetch(entry_times + to_exit_times + run + 6 * to_next_call);
      const Seconds time = kSign * (offset + entry_times[to_exit_times + run]);
      if (((time - std::min(state.exit, bound_ + 1)) | ~targets_[index]) < 0 &&
          CanExit(call, kDirection)) {
        TryExit<kDirection>(held, position, index, offset);
      }
      if (IsPastUse(state, time) && CanEnter(call, kDirection)) run = held.place.run = kNoRun;
    }
    if (position == end || (run == kNoRun && kSign * position > marks.last)) return;
    if (state.enter_from != kNever && CanEnter(call, kDirection) &&
        (run == kNoRun || tries_all || kSign * (offset + entry_times[rival]) >= state.enter_from)) {
      TryEntry<kDirection>(held, position, index, offset);
      run = held.place.run;
      rival = std::clamp(run - kSign, 0, runs - 1);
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
  NoteExit(index, time);
  if (!request_.keeps_steps) return;
  state_steps_[index].exit = static_cast<int>(steps_.size());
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
  if (targets_[state] >= 0) ReachTarget(targets_[state], held);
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
  held.previous = state_steps_[state].ready;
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
    ReachEndOfRun(
        {.place = place, .entry_position = position, .previous = state_steps_[state].ready}, layer);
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
    if (targets_[state] >= 0) ReachTarget(targets_[state], step);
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

template <bool kKeepsSteps>
void Raptor::RelaxChanges() {
  for (const StateIndex state : enterable()) states_[state].enter_from = kNever;
  const Seconds margin = filter_ == nullptr ? 0 : filter_->change_margin();
  const StopLinks& changes = filter_ == nullptr ? schedule_.changes() : filter_->changes();
  const Seconds too_late = bound_ + 1;
  const int round = round_;
  StateIndex* const enterable = enterable_.data();
  size_t count = 0;
  for (const StateIndex exited : std::span(exited_).first(std::exchange(exited_count_, 0))) {
    const Seconds time = states_[exited].exit + margin;
    const int step = kKeepsSteps ? state_steps_[exited].exit : 0;
    const uint32_t layer_start = StateOf(StopIndex(0), LayerOf(exited)).value();
    for (const Link change : changes.At(StopOf(exited), request_.direction)) {
      const StateIndex state(layer_start + change.stop.value());
      StopState& to = states_[state];
      const Seconds ready = time + change.time;
      // All bits, or none.
      const int better = ((ready - std::min(to.ready, too_late)) & (round - to.last_round)) >> 31;
      enterable[count] = state;
      count += better & (to.enter_from == kNever ? 1 : 0);
      to.ready ^= (to.ready ^ ready) & better;
      to.enter_from ^= (to.enter_from ^ ready) & better;
      if constexpr (kKeepsSteps)
        state_steps_[state].ready ^= (state_steps_[state].ready ^ step) & better;
    }
  }
  enterable_count_ = count;
}

Journey Raptor::Trace(const Finish& finish) const {
  return TraceSteps(finish.step, request_.targets[finish.target]);
}

std::optional<Journey> Raptor::TraceToStop(StopIndex stop) const {
  const StateIndex state = StateOf(stop, layers_ - 1);
  if (states_[state].exit_round == 0 || !request_.keeps_steps) return std::nullopt;
  return TraceSteps(state_steps_[state].exit,
                    {stop, 0, schedule_.routing_stops().PlatformOf(stop)});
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

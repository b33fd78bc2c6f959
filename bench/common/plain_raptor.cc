#include "bench/common/plain_raptor.h"

#include <algorithm>
#include <utility>

namespace hubline {

PlainRaptor::PlainRaptor(const Timetable& timetable, Interval window)
    : changes_(timetable.schedule().changes()),
      window_(window),
      visits_(timetable.schedule().stop_count()),
      last_walk_(visits_.size(), kNever) {
  for (const auto& day : timetable.DaysTouching(window)) {
    for (const auto& runs : day->patterns) {
      for (const Convoy& convoy : runs->convoys) AddConvoy(*day, convoy);
    }
    for (const Convoy* stray : day->Strays()) AddConvoy(*day, *stray);
  }
  first_positions_.assign(lines_.size(), kNever);
}

void PlainRaptor::AddConvoy(const ServiceDay& day, const Convoy& convoy) {
  const auto offset = static_cast<Seconds>(day.start - window_.first);
  const auto length = static_cast<int>(convoy.calls().size());
  const int first = CountBelow(convoy.Arrivals(length - 1), -offset);
  const int end = CountBelow(convoy.Departures(0), static_cast<Seconds>(window_.last - day.start));
  if (first >= end) return;

  const auto line = static_cast<uint32_t>(lines_.size());
  lines_.push_back({static_cast<uint32_t>(calls_.size()), static_cast<uint32_t>(arrivals_.size()),
                    length, end - first});
  for (int position = 0; position < length; ++position) {
    const PatternCall& call = calls_.emplace_back(convoy.calls()[position]);
    if (call.can_board) visits_[call.stop].push_back({line, position});
    for (int run = first; run < end; ++run) {
      departures_.push_back(offset + convoy.Departures(position)[run]);
    }
  }
  for (int run = first; run < end; ++run) {
    for (int position = 0; position < length; ++position) {
      arrivals_.push_back(offset + convoy.Arrivals(position)[run]);
    }
  }
}

PlainRaptor::Arrivals PlainRaptor::Run(const Search& search) {
  Arrivals best;
  best.fill(kNever);
  bound_ = static_cast<Seconds>(window_.last - window_.first);
  for (auto* times : {&exit_, &ready_, &board_from_}) times->Assign(visits_.size(), kNever);
  marked_.clear();
  for (const Access& access : search.destinations) last_walk_[access.stop] = access.walk;
  for (const Access& access : search.origins) {
    ready_[access.stop] = board_from_[access.stop] =
        static_cast<Seconds>(search.time - window_.first) + access.walk;
    marked_.push_back(access.stop);
  }
  for (int round = 0; round < kRounds && !marked_.empty(); ++round) {
    QueueLines();
    for (const uint32_t line : queue_) {
      ScanLine(lines_[line], std::exchange(first_positions_[line], kNever), round, best);
    }
    RelaxChanges();
  }
  for (const Access& access : search.destinations) last_walk_[access.stop] = kNever;
  return best;
}

void PlainRaptor::QueueLines() {
  queue_.clear();
  for (const StopIndex stop : marked_) {
    for (const Visit visit : visits_[stop]) {
      int& first = first_positions_[visit.line];
      if (first == kNever) queue_.push_back(visit.line);
      first = std::min(first, visit.position);
    }
  }
}

void PlainRaptor::ScanLine(const Line& line, int first_position, int round, Arrivals& best) {
  const PatternCall* const calls = &calls_[line.first_call];
  const Seconds* const arrivals = &arrivals_[line.first_time];
  const Seconds* const departures = &departures_[line.first_time];
  const ptrdiff_t length = line.length;
  const ptrdiff_t runs = line.runs;
  ptrdiff_t run = runs;
  for (ptrdiff_t position = first_position; position < length; ++position) {
    const PatternCall call = calls[position];
    if (run < runs) {
      const Seconds arrival = arrivals[run * length + position];
      if (arrival < std::min(exit_[call.stop], bound_) && call.can_alight) {
        exit_[call.stop] = arrival;
        exited_.push_back(call.stop);
        if (arrival + last_walk_[call.stop] < bound_) {
          bound_ = arrival + last_walk_[call.stop];
          std::fill(best.begin() + round, best.end(), bound_);
        }
      }
    }
    const Seconds from = board_from_[call.stop];
    const Seconds* const times = departures + position * runs;
    if (from < bound_ && run > 0 && times[run - 1] >= from && call.can_board) {
      run = CountBelow({times, times + run}, from);
    }
  }
}

void PlainRaptor::RelaxChanges() {
  for (const StopIndex stop : marked_) board_from_[stop] = kNever;
  marked_.clear();
  for (const StopIndex stop : exited_) {
    for (const Link change : changes_.At(stop, Direction::kForward)) {
      const Seconds time = exit_[stop] + change.time;
      if (time >= std::min(ready_[change.stop], bound_)) continue;
      if (board_from_[change.stop] == kNever) marked_.push_back(change.stop);
      ready_[change.stop] = board_from_[change.stop] = time;
    }
  }
  exited_.clear();
}

}  // namespace hubline

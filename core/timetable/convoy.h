// Runs in the form that the engines read. Times are on their ServiceDay's clock.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/feed/direction.h"
#include "core/timetable/delays.h"
#include "core/timetable/live_run.h"

namespace hubline {

// One run.
struct Course {
  StartIndex start;
  std::vector<CallTimes> times;

  // Null if they are those of its pattern. Otherwise the run is a stray: it skips a call, uses
  // another platform, or is not in the schedule at all.
  std::shared_ptr<const std::vector<PatternCall>> own_calls;
};

// The stops and boarding rules that the engines see in `calls`. An added run may have no trip.
std::vector<PatternCall> RoutingCalls(const Schedule& schedule, const LiveCalls& calls,
                                      RouteIndex route, std::optional<TripIndex> trip);

std::vector<CallTimes> TimesOf(const LiveCalls& calls, Time day_start);

// Runs with the same calls of which none overtakes another, so that at every call both their
// arrivals and their departures are in order.
class Convoy {
 public:
  // `members` is in order and not empty. `pattern_calls` outlives this.
  Convoy(std::span<const Course* const> members, std::span<const PatternCall> pattern_calls);

  std::span<const PatternCall> calls() const { return calls_; }
  int size() const { return static_cast<int>(starts_.size()); }
  StartIndex start(int run) const { return starts_[run]; }
  std::optional<int> Find(StartIndex start) const;

  // Where a search in `direction` meets the runs, and where it leaves them.
  int FirstPosition(Direction direction) const {
    return direction == Direction::kForward ? 0 : static_cast<int>(calls_.size()) - 1;
  }
  int LastPosition(Direction direction) const { return FirstPosition(Opposite(direction)); }

  // One time for each run. They lie side by side: a call's arrivals, its departures, the next
  // call's. Where no run dwells anywhere, the two share a column, which halves what a scan reads.
  std::span<const Seconds> Arrivals(int position) const { return Column(columns_ * position); }
  std::span<const Seconds> Departures(int position) const {
    return Column(columns_ * (position + 1) - 1);
  }
  int columns_for_a_call() const { return columns_; }

  // The times at which a search in `direction` gets on and off.
  std::span<const Seconds> EntryTimes(int position, Direction direction) const {
    return direction == Direction::kForward ? Departures(position) : Arrivals(position);
  }
  std::span<const Seconds> ExitTimes(int position, Direction direction) const {
    return EntryTimes(position, Opposite(direction));
  }

  Seconds first_time() const { return first_time_; }
  Seconds last_time() const { return last_time_; }

 private:
  std::span<const Seconds> Column(int column) const {
    return {times_.data() + static_cast<size_t>(column) * starts_.size(), starts_.size()};
  }

  std::shared_ptr<const std::vector<PatternCall>> own_calls_;
  std::span<const PatternCall> calls_;
  std::vector<StartIndex> starts_;
  std::vector<Seconds> times_;
  int columns_ = 2;
  Seconds first_time_ = 0;
  Seconds last_time_ = 0;
};

// How many of `times`, which is not empty, are less than `limit`. It has no branch to mispredict.
inline int CountBelow(std::span<const Seconds> times, Seconds limit) {
  const Seconds* first = times.data();
  for (size_t size = times.size(); size > 1; size -= size / 2) {
    first += first[size / 2] < limit ? size / 2 : 0;
  }
  return static_cast<int>(first - times.data()) + (*first < limit ? 1 : 0);
}

// `members` all make `pattern_calls`, or are strays that all make the same calls.
std::vector<Convoy> FormConvoys(std::vector<Course> members,
                                std::span<const PatternCall> pattern_calls);

Convoy StrayConvoy(const Course& stray);

}  // namespace hubline

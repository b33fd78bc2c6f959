// Proves that no journey too long for the labels could change their answer. Such a journey must fit
// into a gap that the answer leaves, such as from the time asked to the arrival. Trim the gap to
// its first departure at the origin and its last arrival at the destination: if what is left is no
// longer than the labels' max_duration, none fits.
#include "core/engines/labels/proven_query.h"

#include <algorithm>
#include <limits>
#include <span>

namespace hubline {
namespace {

// The shortest wait from `from`, in `direction`, until a ride can be caught at `access`, capped at
// `most`.
Time LeastWait(const Schedule& schedule, const ServiceDay& day, const Access& access,
               Direction direction, Time from, Time most) {
  const Time ready = from + Sign(direction) * access.walk;
  const auto offer = [&](const Convoy& convoy, int position) {
    const std::span<const Seconds> times = convoy.EntryTimes(position, direction);
    const auto clock = static_cast<Seconds>(ready - day.start);
    const int run = direction == Direction::kForward ? CountBelow(times, clock)
                                                     : CountBelow(times, clock + 1) - 1;
    if (run < 0 || run == convoy.size()) return;
    most = std::min(most, Sign(direction) * (day.start + times[run] - ready));
  };
  for (const PatternVisit& visit : schedule.Visits(access.stop, direction)) {
    for (const Convoy& convoy : day.patterns[visit.pattern]->convoys) offer(convoy, visit.position);
  }
  if (!day.stray_visits) return most;
  for (const StrayVisits::Visit& visit : day.stray_visits->At(access.stop, direction)) {
    offer(*visit.convoy, visit.position);
  }
  return most;
}

class Prover {
 public:
  Prover(const Timetable& timetable, const StopLabels& labels, Interval fresh, const Search& search)
      : timetable_(timetable), labels_(labels), fresh_(fresh), search_(search) {}

  std::optional<HubJoins> Answer() const {
    std::optional<HubJoins> joins = QueryHeld(search_);
    if (!joins) return std::nullopt;
    const bool proven = search_.kind == QuestionKind::kProfile
                            ? ProvesProfile(*joins)
                            : !HasRoom(search_.Span(LatestRivalEnd(*joins)));
    return proven ? joins : std::nullopt;
  }

 private:
  // The answer among the journeys that the labels hold.
  std::optional<HubJoins> QueryHeld(Search search) const {
    const Seconds reach = search.reach;
    search.SetMaxDuration(labels_.max_duration());
    search.reach = std::min(search.reach, reach);
    return QueryLabels(labels_, fresh_, search);
  }

  Seconds FarEndOf(const HubJoin& join) const {
    return search_.FarEndOf({join.departure(), join.arrival()});
  }

  // The latest end at which a longer journey could win. At an equal end it needs fewer rides.
  Seconds LatestRivalEnd(const HubJoins& joins) const {
    if (joins.empty()) return search_.reach;
    const Seconds slack = IsPareto(search_.kind) ? search_.limits.pareto_slack : 0;
    const Seconds latest = std::min(search_.reach, FarEndOf(joins.front()) + slack);
    const bool rides_can_win =
        search_.rides_break_ties &&
        joins.back().transfers() >= search_.ride_bound.FewestEndingBy(latest);
    return rides_can_win ? latest : FarEndOf(joins.back()) - 1;
  }

  // A longer journey dominates none of a profile's. To be added, it must leave after one of them
  // and arrive before the next.
  bool ProvesProfile(const HubJoins& joins) const {
    Time from = search_.time;
    for (const HubJoin& join : joins) {
      if (HasRoom({from, join.arrival() - 1})) return false;
      from = join.departure() + 1;
    }
    if (from >= search_.until) return true;
    const Time last = std::min(search_.time + search_.reach, ArrivalAfterWindow() - 1);
    return !HasRoom({from, last}, search_.until);
  }

  // The arrival of the first journey that leaves after the window, if the labels know one.
  Time ArrivalAfterWindow() const {
    constexpr Time kNever = std::numeric_limits<Time>::max();
    const Search after = AfterWindow(search_);
    if (after.limits.search_horizon <= 0 || !fresh_.Contains(after.time)) return kNever;
    const std::optional<HubJoins> joins = QueryHeld(after);
    return joins && !joins->empty() ? joins->front().arrival() : kNever;
  }

  // Whether a journey too long for the labels may lie within `gap`, and depart before `until`.
  bool HasRoom(Interval gap, std::optional<Time> until = std::nullopt) const {
    const Time spare = gap.last - gap.first - labels_.max_duration();
    if (spare <= 0) return false;
    const Time before = WaitAtEnd(Direction::kForward, gap.first, spare);
    if (before == spare || (until && gap.first + before >= *until)) return false;
    return before + WaitAtEnd(Direction::kBackward, gap.last, spare - before) < spare;
  }

  // LeastWait, of all the stops of one end.
  Time WaitAtEnd(Direction direction, Time from, Time most) const {
    const Accesses& accesses = search_.Sources(direction);
    Seconds longest_walk = 0;
    for (const Access& access : accesses) longest_walk = std::max(longest_walk, access.walk);
    const Time to = from + Sign(direction) * (most + longest_walk);
    for (const auto& day : timetable_.DaysTouching({std::min(from, to), std::max(from, to)})) {
      for (const Access& access : accesses) {
        most = LeastWait(timetable_.schedule(), *day, access, direction, from, most);
      }
    }
    return most;
  }

  const Timetable& timetable_;
  const StopLabels& labels_;
  const Interval fresh_;
  const Search& search_;
};

}  // namespace

std::optional<HubJoins> QueryAndProve(const Timetable& timetable, const StopLabels& labels,
                                      Interval fresh, const Search& search) {
  if (search.limits.max_duration <= labels.max_duration()) {
    return QueryLabels(labels, fresh, search);
  }
  return Prover(timetable, labels, fresh, search).Answer();
}

}  // namespace hubline

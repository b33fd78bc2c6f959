#include "core/journey/search.h"

#include <algorithm>
#include <utility>

namespace hubline {
namespace {

std::optional<Journey> WalkAlone(const Schedule& schedule, const Question& question,
                                 const Search& search) {
  if (!question.restrictions.via.empty()) return std::nullopt;
  const Walking walking = question.WalkingAt(Direction::kForward);
  WalkFinder finder = schedule.walks().Finder(walking);
  const std::optional<DirectWalk> walk =
      schedule.walks().WalkBetween({question.origin, search.origins},
                                   {question.destination, search.destinations}, walking, finder);
  if (!walk) return std::nullopt;
  const Interval times = search.Span(walk->time);
  return Journey{walk->origin, walk->destination, times.first, times.last, {}};
}

bool MayWalkAlone(const Search& search) {
  return search.walk_alone && search.walk_alone->duration() <= search.limits.max_duration;
}

}  // namespace

void Search::SetMaxDuration(DurationLimit max_duration) {
  limits.max_duration = max_duration;
  reach = limits.search_horizon - 1 + max_duration;
  if (IsProfile(kind)) {
    const auto window = static_cast<Seconds>(until - time);
    reach = window == 0 ? -1 : std::min(reach, window - 1 + max_duration);
  } else if (MayWalkAlone(*this)) {
    // A ride that only draws level wins just where rides do not count, by leaving later.
    const Seconds walk = walk_alone->duration();
    reach = rides_break_ties || walk == 0 ? walk - 1 : walk;
  }
}

bool StaysInPlace(const Schedule& schedule, const Question& question) {
  return question.restrictions.via.empty() &&
         schedule.walks().ShareAStop(question.origin, question.destination);
}

Search PrepareSearch(const Schedule& schedule, const Question& question, bool rides_break_ties) {
  const auto accesses = [&](const Place& place, Direction end) {
    return schedule.walks().AccessesOf(place, end, question.WalkingAt(end));
  };
  Search search{.kind = question.kind,
                .origins = accesses(question.origin, Direction::kForward),
                .destinations = accesses(question.destination, Direction::kBackward),
                .time = question.time,
                .until = question.until,
                .limits = question.limits,
                .rides_break_ties = rides_break_ties || IsPareto(question.kind) ||
                                    question.kind == QuestionKind::kFullProfile,
                .filter = MakeFilter(schedule, question.restrictions)};
  if (!IsProfile(question.kind)) {
    search.walk_alone = WalkAlone(schedule, question, search);
  } else if (StaysInPlace(schedule, question)) {
    search.until = search.time;
  }
  search.SetMaxDuration(question.limits.max_duration);
  return search;
}

Search AfterWindow(Search profile) {
  const auto window = static_cast<Seconds>(profile.until - profile.time);
  profile.kind = QuestionKind::kEarliest;
  profile.time = profile.until;
  profile.limits.search_horizon -= window;
  profile.reach -= window;
  profile.ride_bound.reach -= window;
  return profile;
}

void AddWalkAlone(const Search& search, std::vector<Journey>& journeys) {
  if (!MayWalkAlone(search)) return;
  if (journeys.empty() ||
      (IsPareto(search.kind) && search.walk_alone->duration() <= search.FarEndOf(journeys.front()) +
                                                                     search.limits.pareto_slack)) {
    journeys.push_back(*search.walk_alone);
  }
}

Ride RideOf(const RunPlace& place, int position, int other_position) {
  const auto& [day, convoy, run] = place;
  const int board = std::min(position, other_position);
  const int alight = std::max(position, other_position);
  return {.run = {convoy->start(run), day->date},
          .board_position = board,
          .alight_position = alight,
          .departure = day->start + convoy->Departures(board)[run],
          .arrival = day->start + convoy->Arrivals(alight)[run],
          .from = convoy->calls()[board].stop,
          .to = convoy->calls()[alight].stop};
}

Journey JoinRides(const Access& origin, std::vector<Ride> rides, const Access& destination) {
  const Time departure = rides.front().departure - origin.walk;
  const Time arrival = rides.back().arrival + destination.walk;
  return {origin.platform, destination.platform, departure, arrival, std::move(rides)};
}

}  // namespace hubline

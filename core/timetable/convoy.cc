#include "core/timetable/convoy.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace hubline {
namespace {

bool NeverAhead(const Course& follower, const Course& leader) {
  return std::ranges::equal(follower.times, leader.times, [](CallTimes behind, CallTimes ahead) {
    return behind.arrival >= ahead.arrival && behind.departure >= ahead.departure;
  });
}

bool Dwells(const Course* run) {
  return std::ranges::any_of(run->times,
                             [](CallTimes times) { return times.arrival != times.departure; });
}

}  // namespace

std::vector<PatternCall> RoutingCalls(const Schedule& schedule, const LiveCalls& calls,
                                      RouteIndex route, std::optional<TripIndex> trip) {
  std::vector<PatternCall> routed;
  routed.reserve(calls.size());
  for (const LiveCall& call : calls) {
    routed.push_back({schedule.routing_stops().For(call.stop, route, trip),
                      !call.skipped && call.pickup != BoardingRule::kNone,
                      !call.skipped && call.drop_off != BoardingRule::kNone});
  }
  routed.front().can_alight = false;
  routed.back().can_board = false;
  return routed;
}

std::vector<CallTimes> TimesOf(const LiveCalls& calls, Time day_start) {
  std::vector<CallTimes> times;
  times.reserve(calls.size());
  for (const LiveCall& call : calls) {
    times.push_back({static_cast<Seconds>(call.arrival - day_start),
                     static_cast<Seconds>(call.departure - day_start)});
  }
  return times;
}

Convoy::Convoy(std::span<const Course* const> members, std::span<const PatternCall> pattern_calls)
    : own_calls_(members.front()->own_calls),
      calls_(own_calls_ ? std::span(*own_calls_) : pattern_calls),
      columns_(std::ranges::any_of(members, Dwells) ? 2 : 1),
      first_time_(members.front()->times.front().departure),
      last_time_(members.back()->times.back().arrival) {
  starts_.reserve(members.size());
  times_.reserve(columns_ * calls_.size() * members.size());
  for (const Course* member : members) starts_.push_back(member->start);
  for (size_t position = 0; position < calls_.size(); ++position) {
    for (const Course* member : members) times_.push_back(member->times[position].arrival);
    if (columns_ == 1) continue;
    for (const Course* member : members) times_.push_back(member->times[position].departure);
  }
}

std::optional<int> Convoy::Find(StartIndex start) const {
  const auto found = std::ranges::find(starts_, start);
  if (found == starts_.end()) return std::nullopt;
  return static_cast<int>(found - starts_.begin());
}

// Each run joins the first convoy that it can follow. That may not give the fewest convoys, but
// overtaking is rare enough.
std::vector<Convoy> FormConvoys(std::vector<Course> members,
                                std::span<const PatternCall> pattern_calls) {
  std::ranges::sort(members, {}, [](const Course& member) {
    return std::tuple(member.times.front().departure, member.times.back().arrival, member.start);
  });
  std::vector<std::vector<const Course*>> groups;
  for (const Course& member : members) {
    const auto group = std::ranges::find_if(
        groups, [&](const auto& leaders) { return NeverAhead(member, *leaders.back()); });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(&member);
  }
  std::vector<Convoy> convoys;
  convoys.reserve(groups.size());
  for (const auto& group : groups) convoys.emplace_back(group, pattern_calls);
  return convoys;
}

Convoy StrayConvoy(const Course& stray) { return {std::array{&stray}, {}}; }

}  // namespace hubline

#include "bench/common/workload.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "core/engines/graph/connections.h"
#include "core/engines/raptor/scan.h"
#include "core/text/printable.h"

namespace hubline {

RandomQuestions::RandomQuestions(const Timetable& timetable, Interval leaving, const Limits& limits)
    : leaving_(leaving), limits_(limits) {
  std::set<StopIndex> served;
  for (const Connection& hop : ConnectionsWithin(timetable, leaving).hops) {
    const RoutingStops& stops = timetable.schedule().routing_stops();
    served.insert({stops.PlatformOf(hop.from), stops.PlatformOf(hop.to)});
  }
  stops_.assign(served.begin(), served.end());
}

Question RandomQuestions::Next() {
  const size_t origin = random_() % stops_.size();
  const size_t destination = (origin + 1 + random_() % (stops_.size() - 1)) % stops_.size();
  const auto wait = static_cast<Time>(random_() % (leaving_.last - leaving_.first + 1));
  return {.origin = stops_[origin],
          .destination = stops_[destination],
          .time = leaving_.first + wait,
          .limits = limits_};
}

Question AsKind(Question question, QuestionKind kind) {
  question.kind = kind;
  question.until = question.time + 2 * kHour;
  return question;
}

Search WithoutEndWalks(const Schedule& schedule, const Question& question, bool rides_break_ties) {
  Search search = PrepareSearch(schedule, question, rides_break_ties);
  search.origins = {{std::get<StopIndex>(question.origin)}};
  search.destinations = {{std::get<StopIndex>(question.destination)}};
  if (search.walk_alone) {  // It would cut the search short.
    search.walk_alone.reset();
    search.reach = question.limits.search_horizon - 1 + question.limits.max_duration;
  }
  return search;
}

bool SameAnswer(const HubJoins& joins, const std::vector<Journey>& journeys, bool rides_count) {
  return std::ranges::equal(joins, journeys, [&](const HubJoin& join, const Journey& journey) {
    return join.departure() == journey.departure && join.arrival() == journey.arrival &&
           (!rides_count || join.transfers() + 1 == journey.boardings());
  });
}

bool ScanAgrees(const Question& question, const Answer& answer, bool rides_count) {
  const Search search = PrepareSearch(answer.timetable->schedule(), question, rides_count);
  const std::vector<Journey> scanned = FindByScan(*answer.timetable, search).journeys;
  const auto outcome = [&](const Journey& journey) {
    return std::tuple(journey.departure, journey.arrival, rides_count ? journey.boardings() : 0);
  };
  return std::ranges::equal(answer.journeys, scanned, {}, outcome, outcome);
}

absl::Status Disagreement(const Schedule& schedule, const Question& question) {
  return absl::InternalError(
      absl::StrCat("the engines disagree from ",
                   Quote(schedule.feed().stops[std::get<StopIndex>(question.origin)].id), " to ",
                   Quote(schedule.feed().stops[std::get<StopIndex>(question.destination)].id),
                   " at ", FormatTime(question.time, schedule.zone())));
}

std::vector<Delay> DelayAllRunning(const Timetable& timetable, Time time, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<Delay> delays;
  const auto delay_convoy = [&](const ServiceDay& day, const Convoy& convoy) {
    for (int run = 0; run < convoy.size(); ++run) {
      const Run name{convoy.start(run), day.date};
      const std::vector<CallTimes> times = timetable.ExpectedTimes(name);
      const auto next =
          std::ranges::upper_bound(times, time - day.start, {}, &CallTimes::departure);
      if (next == times.begin() || next == times.end()) continue;
      const auto seconds = static_cast<Seconds>(kMinute + random() % (9 * kMinute + 1));
      delays.push_back({name, {static_cast<int>(next - times.begin()), seconds}});
    }
  };
  for (const auto& day : timetable.DaysTouching({time, time})) {
    for (const auto& runs : day->patterns) {
      for (const Convoy& convoy : runs->convoys) delay_convoy(*day, convoy);
    }
  }
  return delays;
}

}  // namespace hubline

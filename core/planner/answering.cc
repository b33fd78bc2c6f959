#include "core/planner/answering.h"

#include <algorithm>
#include <utility>

#include "core/journey/lifting.h"

namespace hubline {
namespace {

bool IsServed(const Schedule& schedule, const Search& search, Direction direction) {
  return std::ranges::any_of(search.Sources(direction), [&](const Access& access) {
    return !schedule.Visits(access.stop, direction).empty();
  });
}

NoJourneyReason ExplainNoJourney(const Schedule& schedule, const Question& question,
                                 const Search& search) {
  const bool is_profile = IsProfile(question.kind);
  if (is_profile && StaysInPlace(schedule, question)) return NoJourneyReason::kSamePlace;
  if (!IsServed(schedule, search, Direction::kForward)) return NoJourneyReason::kOriginNotServed;
  if (!IsServed(schedule, search, Direction::kBackward)) {
    return NoJourneyReason::kDestinationNotServed;
  }
  const Interval asked = is_profile ? Interval{question.time, question.until - 1}
                                    : search.Span(question.limits.search_horizon - 1);
  const bool covered = LocalDate(asked.last, schedule.zone()) >= schedule.first_date() &&
                       LocalDate(asked.first, schedule.zone()) <= schedule.last_date();
  return covered ? NoJourneyReason::kNoneWithinLimits : NoJourneyReason::kDateNotCovered;
}

}  // namespace

std::optional<Answer> AnswerOn(EngineChooser engines, const Question& question,
                               const Search& search) {
  std::optional<Found> found =
      FindJourneys(search, [&](const Search& part) { return engines.Find(part); });
  if (!found) return std::nullopt;
  Answer answer{.journeys = std::move(found->journeys),
                .timetable = engines.version().timetable,
                .engine = engines.slowest_used(),
                .max_duration = found->max_duration};
  const Schedule& schedule = answer.timetable->schedule();
  const Walking walking = WalkingOf(question.walking, question.restrictions);
  for (Journey& journey : answer.journeys) {
    AddWalks(schedule, question.origin, question.destination, walking, journey);
  }
  if (!answer.journeys.empty()) return answer;
  answer.no_journey_reason = ExplainNoJourney(schedule, question, search);
  const auto name_nearest = [&](NoJourneyReason reason, const Place& place, Direction direction) {
    const auto* const point = std::get_if<Coordinates>(&place);
    if (point != nullptr && answer.no_journey_reason == reason)
      answer.nearest_stop = schedule.walks().NearestServed(*point, direction);
  };
  name_nearest(NoJourneyReason::kOriginNotServed, question.origin, Direction::kForward);
  name_nearest(NoJourneyReason::kDestinationNotServed, question.destination, Direction::kBackward);
  return answer;
}

}  // namespace hubline

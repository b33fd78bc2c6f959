#include "core/planner/answering.h"

#include <algorithm>
#include <utility>

#include "core/journey/lifting.h"
#include "core/listing/list_options.h"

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

void SayWhyEmpty(const Schedule& schedule, const Question& question, const Search& search,
                 Answer& answer) {
  answer.no_journey_reason = ExplainNoJourney(schedule, question, search);
  const auto name_nearest = [&](NoJourneyReason reason, const Place& place, Direction direction) {
    const auto* const point = std::get_if<Coordinates>(&place);
    if (point != nullptr && answer.no_journey_reason == reason)
      answer.nearest_stop = schedule.walks().NearestServed(*point, direction);
  };
  name_nearest(NoJourneyReason::kOriginNotServed, question.origin, Direction::kForward);
  name_nearest(NoJourneyReason::kDestinationNotServed, question.destination, Direction::kBackward);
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
  for (Journey& journey : answer.journeys) AddWalks(schedule, question, journey);
  if (answer.journeys.empty()) SayWhyEmpty(schedule, question, search, answer);
  return answer;
}

std::optional<ListAnswer> AnswerOn(EngineChooser engines, const ListQuestion& list,
                                   const Search& search) {
  const std::shared_ptr<const Timetable>& timetable = engines.version().timetable;
  std::optional<FoundOptions> found =
      ListOptions(*timetable, list, search, [&](const Search& part) { return engines.Find(part); });
  if (!found) return std::nullopt;
  ListAnswer listed{std::move(found->list),
                    {.timetable = timetable,
                     .engine = engines.slowest_used(),
                     .max_duration = found->max_duration}};
  if (listed.list.options.empty()) {
    SayWhyEmpty(timetable->schedule(), QuestionOfPage(list), search, listed.answer);
  }
  return listed;
}

}  // namespace hubline

#include "core/planner/answering.h"

#include <algorithm>
#include <utility>

#include "core/journey/full_profile.h"
#include "core/journey/lifting.h"
#include "core/labels/label_query.h"
#include "core/scan/scan.h"

namespace hubline {
namespace {

JourneysOrNothing AskLabels(const Version& version, const Search& search) {
  const std::optional<Interval> fresh = version.fresh.Around(search.time);
  if (!fresh) return std::nullopt;
  return version.labels->Answer(*version.timetable, *fresh, search);
}

// Labels know no restrictions. But restrictions only take journeys away, so where the best of all
// keep to them, those are the answer. Not so in a profile: a journey after the window, which the
// labels' answer does not show, may be barred and so let in one that it beat.
JourneysOrNothing AllowedJourneysFromLabels(const Version& version, const Search& search) {
  if (IsProfile(search.kind) || search.filter->via_count() > 0) return std::nullopt;
  JourneysOrNothing journeys = AskLabels(version, search);
  const auto allowed = [&](const Journey& journey) {
    return search.filter->Allows(*version.timetable, journey);
  };
  if (journeys && !std::ranges::all_of(*journeys, allowed)) return std::nullopt;
  return journeys;
}

// Where labels suit a search and are fresh for its first hours, yet give no answer, that is often
// because there is no journey. The scan is slow to find that out.
bool IsWorthCheckingFarEnd(const Version& version, const Search& search) {
  const std::optional<Interval> fresh = version.fresh.Around(search.time);
  if (search.filter || !fresh) return false;
  const StopLabels* labels = version.labels->swept();
  if (labels == nullptr || !LabelsSuit(search, labels->kind())) return false;
  return fresh->Contains(
      search.Span(std::min<Seconds>(search.limits.max_duration, labels->max_duration())));
}

std::vector<Journey> JourneysFromAnyEngine(const Version& version, const Search& search) {
  if (JourneysOrNothing journeys = JourneysFromLabels(version, search)) return *std::move(journeys);
  const Timetable& timetable = *version.timetable;
  if (IsWorthCheckingFarEnd(version, search) && FarEndIsCutOff(timetable, search)) return {};
  return Scan(timetable, search);
}

bool IsServed(const Schedule& schedule, const Search& search, Direction direction) {
  return std::ranges::any_of(search.Sources(direction), [&](const Access& access) {
    return !schedule.Visits(access.stop, direction).empty();
  });
}

NoJourneyReason ExplainNoJourney(const Schedule& schedule, const Question& question,
                                 const Search& search) {
  const bool is_profile = IsProfile(question.kind);
  if (is_profile && StaysInPlace(schedule, question)) {
    return NoJourneyReason::kSamePlace;
  }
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

Answer AnswerOf(Found found, Engine engine, const Version& version, const Question& question,
                const Search& search) {
  Answer answer{.journeys = std::move(found.journeys),
                .timetable = version.timetable,
                .engine = engine,
                .max_duration = found.max_duration};
  if (answer.journeys.empty()) {
    answer.no_journey_reason = ExplainNoJourney(version.timetable->schedule(), question, search);
  }
  return answer;
}

}  // namespace

JourneysOrNothing JourneysFromLabels(const Version& version, const Search& search) {
  if (search.filter) return AllowedJourneysFromLabels(version, search);
  if (search.kind != QuestionKind::kFullProfile) return AskLabels(version, search);
  // After an interrupt the scan takes over, and ends at once.
  return FullProfile(search, [&](const Search& part) {
    return IsInterrupted(part.interrupt) ? std::nullopt : AskLabels(version, part);
  });
}

std::optional<Answer> AnswerFromLabels(const Version& version, const Question& question,
                                       const Search& search) {
  std::optional<Found> found =
      FindJourneys(search, [&](const Search& part) { return JourneysFromLabels(version, part); });
  if (!found) return std::nullopt;
  return AnswerOf(*std::move(found), Engine::kLabels, version, question, search);
}

Answer AnswerWithScan(const Version& version, const Question& question, const Search& search) {
  std::optional<Found> found = FindJourneys(search, [&](const Search& part) {
    return std::optional(JourneysFromAnyEngine(version, part));
  });
  return AnswerOf(*std::move(found), Engine::kScan, version, question, search);
}

}  // namespace hubline

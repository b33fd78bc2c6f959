#include "bench/common/door_questions.h"

#include <cmath>
#include <random>
#include <utility>

#include "absl/strings/str_format.h"
#include "bench/common/figures.h"
#include "bench/common/workload.h"
#include "core/feed/geometry.h"

namespace hubline {
namespace {

Search SearchFor(const Timetable& timetable, const Question& question) {
  return PrepareSearch(timetable.schedule(), question, /*rides_break_ties=*/true);
}

std::optional<Coordinates> PointNear(const Feed& feed, const Place& stop, std::mt19937_64& random) {
  std::optional<Coordinates> point = feed.stops[std::get<StopIndex>(stop)].coordinates;
  if (!point) return std::nullopt;
  const auto degrees = [&] {
    return (static_cast<double>(random() % 301) - 150) / kMetersPerDegree;
  };
  point->latitude += degrees();
  point->longitude += degrees() / std::cos(point->latitude * kRadiansPerDegree);
  return point;
}

}  // namespace

absl::StatusOr<std::vector<Question>> DrawDoorQuestions(const Planner& planner, Interval window,
                                                        int count) {
  const Timetable& timetable = *planner.bare_timetable();
  const Feed& feed = planner.schedule().feed();
  RandomQuestions stops(timetable, window, planner.default_limits());
  PlainRaptor yardstick(timetable, window);
  std::mt19937_64 random(1);
  std::vector<Question> questions;
  for (int drawn = 0; stops.possible() && std::ssize(questions) < count && drawn < 100 * count;
       ++drawn) {
    Question question = stops.Next();
    const std::optional<Coordinates> origin = PointNear(feed, question.origin, random);
    const std::optional<Coordinates> destination = PointNear(feed, question.destination, random);
    if (!origin || !destination) continue;
    question.kind = QuestionKind::kPareto;
    question.origin = *origin;
    question.destination = *destination;
    question.time = window.first + static_cast<Time>(random() % (15 * kMinute));
    if (yardstick.Run(SearchFor(timetable, question)).back() != PlainRaptor::kNever) {
      questions.push_back(std::move(question));
    }
  }
  if (std::ssize(questions) == count) return questions;
  return absl::FailedPreconditionError("too few pairs of points have a journey at 08:00");
}

double TimeYardstick(const Timetable& timetable, Interval window,
                     const std::vector<Question>& questions) {
  PlainRaptor yardstick(timetable, window);
  std::vector<Search> searches;
  searches.reserve(questions.size());
  for (const Question& question : questions) searches.push_back(SearchFor(timetable, question));
  return MicrosecondsEach(searches,
                          [&](const Search& search) { return yardstick.Run(search).back(); });
}

absl::Status DoorJudge::Check(const Question& question, const Answer& answer) {
  const Search search = SearchFor(*answer.timetable, question);
  const PlainRaptor::Arrivals arrivals = yardstick_.Run(search);
  const Time last = std::min({window_.first + arrivals.back() + question.limits.pareto_slack,
                              window_.last - 1, question.time + search.reach});
  std::vector<std::pair<Time, int>> expected;
  for (int rides = PlainRaptor::kRounds; rides >= 1; --rides) {
    const Time arrival = window_.first + arrivals[rides - 1];
    if (arrival <= last && (rides == 1 || arrivals[rides - 1] < arrivals[rides - 2])) {
      expected.emplace_back(arrival, rides);
    }
  }
  std::vector<std::pair<Time, int>> given;
  for (const Journey& journey : answer.journeys) {
    if (!journey.rides.empty() && journey.arrival < window_.last) {
      given.emplace_back(journey.arrival, journey.boardings());
    }
  }
  decided_by_scan_ += given == expected ? 0 : 1;
  // The yardstick has no departure times, so the scan also checks a share of the others.
  const bool needs_scan = given != expected || question.time % 8 == 0;
  if (!needs_scan || ScanAgrees(question, answer, /*rides_count=*/true)) return absl::OkStatus();
  const auto& from = std::get<Coordinates>(question.origin);
  const auto& to = std::get<Coordinates>(question.destination);
  return absl::InternalError(absl::StrFormat(
      "the engines disagree from %.7f,%.7f to %.7f,%.7f at %s", from.latitude, from.longitude,
      to.latitude, to.longitude, FormatTime(question.time, answer.timetable->schedule().zone())));
}

}  // namespace hubline

#include <algorithm>

#include "bench/query/query_benches.h"
#include "core/base/status_macros.h"
#include "core/engines/raptor/scan.h"

namespace hubline {
namespace {

absl::Status CheckAnswers(const Planner& planner, Interval window,
                          const std::vector<Question>& questions, Figures& figures) {
  DoorJudge judge(*planner.timetable(), window);
  double from_labels = 0;
  double stops = 0;
  for (const Question& question : questions) {
    ASSIGN_OR_RETURN(const Answer answer, planner.Plan(question));
    RETURN_IF_ERROR(judge.Check(question, answer));
    from_labels += answer.engine == Engine::kLabels ? 1 : 0;
    stops += static_cast<double>(
        planner.schedule().walks().AccessesOf(question.origin, Direction::kForward).size());
  }
  const auto count = static_cast<double>(questions.size());
  figures.Add("questions", count, "pairs of points, leaving from 08:00 to 08:15");
  figures.Add("decided_by_scan", judge.decided_by_scan(), "all others equal the yardstick's");
  figures.Add("stops_an_end", stops / count, "within the default radius");
  figures.Add("from_labels", from_labels / count, "the share of the questions");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Figures> RunDoorBench(const BenchDay& day, const DoorOptions& options) {
  ASSIGN_OR_RETURN(const auto planner, Planner::Start(day.schedule, day.planner));
  const Interval window = options.WindowFrom(day.peak());
  const Cost build = Measure([&] { planner->AwaitLabels(0, absl::InfiniteDuration()); });
  ASSIGN_OR_RETURN(const std::vector<Question> questions,
                   DrawDoorQuestions(*planner, window, options.questions));

  Figures figures;
  figures.Add("stops", static_cast<double>(day.schedule->stop_count()), "routing stops");
  const PlannerStatus status = planner->Status();
  figures.Add("label_megabytes", static_cast<double>(status.label_bytes) / 1e6, "at rest");
  figures.Add("guide_megabytes", static_cast<double>(status.guide_bytes) / 1e6, "for the scan");
  figures.Add("build_seconds", build.cpu_seconds, "CPU time until the planner was at rest");
  RETURN_IF_ERROR(CheckAnswers(*planner, window, questions, figures));

  const double raptor = TimeYardstick(*planner->timetable(), window, questions);
  const double door = MicrosecondsEach(questions, [&](const Question& question) {
    return planner->Plan(question).value().journeys.size();
  });
  const double list = MicrosecondsEach(questions, [&](const Question& question) {
    return planner->List({question}).value().list.options.size();
  });
  figures.Add("raptor_us", raptor, "the yardstick: times only, stops given");
  figures.Add("door_us", door, "the planner: Pareto, places resolved and legs made");
  figures.Add("door_speedup", raptor / door, "times faster than the yardstick");
  figures.Add("list_us", list, "the planner: a list of five options");
  figures.Add("list_cost", list / door, "in Pareto questions");
  return figures;
}

}  // namespace hubline

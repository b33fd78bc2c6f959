#include <sys/resource.h>

#include <algorithm>

#include "bench/query/query_benches.h"
#include "core/base/status_macros.h"
#include "core/planner/planner.h"

namespace hubline {
namespace {

constexpr int kMostDrawsPerQuestion = 500;

struct Tally {
  int64_t drawn = 0;
  int64_t compared = 0;
  int64_t with_rides = 0;
};

absl::Status CheckKind(const Planner& planner, QuestionKind kind, int count,
                       RandomQuestions& questions, Tally& tally) {
  const int64_t wanted = tally.with_rides + count;
  const int64_t most_drawn = tally.drawn + int64_t{count} * kMostDrawsPerQuestion;
  while (tally.with_rides < wanted) {
    if (++tally.drawn > most_drawn) {
      return absl::FailedPreconditionError("labels answer too few of the questions drawn");
    }
    Question question = AsKind(questions.Next(), kind);
    question.until = question.time + 20 * kMinute;  // So that it fits a short horizon.
    const std::optional<Answer> answer = planner.PlanFromLabels(question);
    if (!answer) continue;
    if (!ScanAgrees(question, *answer, planner.options().labels == LabelKind::kExtended)) {
      return Disagreement(planner.schedule(), question);
    }
    ++tally.compared;
    tally.with_rides += !answer->journeys.empty() && answer->journeys[0].boardings() > 0 ? 1 : 0;
  }
  return absl::OkStatus();
}

double PeakMegabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

}  // namespace

absl::StatusOr<Figures> CheckAgreement(const BenchDay& day, int count) {
  ASSIGN_OR_RETURN(const auto planner, Planner::Start(day.schedule, day.planner));
  const uint64_t sequence =
      planner->Apply({.delays = DelayAllRunning(*planner->timetable(), day.peak())});
  if (!planner->AwaitLabels(sequence, absl::Hours(2))) {
    return absl::DeadlineExceededError("the labels were not ready within two hours");
  }

  const PlannerStatus status = planner->Status();
  const Interval asked{status.horizon.first,
                       std::min(status.horizon.last, day.peak() + day.planner.label_horizon)};
  RandomQuestions questions(*status.timetable, asked, planner->default_limits());
  if (!questions.possible())
    return absl::FailedPreconditionError("nothing runs within the horizon");
  Tally tally;
  for (const QuestionKind kind : {QuestionKind::kEarliest, QuestionKind::kArriveBy,
                                  QuestionKind::kProfile, QuestionKind::kPareto}) {
    if (kind == QuestionKind::kPareto && day.planner.labels == LabelKind::kBasic) continue;
    RETURN_IF_ERROR(CheckKind(*planner, kind, count, questions, tally));
  }

  Figures figures;
  figures.Add("horizon_hours", static_cast<double>(status.horizon.last - day.peak()) / kHour,
              status.horizon_shortened ? "shortened to fit" : "as asked, plus max_duration");
  figures.Add("label_megabytes", static_cast<double>(status.label_bytes) / 1e6, "as published");
  figures.Add("peak_megabytes", PeakMegabytes(), "resident, of the whole process");
  figures.Add("delayed_runs", status.timetable->CountDelayedRuns(), "");
  figures.Add("questions_drawn", tally.drawn, "");
  figures.Add("answers_compared", tally.compared, "all equal the scan's");
  figures.Add("answers_with_rides", tally.with_rides, "among those");
  return figures;
}

}  // namespace hubline

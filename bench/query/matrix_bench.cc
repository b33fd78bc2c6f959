// The engines run as the server runs them, as a MatrixJob with end walks and with all its set-up.
// The baseline is one one-to-all RAPTOR for each origin, which stops at the longest travel time.
// Over a window it is a range RAPTOR, which follows only what beats the later departures.
#include <algorithm>
#include <iterator>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "bench/common/workload.h"
#include "bench/query/query_benches.h"
#include "core/base/status_macros.h"
#include "core/planner/planner.h"

namespace hubline {
namespace {

constexpr int kPlacesOfAWindow = 100;

struct TimedMatrix {
  std::vector<MatrixRow> rows;
  double milliseconds = 0;
};

class MatrixBench {
 public:
  MatrixBench(const Planner& planner, Time time) : planner_(planner), time_(time) {}

  absl::StatusOr<Figures> Run() {
    RETURN_IF_ERROR(TimeAllPairs());
    RETURN_IF_ERROR(TimeWindow());
    return figures_;
  }

 private:
  absl::Status TimeAllPairs() {
    const Feed& feed = planner_.schedule().feed();
    MatrixQuestion question = Bounded();
    for (const StopIndex stop : feed.stops.indices()) {
      if (feed.stops[stop].kind == StopKind::kPlatform) question.origins.emplace_back(stop);
    }
    question.destinations = question.origins;
    figures_.Add("matrix_stops", question.origins.size(), "on each side");
    ASSIGN_OR_RETURN(const double scan, Compare("matrix", question, "one scan for each origin"));

    // Unbounded, the scan searches twice from most origins, so its bounded time stays the baseline.
    question.max_travel_time.reset();
    ASSIGN_OR_RETURN(const TimedMatrix served, Solve(question, MatrixEngine::kQuickest, 3));
    ASSIGN_OR_RETURN(const TimedMatrix scanned, Solve(question, MatrixEngine::kScan, 1));
    RETURN_IF_ERROR(CheckSame(question, served, scanned));
    figures_.Add("unbounded_share", ShareWithATime(served), "the same with any first wait");
    figures_.Add("unbounded_ms", served.milliseconds, "with scans for the late cells");
    figures_.Add("unbounded_speedup", scan / served.milliseconds, "against matrix_scan_ms");
    return absl::OkStatus();
  }

  absl::Status TimeWindow() {
    MatrixQuestion question = Bounded();
    question.window = DepartureWindow{.percentiles = {5, 25, 50, 75, 95}};
    RandomQuestions random(*planner_.timetable(), {time_, time_ + kHour}, question.limits);
    if (!random.possible()) return absl::FailedPreconditionError("nothing runs within the hour");
    for (int i = 0; i < kPlacesOfAWindow; ++i) {
      const Question pair = random.Next();
      question.origins.push_back(pair.origin);
      question.destinations.push_back(pair.destination);
    }
    return Compare("window", question, "one range scan for each origin, 60 departures").status();
  }

  MatrixQuestion Bounded() const {
    const Limits& limits = planner_.default_limits();
    return {.time = time_, .max_travel_time = limits.max_duration, .limits = limits};
  }

  // Returns the scan's milliseconds.
  absl::StatusOr<double> Compare(const std::string& name, const MatrixQuestion& question,
                                 const std::string& baseline) {
    ASSIGN_OR_RETURN(const TimedMatrix scanned, Solve(question, MatrixEngine::kScan, 3));
    figures_.Add(name + "_share", ShareWithATime(scanned), "of the times, within max_duration");
    figures_.Add(name + "_scan_ms", scanned.milliseconds, baseline);
    double milliseconds = 0;
    for (const auto& [engine, key, meaning] :
         {std::tuple(MatrixEngine::kLabels, "_labels_ms", "from labels, with the same answers"),
          std::tuple(MatrixEngine::kSweep, "_sweep_ms", "by the sweep, with the same answers"),
          std::tuple(MatrixEngine::kQuickest, "_ms", "by the engine that the server chooses")}) {
      ASSIGN_OR_RETURN(const TimedMatrix solved, Solve(question, engine, 3));
      RETURN_IF_ERROR(CheckSame(question, solved, scanned));
      milliseconds = solved.milliseconds;
      figures_.Add(name + key, milliseconds, meaning);
    }
    figures_.Add(name + "_speedup", scanned.milliseconds / milliseconds, "times faster, by that");
    return scanned.milliseconds;
  }

  // The time is the median of the passes.
  absl::StatusOr<TimedMatrix> Solve(const MatrixQuestion& question, MatrixEngine engine,
                                    int passes) const {
    absl::StatusOr<std::vector<MatrixRow>> rows;
    const Cost cost = MedianCost(
        passes, [&] { rows = RowsOf(question, engine); },
        [&] { rows = std::vector<MatrixRow>(); });  // Frees the last pass's.
    if (!rows.ok()) return rows.status();
    return TimedMatrix{*std::move(rows), 1000 * cost.seconds};
  }

  absl::StatusOr<std::vector<MatrixRow>> RowsOf(const MatrixQuestion& question,
                                                MatrixEngine engine) const {
    ASSIGN_OR_RETURN(const auto job, planner_.StartMatrix(question, {}, engine));
    std::vector<MatrixRow> rows;
    while (!job->done()) {
      ASSIGN_OR_RETURN(std::vector<MatrixRow> next, job->Next());
      std::ranges::move(next, std::back_inserter(rows));
    }
    if (engine != MatrixEngine::kQuickest && job->used() != engine) {
      return absl::FailedPreconditionError("labels or the sweep cannot answer this matrix");
    }
    return rows;
  }

  absl::Status CheckSame(const MatrixQuestion& question, const TimedMatrix& solved,
                         const TimedMatrix& scanned) const {
    for (size_t origin = 0; origin < question.origins.size(); ++origin) {
      const std::vector<Seconds>& times = solved.rows[origin].travel_times;
      const std::vector<Seconds>& wanted = scanned.rows[origin].travel_times;
      const size_t same = std::ranges::mismatch(times, wanted).in1 - times.begin();
      if (same == times.size()) continue;
      const size_t destination = same / (times.size() / question.destinations.size());
      return Disagreement(planner_.schedule(), {.origin = question.origins[origin],
                                                .destination = question.destinations[destination],
                                                .time = time_});
    }
    return absl::OkStatus();
  }

  static double ShareWithATime(const TimedMatrix& matrix) {
    double all = 0;
    double none = 0;
    for (const MatrixRow& row : matrix.rows) {
      all += static_cast<double>(row.travel_times.size());
      none += static_cast<double>(std::ranges::count(row.travel_times, kNoTravelTime));
    }
    return 1 - none / all;
  }

  const Planner& planner_;
  const Time time_;
  Figures figures_;
};

}  // namespace

absl::StatusOr<Figures> RunMatrixBench(const BenchDay& day) {
  ASSIGN_OR_RETURN(const auto planner, Planner::Start(day.schedule, day.planner));
  if (!planner->AwaitLabels(0, absl::Hours(2))) {
    return absl::DeadlineExceededError("the labels were not ready within two hours");
  }
  return MatrixBench(*planner, day.peak()).Run();
}

}  // namespace hubline

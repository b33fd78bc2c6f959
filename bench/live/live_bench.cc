#include <algorithm>
#include <atomic>

#include "bench/common/workload.h"
#include "bench/live/live_benches.h"
#include "core/base/status_macros.h"
#include "core/planner/planner.h"

namespace hubline {
namespace {

constexpr absl::Duration kSampleInterval = absl::Milliseconds(10);

class LiveBench {
 public:
  LiveBench(Planner& planner, std::atomic<Time>& clock, const LiveBenchOptions& options)
      : planner_(planner),
        clock_(clock),
        options_(options),
        questions_(*planner.timetable(), {clock, clock + kHour}, planner.default_limits()) {}

  absl::StatusOr<Figures> Run() {
    if (!questions_.possible()) return absl::FailedPreconditionError("nothing runs at 08:00");
    const double share_at_rest = ShareAtRest();
    const Time start = clock_;
    const absl::Time started = absl::Now();
    for (int snapshot = 0; snapshot < options_.snapshots; ++snapshot) {
      const absl::Time due = started + snapshot * absl::Seconds(options_.snapshot_interval);
      clock_ = start + Time{snapshot} * options_.snapshot_interval;
      ApplySnapshot(snapshot + 1);
      for (absl::Time next = absl::Now(); next < due + absl::Seconds(options_.snapshot_interval);
           next += kSampleInterval) {
        absl::SleepFor(next - absl::Now());
        clock_ = start + absl::ToInt64Seconds(next - started);
        Sample();
      }
    }
    const PlannerStatus status = planner_.Status();
    Figures figures;
    figures.Add("label_megabytes", static_cast<double>(status.label_bytes) / 1e6, "at the end");
    figures.Add("labelled_hours",
                static_cast<double>(status.horizon.last - status.horizon.first) / kHour,
                "the horizon and the longest journey");
    figures.Add("runs_moved", runs_ / options_.snapshots, "in each snapshot");
    figures.Add("apply_ms", apply_seconds_ * 1e3 / options_.snapshots,
                "until answers show a snapshot");
    figures.Add("coming_hour_current", hour_current_ / samples_, "the share of the time");
    figures.Add("from_labels", from_labels_ / samples_, "the share of questions that leave now");
    figures.Add("from_labels_at_rest", share_at_rest, "the same with no snapshots");
    return figures;
  }

 private:
  bool AskLabels() {
    Question question = questions_.Next();
    question.time = clock_;
    return planner_.PlanFromLabels(question).has_value();
  }

  double ShareAtRest() {
    constexpr int kCount = 2000;
    double answered = 0;
    for (int i = 0; i < kCount; ++i) answered += AskLabels() ? 1 : 0;
    return answered / kCount;
  }

  void ApplySnapshot(uint64_t seed) {
    const TimetableChanges changes{.delays = DelayAllRunning(*planner_.timetable(), clock_, seed)};
    runs_ += static_cast<double>(changes.delays.size());
    apply_seconds_ += Measure([&] { planner_.Apply(changes); }).seconds;
  }

  void Sample() {
    const Interval hour{clock_, clock_ + kHour};
    const PlannerStatus status = planner_.Status();
    const auto in_hour = [&](const Interval& stale) { return stale.Overlaps(hour); };
    ++samples_;
    hour_current_ +=
        status.horizon.Contains(hour) && std::ranges::none_of(status.stale, in_hour) ? 1 : 0;
    from_labels_ += AskLabels() ? 1 : 0;
  }

  Planner& planner_;
  std::atomic<Time>& clock_;
  const LiveBenchOptions& options_;
  RandomQuestions questions_;
  double runs_ = 0;
  double apply_seconds_ = 0;
  double samples_ = 0;
  double hour_current_ = 0;
  double from_labels_ = 0;
};

}  // namespace

absl::StatusOr<Figures> RunLiveBench(BenchDay day, const LiveBenchOptions& options) {
  std::atomic<Time> clock = day.peak();
  day.planner.clock = [&] { return absl::FromUnixSeconds(clock); };
  ASSIGN_OR_RETURN(const auto planner, Planner::Start(day.schedule, day.planner));
  if (!planner->AwaitLabels(0, absl::Hours(2))) {
    return absl::DeadlineExceededError("the labels were not built within two hours");
  }
  return LiveBench(*planner, clock, options).Run();
}

}  // namespace hubline

#include <algorithm>
#include <atomic>
#include <ctime>
#include <map>
#include <thread>

#include "absl/time/clock.h"
#include "bench/live/live_benches.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

// Questions come in bursts, so that they leave most of the processor to the upkeep, and yet find
// the caches as warm as the yardstick does.
constexpr absl::Duration kBetweenBursts = absl::Milliseconds(500);
constexpr absl::Duration kBurstLength = absl::Milliseconds(50);
constexpr size_t kAnswersChecked = 200;

double ThreadSeconds() {
  timespec used = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return absl::ToDoubleSeconds(absl::DurationFromTimespec(used));
}

class LiveBench {
 public:
  LiveBench(Planner& planner, std::atomic<Time>& clock, const LiveBenchOptions& options,
            std::vector<Question> questions)
      : planner_(planner), clock_(clock), options_(options), questions_(std::move(questions)) {}

  absl::StatusOr<Figures> Run() {
    const Cost cost = Measure([&] {
      for (int snapshot = 0; snapshot < options_.snapshots; ++snapshot) PlaySnapshot(snapshot);
    });
    const std::shared_ptr<const Timetable> timetable = planner_.timetable();
    const Interval window = options_.door.WindowFrom(clock_);
    for (Question& question : questions_) question.time = clock_;
    DoorJudge judge(*timetable, window);
    for (const Question& question :
         std::span(questions_).first(std::min(kAnswersChecked, questions_.size()))) {
      ASSIGN_OR_RETURN(const Answer answer, planner_.Plan(question));
      if (answer.timetable == timetable) RETURN_IF_ERROR(judge.Check(question, answer));
    }
    const double raptor = TimeYardstick(*timetable, window, questions_);
    const double live = mean_micros_ / bursts_;

    Figures figures;
    figures.Add("runs_moved", runs_ / options_.snapshots, "in each snapshot");
    figures.Add("raptor_us", raptor, "the yardstick, on the last version");
    figures.Add("live_us", live, "the mean for a question that leaves now");
    figures.Add("live_speedup", raptor / live, "times faster than the yardstick");
    figures.Add("from_labels", from_labels_ / bursts_, "the share of the questions");
    figures.Add("added_age_seconds", absl::ToDoubleSeconds(longest_hidden_),
                "the longest until answers showed a snapshot");
    figures.Add("upkeep_cores", (cost.cpu_seconds - own_seconds_) / cost.seconds,
                "for applying snapshots, guides and labels");
    return figures;
  }

 private:
  void PlaySnapshot(int number) {
    const absl::Duration interval = absl::Seconds(options_.snapshot_interval);
    const absl::Time started = absl::Now();
    const Time start = clock_;
    double own_from = ThreadSeconds();
    const TimetableChanges changes{
        .delays = DelayAllRunning(*planner_.latest_timetable(), start, number + 1),
        .may_wait = true};
    runs_ += static_cast<double>(changes.delays.size());
    own_seconds_ += ThreadSeconds() - own_from;

    const absl::Time received = absl::Now();
    const uint64_t sequence = planner_.Apply(changes);
    const std::jthread watcher([&] {
      while (!planner_.AwaitUpdateAfter(sequence - 1, absl::Milliseconds(10))) {
      }
      longest_hidden_ = std::max(longest_hidden_, absl::Now() - received);
    });
    own_from = ThreadSeconds();
    for (absl::Time next = absl::Now(); next < started + interval; next += kBetweenBursts) {
      absl::SleepFor(next - absl::Now());
      clock_ = start + absl::ToInt64Seconds(next - started);
      AskBurst();
    }
    own_seconds_ += ThreadSeconds() - own_from;
    absl::SleepFor(started + interval - absl::Now());
    clock_ = start + options_.snapshot_interval;
  }

  // Each burst weighs the same, as if questions came at a steady rate.
  void AskBurst() {
    const absl::Time started = absl::Now();
    double count = 0;
    double labelled = 0;
    for (; absl::Now() < started + kBurstLength; ++count) {
      Question& question = questions_[next_++ % questions_.size()];
      question.time = clock_;
      labelled += planner_.Plan(question).value().engine == Engine::kLabels ? 1 : 0;
    }
    ++bursts_;
    mean_micros_ += absl::ToDoubleMicroseconds(absl::Now() - started) / count;
    from_labels_ += labelled / count;
  }

  Planner& planner_;
  std::atomic<Time>& clock_;
  const LiveBenchOptions& options_;
  std::vector<Question> questions_;
  size_t next_ = 0;
  double runs_ = 0;
  double own_seconds_ = 0;  // Processor time for making snapshots and asking.
  absl::Duration longest_hidden_;
  double bursts_ = 0;
  double mean_micros_ = 0;  // These two are summed over the bursts.
  double from_labels_ = 0;
};

}  // namespace

absl::StatusOr<Figures> RunLiveBench(BenchDay day, const LiveBenchOptions& options) {
  std::atomic<Time> clock = day.peak();
  day.planner.clock = [&] { return absl::FromUnixSeconds(clock); };
  day.planner.publish_wait = absl::Seconds(options.snapshot_interval) / 2;
  ASSIGN_OR_RETURN(const auto planner, Planner::Start(day.schedule, day.planner));
  planner->AwaitLabels(0, absl::InfiniteDuration());
  ASSIGN_OR_RETURN(
      std::vector<Question> questions,
      DrawDoorQuestions(*planner, options.door.WindowFrom(clock), options.door.questions));
  // The first snapshot must find a planner that is being asked, and no longer awaited.
  planner->AskForLabels();
  absl::SleepFor(absl::Seconds(3));
  return LiveBench(*planner, clock, options, std::move(questions)).Run();
}

}  // namespace hubline

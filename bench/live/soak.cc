#include <unistd.h>

#include <array>
#include <atomic>
#include <ctime>
#include <fstream>
#include <iostream>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "bench/common/workload.h"
#include "bench/live/live_benches.h"
#include "core/base/status_macros.h"
#include "core/dispatch/dispatcher.h"
#include "core/engines/raptor/scan.h"
#include "core/realtime/simulate.h"

namespace hubline {
namespace {

constexpr absl::CivilHour kSoakStart(2026, 3, 27, 12);
constexpr int kSoakDays = 3;

// Simulated time outruns the label worker, so the soak waits for it this often.
constexpr Seconds kCatchUpInterval = 20 * kMinute;
constexpr int kQuestionsPerSnapshot = 4;
constexpr int kQuestionsPerCatchUp = 1000;
constexpr int kComparedPerCatchUp = 40;

class Mean {
 public:
  void Add(double sum, int count = 1) {
    sum_ += sum;
    count_ += count;
  }
  double value() const { return sum_ / static_cast<double>(count_); }

 private:
  double sum_ = 0;
  int64_t count_ = 0;
};

struct SoakDay {
  Mean resident_megabytes;
  Mean label_megabytes;
  Mean updates_held;
  Mean snapshot_us;
  Mean scan_us;
  Mean labels_us;
};

// This thread's CPU time, which leaves out the label worker and whatever else the machine does.
double ThreadMicroseconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) * 1e6 + static_cast<double>(time.tv_nsec) / 1e3;
}

double ResidentMegabytes() {
  double total_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> total_pages >> resident_pages;
  return resident_pages * getpagesize() / 1e6;
}

class Soak {
 public:
  Soak(Dispatcher& dispatcher, std::atomic<Time>& clock, const SoakOptions& options)
      : dispatcher_(dispatcher),
        planner_(dispatcher.planner()),
        clock_(clock),
        options_(options),
        questions_(*planner_->timetable(), {clock, clock + kHour}, planner_->default_limits()),
        start_(clock) {}

  absl::StatusOr<SoakDay> PlayDay() {
    SoakDay day;
    RandomQuestions questions = questions_;  // Each day asks the same.
    for (Seconds elapsed = 0; elapsed < kDay; elapsed += options_.snapshot_interval) {
      RETURN_IF_ERROR(PushSnapshot(day));
      AskScan(Draw(questions, kQuestionsPerSnapshot), day);
      if (elapsed % kCatchUpInterval < options_.snapshot_interval) {
        RETURN_IF_ERROR(AskLabels(Draw(questions, kQuestionsPerCatchUp), day));
      }
      clock_ += options_.snapshot_interval;
    }
    return day;
  }

  int64_t compared() const { return compared_; }

 private:
  // Of all kinds, for the hour to come.
  std::vector<Question> Draw(RandomQuestions& random, int count) const {
    std::vector<Question> questions;
    for (int i = 0; i < count; ++i) {
      const auto kind = static_cast<QuestionKind>(i % 4);
      Question question = random.Next();
      question.time += clock_ - start_ + (kind == QuestionKind::kArriveBy ? 2 * kHour : 0);
      questions.push_back(AsKind(question, kind));
    }
    return questions;
  }

  absl::Status PushSnapshot(SoakDay& day) {
    FeedMessage message = SimulateSnapshot(planner_->schedule(), clock_, /*seed=*/1);
    const double started = ThreadMicroseconds();
    const auto pushed = dispatcher_.PushRealtime({"soak", "", clock_}, std::move(message));
    day.snapshot_us.Add(ThreadMicroseconds() - started);
    if (!pushed.ok()) return pushed.status();
    day.updates_held.Add(static_cast<double>(dispatcher_.Sources().front().updates_held));
    if (pushed->outcome.problems.empty()) return absl::OkStatus();
    const UpdateProblem& problem = pushed->outcome.problems.front();
    return absl::InternalError(absl::StrCat("trip ", problem.trip_id, ": ", problem.detail));
  }

  // Calls the scan directly, as the planner would just after a snapshot. Through the planner, the
  // figure would depend on whether the label worker happened to be done.
  void AskScan(const std::vector<Question>& questions, SoakDay& day) const {
    const double started = ThreadMicroseconds();
    const std::shared_ptr<const Timetable> timetable = planner_->timetable();
    for (const Question& question : questions) {
      FindByScan(*timetable,
                 PrepareSearch(planner_->schedule(), question, /*rides_break_ties=*/true));
    }
    day.scan_us.Add(ThreadMicroseconds() - started, kQuestionsPerSnapshot);
  }

  absl::Status AskLabels(const std::vector<Question>& questions, SoakDay& day) {
    if (!planner_->AwaitLabels(planner_->timetable()->sequence(), absl::Minutes(30))) {
      return absl::DeadlineExceededError("the labels did not catch up within 30 minutes");
    }
    day.resident_megabytes.Add(ResidentMegabytes());
    day.label_megabytes.Add(static_cast<double>(planner_->Status().label_bytes) / 1e6);
    const double started = ThreadMicroseconds();
    for (const Question& question : questions) planner_->PlanFromLabels(question);
    day.labels_us.Add(ThreadMicroseconds() - started, kQuestionsPerCatchUp);

    for (const Question& question : std::span(questions).first(kComparedPerCatchUp)) {
      const std::optional<Answer> answer = planner_->PlanFromLabels(question);
      if (!answer) continue;
      if (!ScanAgrees(question, *answer, /*rides_count=*/true)) {
        return Disagreement(planner_->schedule(), question);
      }
      ++compared_;
    }
    return absl::OkStatus();
  }

  Dispatcher& dispatcher_;
  const std::shared_ptr<const Planner> planner_;
  std::atomic<Time>& clock_;
  const SoakOptions options_;
  const RandomQuestions questions_;
  const Time start_;
  int64_t compared_ = 0;
};

Figures CompareDays(const std::array<SoakDay, kSoakDays>& days, double most_growth_percent) {
  Figures figures;
  const auto add = [&](const char* key, Mean SoakDay::* figure, const char* meaning) {
    for (int day = 0; day < kSoakDays; ++day) {
      figures.Add(absl::StrCat(key, "_day", day + 1), (days[day].*figure).value(),
                  day == 0 ? meaning : "");
    }
    const double percent = 100 * ((days[2].*figure).value() / (days[1].*figure).value() - 1);
    const bool flat = percent <= most_growth_percent;
    if (!flat) figures.Fail(absl::StrCat(key, " grew by ", FormatFigure(percent), "%"));
    figures.Add(absl::StrCat(key, "_drift"), percent,
                absl::StrCat("% from day 2 to day 3: ", flat ? "flat" : "NOT FLAT"));
  };
  add("resident_mb", &SoakDay::resident_megabytes, "mean memory of the whole process");
  add("label_mb", &SoakDay::label_megabytes, "of that, the published labels");
  add("updates_held", &SoakDay::updates_held, "mean trip updates in force");
  add("snapshot_us", &SoakDay::snapshot_us, "mean CPU time to put a snapshot in force");
  add("scan_us", &SoakDay::scan_us, "mean CPU time of a question to the scan");
  add("labels_us", &SoakDay::labels_us, "mean CPU time of a question to the labels");
  return figures;
}

}  // namespace

absl::StatusOr<Figures> RunSoakBench(const std::shared_ptr<const Schedule>& schedule,
                                     const SoakOptions& options) {
  std::atomic<Time> clock = absl::ToUnixSeconds(absl::FromCivil(kSoakStart, schedule->zone()));
  const auto now = [&clock] { return absl::FromUnixSeconds(clock); };
  ASSIGN_OR_RETURN(const auto dispatcher, Dispatcher::Start(schedule, {.clock = now}));
  Soak soak(*dispatcher, clock, options);
  std::array<SoakDay, kSoakDays> days;
  for (SoakDay& day : days) {
    std::cerr << "playing a day from " << FormatTime(clock, schedule->zone()) << '\n';
    ASSIGN_OR_RETURN(day, soak.PlayDay());
  }
  if (soak.compared() == 0) return absl::InternalError("the labels answered no question");
  Figures figures = CompareDays(days, options.most_growth_percent);
  figures.Add("answers_compared", soak.compared(), "all equal the scan's");
  return figures;
}

}  // namespace hubline

#include "clients/cli/commands/load_driver.h"

#include <sys/prctl.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <limits>
#include <thread>

#include "clients/cli/format/output.h"

namespace hubline::cli {
namespace {

using LoadClock = std::chrono::steady_clock;

// What the threads of one test share.
class LoadRun {
 public:
  explicit LoadRun(const Load& load)
      : rate_(load.rate),
        end_(start_ + absl::ToChronoNanoseconds(load.duration)),
        planned_(rate_ ? std::llround(std::ceil(*rate_ * absl::ToDoubleSeconds(load.duration)))
                       : std::numeric_limits<int64_t>::max()) {}

  LoadClock::time_point start() const { return start_; }
  LoadClock::time_point end() const { return end_; }
  int64_t planned() const { return planned_; }

  void Work(const std::function<absl::Status(int64_t)>& call, LoadResult& result) {
    prctl(PR_SET_TIMERSLACK, 1UL);  // Or each sleep would add 50 microseconds to its call.
    std::this_thread::sleep_until(start_);
    const LoadClock::time_point last_send = end_ + std::chrono::seconds(rate_ ? 1 : 0);
    while (LoadClock::now() < last_send) {
      const int64_t number = next_++;
      if (number >= planned_) return;
      const LoadClock::time_point due = MomentOf(number);
      std::this_thread::sleep_until(due);
      const absl::Status status = call(number);
      if (status.ok()) {
        result.latencies.Add(absl::FromChrono(LoadClock::now() - due));
      } else {
        ++result.failed;
        result.first_failure.Update(status);
      }
    }
  }

 private:
  LoadClock::time_point MomentOf(int64_t number) const {
    if (!rate_) return LoadClock::now();
    return start_ + absl::ToChronoNanoseconds(absl::Seconds(static_cast<double>(number) / *rate_));
  }

  const std::optional<double> rate_;

  // Starting the threads is no part of the test.
  const LoadClock::time_point start_ = LoadClock::now() + std::chrono::milliseconds(100);
  const LoadClock::time_point end_;
  const int64_t planned_;
  std::atomic<int64_t> next_ = 0;
};

void ShowLoadProgress(const LoadRun& run, const std::string& title) {
  const auto seconds_until = [&run](LoadClock::time_point time) {
    return absl::ToInt64Seconds(absl::FromChrono(time - run.start()));
  };
  ProgressLine progress;
  for (auto now = run.start(); now < run.end(); now += std::chrono::seconds(1)) {
    std::this_thread::sleep_until(now);
    progress.Show(title + " " + ProgressBar(seconds_until(now), seconds_until(run.end())) + " s");
  }
  std::this_thread::sleep_until(run.end());
}

}  // namespace

void Timings::Add(const Timings& more) {
  micros_.insert(micros_.end(), more.micros_.begin(), more.micros_.end());
}

double Timings::Percentile(double percent) {
  const auto rank = std::llround(std::ceil(percent * static_cast<double>(count()) / 100));
  const auto place = micros_.begin() + std::clamp<int64_t>(rank - 1, 0, count() - 1);
  std::ranges::nth_element(micros_, place);
  return *place;
}

LoadResult DriveLoad(const Load& load, const std::string& title,
                     const std::function<absl::Status(int64_t)>& call) {
  LoadRun run(load);
  std::vector<LoadResult> parts(load.threads);
  {
    std::vector<std::jthread> threads;
    threads.reserve(parts.size());
    for (LoadResult& part : parts) {
      threads.emplace_back([&run, &call, &part] { run.Work(call, part); });
    }
    ShowLoadProgress(run, title);
  }
  LoadResult result{.elapsed = absl::FromChrono(LoadClock::now() - run.start())};
  for (const LoadResult& part : parts) {
    result.latencies.Add(part.latencies);
    result.failed += part.failed;
    result.first_failure.Update(part.first_failure);
  }
  if (load.rate) result.unsent = run.planned() - result.latencies.count() - result.failed;
  return result;
}

}  // namespace hubline::cli

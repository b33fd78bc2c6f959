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
struct LoadRun {
  void Work(const std::function<absl::Status(int64_t)>& call, LoadResult& result) {
    prctl(PR_SET_TIMERSLACK, 1UL);  // Or each sleep would add 50 microseconds to its call.
    std::this_thread::sleep_until(start);
    const LoadClock::time_point last_send = end + std::chrono::seconds(load.rate ? 1 : 0);
    while (LoadClock::now() < last_send) {
      const int64_t number = next++;
      if (number >= planned) return;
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

  LoadClock::time_point MomentOf(int64_t number) const {
    if (!load.rate) return LoadClock::now();
    return start +
           absl::ToChronoNanoseconds(absl::Seconds(static_cast<double>(number) / *load.rate));
  }

  const Load& load;

  // Starting the threads is no part of the test.
  const LoadClock::time_point start = LoadClock::now() + std::chrono::milliseconds(100);
  const LoadClock::time_point end = start + absl::ToChronoNanoseconds(load.duration);
  const int64_t planned =
      load.rate ? std::llround(std::ceil(*load.rate * absl::ToDoubleSeconds(load.duration)))
                : std::numeric_limits<int64_t>::max();
  std::atomic<int64_t> next = 0;
};

void ShowLoadProgress(const LoadRun& run, const std::string& title) {
  const auto seconds_until = [&run](LoadClock::time_point time) {
    return absl::ToInt64Seconds(absl::FromChrono(time - run.start));
  };
  ProgressLine progress;
  for (auto now = run.start; now < run.end; now += std::chrono::seconds(1)) {
    std::this_thread::sleep_until(now);
    progress.Show(title + " " + ProgressBar(seconds_until(now), seconds_until(run.end)) + " s");
  }
  std::this_thread::sleep_until(run.end);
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
  LoadRun run{load};
  std::vector<LoadResult> parts(load.threads);
  {
    std::vector<std::jthread> threads;
    threads.reserve(parts.size());
    for (LoadResult& part : parts) {
      threads.emplace_back([&run, &call, &part] { run.Work(call, part); });
    }
    ShowLoadProgress(run, title);
  }
  LoadResult result{.elapsed = absl::FromChrono(LoadClock::now() - run.start)};
  for (const LoadResult& part : parts) {
    result.latencies.Add(part.latencies);
    result.failed += part.failed;
    result.first_failure.Update(part.first_failure);
  }
  if (load.rate) result.unsent = run.planned - result.latencies.count() - result.failed;
  return result;
}

}  // namespace hubline::cli

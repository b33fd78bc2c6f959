// Offers calls at a rate, and measures how long they take.
//
// The load is open-loop: each call has a scheduled start, and its latency counts from then, even if
// every thread was still busy. So a server that stalls cannot hide that by slowing the test down.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace hubline::cli {

struct Load {
  std::optional<double> rate;  // Calls a second. Absent means as fast as replies come.
  absl::Duration duration;
  int threads = 1;
};

// Collects durations, for their percentiles.
class Timings {
 public:
  void Add(absl::Duration time) { micros_.push_back(absl::ToDoubleMicroseconds(time)); }
  void Add(const Timings& more);
  int64_t count() const { return std::ssize(micros_); }

  // The nearest-rank percentile, in microseconds. count() must be above zero.
  double Percentile(double percent);

 private:
  std::vector<double> micros_;
};

struct LoadResult {
  Timings latencies;  // Of the calls that succeeded.
  int64_t failed = 0;
  int64_t unsent = 0;  // The test ended a second after its duration, with these still due.
  absl::Status first_failure;
  absl::Duration elapsed;
};

// `call` gets the number of each call, from many threads, and must have a deadline. `title` goes
// before the progress on a terminal.
LoadResult DriveLoad(const Load& load, const std::string& title,
                     const std::function<absl::Status(int64_t)>& call);

}  // namespace hubline::cli

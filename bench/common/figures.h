// Measuring and printing.
#pragma once

#include <algorithm>
#include <cstdint>
#include <ctime>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/clock.h"

namespace hubline {

struct Cost {
  double seconds = 0;
  double cpu_seconds = 0;  // Of all threads.
};

template <typename Work>
Cost Measure(const Work& work) {
  const absl::Time started = absl::Now();
  const std::clock_t cpu_started = std::clock();
  work();
  return {absl::ToDoubleSeconds(absl::Now() - started),
          static_cast<double>(std::clock() - cpu_started) / CLOCKS_PER_SEC};
}

// Of the round with the median wall time. `prepare` comes before each, and is not timed.
template <typename Work, typename Prepare>
Cost MedianCost(int rounds, const Work& work, const Prepare& prepare) {
  std::vector<Cost> costs(rounds);
  for (Cost& cost : costs) {
    prepare();
    cost = Measure(work);
  }
  std::ranges::sort(costs, {}, &Cost::seconds);
  return costs[costs.size() / 2];
}

// The mean time of `ask(item)`, in microseconds: the median of three passes over all items. `ask`
// returns a number that depends on its work, which keeps the compiler from dropping that.
template <typename Items, typename Ask>
double MicrosecondsEach(const Items& items, const Ask& ask) {
  const auto pass = [&] {
    int64_t sum = 0;
    for (const auto& item : items) sum += static_cast<int64_t>(ask(item));
    [[maybe_unused]] const volatile int64_t kept = sum;
  };
  return MedianCost(3, pass, [] {}).seconds * 1e6 /
         static_cast<double>(std::max<size_t>(items.size(), 1));
}

// To three digits, or whole if it has more. It is also valid JSON.
std::string FormatFigure(double value);

// Named results, in the order measured.
class Figures {
 public:
  void Add(std::string key, double value, std::string meaning);

  // The figures are still printed, and then the program fails for the first such reason.
  void Fail(const std::string& reason) { verdict_.Update(absl::InternalError(reason)); }
  const absl::Status& verdict() const { return verdict_; }

  std::string AsTable() const;
  std::string AsJson() const;

 private:
  struct Figure {
    std::string key;
    double value = 0;
    std::string meaning;
  };

  std::vector<Figure> figures_;
  absl::Status verdict_;
};

}  // namespace hubline

// Travel times from many places to many. docs/answers.md defines the right answer.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/journey/question.h"

namespace hubline {

inline constexpr size_t kMostMatrixPlaces = 20'000;        // On each side.
inline constexpr size_t kMostMatrixAccesses = 40'000'000;  // Of all the destinations.
inline constexpr int kMostMatrixDepartures = 360;
inline constexpr size_t kMostPercentiles = 10;
inline constexpr Seconds kLongestTravelTime = kDay;

// The departures at `time`, `time` + `step`, ... while before `time` + `length`.
struct DepartureWindow {
  Seconds length = kHour;
  Seconds step = kMinute;
  std::vector<int> percentiles = {50};  // From 1 to 100.

  int departures() const { return (length + step - 1) / step; }
};

// The nearest-rank percentile. `times` is not empty; each is up to a week, or kNoTravelTime.
Seconds Percentile(std::span<const Seconds> times, int percent);

// A travel time runs from the time asked to the earliest arrival, so it includes the first wait.
struct MatrixQuestion {
  std::vector<Place> origins;
  std::vector<Place> destinations;
  Time time = 0;
  std::optional<DepartureWindow> window;

  // Takes the place of max_duration and search_horizon. With a window, absent means max_duration,
  // and then as without a window an automatic limit is lifted for every cell.
  std::optional<Seconds> max_travel_time;

  Limits limits;
  Walking walking;
  Restrictions restrictions;
};

// These fail with InvalidArgument, naming the field and the value.
absl::Status CheckDepartureWindow(const DepartureWindow& window);
absl::Status CheckMatrixQuestion(const Schedule& schedule, const MatrixQuestion& question);

}  // namespace hubline

#include "core/engines/matrix/matrix_question.h"

#include <algorithm>
#include <bit>

#include "absl/strings/str_cat.h"
#include "core/engines/matrix/ride_times.h"
#include "core/journey/checks.h"

namespace hubline {
namespace {

absl::Status CheckCount(const char* name, size_t count, size_t most) {
  if (count >= 1 && count <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the number of ", name, " is ", count, ": must be from 1 to ", most));
}

absl::Status CheckPlaces(const Schedule& schedule, const char* name,
                         const std::vector<Place>& places) {
  absl::Status status = CheckCount(name, places.size(), kMostMatrixPlaces);
  for (size_t i = 0; i < places.size() && status.ok(); ++i) {
    status = CheckPlace(schedule, absl::StrCat(name, "[", i, "]"), places[i]);
  }
  return status;
}

}  // namespace

absl::Status CheckDepartureWindow(const DepartureWindow& window) {
  absl::Status status = CheckLength("window", window.length, 1, kDay);
  status.Update(CheckLength("step", window.step, 1, kDay));
  if (!status.ok()) return status;
  status = CheckCount("departures in the window", window.departures(), kMostMatrixDepartures);
  status.Update(CheckCount("percentiles", window.percentiles.size(), kMostPercentiles));
  for (const int percentile : window.percentiles) {
    if (percentile >= 1 && percentile <= 100) continue;
    status.Update(absl::InvalidArgumentError(
        absl::StrCat("percentile ", percentile, ": must be from 1 to 100")));
  }
  return status;
}

// Bisects on the value. Counting has no branch to mispredict and runs on vectors, so for a few
// hundred times this is several times quicker than selecting.
Seconds Percentile(std::span<const Seconds> times, int percent) {
  const int wanted = (static_cast<int>(times.size()) * percent + 99) / 100;
  Seconds least = kNoTravelTime;
  Seconds most = 0;
  int known = 0;
  for (const Seconds time : times) {
    least = std::min(least, time);
    most = std::max(most, time == kNoTravelTime ? 0 : time);
    known += time == kNoTravelTime ? 0 : 1;
  }
  if (known < wanted) return kNoTravelTime;
  Seconds result = least;
  for (auto step = std::bit_floor(static_cast<uint32_t>(most - least)); step > 0; step /= 2) {
    const Seconds trial = result + static_cast<Seconds>(step);
    int below = 0;
    for (const Seconds time : times) below += time < trial ? 1 : 0;
    result = below < wanted ? trial : result;
  }
  return result;
}

absl::Status CheckMatrixQuestion(const Schedule& schedule, const MatrixQuestion& question) {
  absl::Status status = CheckPlaces(schedule, "origins", question.origins);
  status.Update(CheckPlaces(schedule, "destinations", question.destinations));
  status.Update(CheckInstant("time", question.time));
  if (question.window) status.Update(CheckDepartureWindow(*question.window));
  status.Update(
      CheckLength("max_travel_time", question.max_travel_time.value_or(1), 1, kLongestTravelTime));
  status.Update(CheckRules(schedule, question.limits, question.walking, question.restrictions));
  return status;
}

}  // namespace hubline

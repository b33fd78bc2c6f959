#include "core/engines/matrix/matrix_question.h"

#include "absl/strings/str_cat.h"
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

}  // namespace

absl::Status CheckMatrixQuestion(const Schedule& schedule, const MatrixQuestion& question) {
  absl::Status status = CheckPlaces(schedule, "origins", question.origins);
  status.Update(CheckPlaces(schedule, "destinations", question.destinations));
  status.Update(CheckCount("cells", question.origins.size() * question.destinations.size(),
                           kMostMatrixCells));
  status.Update(CheckInstant("time", question.time));
  if (question.window) status.Update(CheckDepartureWindow(*question.window));
  status.Update(
      CheckLength("max_travel_time", question.max_travel_time.value_or(1), 1, kLongestTravelTime));
  status.Update(CheckRules(schedule, question.limits, question.walking, question.restrictions));
  return status;
}

}  // namespace hubline

#include "core/journey/checks.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace hubline {
namespace {

absl::Status CheckIsStop(const Schedule& schedule, std::string_view name, StopIndex stop) {
  if (schedule.feed().stops.Has(stop)) return absl::OkStatus();
  return absl::InvalidArgumentError(std::string(name) + " is not a stop of this schedule");
}

absl::Status CheckStopList(const Schedule& schedule, const std::string& name,
                           const StopList& list) {
  absl::Status status = CheckNumber("the number of stops of " + name,
                                    static_cast<double>(list.size()), 1, kMostListedStops);
  const std::string time_name = "the access time in seconds of a stop of " + name;
  for (const ListedStop& listed : list) {
    status.Update(CheckIsStop(schedule, name, listed.stop));
    status.Update(CheckNumber(time_name, listed.time, 0, kLongestListedTime));
  }
  return status;
}

}  // namespace

absl::Status CheckInstant(std::string_view name, Time time) {
  if (time >= kFirstPlausibleTime && time <= kLastPlausibleTime) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      std::string(name), " ", time, ": must be Unix seconds in the years 1980 to 2199"));
}

absl::Status CheckLength(std::string_view name, Seconds value, Seconds least, Seconds most) {
  if (value >= least && value <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(std::string(name), " ", FormatSeconds(value),
                                                 ": must be from ", FormatSeconds(least), " to ",
                                                 FormatSeconds(most)));
}

absl::Status CheckNumber(std::string_view name, double value, double least, double most) {
  if (value >= least && value <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrFormat("%s %.12g: must be from %g to %g", std::string(name), value, least, most));
}

absl::Status CheckListSize(std::string_view name, size_t size, size_t most) {
  if (size <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(std::string(name), " has ", size, " items: the most is ", most));
}

absl::Status CheckPlace(const Schedule& schedule, std::string_view name, const Place& place) {
  if (const auto* stop = std::get_if<StopIndex>(&place)) return CheckIsStop(schedule, name, *stop);
  const std::string text(name);
  if (const auto* list = std::get_if<StopList>(&place)) return CheckStopList(schedule, text, *list);
  const auto& point = std::get<Coordinates>(place);
  absl::Status status = CheckNumber(text + " latitude", point.latitude, -90, 90);
  status.Update(CheckNumber(text + " longitude", point.longitude, -180, 180));
  return status;
}

absl::Status CheckWalking(const Walking& walking) {
  absl::Status status = CheckNumber("radius_meters", walking.radius_meters, 0, kWidestWalkRadius);
  status.Update(
      CheckNumber("meters_per_second", walking.meters_per_second, kSlowestWalk, kFastestWalk));
  return status;
}

}  // namespace hubline

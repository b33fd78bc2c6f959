// Range checks for the parts of a question. Each fails with InvalidArgument, naming the field, its
// value and the range.
#pragma once

#include <cstddef>
#include <string_view>

#include "absl/status/status.h"
#include "core/feed/time.h"
#include "core/timetable/schedule.h"
#include "core/walk/place.h"

namespace hubline {

// Within the plausible years.
absl::Status CheckInstant(std::string_view name, Time time);

absl::Status CheckLength(std::string_view name, Seconds value, Seconds least, Seconds most);

// Also refuses what is not a number.
absl::Status CheckNumber(std::string_view name, double value, double least, double most);

absl::Status CheckListSize(std::string_view name, size_t size, size_t most);

absl::Status CheckPlace(const Schedule& schedule, std::string_view name, const Place& place);
absl::Status CheckWalking(const Walking& walking);

}  // namespace hubline

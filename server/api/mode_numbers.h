// The API numbers modes as the core does, but from 1.
#pragma once

#include <optional>

#include "core/feed/modes.h"
#include "hubline/v1/journey.pb.h"

namespace hubline {

constexpr v1::Mode ModeToMessage(Mode mode) {
  return static_cast<v1::Mode>(static_cast<int>(mode) + 1);
}

constexpr std::optional<Mode> ModeFromMessage(int number) {
  if (number < v1::MODE_TRAM || number > v1::MODE_OTHER) return std::nullopt;
  return static_cast<Mode>(number - 1);
}

static_assert(ModeToMessage(Mode::kTram) == v1::MODE_TRAM);
static_assert(ModeToMessage(Mode::kBus) == v1::MODE_BUS);
static_assert(ModeToMessage(Mode::kCoach) == v1::MODE_COACH);
static_assert(ModeToMessage(Mode::kOther) == v1::Mode_MAX);

}  // namespace hubline

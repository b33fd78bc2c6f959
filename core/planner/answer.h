// What a planner returns for a journey question.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/journey/journey.h"
#include "core/listing/list_question.h"
#include "core/timetable/timetable.h"

namespace hubline {

enum class Engine : uint8_t { kLabels, kScan };  // The scan is RAPTOR.

// If the engine asked for cannot answer, RAPTOR (kScan) does.
enum class MatrixEngine : uint8_t { kQuickest, kLabels, kSweep, kScan };

enum class NoJourneyReason : uint8_t {
  kNoneWithinLimits,
  kDateNotCovered,
  kOriginNotServed,
  kDestinationNotServed,
  kSamePlace,
};

struct Answer {
  std::vector<Journey> journeys;
  std::shared_ptr<const Timetable> timetable;  // The version that all of the answer comes from.
  Engine engine = Engine::kScan;
  std::optional<NoJourneyReason> no_journey_reason;  // Set exactly when there are no journeys.

  // The limit that applied: the question's own, unless that was automatic and has been lifted.
  Seconds max_duration = 0;

  std::optional<NearbyStop> nearest_stop;  // To a point that is not served: the nearest that is.
};

struct ListAnswer {
  OptionList list;
  Answer answer;  // How the list came about. Its own `journeys` stay empty.
};

}  // namespace hubline

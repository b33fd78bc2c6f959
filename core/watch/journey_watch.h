// Holds one journey against timetable after timetable, and finds where it breaks. For one thread at
// a time. It keeps no index and no timetable, so the schedule may change between two looks.
//
// It takes the passenger to keep to the journey for as far as that holds. Feeds forget the calls
// that a vehicle has passed, so a time that lies in the past is corrected only by a prediction,
// never by the lack of one; and a ride that has ended is not undone by a cancellation or a skip.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/journey/journey.h"
#include "core/journey/question.h"
#include "core/timetable/timetable.h"
#include "core/watch/watched_ride.h"

namespace hubline {

struct WatchedJourney {
  Time departure = 0;
  Time arrival = 0;
  Time earliest_departure = 0;     // Of an alternative from the origin.
  std::vector<WatchedRide> rides;  // None for a walk alone.
};

// What the journey was asked with, in the terms of the schedule at hand.
struct WatchTerms {
  Question question;  // Its kind and time play no part.
  absl::Status
      origin;  // Not OK if the schedule lacks it, which matters until the passenger sets off.
};

enum class DisruptionKind : uint8_t {
  kCancelled,
  kSkippedStop,
  kMissed,
  kMovedPlatform,
  kRestricted
};

struct Disruption {
  DisruptionKind kind = DisruptionKind::kCancelled;
  size_t ride = 0;
  bool at_alighting = false;  // Otherwise it is the boarding that fails.
};

// With neither a journey nor a disruption, it is over.
struct Outlook {
  std::optional<Journey> journey;  // What is left of it, from the ride under way if there is one.
  std::optional<Disruption> disruption;
  std::optional<Journey> alternative;  // If it is broken, or late and this is sooner.
  bool has_searched = false;           // For an alternative, which is the costly part.
  // How both journeys differ from the terms: they may start on the way, past some via stops.
  bool start_at_origin = false;
  int vias_passed = 0;
  std::optional<Time> ready_from;  // When the passenger can go on from there, unless on board.

  // Until then, another look at the same timetable would tell nothing new.
  Time next_look = 0;

  bool over() const { return !journey && !disruption; }
};

class JourneyWatch {
 public:
  explicit JourneyWatch(WatchedJourney journey);

  const WatchedJourney& journey() const { return journey_; }

  // Fails with NotFound if the schedule lacks the place where the passenger is, and with Cancelled
  // if `interrupt` stops the search for an alternative.
  absl::StatusOr<Outlook> Look(const Timetable& timetable, Time now, const WatchTerms& terms,
                               const Interrupt& interrupt = {});

 private:
  class Pass;

  // A boarding or an alighting, when it last held.
  struct Event {
    std::string stop_id;
    Time time = 0;
  };

  void MovePassenger(Time now);

  WatchedJourney journey_;     // Its departure and arrival are those that last held.
  std::vector<Event> events_;  // Two for each ride.
  size_t events_held_;         // How many of them held at the last look.
  Time due_;                   // The arrival with no delay.
  Time at_first_stop_;         // Of one who sets off as the last look expected.
  size_t rides_ended_ = 0;
  bool has_looked_ = false;
  bool has_set_off_ = false;

  // By the end of each ride. They are ids, since a new schedule can take one out of the terms.
  std::vector<std::vector<std::string>> vias_passed_;
};

}  // namespace hubline

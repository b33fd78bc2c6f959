// A journey's fare in a reply, and the options that choose it.
#pragma once

#include "absl/status/status.h"
#include "core/journey/journey.h"
#include "core/timetable/timetable.h"
#include "hubline/v1/journey.pb.h"
#include "server/api/leg_details.h"

namespace hubline {

// Fails with NotFound for an id that no feed has.
absl::Status CheckFareOptions(const Feed& feed, const v1::FareOptions& options);

// `message` has the journey's legs. It gets no fare if no feed has fare tables.
void WriteFare(const Journey& journey, const Timetable& timetable, const LegDetails& details,
               v1::Journey& message);

// For the rest of a journey, whose price depends on rides that it no longer holds.
void WithholdFare(v1::Journey& message);

}  // namespace hubline

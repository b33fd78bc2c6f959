// What the RPCs that plan have in common.
#pragma once

#include "core/engines/raptor/scan.h"
#include "server/api/lines.h"
#include "server/api/requests.h"
#include "server/service/ticket.h"

namespace hubline {

// The memory of one stop and its times in a reply, counting both the message and its encoding.
inline constexpr int64_t kBytesPerCallWritten = 768;

// The same for a journey, whose id holds `terms_bytes` of its question.
inline int64_t ReplyBytes(const Journey& journey, const Timetable& timetable,
                          const LegDetails& details, size_t terms_bytes) {
  constexpr int kCallsPerRide = 6;  // Its ends, and those of its leg and of the walk before it.
  int64_t calls = 0;
  for (const Ride& ride : journey.rides) {
    calls += kCallsPerRide;
    if (details.intermediate_calls) calls += ride.alight_position - ride.board_position;
  }
  if (details.walk_lines || details.walk_steps) calls += kCallsPerRide * std::ssize(journey.walks);
  const int64_t lines = details.ride_lines ? RideLineBytes(journey, timetable) : 0;
  return kBytesPerCallWritten * calls + lines + 3 * static_cast<int64_t>(terms_bytes);
}

// Reads the request, and ties the search to the call's ticket.
template <typename AnyQuestion, typename Request>
absl::StatusOr<QueryOf<AnyQuestion>> PrepareQuery(const Planner& planner, const Request& request,
                                                  Ticket& ticket) {
  RequestReader reader(planner.schedule(), absl::ToUnixSeconds(planner.options().clock()));
  QueryOf<AnyQuestion> query = ReadQuery(request, planner.default_limits(), reader);
  if (!reader.status().ok()) return reader.status();
  query.plan.interrupt =
      ticket.Pace(static_cast<int64_t>(kScanBytesPerStop * planner.schedule().stop_count()));
  query.plan.min_sequence = request.options().min_version().sequence();
  return query;
}

}  // namespace hubline

// Spells out journeys, and the stops, runs and calls that they are made of.
#pragma once

#include <string>

#include "core/journey/journey.h"
#include "core/timetable/timetable.h"
#include "hubline/v1/journey.pb.h"
#include "server/api/walks.h"

namespace hubline {

void WriteStop(const Feed& feed, StopIndex index, v1::Stop& message);
void WriteRoute(const Feed& feed, RouteIndex index, v1::Route& message);
void WriteCall(const Feed& feed, const LiveRun& run, const LiveCall& call, v1::Call& message);
void WriteRun(const LiveRun& run, Date date, v1::Run& message);

// What the vehicle shows at `call`, or with none, on its trip as a whole.
std::string HeadsignOf(const Feed& feed, const LiveRun& run, const LiveCall* call,
                       StopIndex last_stop);

// The fields that a ride, a departure and a trip have in common. `call` is as above.
template <typename Message>
void WriteRunFacts(const Feed& feed, const LiveRun& run, Date date, const LiveCall* call,
                   StopIndex last_stop, Message& message) {
  WriteRun(run, date, *message.mutable_run());
  WriteRoute(feed, run.route, *message.mutable_route());
  message.set_headsign(HeadsignOf(feed, run, call, last_stop));
  if (run.direction) message.set_direction_id(*run.direction);
  if (!run.short_name.empty()) message.set_trip_short_name(std::string(run.short_name));
  message.set_headway_based(run.headway_based);
  message.set_added(run.added);
}

// `timetable` is the version in which the journey was found.
void WriteJourney(const Journey& journey, const Timetable& timetable, const LegDetails& details,
                  v1::Journey& message);

}  // namespace hubline

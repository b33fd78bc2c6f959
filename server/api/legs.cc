#include "server/api/legs.h"

#include <algorithm>
#include <string>

#include "server/api/fares.h"
#include "server/api/lines.h"
#include "server/api/mode_numbers.h"

namespace hubline {
namespace {

v1::BoardingRule ToMessage(BoardingRule rule) {
  switch (rule) {
    case BoardingRule::kRegular:
      return v1::BOARDING_RULE_REGULAR;
    case BoardingRule::kNone:
      return v1::BOARDING_RULE_NONE;
    case BoardingRule::kPhoneAgency:
      return v1::BOARDING_RULE_PHONE_AGENCY;
    case BoardingRule::kAskDriver:
      return v1::BOARDING_RULE_ASK_DRIVER;
  }
  return v1::BOARDING_RULE_UNSPECIFIED;
}

v1::StopKind ToMessage(StopKind kind) {
  if (kind == StopKind::kPlatform) return v1::STOP_KIND_PLATFORM;
  return kind == StopKind::kStation ? v1::STOP_KIND_STATION : v1::STOP_KIND_OTHER;
}

void WriteTime(Time scheduled, Time expected, bool predicted, v1::CallTime& message) {
  message.mutable_scheduled_time()->set_seconds(scheduled);
  message.mutable_expected_time()->set_seconds(expected);
  message.set_predicted(predicted);
}

void WriteRide(const Feed& feed, const Ride& ride, const LiveRun& run,
               bool include_intermediate_calls, v1::Ride& message) {
  WriteRunFacts(feed, run, ride.run.date, &run.calls[ride.board_position], run.calls.back().stop,
                message);
  message.set_stays_seated(ride.stays_seated);
  if (ride.spare) message.mutable_spare_time()->set_seconds(*ride.spare);
  message.set_timed_transfer(ride.timed_transfer);

  WriteCall(feed, run, run.calls[ride.board_position], *message.mutable_boarding());
  WriteCall(feed, run, run.calls[ride.alight_position], *message.mutable_alighting());
  if (!include_intermediate_calls) return;
  for (int position = ride.board_position + 1; position < ride.alight_position; ++position) {
    WriteCall(feed, run, run.calls[position], *message.add_intermediate_calls());
  }
}

v1::Leg& AddLeg(const Feed& feed, const WalkEnd& from, const WalkEnd& to, Interval times,
                v1::Journey& journey) {
  v1::Leg& leg = *journey.add_legs();
  if (from.stop) WriteStop(feed, *from.stop, *leg.mutable_origin());
  if (from.point) WritePoint(*from.point, *leg.mutable_origin()->mutable_coordinates());
  if (to.stop) WriteStop(feed, *to.stop, *leg.mutable_destination());
  if (to.point) WritePoint(*to.point, *leg.mutable_destination()->mutable_coordinates());
  leg.mutable_departure_time()->set_seconds(times.first);
  leg.mutable_arrival_time()->set_seconds(times.last);
  return leg;
}

}  // namespace

void WriteStop(const Feed& feed, StopIndex index, v1::Stop& message) {
  const Stop& stop = feed.stops[index];
  message.set_id(stop.id);
  message.set_name(stop.name);
  message.set_kind(ToMessage(stop.kind));
  if (stop.coordinates) WritePoint(*stop.coordinates, *message.mutable_coordinates());
  if (!stop.platform_code.empty()) message.set_platform_code(stop.platform_code);
  if (!stop.code.empty()) message.set_code(stop.code);
  if (stop.zone) message.set_time_zone(stop.zone->name());
  if (!stop.parent) return;
  // A boarding area's parent is a platform.
  const Stop& parent = feed.stops[*stop.parent];
  if (parent.kind == StopKind::kStation) {
    message.set_station_id(parent.id);
  } else if (parent.parent) {
    message.set_station_id(feed.stops[*parent.parent].id);
  }
}

void WriteRoute(const Feed& feed, RouteIndex index, v1::Route& message) {
  const Route& route = feed.routes[index];
  message.set_id(route.id);
  message.set_short_name(route.short_name);
  message.set_long_name(route.long_name);
  message.set_type(route.type);
  message.set_mode(ModeToMessage(ModeOf(route.type)));
  message.set_agency_id(feed.agencies[route.agency].id);
  message.set_agency_name(feed.agencies[route.agency].name);
  const std::string& agency_url = feed.agencies[route.agency].url;
  if (!agency_url.empty()) message.set_agency_url(agency_url);
  if (!route.color.empty()) message.set_color(route.color);
  if (!route.text_color.empty()) message.set_text_color(route.text_color);
  if (!route.url.empty()) message.set_url(route.url);
}

void WriteCall(const Feed& feed, const LiveRun& run, const LiveCall& call, v1::Call& message) {
  WriteStop(feed, call.stop, *message.mutable_stop());
  message.set_stop_sequence(call.sequence);
  WriteTime(call.scheduled_arrival, call.arrival, call.arrival_predicted,
            *message.mutable_arrival());
  WriteTime(call.scheduled_departure, call.departure, call.departure_predicted,
            *message.mutable_departure());
  message.set_pickup(ToMessage(call.pickup));
  message.set_drop_off(ToMessage(call.drop_off));
  message.set_interpolated(call.interpolated);
  message.set_skipped(call.skipped);
  const std::string_view sign = HeadsignAt(feed, run, call.sequence);
  if (sign != run.headsign) message.set_headsign(std::string(sign));
}

void WriteRun(const LiveRun& run, Date date, v1::Run& message) {
  message.set_trip_id(std::string(run.trip_id));
  message.set_service_date(FormatDate(date));
  if (run.start_time) message.set_start_time(FormatTimeOfDay(*run.start_time));
}

std::string HeadsignOf(const Feed& feed, const LiveRun& run, const LiveCall* call,
                       StopIndex last_stop) {
  const std::string_view sign =
      call == nullptr ? run.headsign : HeadsignAt(feed, run, call->sequence);
  if (!sign.empty()) return std::string(sign);
  const Stop& terminus = feed.stops[last_stop];
  return terminus.name.empty() ? terminus.id : terminus.name;
}

void WriteJourney(const Journey& journey, const Timetable& timetable, const LegDetails& details,
                  v1::Journey& message) {
  const Feed& feed = timetable.schedule().feed();
  message.mutable_departure_time()->set_seconds(journey.departure);
  message.mutable_arrival_time()->set_seconds(journey.arrival);
  message.set_rides(journey.boardings());
  message.set_transfers(std::max(message.rides() - 1, 0));

  const auto add_walk = [&](const Walk& walk) {
    v1::Leg& leg = AddLeg(feed, walk.from, walk.to, {walk.departure, walk.arrival}, message);
    WriteWalk(timetable.schedule(), walk, details, *leg.mutable_walk());
  };
  auto walk = journey.walks.begin();
  for (size_t i = 0; i < journey.rides.size(); ++i) {
    if (walk != journey.walks.end() && walk->rides_before == i) add_walk(*walk++);
    const Ride& ride = journey.rides[i];
    const LiveRun run = timetable.Describe(ride.run);
    v1::Leg& leg =
        AddLeg(feed, {run.calls[ride.board_position].stop}, {run.calls[ride.alight_position].stop},
               {ride.departure, ride.arrival}, message);
    WriteRide(feed, ride, run, details.intermediate_calls, *leg.mutable_ride());
    if (details.ride_lines) {
      WriteLine(feed, StretchOf(run, ride.board_position, ride.alight_position),
                *leg.mutable_ride());
    }
  }
  if (walk != journey.walks.end()) add_walk(*walk);
  if (details.fare) WriteFare(journey, timetable, details, message);
}

}  // namespace hubline

// The RPCs about stops, departure boards and trips.

#include "server/api/network.h"

#include <algorithm>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/feed/geometry.h"
#include "core/journey/checks.h"
#include "core/network/departures.h"
#include "core/network/run_lookup.h"
#include "core/network/street_lines.h"
#include "hubline/v1/network_service.pb.h"
#include "server/api/legs.h"
#include "server/api/lines.h"
#include "server/api/methods.h"
#include "server/api/notice_writer.h"
#include "server/api/replies.h"
#include "server/api/request_reader.h"

namespace hubline {
namespace {

// Keeps each message within the 4 MiB that clients accept by default.
constexpr int kStopsPerMessage = 1000;

v1::Provision ToMessage(Provision provision) {
  if (provision == Provision::kUnknown) return v1::PROVISION_UNSPECIFIED;
  return provision == Provision::kYes ? v1::PROVISION_YES : v1::PROVISION_NO;
}

v1::DepartureStatus ToMessage(DepartureStatus status) {
  switch (status) {
    case DepartureStatus::kLeaves:
      return v1::DEPARTURE_STATUS_LEAVES;
    case DepartureStatus::kCancelled:
      return v1::DEPARTURE_STATUS_CANCELLED;
    case DepartureStatus::kSkipped:
      return v1::DEPARTURE_STATUS_SKIPPED;
    case DepartureStatus::kMoved:
      return v1::DEPARTURE_STATUS_MOVED;
  }
  return v1::DEPARTURE_STATUS_UNSPECIFIED;
}

void WriteDeparture(const Feed& feed, const Departure& departure, v1::Departure& message) {
  message.set_status(ToMessage(departure.status));
  WriteRunFacts(feed, departure.live, departure.run.date, &departure.call, departure.last_stop,
                message);
  WriteCall(feed, departure.live, departure.call, *message.mutable_call());
  if (departure.scheduled_platform) {
    WriteStop(feed, *departure.scheduled_platform, *message.mutable_scheduled_stop());
  }
}

void WriteTrip(const Timetable& timetable, const RunDetails& details,
               v1::GetTripResponse& message) {
  const Schedule& schedule = timetable.schedule();
  const LiveRun& live = details.live;
  WriteRunFacts(schedule.feed(), live, details.run.date, /*call=*/nullptr, live.calls.back().stop,
                message);
  message.set_cancelled(live.status != RunStatus::kRunning);
  for (const LiveCall& call : live.calls)
    WriteCall(schedule.feed(), live, call, *message.add_calls());
  message.set_wheelchair(ToMessage(live.wheelchair));
  message.set_bikes(ToMessage(live.bikes));
  for (const Run& run : details.continues_from) {
    WriteRun(timetable.Describe(run), run.date, *message.add_continues_from());
  }
  for (const Run& run : details.continues_as) {
    WriteRun(timetable.Describe(run), run.date, *message.add_continues_as());
  }
}

std::vector<StopIndex> ReadBoardStops(const v1::ListDeparturesRequest& request,
                                      RequestReader& reader) {
  std::vector<StopIndex> stops;
  if (!request.stop_id().empty()) {
    stops.push_back(reader.ReadStop("stop_id", request.stop_id()));
  } else if (request.stop_ids().empty() && !request.has_near()) {
    reader.Refuse(InvalidField("stop_id is required, or else stop_ids or near"));
  }
  reader.Refuse(CheckListSize("stop_ids", request.stop_ids().size(), kMostBoardStops));
  for (int i = 0; i < request.stop_ids_size() && reader.status().ok(); ++i) {
    stops.push_back(reader.ReadStop(absl::StrCat("stop_ids[", i, "]"), request.stop_ids(i)));
  }
  return stops;
}

absl::StatusOr<BoardQuery> ReadBoardQuery(const v1::ListDeparturesRequest& request,
                                          const Schedule& schedule, Time now) {
  RequestReader reader(schedule);
  BoardQuery query{.stops = ReadBoardStops(request, reader), .time = now};
  if (request.has_near()) {
    query.near = Coordinates{request.near().latitude(), request.near().longitude()};
  } else if (request.has_radius_meters()) {
    reader.Refuse(InvalidField("near is missing: radius_meters needs it"));
  }
  if (request.has_radius_meters()) query.radius_meters = request.radius_meters();
  if (request.has_start_time()) {
    query.time = reader.ReadTime("start_time", /*present=*/true, request.start_time(), Round::kUp);
  }
  if (request.has_window()) {
    query.window = reader.ReadLength("window", request.window(), 1, kLongestBoardWindow);
  }
  if (request.limit() != 0) query.limit = request.limit();
  query.routes = reader.ReadRoutes("route_ids", request.route_ids(), kMostBoardFilters);
  query.modes = reader.ReadModes("modes", request.modes(), kMostBoardFilters);
  RETURN_IF_ERROR(reader.status());
  return query;
}

absl::StatusOr<RunQuery> ReadRunQuery(v1::Run run) {
  const bool has_date = !run.service_date().empty();
  if (!has_date) run.set_service_date("20000101");  // Any will do to check the rest.
  ASSIGN_OR_RETURN(DelayReport named, ReadRun("run", run));
  RunQuery query{.trip_id = std::move(named.trip_id), .start_time = named.start_time};
  if (has_date) query.service_date = named.service_date;
  return query;
}

template <typename Request>
absl::StatusOr<std::shared_ptr<const Timetable>> AwaitTimetable(const ServerParts& parts,
                                                                const Request& request,
                                                                Ticket& ticket) {
  ASSIGN_OR_RETURN(const auto planner,
                   parts.lifecycle.AwaitPlanner(request.min_version().sequence(),
                                                AgeAllowed(request.schedule_only()), ticket));
  return request.schedule_only() ? planner->bare_timetable() : planner->timetable();
}

template <typename Request>
absl::StatusOr<NoticeWriter> NoticesFor(const ServerParts& parts, const Request& request,
                                        const Schedule& schedule) {
  RequestReader reader(schedule);
  std::string language = reader.ReadLanguage("language", request.language());
  RETURN_IF_ERROR(reader.status());
  return NoticeWriter(parts, std::move(language), /*enabled=*/!request.schedule_only());
}

void AddBoardNotices(const Schedule& schedule, const BoardQuery& query, const DepartureBoard& board,
                     NoticeWriter& notices, v1::ListDeparturesResponse& response) {
  const AlertIndex& index = *notices.notices().alerts;
  AlertList all;
  for (const StopIndex platform : board.platforms) {
    for (const HeldAlert* alert : index.NamingStop(schedule, platform)) {
      if (alert->IsShown({query.time, query.time})) all.push_back(alert);
    }
  }
  std::vector<AlertList> own;
  for (const Departure& departure : board.departures) {
    const RunFacts run = FactsOf(departure.live, departure.run.date);
    notices.AddVehicle(schedule.feed(), run,
                       *response.mutable_departures(static_cast<int>(own.size())));
    own.push_back(index.ForRun(schedule.feed(), run, std::span(&departure.call, 1)));
    all.insert(all.end(), own.back().begin(), own.back().end());
  }
  SortAlerts(all);
  notices.AddAlerts(all, *response.mutable_alerts());
  for (int i = 0; i < response.departures_size(); ++i) {
    for (int position = 0; position < response.alerts_size(); ++position) {
      if (std::ranges::count(own[i], all[position]) == 0) continue;
      response.mutable_departures(i)->add_alert_indices(position);
    }
  }
}

absl::Status ListStops(const ServerParts& parts, const v1::ListStopsRequest& /*request*/,
                       Ticket& ticket, Send<v1::ListStopsResponse> send) {
  RETURN_IF_ERROR(parts.lifecycle.AwaitReady(ticket));
  const std::shared_ptr<const Timetable> timetable = parts.lifecycle.planner()->timetable();
  const Feed& feed = timetable->schedule().feed();
  v1::ListStopsResponse response;
  WriteTimetableInfo(*timetable, *response.mutable_timetable());
  for (const StopIndex stop : feed.stops.indices()) {
    WriteStop(feed, stop, *response.add_stops());
    if (response.stops_size() < kStopsPerMessage && stop.value() + 1 < feed.stops.size()) continue;
    if (!send(response)) return WhyGone(ticket);
    response.clear_stops();
  }
  return absl::OkStatus();
}

absl::Status GetStop(const ServerParts& parts, const v1::GetStopRequest& request, Ticket& ticket,
                     v1::GetStopResponse& response) {
  RETURN_IF_ERROR(parts.lifecycle.AwaitReady(ticket));
  const std::shared_ptr<const Planner> planner = parts.lifecycle.planner();
  RequestReader reader(planner->schedule());
  const StopIndex stop = reader.ReadStop("stop_id", request.stop_id());
  NoticeWriter notices(parts, reader.ReadLanguage("language", request.language()));
  RETURN_IF_ERROR(reader.status());

  const Feed& feed = planner->schedule().feed();
  const StopDetails details = planner->stop_directory().DetailsOf(stop);
  WriteStop(feed, stop, *response.mutable_stop());
  if (details.station) WriteStop(feed, *details.station, *response.mutable_station());
  for (const StopIndex child : details.children) WriteStop(feed, child, *response.add_children());
  for (const RouteIndex route : details.routes) WriteRoute(feed, route, *response.add_routes());
  response.set_wheelchair(ToMessage(details.wheelchair));
  notices.AddPresentAlerts(notices.notices().alerts->NamingStop(planner->schedule(), stop),
                           *response.mutable_alerts());
  WriteTimetableInfo(*planner->timetable(), *response.mutable_timetable());
  return absl::OkStatus();
}

// The RPC ListDepartures.
absl::Status GetBoard(const ServerParts& parts, const v1::ListDeparturesRequest& request,
                      Ticket& ticket, v1::ListDeparturesResponse& response) {
  ASSIGN_OR_RETURN(const auto timetable, AwaitTimetable(parts, request, ticket));
  ASSIGN_OR_RETURN(const BoardQuery query,
                   ReadBoardQuery(request, timetable->schedule(), parts.clock.UnixNow()));
  ASSIGN_OR_RETURN(const DepartureBoard board, ListDepartures(*timetable, query));

  const Feed& feed = timetable->schedule().feed();
  for (const Departure& departure : board.departures) {
    v1::Departure& message = *response.add_departures();
    WriteDeparture(feed, departure, message);
    const std::optional<Coordinates>& point = feed.stops[departure.call.stop].coordinates;
    if (query.near && point) message.set_distance_meters(DistanceMeters(*query.near, *point));
  }
  ASSIGN_OR_RETURN(NoticeWriter notices, NoticesFor(parts, request, timetable->schedule()));
  AddBoardNotices(timetable->schedule(), query, board, notices, response);
  response.mutable_end_time()->set_seconds(board.until);
  WriteTimetableInfo(*timetable, *response.mutable_timetable());
  return absl::OkStatus();
}

absl::Status GetTrip(const ServerParts& parts, const v1::GetTripRequest& request, Ticket& ticket,
                     v1::GetTripResponse& response) {
  ASSIGN_OR_RETURN(const RunQuery query, ReadRunQuery(request.run()));
  ASSIGN_OR_RETURN(const auto timetable, AwaitTimetable(parts, request, ticket));
  ASSIGN_OR_RETURN(const RunDetails details, LookUpTrip(*timetable, query, parts.clock.UnixNow()));
  WriteTrip(*timetable, details, response);
  if (request.include_line()) {
    const Feed& feed = timetable->schedule().feed();
    const Stretch whole = StretchOf(details.live, 0, details.live.calls.size() - 1);
    RETURN_IF_ERROR(ticket.Hold(LineBytes(feed, whole)));
    WriteLine(feed, whole, response);
  }
  WriteTimetableInfo(*timetable, *response.mutable_timetable());

  ASSIGN_OR_RETURN(NoticeWriter notices, NoticesFor(parts, request, timetable->schedule()));
  const RunFacts run = FactsOf(details.live, details.run.date);
  notices.AddVehicle(timetable->schedule().feed(), run, response);
  notices.AddAlerts(
      notices.notices().alerts->ForRun(timetable->schedule().feed(), run, details.live.calls),
      *response.mutable_alerts());
  return absl::OkStatus();
}

absl::Status ListStreets(const ServerParts& parts, const v1::ListStreetsRequest& request,
                         Ticket& ticket, v1::ListStreetsResponse& response) {
  constexpr int64_t kMostStreetPoints = 100'000;
  constexpr int64_t kBytesPerStreetPoint = 128;
  RETURN_IF_ERROR(parts.lifecycle.AwaitReady(ticket));
  const std::shared_ptr<const Planner> planner = parts.lifecycle.planner();
  if (!request.has_box()) return MissingField("box");
  RequestReader reader(planner->schedule());
  const Box box = reader.ReadBox("box", request.box());
  RETURN_IF_ERROR(reader.status());
  const std::shared_ptr<const Streets>& streets = planner->schedule().feed().streets;
  if (streets == nullptr) return absl::OkStatus();

  const int64_t most_points = std::min<int64_t>(kMostStreetPoints, std::ssize(streets->path));
  RETURN_IF_ERROR(ticket.Hold(kBytesPerStreetPoint * most_points));
  for (const StreetLine& line : StreetsWithin(*streets, box, kMostStreetPoints)) {
    response.add_polylines(EncodePolyline(line.points));
    if (line.is_named) response.set_named(response.polylines_size());
  }
  response.set_credit(streets->credit);
  return absl::OkStatus();
}

}  // namespace

void WriteTimetableInfo(const Timetable& timetable, v1::TimetableInfo& message) {
  WriteVersion(VersionOf(timetable), *message.mutable_version());
  message.set_time_zone(timetable.schedule().zone().name());
  message.set_several_time_zones(HasSeveralZones(timetable.schedule().feed()));
}

void AddNetworkMethods(const Binder& api) {
  AddSearchMethods(api);
  AddRouteMethods(api);
  api.Bind(ListStops);
  api.Bind(GetStop);
  api.Bind(GetBoard);
  api.Bind(GetTrip);
  api.Bind(ListStreets, {.is_often_long = true});
  AddNoticeMethods(api);
}

}  // namespace hubline

// The RPCs about routes.

#include "core/network/routes.h"

#include <algorithm>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "core/base/status_macros.h"
#include "core/journey/checks.h"
#include "core/network/stop_directory.h"
#include "server/api/asking.h"
#include "server/api/legs.h"
#include "server/api/lines.h"
#include "server/api/network.h"
#include "server/api/notice_writer.h"
#include "server/api/request_reader.h"

namespace hubline {
namespace {

constexpr size_t kMostRouteFilters = 1000;
constexpr int kUsualRoutesListed = 1000;
constexpr int kMostRoutesListed = 10'000;
constexpr int64_t kMostRouteListBytes = 3'000'000;
constexpr size_t kMostVariants = 100;

absl::StatusOr<RouteQuery> ReadRouteQuery(const v1::ListRoutesRequest& request,
                                          const Schedule& schedule) {
  RequestReader reader(schedule);
  if (request.name().size() > kLongestNameQuery) {
    reader.Refuse(InvalidField("name has ", request.name().size(), " bytes: the most is ",
                               kLongestNameQuery));
  }
  reader.Refuse(CheckNumber("limit", request.limit(), 0, kMostRoutesListed));
  reader.Refuse(CheckNumber("offset", request.offset(), 0, std::numeric_limits<int32_t>::max()));
  RouteQuery query{
      .name = request.name(),
      .agencies = reader.ReadAgencies("agency_ids", request.agency_ids(), kMostRouteFilters),
      .modes = reader.ReadModes("modes", request.modes(), kMostRouteFilters)};
  RETURN_IF_ERROR(reader.status());
  return query;
}

std::span<const RouteIndex> PageOfRoutes(std::span<const RouteIndex> routes,
                                         const v1::ListRoutesRequest& request) {
  const size_t limit = request.limit() == 0 ? kUsualRoutesListed : request.limit();
  routes = routes.subspan(std::min<size_t>(request.offset(), routes.size()));
  return routes.first(std::min(limit, routes.size()));
}

// `held` is what the reply takes so far.
absl::Status WriteMainLines(const Schedule& schedule, std::span<const TripIndex> trips,
                            int64_t held, Ticket& ticket, v1::Route& message) {
  const Feed& feed = schedule.feed();
  for (const RouteVariant& variant : MainVariants(feed, VariantsOf(schedule, trips))) {
    const Stretch stretch = WholeTrip(feed, variant.model);
    held += LineBytes(feed, stretch);
    RETURN_IF_ERROR(ticket.Hold(held));
    message.add_polylines(EncodePolyline(DrawRide(feed, stretch).points));
  }
  return absl::OkStatus();
}

absl::Status ListRoutes(const ServerParts& parts, const v1::ListRoutesRequest& request,
                        Ticket& ticket, v1::ListRoutesResponse& response) {
  RETURN_IF_ERROR(parts.lifecycle.AwaitReady(ticket));
  const std::shared_ptr<const Timetable> timetable = parts.lifecycle.planner()->timetable();
  const Schedule& schedule = timetable->schedule();
  ASSIGN_OR_RETURN(const RouteQuery query, ReadRouteQuery(request, schedule));
  const std::vector<RouteIndex> found = FindRoutes(schedule.feed(), query);
  const std::span<const RouteIndex> page = PageOfRoutes(found, request);
  response.set_total(static_cast<int32_t>(found.size()));
  WriteTimetableInfo(*timetable, *response.mutable_timetable());

  std::vector<std::vector<TripIndex>> trips;
  if (request.include_lines()) trips = TripsOfRoutes(schedule.feed(), page);
  const Interrupt interrupt = ticket.Pace(0);
  auto bytes = static_cast<int64_t>(response.ByteSizeLong());
  for (size_t i = 0; i < page.size(); ++i) {
    constexpr int64_t kFramingBytes = 5;
    if (interrupt()) return ticket.Explain(absl::CancelledError());
    const int64_t held = 2 * bytes + kBytesPerCallWritten * static_cast<int64_t>(i + 1);
    RETURN_IF_ERROR(ticket.Hold(held));
    v1::Route route;
    WriteRoute(schedule.feed(), page[i], route);
    if (!trips.empty()) RETURN_IF_ERROR(WriteMainLines(schedule, trips[i], held, ticket, route));
    bytes += static_cast<int64_t>(route.ByteSizeLong()) + kFramingBytes;
    // The first goes out whatever its size, or a caller could never get past it.
    if (i > 0 && bytes > kMostRouteListBytes) break;
    *response.add_routes() = std::move(route);
  }
  return absl::OkStatus();
}

// In the order of the reply.
std::vector<RouteVariant> VariantsToShow(const Schedule& schedule, RouteIndex route) {
  const Feed& feed = schedule.feed();
  std::vector<RouteVariant> variants =
      VariantsOf(schedule, TripsOfRoutes(feed, {&route, 1}).front());
  variants.resize(std::min(variants.size(), kMostVariants));
  std::ranges::stable_sort(variants, {}, [&](const RouteVariant& variant) {
    return feed.trips[variant.model].direction;
  });
  return variants;
}

absl::Status GetRoute(const ServerParts& parts, const v1::GetRouteRequest& request, Ticket& ticket,
                      v1::GetRouteResponse& response) {
  RETURN_IF_ERROR(parts.lifecycle.AwaitReady(ticket));
  const std::shared_ptr<const Timetable> timetable = parts.lifecycle.planner()->timetable();
  const Feed& feed = timetable->schedule().feed();
  RequestReader reader(timetable->schedule());
  const RouteIndex route = reader.ReadRoute("route_id", request.route_id());
  NoticeWriter notices(parts, reader.ReadLanguage("language", request.language()));
  RETURN_IF_ERROR(reader.status());

  WriteRoute(feed, route, *response.mutable_route());
  notices.AddPresentAlerts(notices.notices().alerts->AboutRoute(feed, route),
                           *response.mutable_alerts());
  int64_t held = 0;
  for (const RouteVariant& variant : VariantsToShow(timetable->schedule(), route)) {
    const Stretch stretch = WholeTrip(feed, variant.model);
    held += kBytesPerCallWritten * std::ssize(stretch.stops);
    if (request.include_lines()) held += LineBytes(feed, stretch);
    RETURN_IF_ERROR(ticket.Hold(held));

    v1::RouteVariant& message = *response.add_variants();
    const std::optional<int> direction = feed.trips[variant.model].direction;
    if (direction) message.set_direction_id(*direction);
    message.set_headsign(variant.headsign);
    message.set_trips(static_cast<int32_t>(variant.starts));
    for (const StopIndex stop : stretch.stops) WriteStop(feed, stop, *message.add_stops());
    if (request.include_lines()) WriteLine(feed, stretch, message);
  }
  WriteTimetableInfo(*timetable, *response.mutable_timetable());
  return absl::OkStatus();
}

}  // namespace

void AddRouteMethods(const Binder& api) {
  api.Bind(ListRoutes);
  api.Bind(GetRoute);
}

}  // namespace hubline

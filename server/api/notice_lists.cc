// ListAlerts and ListVehicles.

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/base/status_macros.h"
#include "server/api/legs.h"
#include "server/api/network.h"
#include "server/api/notice_writer.h"
#include "server/api/request_reader.h"

namespace hubline {
namespace {

constexpr size_t kMostNoticeFilters = 1000;
constexpr int kMostNoticesListed = 10'000;
constexpr int kUsualAlertLimit = 1000;
constexpr size_t kMostSelectorsListed = 1000;  // Of one alert.
constexpr size_t kMostNoticeListBytes = 3'000'000;

struct NoticePage {
  size_t offset = 0;
  size_t limit = 0;
};

template <typename Request>
NoticePage ReadNoticePage(const Request& request, int usual_limit, RequestReader& reader) {
  const int limit = request.limit() == 0 ? usual_limit : request.limit();
  return {static_cast<size_t>(reader.ReadNumber("offset", request.offset(), 0, 1e9)),
          static_cast<size_t>(reader.ReadNumber("limit", limit, 1, kMostNoticesListed))};
}

// `write` adds an item to the reply, and returns the bytes that it takes.
template <typename Item, typename Write>
absl::Status WritePage(const std::vector<Item>& items, NoticePage page, Ticket& ticket,
                       const Write& write) {
  constexpr size_t kMemoryForAByte = 6;
  constexpr size_t kClaimStep = 100'000;
  size_t bytes = 0;
  const size_t end = std::min(items.size(), page.offset + page.limit);
  for (size_t i = page.offset, claimed = 0; i < end && bytes < kMostNoticeListBytes; ++i) {
    bytes += write(*items[i]);
    if (bytes < claimed + kClaimStep) continue;
    claimed = bytes;
    RETURN_IF_ERROR(ticket.Hold(static_cast<int64_t>(kMemoryForAByte * claimed)));
  }
  return absl::OkStatus();
}

void WriteSelector(const AlertTarget& target, v1::AlertSelector& message) {
  const RunFilter& runs = target.runs;
  message.set_agency_id(runs.agency_id);
  message.set_route_id(runs.route_id);
  if (runs.route_type) message.set_route_type(*runs.route_type);
  if (runs.direction) message.set_direction_id(*runs.direction);
  message.set_stop_id(target.stop_id);
  message.set_reason(std::string(target.reason));
  if (runs.trip_id.empty()) return;
  v1::Run& run = *message.mutable_run();
  run.set_trip_id(runs.trip_id);
  if (runs.date) run.set_service_date(FormatDate(*runs.date));
  if (runs.first_start >= 0) run.set_start_time(FormatTimeOfDay(runs.first_start));
}

AlertList SelectAlerts(const AlertIndex& index, const Schedule& schedule,
                       const std::vector<RouteIndex>& routes, const std::vector<StopIndex>& stops) {
  if (routes.empty() && stops.empty()) return index.All();
  std::set<const HeldAlert*> found;
  const auto add = [&](const AlertList& more) { found.insert(more.begin(), more.end()); };
  for (const RouteIndex route : routes) add(index.AboutRoute(schedule.feed(), route));
  for (const StopIndex stop : stops) add(index.NamingStop(schedule, stop));
  AlertList alerts(found.begin(), found.end());
  SortAlerts(alerts);
  return alerts;
}

absl::Status ListAlerts(const ServerParts& parts, const v1::ListAlertsRequest& request,
                        Ticket& ticket, v1::ListAlertsResponse& response) {
  ASSIGN_OR_RETURN(const auto planner, parts.lifecycle.AwaitPlanner(0, AgeAllowed(false), ticket));
  RequestReader reader(planner->schedule());
  const auto routes = reader.ReadRoutes("route_ids", request.route_ids(), kMostNoticeFilters);
  const auto stops = reader.ReadStops("stop_ids", request.stop_ids(), kMostNoticeFilters);
  const NoticePage page = ReadNoticePage(request, kUsualAlertLimit, reader);
  const NoticeWriter writer(parts, reader.ReadLanguage("language", request.language()));
  RETURN_IF_ERROR(reader.status());

  const Interval now{writer.now(), writer.now()};
  AlertList alerts = SelectAlerts(*writer.notices().alerts, planner->schedule(), routes, stops);
  if (request.active_only()) {
    std::erase_if(alerts, [&](const HeldAlert* alert) { return !alert->IsShown(now); });
  }
  response.set_total(static_cast<int32_t>(alerts.size()));
  WriteTimetableInfo(*planner->timetable(), *response.mutable_timetable());
  return WritePage(alerts, page, ticket, [&](const HeldAlert& alert) {
    v1::Alert& message = *response.add_alerts();
    writer.WriteAlert(alert, message);
    for (size_t i = 0; i < std::min(alert.targets.size(), kMostSelectorsListed); ++i) {
      WriteSelector(alert.targets[i], *message.add_selectors());
    }
    message.set_active(alert.IsShown(now));
    message.set_matched(alert.reason.empty());
    message.set_reason(std::string(alert.reason));
    return message.ByteSizeLong();
  });
}

absl::Status ListVehicles(const ServerParts& parts, const v1::ListVehiclesRequest& request,
                          Ticket& ticket, v1::ListVehiclesResponse& response) {
  ASSIGN_OR_RETURN(const auto planner, parts.lifecycle.AwaitPlanner(0, AgeAllowed(false), ticket));
  const Schedule& schedule = planner->schedule();
  RequestReader reader(schedule);
  reader.ReadRoutes("route_ids", request.route_ids(), kMostNoticeFilters);
  std::optional<Box> box;
  if (request.has_box()) box = reader.ReadBox("box", request.box());
  const NoticePage page = ReadNoticePage(request, kMostNoticesListed, reader);
  RETURN_IF_ERROR(reader.status());

  const NoticeWriter writer(parts, "");
  const std::set<std::string> wanted(request.route_ids().begin(), request.route_ids().end());
  std::vector<const HeldVehicle*> vehicles;
  for (const auto& vehicle : writer.notices().vehicles->all()) {
    const bool in_box = !box || (vehicle->point && box->Contains(*vehicle->point));
    const bool on_route = wanted.empty() || wanted.contains(vehicle->run.route_id);
    if (in_box && on_route && vehicle->IsCurrent(writer.now())) vehicles.push_back(vehicle.get());
  }
  response.set_total(static_cast<int32_t>(vehicles.size()));
  WriteTimetableInfo(*planner->timetable(), *response.mutable_timetable());
  std::set<RouteIndex> listed;
  return WritePage(vehicles, page, ticket, [&](const HeldVehicle& vehicle) {
    v1::Vehicle& message = *response.add_vehicles();
    writer.WriteVehicle(vehicle, message);
    const std::optional<RouteIndex> route = schedule.FindRoute(vehicle.run.route_id);
    if (!route || !listed.insert(*route).second) return message.ByteSizeLong();
    v1::Route& line = *response.add_routes();
    WriteRoute(schedule.feed(), *route, line);
    return message.ByteSizeLong() + line.ByteSizeLong();
  });
}

}  // namespace

void AddNoticeMethods(const Binder& api) {
  api.Bind(ListAlerts);
  api.Bind(ListVehicles);
}

}  // namespace hubline

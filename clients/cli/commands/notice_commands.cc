// `hubline alerts` and `hubline vehicles`.

#include <iostream>
#include <string>

#include "clients/cli/commands/all_pages.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/notice_text.h"
#include "clients/cli/format/output.h"
#include "clients/cli/input/place_reader.h"
#include "core/base/status_macros.h"

namespace hubline::cli {

absl::Status RunAlerts(const Client& client, const AlertsFlags& flags) {
  v1::ListAlertsRequest request;
  for (const std::string& route : flags.routes) request.add_route_ids(route);
  PlaceReader places(client, Names::kWhole);
  for (const std::string& stop : flags.stops) {
    ASSIGN_OR_RETURN(*request.add_stop_ids(), places.ReadStop("--stop", stop));
  }
  request.set_active_only(flags.active);
  request.set_language(flags.language);
  ASSIGN_OR_RETURN(const auto list, FetchAllPages(client, &Client::ListAlerts, request,
                                                  &v1::ListAlertsResponse::alerts_size));
  if (flags.json) return PrintJson(list);
  std::cout << DescribeAlerts(list);
  return absl::OkStatus();
}

absl::Status RunVehicles(const Client& client, const VehiclesFlags& flags) {
  v1::ListVehiclesRequest request;
  for (const std::string& route : flags.routes) request.add_route_ids(route);
  if (flags.box) *request.mutable_box() = *flags.box;
  ASSIGN_OR_RETURN(const auto list, FetchAllPages(client, &Client::ListVehicles, request,
                                                  &v1::ListVehiclesResponse::vehicles_size));
  if (flags.json) return PrintJson(list);
  std::cout << DescribeVehicles(list);
  return absl::OkStatus();
}

}  // namespace hubline::cli

// `hubline routes`.

#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "clients/cli/commands/all_pages.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/route_text.h"
#include "core/base/status_macros.h"

namespace hubline::cli {
namespace {

absl::Status PrintRoute(const Client& client, const std::string& id, const RoutesFlags& flags) {
  v1::GetRouteRequest request;
  request.set_route_id(id);
  request.set_language(flags.language);
  request.set_include_lines(flags.lines);
  ASSIGN_OR_RETURN(const v1::GetRouteResponse reply, client.GetRoute(request));
  if (flags.json) return PrintJson(reply);
  std::cout << DescribeVariants(reply);
  return absl::OkStatus();
}

absl::StatusOr<v1::ListRoutesResponse> FetchRoutes(const Client& client, const RoutesFlags& flags) {
  v1::ListRoutesRequest request;
  request.set_name(flags.name);
  for (const std::string& agency : flags.agencies) request.add_agency_ids(agency);
  for (const v1::Mode mode : flags.modes) request.add_modes(mode);
  request.set_include_lines(flags.lines);
  return FetchAllPages(client, &Client::ListRoutes, request, &v1::ListRoutesResponse::routes_size);
}

// The only one found, or else the only one with exactly that short name: 7 among 7, 17 and 70.
const v1::Route* RouteMeant(const v1::ListRoutesResponse& found, const std::string& name) {
  if (name.empty()) return nullptr;
  if (found.routes_size() == 1) return &found.routes(0);
  std::vector<const v1::Route*> exact;
  for (const v1::Route& route : found.routes()) {
    if (absl::EqualsIgnoreCase(route.short_name(), name)) exact.push_back(&route);
  }
  return exact.size() == 1 ? exact.front() : nullptr;
}

}  // namespace

absl::Status RunRoutes(const Client& client, const RoutesFlags& flags) {
  if (!flags.name.empty() && flags.agencies.empty() && flags.modes.empty()) {
    absl::Status by_id = PrintRoute(client, flags.name, flags);
    if (!absl::IsNotFound(by_id)) return by_id;
  }
  ASSIGN_OR_RETURN(const v1::ListRoutesResponse found, FetchRoutes(client, flags));
  if (const v1::Route* route = RouteMeant(found, flags.name)) {
    return PrintRoute(client, route->id(), flags);
  }
  if (flags.json) return PrintJson(found);
  for (const v1::Route& route : found.routes()) std::cout << DescribeRoute(route) << '\n';
  if (found.routes().empty()) std::cout << "No route fits.\n";
  return absl::OkStatus();
}

}  // namespace hubline::cli

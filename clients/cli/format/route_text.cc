#include "clients/cli/format/route_text.h"

#include "absl/strings/str_cat.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cli/format/notice_text.h"
#include "clients/cli/format/output.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

// By GTFS route_type: the basic ones, and the main families of the extended ones.
std::string VehicleOf(int32_t type) {
  const int32_t family = type / 100;
  if (type == 0 || type == 5 || family == 9) return "Tram";
  if (type == 1 || family == 4) return "Metro";
  if (type == 2 || family == 1) return "Train";
  if (type == 3 || type == 11 || family == 2 || family == 7 || family == 8) return "Bus";
  if (type == 4 || family == 10 || family == 12) return "Ferry";
  return "Line";
}

}  // namespace

std::string LineName(const v1::Route& route) {
  const std::string& name = route.short_name().empty() ? route.long_name() : route.short_name();
  return absl::StrCat(VehicleOf(route.type()), " ", name.empty() ? route.id() : name);
}

std::string DescribeRoute(const v1::Route& route) {
  std::string text = LineName(route);
  if (!route.short_name().empty() && !route.long_name().empty()) {
    absl::StrAppend(&text, ", ", route.long_name());
  }
  absl::StrAppend(&text, " [", route.id(), "]");
  if (!route.agency_name().empty()) absl::StrAppend(&text, " (", route.agency_name(), ")");
  return Printable(text);
}

std::string DescribeVariants(const v1::GetRouteResponse& reply) {
  const v1::Route& route = reply.route();
  std::string text = DescribeRoute(route) + "\n";
  const std::string& url = route.url().empty() ? route.agency_url() : route.url();
  if (!url.empty()) absl::StrAppend(&text, Printable(url), "\n");
  text += AlertLines(reply.alerts());
  for (const v1::RouteVariant& variant : reply.variants()) {
    absl::StrAppend(&text, "\nTowards ", Printable(variant.headsign()), ", ",
                    Count(variant.trips(), "trip"), "\n");
    for (const v1::Stop& stop : variant.stops())
      absl::StrAppend(&text, "  ", DescribeStop(stop), "\n");
  }
  return reply.variants().empty() ? text + "It has no trip.\n" : text;
}

}  // namespace hubline::cli

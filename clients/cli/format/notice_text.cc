#include "clients/cli/format/notice_text.h"

#include <cmath>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "clients/cli/format/local_clock.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/route_text.h"
#include "core/feed/time.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

std::string EnumWords(const std::string& name, const std::string& prefix) {
  return name.empty() ? name : absl::StrReplaceAll(EnumWord(name, prefix), {{"_", " "}});
}

// Many publishers fill only one of the two texts.
std::string Headline(const v1::Alert& alert) {
  constexpr size_t kLongestHeadline = 200;
  const std::string& text = alert.header().empty() ? alert.description() : alert.header();
  std::string line =
      absl::StrJoin(absl::StrSplit(text, absl::ByAnyChar("\r\n\t "), absl::SkipEmpty()), " ");
  line = Printable(Shorten(line, kLongestHeadline));
  if (alert.effect() == v1::ALERT_EFFECT_UNSPECIFIED || alert.effect() == v1::ALERT_EFFECT_OTHER) {
    return line.empty() ? "Alert " + Printable(alert.id()) : line;
  }
  return absl::StrCat(line, line.empty() ? "(" : "  (",
                      EnumWords(v1::AlertEffect_Name(alert.effect()), "ALERT_EFFECT_"), ")");
}

std::string DescribeAlertPeriod(const v1::AlertPeriod& period, const Clock& clock) {
  const auto when = [&](const google::protobuf::Timestamp& time) {
    return absl::StrCat(clock.Day(time), " ", clock.TimeOfDay(time));
  };
  const std::string end = period.has_end_time() ? when(period.end_time()) : "further notice";
  if (!period.has_start_time()) return "Until " + end;
  return absl::StrCat("From ", when(period.start_time()), " until ", end);
}

std::string DescribeSelector(const v1::AlertSelector& selector) {
  std::vector<std::string> parts;
  const auto add = [&](const char* noun, const std::string& id) {
    if (!id.empty()) parts.push_back(absl::StrCat(noun, " ", id));
  };
  add("agency", selector.agency_id());
  if (selector.has_route_type()) add("route type", absl::StrCat(selector.route_type()));
  add("route", selector.route_id());
  if (selector.has_direction_id()) add("direction", absl::StrCat(selector.direction_id()));
  add("trip", selector.run().trip_id());
  add("of", selector.run().service_date());
  add("from", selector.run().start_time());
  add("stop", selector.stop_id());
  if (!selector.reason().empty()) parts.push_back("(" + selector.reason() + ")");
  return Printable(absl::StrJoin(parts, " "));
}

// The first few, and how many more there are.
template <typename Items, typename Describe>
std::string FirstFew(const Items& items, const char* separator, const Describe& describe) {
  constexpr int kFew = 8;
  std::string text;
  for (int i = 0; i < items.size() && i < kFew; ++i) {
    absl::StrAppend(&text, i == 0 ? "" : separator, describe(items[i]));
  }
  if (items.size() > kFew) absl::StrAppend(&text, separator, "and ", items.size() - kFew, " more");
  return text;
}

std::string DescribeAlert(const v1::Alert& alert, const Clock& clock) {
  std::string text = Headline(alert) + "\n";
  for (const absl::string_view line :
       absl::StrSplit(alert.description(), absl::ByAnyChar("\r\n"), absl::SkipWhitespace())) {
    absl::StrAppend(&text, "  | ", Printable(std::string(absl::StripAsciiWhitespace(line))), "\n");
  }
  const auto add = [&](const std::string& line) {
    if (!line.empty()) absl::StrAppend(&text, "  ", line, "\n");
  };
  add(Printable(alert.url()));
  add(FirstFew(alert.periods(), "\n  ",
               [&](const v1::AlertPeriod& period) { return DescribeAlertPeriod(period, clock); }));
  if (!alert.selectors().empty()) add("For " + FirstFew(alert.selectors(), ", ", DescribeSelector));
  add(Printable(absl::StrCat("Id ", alert.id(), " of ", alert.source(),
                             alert.active() ? "" : "; not in force now",
                             alert.closes() ? "; takes them out of journeys" : "",
                             alert.matched() ? "" : "; matches nothing: " + alert.reason())));
  return text;
}

}  // namespace

std::string AlertLine(const v1::Alert& alert) { return "  ! " + Headline(alert) + "\n"; }

std::string AlertLines(const google::protobuf::RepeatedPtrField<v1::Alert>& alerts) {
  std::string text;
  for (const v1::Alert& alert : alerts) text += AlertLine(alert);
  return text;
}

std::string AlertLines(const v1::Journey& journey) {
  std::string text;
  std::set<std::string> told;
  for (const v1::Leg& leg : journey.legs()) {
    for (const v1::Alert& alert : leg.alerts()) {
      const std::string line = AlertLine(alert);
      if (told.insert(line).second) text += line;
    }
  }
  return text;
}

std::string DescribeOccupancy(const v1::Vehicle& vehicle) {
  if (vehicle.occupancy() != v1::OCCUPANCY_UNSPECIFIED) {
    return EnumWords(v1::Occupancy_Name(vehicle.occupancy()), "OCCUPANCY_");
  }
  return vehicle.has_occupancy_percent() ? absl::StrCat(vehicle.occupancy_percent(), "% full") : "";
}

std::string DescribeVehicle(const v1::Vehicle& vehicle) {
  std::string text =
      "Vehicle " + Printable(vehicle.label().empty() ? vehicle.id() : vehicle.label());
  if (const v1::Coordinates& point = vehicle.coordinates(); vehicle.has_coordinates()) {
    absl::StrAppend(&text, " at ", Degrees(point.latitude()), ",", Degrees(point.longitude()));
  }
  if (vehicle.has_bearing_degrees()) {
    absl::StrAppend(&text, ", heading ", std::lround(vehicle.bearing_degrees()));
  }
  const std::string occupancy = DescribeOccupancy(vehicle);
  return absl::StrCat(text, occupancy.empty() ? "" : ", ", occupancy, ", ",
                      FormatSeconds(vehicle.age().seconds()), " ago");
}

std::string DescribeAlerts(const v1::ListAlertsResponse& list) {
  if (list.alerts().empty()) return "No alert fits.\n";
  const Clock clock(list.timetable(), list);
  std::string text;
  for (const v1::Alert& alert : list.alerts())
    absl::StrAppend(&text, DescribeAlert(alert, clock), "\n");
  return absl::StrCat(text, Count(list.alerts_size(), "alert"), ". ", clock.Legend(), "\n");
}

std::string DescribeVehicles(const v1::ListVehiclesResponse& list) {
  if (list.vehicles().empty()) return "No vehicle fits.\n";
  std::map<std::string, std::string> lines;
  for (const v1::Route& route : list.routes()) lines[route.id()] = LineName(route);
  std::string text;
  for (const v1::Vehicle& vehicle : list.vehicles()) {
    const std::string& trip = vehicle.run().trip_id();
    const std::string run = vehicle.matched()
                                ? absl::StrCat(lines[vehicle.route_id()], " towards ",
                                               vehicle.headsign(), " (trip ", trip, ")")
                                : absl::StrCat("on no run (", vehicle.reason(),
                                               trip.empty() ? "" : ", trip ", trip, ")");
    absl::StrAppend(&text, DescribeVehicle(vehicle), ": ", Printable(run), "\n");
  }
  return text;
}

}  // namespace hubline::cli

// trips.txt, and the step that moves the sound trips into the feed.
#include <algorithm>
#include <tuple>

#include "core/gtfs/draft.h"
#include "core/gtfs/near_misses.h"
#include "core/gtfs/shape_cutter.h"

namespace hubline {
namespace {

std::optional<int> ReadDirection(Table& table, const Table::Column& column) {
  if (table[column].empty()) return std::nullopt;
  const std::optional<int> direction = table.Code(column, 1);
  if (!direction) table.Report("direction ignored: neither 0 nor 1", column);
  return direction;
}

std::optional<DraftShapeIndex> ShapeNamed(std::string_view id, Draft& draft) {
  if (id.empty()) return std::nullopt;
  const std::optional<DraftShapeIndex> known = draft.shape_ids.Find(id);
  return known ? *known : draft.shape_ids.Add({.id = std::string(id)}, draft.shapes);
}

// Puts the frequencies in order, without repeats or runs that end too late. False, and a report, if
// the trip should have some and has none: its own times are offsets, not a run.
bool FinishFrequencies(DraftTrip& draft_trip, FeedReport& report) {
  Trip& trip = draft_trip.trip;
  const auto add = [&](const char* reason) {
    report.Add({"trips.txt", draft_trip.line, reason, absl::StrCat("trip_id ", Quote(trip.id))});
  };
  const Seconds duration = trip.calls.back().departure - trip.calls.front().departure;
  const auto too_late = [&](const Frequency& row) { return row.end + duration > kLatestTimeOfDay; };
  if (std::erase_if(trip.frequencies, too_late) > 0) add("frequency dropped: it runs past 14 days");

  const auto key = [](const Frequency& row) { return std::tuple(row.start, row.end, row.headway); };
  std::ranges::stable_sort(trip.frequencies, {}, key);
  const auto repeats = std::ranges::unique(trip.frequencies, {}, key);
  if (!repeats.empty()) add("frequency dropped: it repeats another");
  trip.frequencies.erase(repeats.begin(), repeats.end());

  if (trip.frequencies.empty()) add("trip dropped: none of its frequencies is usable");
  return !trip.frequencies.empty();
}

}  // namespace

void ReadTrips(Table& table, Draft& draft) {
  const auto id = table.Find("trip_id");
  const auto route_id = table.Find("route_id");
  const auto service_id = table.Find("service_id");
  const auto headsign = table.Find("trip_headsign");
  const auto short_name = table.Find("trip_short_name");
  const auto direction = table.Find("direction_id");
  const auto wheelchair = table.Find("wheelchair_accessible");
  const auto bikes = table.Find("bikes_allowed");
  const auto block = table.Find("block_id");
  const auto shape = table.Find("shape_id");
  NearMisses services;
  for (const Service& service : draft.feed.services) services.Add(service.id);
  while (table.Next()) {
    if (!HasNewId(table, id, draft.trip_ids)) continue;
    draft.services_of_trips.insert(table.Text(service_id));
    const std::optional<RouteIndex> route = draft.route_ids.Find(table[route_id]);
    const std::optional<ServiceIndex> service = draft.service_ids.Find(table[service_id]);
    DraftTrip trip{.id = table.Text(id), .line = table.line(), .dropped = !route || !service};
    if (!route) {
      table.Report("trip dropped: unknown route", route_id);
    } else if (!service) {
      const std::optional<std::string> near = services.Find(table[service_id]);
      table.Report("trip dropped: unknown service", service_id,
                   near ? ", but the calendar has " + Quote(*near) : "");
    } else {
      trip.trip = {trip.id, *route, *service, table.Name(headsign), table.Name(short_name)};
      trip.trip.direction = ReadDirection(table, direction);
      trip.trip.wheelchair = table.ReadProvision(wheelchair);
      trip.trip.bikes = table.ReadProvision(bikes);
      trip.block = table[block];
      trip.shape = ShapeNamed(table[shape], draft);
    }
    draft.trip_ids.Add(std::move(trip), draft.trips);
  }
}

void FinishTrips(Draft& draft, int64_t max_shape_steps) {
  ShapeCutter cutter(draft, max_shape_steps);
  for (DraftTrip& trip : draft.trips) {
    if (trip.dropped || !MakeCalls(trip, cutter, draft)) continue;
    if (trip.has_frequency_rows && !FinishFrequencies(trip, draft.report)) continue;
    trip.in_feed = draft.feed.trips.Add(std::move(trip.trip));
  }
  draft.feed.shapes = std::move(cutter).Finish();
}

}  // namespace hubline

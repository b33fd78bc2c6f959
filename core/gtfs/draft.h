// A feed while it is being read, and the steps that fill it.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/feed/feed.h"
#include "core/feed/stop_position.h"
#include "core/gtfs/draft_shapes.h"
#include "core/gtfs/fare_draft.h"
#include "core/gtfs/feed_report.h"
#include "core/gtfs/station_walks.h"
#include "core/gtfs/table.h"
#include "core/text/printable.h"

namespace hubline {

template <typename I>
class IdMap {
 public:
  std::optional<I> Find(std::string_view id) const {
    const auto found = indices_.find(absl::string_view(id.data(), id.size()));
    return found == indices_.end() ? std::nullopt : std::optional(found->second);
  }

  // Appends a record whose id is new.
  template <typename Record>
  I Add(Record record, IndexedVector<I, Record>& records) {
    indices_.emplace(record.id, I(records.size()));
    return records.Add(std::move(record));
  }

 private:
  absl::flat_hash_map<std::string, I> indices_;
};

// A row of stop_times.txt.
struct DraftCall {
  Call call;  // If the row has no time, `interpolated` is set and the times are yet to be found.
  HeadsignIndex headsign;  // The first stands for none.
  int64_t line = 0;
  double distance = -1;  // shape_dist_traveled; negative if there is none.
};

using DraftTripIndex = Index<struct DraftTripTag>;

struct DraftTrip {
  std::string id;
  Trip trip;
  std::string block;
  std::optional<DraftShapeIndex> shape;
  std::optional<DraftCutIndex> cut;
  int64_t line = 0;
  std::vector<DraftCall> rows;
  bool has_flex_rows = false;
  bool has_frequency_rows = false;
  bool dropped = false;  // And reported, so rows that name it need no report of their own.
  std::optional<TripIndex> in_feed;  // Set by FinishTrips, if the trip is sound.
};

inline FeedProblem CallProblem(const DraftTrip& trip, const DraftCall& row, const char* reason) {
  return {"stop_times.txt", row.line, reason,
          absl::StrCat("trip_id ", Quote(trip.id), ", stop_sequence ", row.call.sequence)};
}

// The first row that names a service in each calendar table; 0 if none does.
struct ServiceLines {
  int64_t calendar = 0;
  int64_t calendar_dates = 0;
};

struct Draft {
  Feed feed;
  FeedReport report;
  std::optional<absl::TimeZone> zone;
  std::optional<std::string> unknown_zone;  // The first name that the tz database lacks.
  IdMap<AgencyIndex> agency_ids;
  IdMap<StopIndex> stop_ids;
  IdMap<RouteIndex> route_ids;
  IdMap<ServiceIndex> service_ids;
  IndexedVector<ServiceIndex, ServiceLines> service_lines;
  std::set<std::string> services_of_trips;  // The ids that trips.txt names, known or not.
  std::set<ServiceIndex> services_of_timeframes;
  std::set<std::string> files_with_lost_rows;  // Some or all of theirs could not be read at all.
  FareDraftV1 fares_v1;
  FareDraftV2 fares_v2;
  // Trips move into the feed once it is known which are sound.
  IndexedVector<DraftTripIndex, DraftTrip> trips;
  IdMap<DraftTripIndex> trip_ids;
  IndexedVector<DraftShapeIndex, DraftShape> shapes;
  IdMap<DraftShapeIndex> shape_ids;
  std::set<SeatLink> barred_links;  // By transfer_type 5.
  std::vector<Pathway> pathways;
};

inline absl::TimeZone ZoneOf(const Trip& trip, const Feed& feed) {
  return feed.agencies[feed.routes[trip.route].agency].zone.value_or(feed.zone);
}

// True if the current row's id is neither blank nor taken. Reports the row otherwise.
template <typename I>
bool HasNewId(Table& table, const Table::Column& id, const IdMap<I>& ids) {
  if (table[id].empty()) {
    table.Report("row dropped: blank id", id);
    return false;
  }
  if (!ids.Find(table[id])) return true;
  table.Report("row dropped: an earlier row has its id", id);
  return false;
}

// routes.cc. Nothing for a name that the tz database lacks.
std::optional<absl::TimeZone> LoadZone(const std::string& name);

class ShapeCutter;

// calls.cc. Uses up the trip's rows to give it calls. False, and a report, if they make no trip.
bool MakeCalls(DraftTrip& trip, ShapeCutter& cutter, Draft& draft);

// In the order in which they must run.
void ReadFeedInfo(Table& table, Draft& draft);             // routes.cc
void ReadAgencies(Table& table, Draft& draft);             // routes.cc
void ReadRoutes(Table& table, Draft& draft);               // routes.cc
void ReadStops(Table& table, Draft& draft);                // stops.cc
void ReadCalendar(Table& table, Draft& draft);             // services.cc
void ReadCalendarDates(Table& table, Draft& draft);        // services.cc
void ReadTrips(Table& table, Draft& draft);                // trips.cc
void ReadStopTimes(Table& table, Draft& draft);            // stop_times.cc
void ReadFrequencies(Table& table, Draft& draft);          // frequencies.cc
void ReadShapes(Table& table, Draft& draft);               // shapes.cc
void ReportUnusedServices(Draft& draft);                   // services.cc
void FinishTrips(Draft& draft, int64_t max_shape_steps);   // trips.cc
void ReadTransfers(Table& table, Draft& draft);            // transfers.cc
void ReadPathways(Table& table, Draft& draft);             // pathways.cc
absl::Status LinkBlocks(Draft& draft, int64_t max_steps);  // blocks.cc

}  // namespace hubline

// A schedule as its publisher states it: plain records with nothing derived. The GTFS reader, the
// demo city and the tests each make one, and Schedule::Build checks and indexes it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "core/feed/index.h"
#include "core/feed/streets.h"
#include "core/feed/time.h"

namespace hubline {

// No call may be later than this after the start of its service day.
inline constexpr Seconds kLatestTimeOfDay = 14 * kDay;

struct Agency {
  std::string id;
  std::string name;
  std::optional<absl::TimeZone> zone;  // Of its trips' times and dates, if that is not the feed's.
  std::string url;                     // Empty, or it starts with http:// or https://.
};

struct Coordinates {
  double latitude = 0;
  double longitude = 0;
};

enum class StopKind : uint8_t {
  kPlatform,  // Where trips call, within a station or not.
  kStation,
  kOther,  // An entrance, a node or a boarding area.
};

// The values are those of GTFS wheelchair_boarding, wheelchair_accessible and bikes_allowed.
enum class Provision : uint8_t { kUnknown = 0, kYes = 1, kNo = 2 };

struct Stop {
  std::string id;
  std::string name;
  std::optional<Coordinates> coordinates;
  StopKind kind = StopKind::kPlatform;
  // A platform's, entrance's or node's station, or a boarding area's platform.
  std::optional<StopIndex> parent;
  std::string platform_code;
  Provision wheelchair = Provision::kUnknown;  // As stated. WheelchairAt also asks the parent.
  bool is_entrance = false;
  std::string code;                    // The GTFS stop_code.
  std::optional<absl::TimeZone> zone;  // To show its times in, if that is not the feed's.
};

struct Route {
  std::string id;
  std::string short_name;
  std::string long_name;
  int type = 3;  // The GTFS route_type.
  AgencyIndex agency;
  std::string color;  // These two are empty, or six hexadecimal digits in capitals.
  std::string text_color;
  std::string url;  // As in Agency.
  std::optional<uint32_t> sort_order;
};

// The dates on which some trips run.
struct Service {
  std::string id;
  std::array<bool, 7> weekdays = {};  // From Monday.
  Date first;                         // The weekdays hold from first to last, both included.
  Date last;
  std::set<Date> added;  // These two override the weekdays, and `removed` overrides `added`.
  std::set<Date> removed;
};

// The values are those of GTFS pickup_type and drop_off_type.
enum class BoardingRule : uint8_t { kRegular = 0, kNone = 1, kPhoneAgency = 2, kAskDriver = 3 };

// A trip's visit to a platform. Times count from the start of the service day.
struct Call {
  StopIndex stop;
  uint32_t sequence = 0;  // The GTFS stop_sequence.
  Seconds arrival = 0;
  Seconds departure = 0;
  BoardingRule pickup = BoardingRule::kRegular;
  BoardingRule drop_off = BoardingRule::kRegular;
  bool interpolated = false;
};

// Runs leave the first stop at start, start + headway, ... while before end.
struct Frequency {
  Seconds start = 0;
  Seconds end = 0;
  Seconds headway = 0;
  bool exact = false;
};

struct Trip {
  std::string id;
  RouteIndex route;
  ServiceIndex service;
  std::string headsign;
  std::string short_name;
  // At least two, with rising sequence numbers and times that never fall.
  std::vector<Call> calls;
  // If there are any, the calls' times give offsets only.
  std::vector<Frequency> frequencies;
  std::optional<int> direction;  // The GTFS direction_id.
  Provision wheelchair = Provision::kUnknown;
  Provision bikes = Provision::kUnknown;
  // The stop_headsign of each call. Empty if none has one.
  std::vector<HeadsignIndex> call_headsigns;
};

// The values are those of GTFS transfer_type.
enum class ChangeType : uint8_t { kUsual = 0, kTimed = 1, kMinimumTime = 2, kForbidden = 3 };

// The trips on one side of a change that a rule is for: one trip, one route's, or else all. At most
// one of the two is set.
struct TripFilter {
  std::optional<RouteIndex> route;
  std::optional<TripIndex> trip;

  friend auto operator<=>(const TripFilter&, const TripFilter&) = default;
};

// A one-way row of transfers.txt between two stops. A station stands for each of its platforms.
struct ChangeRule {
  StopIndex from;
  StopIndex to;
  ChangeType type = ChangeType::kUsual;
  std::optional<Seconds> minimum_time;  // Read for kMinimumTime only; absent means the usual time.
  TripFilter from_trips;
  TripFilter to_trips;
};

// Passengers may stay on board from the last call of one trip into the first call of another, of
// the same time zone. docs/answers.md says which run continues as which.
struct SeatLink {
  TripIndex from;
  TripIndex to;

  friend auto operator<=>(const SeatLink&, const SeatLink&) = default;
};

// The quickest way through pathways.txt between two platforms of a station, or between a platform
// and an entrance. At most one for each ordered pair.
struct StationWalk {
  StopIndex from;
  StopIndex to;
  Seconds time = 0;
  std::optional<Seconds> step_free_time = time;  // Absent if all ways have stairs or an escalator.
};

// One of the publishers' feeds that a Feed was made from.
struct FeedPart {
  // Empty if it is the only one. Otherwise all its ids start with this and kFeedNameSeparator.
  std::string name;
  std::string version;  // The feed_version of feed_info.txt, if any.
  // The feed_start_date and feed_end_date of feed_info.txt: the dates that it is complete for.
  std::optional<Date> first_date;
  std::optional<Date> last_date;
};

inline constexpr char kFeedNameSeparator = ':';

// Routing never reads these two.
struct Fares;   // core/feed/fares.h
struct Shapes;  // core/feed/shapes.h

// Ids are unique within their kind, and all text is valid UTF-8.
struct Feed {
  absl::TimeZone zone;  // With several parts, that of the first.
  IndexedVector<AgencyIndex, Agency> agencies;
  IndexedVector<StopIndex, Stop> stops;
  IndexedVector<RouteIndex, Route> routes;
  IndexedVector<ServiceIndex, Service> services;
  IndexedVector<TripIndex, Trip> trips;
  std::vector<ChangeRule> change_rules;
  std::vector<SeatLink> seat_links;
  std::vector<StationWalk> station_walks;   // Between platforms.
  std::vector<StationWalk> entrance_walks;  // Into and out of stations.
  std::shared_ptr<const Streets> streets;   // Null without a map.
  std::vector<FeedPart> parts;  // May be empty, for a feed that was not read from files.
  IndexedVector<HeadsignIndex, std::string> headsigns;  // Of calls. An empty one is the trip's.
  std::shared_ptr<const Shapes> shapes;                 // These two are null if the feed has none.
  std::shared_ptr<const Fares> fares;
};

inline Provision WheelchairAt(const Feed& feed, StopIndex stop) {
  const Stop& record = feed.stops[stop];
  if (record.wheelchair != Provision::kUnknown || !record.parent) return record.wheelchair;
  return feed.stops[*record.parent].wheelchair;
}

}  // namespace hubline

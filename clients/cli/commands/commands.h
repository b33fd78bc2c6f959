// The commands of `hubline`, and their flags. Times and places stay as typed, because reading one
// may take the server's help.
//
// A command prints its result on standard output, and leaves a failure for its caller to print.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "clients/cpp/client.h"

namespace hubline::cli {

// How long `wait` keeps trying a server that is not listening yet, unless it has a timeout.
inline constexpr absl::Duration kStartUpGrace = absl::Seconds(30);

struct VersionFlags {
  bool schedule_only = false;
  uint64_t min_version = 0;
};

struct NeedFlags {
  bool not_ruled_out = false;
  bool confirmed = false;
};

struct RestrictionFlags {
  std::vector<v1::Mode> modes;
  std::vector<std::string> banned_agencies;
  std::vector<std::string> banned_routes;
  std::vector<std::string> banned_trips;
  std::vector<std::string> banned_stops;
  std::vector<std::string> via;
  NeedFlags wheelchair;
  NeedFlags bike;
  std::optional<absl::Duration> change_margin;
};

// An absent one takes the server's default.
struct OptionFlags {
  std::optional<int32_t> max_transfers;
  std::optional<absl::Duration> max_duration;
  std::optional<absl::Duration> search_horizon;
  std::optional<absl::Duration> pareto_slack;
  std::optional<absl::Duration> max_staleness;
  std::optional<double> walk_radius_meters;
  std::optional<double> walk_speed;
  VersionFlags version;
  RestrictionFlags restrictions;
};

// For `plan`, `route`, `profile`, `journey` and `watch`.
struct JourneyFlags {
  std::string id;  // In place of the places and times.
  std::string from;
  std::string to;
  std::string at = "now";
  std::optional<std::string> arrive_by;
  std::optional<std::string> until;
  bool profile = false;  // Set by the command, not by a flag.
  bool pareto = false;
  bool full = false;
  int32_t page_size = 0;
  std::string page;
  std::string fare_media;
  std::string rider_category;
  std::string language;
  bool calls = false;
  bool steps = false;
  bool lines = false;
  bool json = false;
  OptionFlags options;
};

struct EndWalkFlags {
  std::optional<double> radius_meters;
  std::optional<double> speed;
};

struct PlanFlags {
  JourneyFlags journey;
  int32_t count = 0;
  std::optional<absl::Duration> change_penalty;
  std::optional<double> walk_reluctance;
  std::optional<double> wait_reluctance;
  EndWalkFlags origin;
  EndWalkFlags destination;
  bool legs = false;
  bool ids = false;
};

struct WalkFlags {
  std::string from;
  std::string to;
  std::optional<double> speed;
  bool wheelchair = false;
  bool json = false;
};

struct BatchFlags {
  std::string file;
  OptionFlags options;
};

struct StopsFlags {
  std::string name;
  std::optional<v1::Coordinates> near;
  std::optional<double> radius_meters;
  std::optional<v1::Box> box;
  std::optional<int32_t> limit;
  bool children = false;
  bool csv = false;
  bool json = false;
};

struct PlacesFlags {
  std::string name;
  std::optional<v1::Coordinates> near;
  std::optional<double> radius_meters;
  std::optional<int32_t> limit;
  std::vector<v1::PlaceKind> kinds;
  bool json = false;
};

struct DeparturesFlags {
  std::vector<std::string> places;
  std::optional<v1::Coordinates> near;
  std::optional<double> radius_meters;
  std::string at = "now";
  std::optional<absl::Duration> window;
  std::optional<int32_t> limit;
  std::vector<std::string> routes;
  std::vector<v1::Mode> modes;
  VersionFlags version;
  std::string language;
  bool json = false;
};

struct RoutesFlags {
  std::string name;  // Or an id.
  std::vector<std::string> agencies;
  std::vector<v1::Mode> modes;
  std::string language;
  bool lines = false;
  bool json = false;
};

struct TripFlags {
  v1::Run run;
  VersionFlags version;
  std::string language;
  bool lines = false;
  bool json = false;
};

struct AlertsFlags {
  std::vector<std::string> routes;
  std::vector<std::string> stops;
  std::string language;
  bool active = false;
  bool json = false;
};

struct VehiclesFlags {
  std::vector<std::string> routes;
  std::optional<v1::Box> box;
  bool json = false;
};

// Many times of departure in place of one, if it has a length.
struct WindowFlags {
  std::optional<absl::Duration> length;
  std::optional<absl::Duration> step;
  std::vector<int> percentiles;
};

struct ReachFlags {
  std::string from;
  std::string at = "now";
  std::optional<absl::Duration> max_travel_time;
  bool geojson = false;
  bool polygons = false;
  std::vector<absl::Duration> within;
  WindowFlags window;
  OptionFlags options;
};

// The origins or the destinations: these stops, and then the places of the file.
struct MatrixSideFlags {
  std::vector<std::string> stops;
  std::optional<std::string> file;

  friend bool operator==(const MatrixSideFlags&, const MatrixSideFlags&) = default;
};

struct MatrixFlags {
  MatrixSideFlags from;
  MatrixSideFlags to;
  std::string time = "now";
  std::optional<absl::Duration> max_travel_time;
  WindowFlags window;
  OptionFlags options;
};

struct AccessFlags {
  std::string points;
  std::optional<std::string> destinations;  // Absent if the points have the opportunities.
  std::vector<std::string> opportunities;
  std::vector<absl::Duration> within;
  std::string at = "now";
  WindowFlags window;
  bool geojson = false;
  OptionFlags options;
};

struct LoadtestFlags {
  std::optional<double> rate;  // Absent means half of the peak, which is then measured first.
  absl::Duration duration = absl::Seconds(10);
  int threads = 32;
  int questions = 1000;
  uint64_t seed = 1;
  std::string at = "now";
  std::optional<std::string> until;
  int delays = 0;
  std::string http;
  bool json = false;
};

// Either a file, or the fields of one report.
struct DelayFlags {
  std::optional<std::string> file;
  std::string trip;
  std::string date;
  std::string stop_sequence;
  std::string stop;
  std::string start_time;
  std::optional<absl::Duration> delay;
  bool skip = false;
  bool cancel = false;
  bool withdraw = false;
  bool wait = false;
};

// For `realtime push` and `realtime replay`.
struct RealtimeFlags {
  std::string path;  // A file to push, or a folder to replay.
  std::string source;
  std::string feed;
  double speed = 1;
  bool wait = false;
  bool json = false;
};

struct StatusFlags {
  bool problems = false;
  bool json = false;
};

struct ValidateFlags {
  std::string feed;
  std::vector<std::string> realtime;
  std::optional<double> walk_radius_meters;
  bool link_blocks = false;
  bool strict = false;
  bool all = false;
  bool json = false;
};

absl::Status RunPlan(const Client& client, const PlanFlags& flags);
absl::Status RunGetJourney(const Client& client, const JourneyFlags& flags);
absl::Status RunJourneys(const Client& client, const JourneyFlags& flags);
absl::Status RunBatch(const Client& client, const BatchFlags& flags);
absl::Status RunStops(const Client& client, const StopsFlags& flags);
absl::Status RunPlaces(const Client& client, const PlacesFlags& flags);
absl::Status RunRoutes(const Client& client, const RoutesFlags& flags);
absl::Status RunDepartures(const Client& client, const DeparturesFlags& flags);
absl::Status RunTrip(const Client& client, const TripFlags& flags);
absl::Status RunAlerts(const Client& client, const AlertsFlags& flags);
absl::Status RunVehicles(const Client& client, const VehiclesFlags& flags);
absl::Status RunWalk(const Client& client, const WalkFlags& flags);
absl::Status RunReach(const Client& client, const ReachFlags& flags);
absl::Status RunLoadtest(const Client& client, const LoadtestFlags& flags);
absl::Status RunDelay(const Client& client, const DelayFlags& flags);
absl::Status RunPush(const Client& client, const RealtimeFlags& flags);
absl::Status RunReplay(const Client& client, const RealtimeFlags& flags);
absl::Status RunStatus(const Client& client, const StatusFlags& flags);
absl::Status RunReload(const Client& client, bool json);

// Every failure has exit code 1, which is what a container's health check expects.
absl::Status RunHealth(const Client& client, bool liveness);

// The timeout, if any, bounds the whole wait, watch, matrix or count.
absl::Status RunMatrix(const Client& client, const MatrixFlags& flags,
                       std::optional<absl::Duration> timeout);
absl::Status RunAccess(const Client& client, const AccessFlags& flags,
                       std::optional<absl::Duration> timeout);
absl::Status RunWait(const Client& client, std::optional<absl::Duration> timeout);
absl::Status RunWatch(const Client& client, const JourneyFlags& flags,
                      std::optional<absl::Duration> timeout);

// Needs no server. The timeout, if any, bounds a download.
absl::Status RunValidate(const ValidateFlags& flags, std::optional<absl::Duration> timeout);

}  // namespace hubline::cli

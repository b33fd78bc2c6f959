#include "bench/shapes/shape_bench.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <random>
#include <set>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/geometry.h"
#include "core/feed/stop_position.h"
#include "core/gtfs/load_feed.h"
#include "core/shapes/cut_shape.h"
#include "core/shapes/ride_line.h"
#include "core/text/printable.h"
#include "core/walk/walk_trace.h"

namespace hubline {
namespace {

constexpr int kSampledRides = 20'000;
constexpr int kLoadRounds = 5;

double LengthOf(std::span<const Coordinates> line) {
  double meters = 0;
  for (size_t i = 1; i < line.size(); ++i) meters += DistanceMeters(line[i - 1], line[i]);
  return meters;
}

// A random trip between two random calls of it.
std::vector<Stretch> SampleRides(const Feed& feed) {
  std::mt19937_64 random(1);
  std::vector<Stretch> rides;
  while (rides.size() < kSampledRides) {
    Stretch ride = WholeTrip(feed, TripIndex(random() % feed.trips.size()));
    const size_t one = random() % ride.stops.size();
    const size_t other = random() % ride.stops.size();
    if (one == other) continue;
    ride.first = std::min(one, other);
    ride.stops.resize(std::max(one, other) + 1);
    ride.stops.erase(ride.stops.begin(), ride.stops.begin() + static_cast<ptrdiff_t>(ride.first));
    rides.push_back(std::move(ride));
  }
  return rides;
}

// Read from the report's own words, which name one trip of each cut.
std::set<std::optional<CutIndex>> ReportedDetours(const LoadedFeed& loaded) {
  std::set<std::string> named;
  for (const ProblemGroup& group : loaded.report.groups()) {
    if (group.reason != kDetourReason) continue;
    for (const FeedProblem& problem : group.examples) {
      named.insert(problem.detail.substr(0, problem.detail.rfind(", shape_id ")));
    }
  }
  std::set<std::optional<CutIndex>> cuts;
  for (const TripIndex trip : loaded.feed.trips.indices()) {
    if (named.contains(absl::StrCat("trip_id ", Quote(loaded.feed.trips[trip].id)))) {
      cuts.insert(CutOf(loaded.feed, trip));
    }
  }
  return cuts;
}

// Whether the shape itself comes near the stop of the ride's call, with no line drawn to it.
bool MarkIsNear(const Feed& feed, CutIndex index, size_t call, const Coordinates& stop) {
  const ShapeCut& cut = feed.shapes->cuts[index];
  return DistanceMeters(PointAt(feed.shapes->all[cut.shape], cut.marks[call]), stop) <=
         kNearShapeMeters;
}

struct RideTally {
  int rides = 0;  // Whose stops all have a position.
  int near = 0;
  int shaped = 0;
  int shape_near = 0;
  int detours = 0;
  int unreported = 0;
};

RideTally TallyRides(const LoadedFeed& loaded, std::span<const Stretch> rides) {
  constexpr double kRoundingMeters = 1;
  const Feed& feed = loaded.feed;
  const std::set<std::optional<CutIndex>> reported = ReportedDetours(loaded);
  RideTally tally;
  for (const Stretch& ride : rides) {
    std::vector<Coordinates> stops;
    for (const StopIndex stop : ride.stops) {
      if (const auto point = PositionOf(feed, stop)) stops.push_back(*point);
    }
    if (stops.size() < ride.stops.size()) continue;
    const RideLine line = DrawRide(feed, ride);
    ++tally.rides;
    tally.near += DistanceMeters(line.points.front(), stops.front()) <= kNearShapeMeters &&
                  DistanceMeters(line.points.back(), stops.back()) <= kNearShapeMeters;
    const std::optional<CutIndex> cut = ride.model ? CutOf(feed, *ride.model) : std::nullopt;
    if (!cut || line.straight) continue;
    ++tally.shaped;
    tally.shape_near += MarkIsNear(feed, *cut, ride.first, stops.front()) &&
                        MarkIsNear(feed, *cut, ride.first + stops.size() - 1, stops.back());
    if (LengthOf(line.points) <= kDetourRatio * LengthOf(stops) + kRoundingMeters) continue;
    ++tally.detours;
    tally.unreported += !reported.contains(cut);
  }
  return tally;
}

void AddRideFigures(const LoadedFeed& loaded, Figures& figures) {
  const std::vector<Stretch> rides = SampleRides(loaded.feed);
  const RideTally tally = TallyRides(loaded, rides);
  const auto percent = [](int part, int whole) { return 100.0 * part / std::max(whole, 1); };
  figures.Add("rides", tally.rides, "sampled, whose stops all have a position");
  figures.Add("near_percent", percent(tally.near, tally.rides),
              "start and end within 100 m of their stops");
  figures.Add("shaped_percent", percent(tally.shaped, tally.rides), "follow a shape");
  figures.Add("shape_near_percent", percent(tally.shape_near, tally.shaped),
              "of those are that near with no line drawn to a stop");
  figures.Add("detours", tally.detours, "are over three times the line through their stops");
  figures.Add("unreported_detours", tally.unreported, "of those are not in the feed's report");
  const auto draw = [&](const Stretch& ride) {
    return EncodePolyline(DrawRide(loaded.feed, ride).points).size();
  };
  figures.Add("line_us", MicrosecondsEach(rides, draw), "to draw and encode one");
  if (100 * tally.near < 99 * tally.rides) figures.Fail("under 99% of rides end near their stops");
  if (tally.unreported > 0) figures.Fail("a detour is not reported");
}

size_t BytesOf(const Shapes& shapes) {
  size_t bytes = shapes.trip_cuts.size() * sizeof(std::optional<CutIndex>);
  for (const Shape& shape : shapes.all) bytes += sizeof(Shape) + shape.size() * sizeof(ShapePoint);
  for (const ShapeCut& cut : shapes.cuts)
    bytes += sizeof(cut) + cut.marks.size() * sizeof(ShapeMark);
  return bytes;
}

double LoadMilliseconds(const std::string& gtfs, const LoadOptions& options) {
  const auto load = [&] { LoadFeed(gtfs, options).IgnoreError(); };
  return 1000 * MedianCost(kLoadRounds, load, [] {}).cpu_seconds;
}

}  // namespace

absl::StatusOr<Figures> RunShapeBench(const std::string& gtfs) {
  if (gtfs.empty()) return absl::InvalidArgumentError("shapes needs --gtfs");
  ASSIGN_OR_RETURN(const LoadedFeed loaded,
                   LoadFeed(gtfs, {.examples_per_group = std::numeric_limits<size_t>::max()}));
  if (loaded.feed.shapes == nullptr) return absl::NotFoundError("the feed has no usable shape");
  const Shapes& shapes = *loaded.feed.shapes;
  Figures figures;
  figures.Add("shapes", static_cast<double>(shapes.all.size()), "that trips use");
  figures.Add("cuts", static_cast<double>(shapes.cuts.size()), "of a shape at a sequence of stops");
  figures.Add("shape_megabytes", static_cast<double>(BytesOf(shapes)) / 1e6, "kept for both");
  figures.Add("load_ms", LoadMilliseconds(gtfs, {}), "of processor time to read the feed");
  figures.Add("load_without_ms", LoadMilliseconds(gtfs, {.limits = {.max_shape_bytes = 0}}),
              "the same without shapes.txt");
  AddRideFigures(loaded, figures);
  return figures;
}

}  // namespace hubline

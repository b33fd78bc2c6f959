#include "bench/streets/street_bench.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <random>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "bench/common/osm_writer.h"
#include "core/base/read_file.h"
#include "core/base/status_macros.h"
#include "core/osm/read_streets.h"
#include "core/timetable/schedule.h"

namespace hubline {
namespace {

// The time to read the map, and to make all the walks of the feed on it.
absl::StatusOr<double> TimeImport(const MapFile& map, Feed& feed) {
  absl::Status status;
  const auto import = [&] {
    absl::StatusOr<Streets> streets = ReadStreets({&map, 1});
    status = streets.status();
    if (!status.ok()) return;
    feed.streets = std::make_shared<const Streets>(*std::move(streets));
    status = WalkNetwork(feed).Build({});
  };
  const double seconds = MedianCost(3, import, [] {}).seconds;
  RETURN_IF_ERROR(status);
  return seconds;
}

// Nothing if the program is not installed.
std::optional<double> TimeFileInfo(const std::string& osm) {
  const std::string path = std::filesystem::absolute(osm);
  int outcome = 1;
  const auto run = [&] {
    const pid_t child = fork();
    if (child == 0) {
      if (dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO) >= 0)
        execlp("osmium", "osmium", "fileinfo", "-e", path.c_str(), nullptr);
      _exit(1);
    }
    waitpid(child, &outcome, 0);
  };
  const double seconds = MedianCost(3, run, [] {}).seconds;
  return outcome == 0 ? std::optional(seconds) : std::nullopt;
}

double BytesPerEdge(const Doors& doors) {
  return static_cast<double>(doors.CountBytes()) /
         static_cast<double>(doors.graph()->edges().size());
}

// Within 150 m of a stop that is on the map.
std::vector<Coordinates> RandomPoints(const Feed& feed, const Doors& doors) {
  constexpr size_t kPoints = 2000;
  constexpr double kDegrees = 100 / kMetersPerDegree;
  std::vector<Coordinates> stops;
  for (const StopIndex stop : feed.stops.indices()) {
    if (doors.SpotOf(stop).on_foot) stops.push_back(doors.SpotOf(stop).point);
  }
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> shift(-kDegrees, kDegrees);
  std::vector<Coordinates> points;
  while (!stops.empty() && points.size() < kPoints) {
    const Coordinates& stop = stops[random() % stops.size()];
    points.push_back({stop.latitude + shift(random), stop.longitude + shift(random)});
  }
  return points;
}

absl::Status TimeEnds(const Feed& feed, Figures& figures) {
  WalkNetwork walks(feed);
  RETURN_IF_ERROR(walks.Build({}));
  const std::vector<Coordinates> points = RandomPoints(feed, walks.doors());
  if (points.empty()) return absl::InvalidArgumentError("no stop of the feed lies on the map");
  const auto find = [&](const Coordinates& point, bool by_table) {
    WalkFinder finder = walks.Finder({});
    if (!by_table) finder.IgnoreTable();
    return walks.AccessesAround(point, WalkRadius(), finder);
  };
  size_t stops = 0;
  for (const Coordinates& point : points) {
    const auto times = [](const Access& access) { return std::pair(access.stop, access.walk); };
    const Accesses accesses = find(point, true);
    if (!std::ranges::equal(accesses, find(point, false), {}, times, times))
      return absl::InternalError("the table and the search give different walks");
    stops += accesses.size();
  }
  const double table = 2 * MicrosecondsEach(points, [&](const Coordinates& point) {
                         return find(point, true).size();
                       });
  const double search = 2 * MicrosecondsEach(points, [&](const Coordinates& point) {
                          return find(point, false).size();
                        });
  figures.Add("stops_an_end", static_cast<double>(stops) / static_cast<double>(points.size()),
              "within the usual radius");
  figures.Add("ends_us", table, "both ends of a question, from the table of near stops");
  figures.Add("dijkstra_us", search, "the same times from two bounded searches");
  figures.Add("ends_speedup", search / table, "their ratio");
  figures.Add("edges", static_cast<double>(walks.doors().graph()->edges().size()),
              "between junctions");
  figures.Add("bytes_per_edge", BytesPerEdge(walks.doors()),
              "of the streets, their graph and the table");
  return absl::OkStatus();
}

// A grid of blocks of about 100 m, with a stop at every fourth corner each way.
std::pair<MapFile, Feed> MakeGrid(int size) {
  std::string opl;
  Feed feed;
  for (int i = 0; i < size * size; ++i) {
    const auto [row, column] = std::div(i, size);
    const Coordinates point{row * 0.0009, column * 0.0009};
    absl::StrAppendFormat(&opl, "n%d x%.7f y%.7f\n", i + 1, point.longitude, point.latitude);
    if (row % 4 == 0 && column % 4 == 0) feed.stops.Add({.coordinates = point});
  }
  for (int i = 0; i < size * size; ++i) {
    if (i % size > 0)
      absl::StrAppendFormat(&opl, "w%d Thighway=residential Nn%d,n%d\n", 2 * i, i, i + 1);
    if (i >= size)
      absl::StrAppendFormat(&opl, "w%d Thighway=residential Nn%d,n%d\n", 2 * i + 1, i + 1 - size,
                            i + 1);
  }
  return {MapFile{"generated", PbfOf(opl)}, std::move(feed)};
}

absl::Status TimeGrowth(int blocks, Figures& figures) {
  auto [small_map, small] = MakeGrid(blocks);
  auto [large_map, large] = MakeGrid(static_cast<int>(std::lround(blocks * std::sqrt(10))));
  ASSIGN_OR_RETURN(const double small_seconds, TimeImport(small_map, small));
  ASSIGN_OR_RETURN(const double large_seconds, TimeImport(large_map, large));
  figures.Add("tenfold_time", large_seconds / small_seconds,
              "to import a generated map of ten times the size");
  figures.Add("tenfold_memory",
              static_cast<double>(Doors(large).CountBytes()) /
                  static_cast<double>(Doors(small).CountBytes()),
              "that it then keeps");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Figures> RunStreetBench(Feed feed, const std::string& osm, int blocks) {
  Figures figures;
  if (!osm.empty()) {
    MapFile map{osm};
    ASSIGN_OR_RETURN(map.bytes, ReadFile(osm, kLargestMapBytes));
    ASSIGN_OR_RETURN(const double seconds, TimeImport(map, feed));
    figures.Add("import_s", seconds, "reading the map, linking the stops and making all footpaths");
    if (const std::optional<double> reference = TimeFileInfo(osm)) {
      figures.Add("import_allowance_s", 5 * *reference + 1,
                  "five times `osmium fileinfo -e`, plus a second");
    }
  }
  if (feed.streets == nullptr) return absl::InvalidArgumentError("streets needs --osm with --gtfs");
  RETURN_IF_ERROR(TimeEnds(feed, figures));
  RETURN_IF_ERROR(TimeGrowth(blocks, figures));
  return figures;
}

}  // namespace hubline

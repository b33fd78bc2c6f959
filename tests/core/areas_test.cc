// Isochrones: their grid is held to a matrix, and their outlines to the grid.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>
#include <optional>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include "core/areas/outlines.h"
#include "core/areas/travel_surface.h"
#include "core/demo/demo_city.h"
#include "core/planner/matrix_job.h"

namespace hubline {
namespace {

constexpr Time kEightOClock = 1'748'844'000;

struct SurfaceCase {
  const char* name;
  bool has_streets = true;
  bool from_stop = false;
  double radius_meters = 800;
  std::optional<DepartureWindow> window;
  Need wheelchair = Need::kNone;
};

void PrintTo(const SurfaceCase& each, std::ostream* out) { *out << each.name; }

// A seeded sample of those on a map of the reached cells, and of those around.
std::vector<GridCell> SampleCells(const TravelSurface& surface) {
  std::vector<GridCell> reached;
  for (const auto& [cell, time] : surface.times) reached.push_back(cell);
  std::ranges::sort(reached);
  std::mt19937 random(1);
  const auto nudge = [&] { return static_cast<int>(random() % 41) - 20; };
  std::vector<GridCell> sample(1500);
  for (GridCell& cell : sample) {
    const GridCell near = reached[random() % reached.size()];
    cell = {near.row + nudge(), near.column + nudge()};
  }
  return sample;
}

class SurfaceTest : public testing::TestWithParam<SurfaceCase> {};

TEST_P(SurfaceTest, HasTheTimesOfAMatrix) {
  const SurfaceCase& terms = GetParam();
  Feed feed = MakeDemoCity({.stops = 120}).value();
  if (!terms.has_streets) feed.streets = nullptr;
  const auto timetable = std::make_shared<Timetable>(Schedule::Build(std::move(feed), {}).value());
  const Schedule& schedule = timetable->schedule();
  SurfaceQuestion question;
  question.origin = Coordinates{52.004, 9.995};
  if (terms.from_stop) question.origin = schedule.FindStop("central").value();
  question.time = kEightOClock;
  question.max_travel_time = 25 * kMinute;
  question.walking.radius_meters = terms.radius_meters;
  question.restrictions.wheelchair = terms.wheelchair;
  question.window = terms.window;
  const TravelSurface surface = MeasureSurface(*timetable, question).value();
  ASSERT_GT(surface.times.size(), 1000);

  MatrixQuestion matrix{.origins = {question.origin},
                        .time = question.time,
                        .window = question.window,
                        .max_travel_time = question.max_travel_time,
                        .walking = question.walking,
                        .restrictions = question.restrictions};
  const std::vector<GridCell> cells = SampleCells(surface);
  for (const GridCell cell : cells)
    matrix.destinations.emplace_back(surface.grid.PointAt(cell.row, cell.column));
  const std::vector<Seconds> expected = MatrixJob({timetable}, matrix, kHour, MatrixEngine::kScan)
                                            .Next()
                                            .value()
                                            .front()
                                            .travel_times;
  int unreached = 0;
  for (size_t i = 0; i < cells.size(); ++i) {
    const auto found = surface.times.find(cells[i]);
    const Spot spot =
        schedule.walks().doors().SpotAt(std::get<Coordinates>(matrix.destinations[i]), false);
    const bool is_off_map = terms.has_streets && !spot.on_foot;
    ASSERT_EQ(found == surface.times.end() ? kNoTravelTime : found->second,
              is_off_map ? kNoTravelTime : expected[i])
        << i;
    unreached += expected[i] == kNoTravelTime ? 1 : 0;
  }
  EXPECT_GT(unreached, 50);
}

INSTANTIATE_TEST_SUITE_P(
    DemoCity, SurfaceTest,
    testing::Values(
        SurfaceCase{"streets"}, SurfaceCase{.name = "no_map", .has_streets = false},
        SurfaceCase{.name = "stop", .from_stop = true, .radius_meters = 400},
        SurfaceCase{.name = "window", .window = DepartureWindow{20 * kMinute, 3 * kMinute, {60}}},
        SurfaceCase{
            .name = "wheelchair", .radius_meters = 1500, .wheelchair = Need::kNotRuledOut}));

// By the rings' turns around the point: 1 inside an outer ring, less 1 inside a hole.
int WindingAround(const Ring& ring, const Coordinates& point) {
  int turns = 0;
  for (size_t i = 1; i < ring.size(); ++i) {
    const Coordinates& a = ring[i - 1];
    const Coordinates& b = ring[i];
    if ((a.latitude > point.latitude) == (b.latitude > point.latitude)) continue;
    const double share = (point.latitude - a.latitude) / (b.latitude - a.latitude);
    if (std::lerp(a.longitude, b.longitude, share) > point.longitude)
      turns += b.latitude > a.latitude ? 1 : -1;
  }
  return turns;
}

int CountHolding(const std::vector<Polygon>& polygons, const Coordinates& point) {
  int count = 0;
  for (const Polygon& polygon : polygons) {
    int turns = 0;
    for (const Ring& ring : polygon) turns += WindingAround(ring, point);
    EXPECT_TRUE(turns == 0 || turns == 1) << "a hole lies outside its own polygon";
    count += turns;
  }
  return count;
}

void ExpectClosedAndApart(const std::vector<Polygon>& polygons) {
  std::set<std::pair<double, double>> corners;
  for (const Polygon& polygon : polygons) {
    EXPECT_GT(SquareMetersOf({{polygon.front()}}), 0);
    for (const Ring& ring : polygon) {
      EXPECT_EQ(DistanceMeters(ring.front(), ring.back()), 0);
      for (size_t i = 1; i < ring.size(); ++i)
        EXPECT_TRUE(corners.emplace(ring[i].latitude, ring[i].longitude).second);
    }
  }
}

TEST(OutlinesTest, HoldExactlyTheCellsInTimeAndLieWithinEachOther) {
  constexpr int kWidth = 12;
  for (unsigned seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    TravelSurface surface{Grid(50, 0)};
    for (int i = 0; i < kWidth * kWidth; ++i) {
      if (random() % 6 > 0)
        surface.times[{i / kWidth - 5, i % kWidth - 5}] = static_cast<Seconds>(random() % 100);
    }
    const std::vector<Polygon> inner = TraceOutlines(surface, 45, 40);
    const std::vector<Polygon> outer = TraceOutlines(surface, 80, 40);
    ExpectClosedAndApart(inner);
    ExpectClosedAndApart(outer);
    std::uniform_real_distribution<double> nudge(-0.5, 0.5);
    for (int i = 0; i < kWidth * kWidth; ++i) {
      const GridCell cell{i / kWidth - 5, i % kWidth - 5};
      const bool is_in_time = surface.times.contains(cell) && surface.times.at(cell) <= 45;
      ASSERT_EQ(CountHolding(inner, surface.grid.PointAt(cell.row + 0.01, cell.column)),
                is_in_time ? 1 : 0);
      const Coordinates anywhere =
          surface.grid.PointAt(cell.row + nudge(random), cell.column + nudge(random));
      ASSERT_LE(CountHolding(inner, anywhere), CountHolding(outer, anywhere));
    }
  }
}

TEST(OutlinesTest, AWalkOverAPlainGivesACircle) {
  const auto timetable =
      Timetable(Schedule::Build(MakeDemoCity({.stops = 20}).value(), {}).value());
  SurfaceQuestion question;
  question.origin = Coordinates{-60, 100};
  question.time = kEightOClock;
  question.max_travel_time = 20 * kMinute;
  const TravelSurface surface = MeasureSurface(timetable, question).value();
  const double radius = 10 * kMinute * kWalkMetersPerSecond / ChangeOptions().detour;
  EXPECT_NEAR(SquareMetersOf(TraceOutlines(surface, 10 * kMinute, 40)) /
                  (std::numbers::pi * radius * radius),
              1, 0.01);
}

}  // namespace
}  // namespace hubline

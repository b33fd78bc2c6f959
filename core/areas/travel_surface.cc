#include "core/areas/travel_surface.h"

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "core/base/status_macros.h"
#include "core/engines/matrix/ride_times.h"
#include "core/engines/raptor/scan.h"
#include "core/walk/point_targets.h"

namespace hubline {
namespace {

constexpr int kFinestCellMeters = 40;
constexpr double kMostGridCells = 100'000;
constexpr double kMostGridTimes = 6'000'000;  // Cells times departures.

// Where a last walk can start, and when it can for each departure.
struct LastWalk {
  WalkEnd start;
  double radius_meters = 0;
  std::vector<Seconds> times;
  Seconds soonest = 0;
};

class Surveyor {
 public:
  Surveyor(const Timetable& timetable, const SurfaceQuestion& question, const Interrupt& interrupt)
      : timetable_(timetable),
        walks_(timetable.schedule().walks()),
        question_(question),
        interrupt_(interrupt),
        walking_(WalkingOf(question.walking, question.restrictions)),
        departures_(question.window ? question.window->departures() : 1),
        targets_(walks_, walking_) {}

  // At the most. Lists that grow count twice.
  int64_t CountBytes() const {
    const size_t times = sizeof(Seconds) * departures_;
    const size_t of_stop = kScanBytesPerStop + sizeof(Accesses) + 2 * (sizeof(LastWalk) + times);
    const size_t of_cell = 2 * (PointTargets::kBytesOfOne + 4 * sizeof(GridCell) + times);
    return static_cast<int64_t>(of_stop * timetable_.schedule().stop_count() +
                                of_cell * static_cast<size_t>(MostCells()));
  }

  TravelSurface Survey() && {
    if (question_.restrictions.via.empty()) AddWalksAlone();
    AddWalksFromRides();
    // The earliest go first, so that most walks of the later ones cannot win and are not sought.
    std::ranges::stable_sort(last_walks_, {}, &LastWalk::soonest);
    TravelSurface surface{ChooseGrid()};
    for (const LastWalk& walk : last_walks_) {
      if (IsInterrupted(interrupt_)) return surface;
      Spread(walk, surface.grid);
    }
    const int percent = question_.window ? question_.window->percentiles.front() : 100;
    for (const auto& [cell, target] : cells_) {
      const Seconds time = Percentile(TimesAt(target), percent);
      if (time <= question_.max_travel_time) surface.times[cell] = time;
    }
    return surface;
  }

 private:
  double MostCells() const {
    return std::min(kMostGridCells, kMostGridTimes / static_cast<double>(departures_));
  }

  std::span<Seconds> TimesAt(size_t target) {
    return std::span(times_).subspan(target * departures_, departures_);
  }

  void AddLastWalk(StopIndex platform, double radius_meters, std::vector<Seconds> times) {
    const std::optional<Coordinates>& point =
        timetable_.schedule().feed().stops[platform].coordinates;
    const Seconds soonest = std::ranges::min(times);
    if (!point || soonest > question_.max_travel_time) return;
    last_walks_.push_back({{platform, point}, radius_meters, std::move(times), soonest});
  }

  void AddWalksAlone() {
    const auto always = [&](Seconds time) { return std::vector<Seconds>(departures_, time); };
    const WalkRadius radius = walking_.radius_meters;
    if (const auto* const point = std::get_if<Coordinates>(&question_.origin)) {
      last_walks_.push_back({{.point = *point}, WalkAloneRadius(walking_), always(0)});
    } else if (const auto* const stop = std::get_if<StopIndex>(&question_.origin)) {
      for (const StopIndex platform : walks_.Platforms(*stop)) {
        AddLastWalk(platform, radius.is_automatic() ? kUsualWalkAloneMeters : double{radius},
                    always(0));
      }
    } else {
      for (const ListedStop& listed : std::get<StopList>(question_.origin)) {
        for (const StopIndex platform : walks_.Platforms(listed.stop))
          AddLastWalk(platform, radius, always(listed.time));
      }
    }
  }

  void AddWalksFromRides() {
    const Schedule& schedule = timetable_.schedule();
    std::vector<Accesses> platforms;
    for (const StopIndex stop : schedule.feed().stops.indices()) {
      if (schedule.feed().stops[stop].kind == StopKind::kPlatform)
        platforms.push_back(walks_.AccessesAt(stop));
    }
    const auto filter = MakeFilter(schedule, question_.restrictions);
    const MatrixSearch search{.destinations = platforms,
                              .time = question_.time,
                              .step = question_.window ? question_.window->step : 1,
                              .departures = static_cast<int>(departures_),
                              .max_travel_time = question_.max_travel_time,
                              .max_transfers = question_.limits.max_transfers,
                              .filter = filter.get()};
    const Accesses origin = walks_.AccessesOf(question_.origin, Direction::kForward, walking_);
    std::vector<Seconds> times(platforms.size() * departures_);
    ScanRideTimes(timetable_, search, interrupt_)->Find({&origin, 1}, times);
    for (size_t i = 0; i < platforms.size(); ++i) {
      const auto own = std::span(times).subspan(i * departures_, departures_);
      AddLastWalk(platforms[i].front().stop, walking_.radius_meters, {own.begin(), own.end()});
    }
  }

  // As far as the time left allows. A platform's entrance may lie well away from it.
  double ReachOf(const LastWalk& walk) const {
    constexpr double kEntranceMeters = 300;
    const double in_time = (question_.max_travel_time - walk.soonest) * walking_.meters_per_second;
    return std::min(walk.radius_meters, in_time + kEntranceMeters);
  }

  // The finest that keeps to MostCells, going by the area that a coarse one finds.
  Grid ChooseGrid() const {
    const double latitude =
        last_walks_.empty() ? 0 : last_walks_.front().start.point.value().latitude;
    const Grid coarse(static_cast<int>(std::max(walking_.radius_meters / 2, 100.0)), latitude);
    absl::flat_hash_set<GridCell> covered;
    for (const LastWalk& walk : last_walks_) {
      coarse.VisitAround(walk.start.point.value(), ReachOf(walk) + coarse.cell_meters() / 2.0,
                         [&](GridCell cell) { covered.insert(cell); });
    }
    const double meters =
        coarse.cell_meters() * std::sqrt(static_cast<double>(covered.size()) / MostCells());
    return {std::max(kFinestCellMeters, 10 * static_cast<int>(std::ceil(meters / 10))), latitude};
  }

  size_t TargetAt(GridCell cell, const Grid& grid) {
    const auto [entry, is_new] = cells_.try_emplace(cell, targets_.size());
    if (is_new) {
      targets_.Add(grid.PointAt(cell.row, cell.column));
      times_.resize(times_.size() + departures_, kNoTravelTime);
    }
    return entry->second;
  }

  // Whether a walk that takes this long would be the best way there for some departure.
  bool Gains(const LastWalk& walk, Seconds time, std::span<const Seconds> known) const {
    bool gains = false;
    for (size_t i = 0; i < departures_; ++i) {
      gains |= walk.times[i] < std::min(known[i], question_.max_travel_time + 1) - time;
    }
    return gains;
  }

  void Spread(const LastWalk& walk, const Grid& grid) {
    const Coordinates start = walk.start.point.value();
    const bool is_on_map = walks_.doors().SpotAt(start, /*step_free=*/false).on_foot.has_value();
    PointTargets::Walks ways(targets_, walk.start, walk.radius_meters);
    grid.VisitAround(start, ReachOf(walk), [&](GridCell cell) {
      const size_t target = TargetAt(cell, grid);
      // Far from every street there is most often water.
      if (is_on_map && !targets_.SpotOf(target).on_foot) return;
      const std::span<Seconds> known = TimesAt(target);
      const std::optional<Seconds> least = ways.LeastTimeTo(target);
      if (!least || !Gains(walk, *least, known)) return;
      const std::optional<Seconds> time = ways.TimeTo(target);
      for (size_t i = 0; time && i < departures_; ++i) {
        if (walk.times[i] < known[i] - *time) known[i] = walk.times[i] + *time;
      }
    });
  }

  const Timetable& timetable_;
  const WalkNetwork& walks_;
  const SurfaceQuestion& question_;
  const Interrupt& interrupt_;
  const Walking walking_;
  const size_t departures_;
  std::vector<LastWalk> last_walks_;
  PointTargets targets_;                         // The centres of the cells met so far.
  absl::flat_hash_map<GridCell, size_t> cells_;  // Their numbers there.
  std::vector<Seconds> times_;                   // By that number, and then by departure.
};

absl::Status CheckSurfaceQuestion(const Schedule& schedule, const SurfaceQuestion& question) {
  RETURN_IF_ERROR(CheckReachQuestion(schedule, question));
  if (!question.window) return absl::OkStatus();
  if (question.window->percentiles.size() > 1) {
    return absl::InvalidArgumentError("window.percentiles: an area takes only one");
  }
  return CheckDepartureWindow(*question.window);
}

}  // namespace

absl::StatusOr<TravelSurface> MeasureSurface(const Timetable& timetable,
                                             const SurfaceQuestion& question,
                                             const Interrupt& interrupt,
                                             const MemoryCheck& may_hold) {
  RETURN_IF_ERROR(CheckSurfaceQuestion(timetable.schedule(), question));
  Surveyor surveyor(timetable, question, interrupt);
  if (may_hold) RETURN_IF_ERROR(may_hold(surveyor.CountBytes()));
  TravelSurface surface = std::move(surveyor).Survey();
  if (IsInterrupted(interrupt)) return absl::CancelledError("the search was interrupted");
  return surface;
}

}  // namespace hubline

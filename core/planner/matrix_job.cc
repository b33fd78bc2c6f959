#include "core/planner/matrix_job.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/engines/matrix/late_times.h"
#include "core/engines/raptor/scan.h"
#include "core/feed/time.h"
#include "core/planner/engine_chooser.h"

namespace hubline {
namespace {

// For more open cells of one row than this, one scan to all of them is quicker than a query each.
constexpr size_t kMostCellsAskedSingly = 8;

absl::Status MatrixInterrupted() { return absl::CancelledError("the matrix was interrupted"); }

// A cell holds only an earliest arrival, so an automatic limit can be lifted for all cells at once
// without changing those that keep to it.
MatrixQuestion WithHardLimit(MatrixQuestion question) {
  DurationLimit& limit = question.limits.max_duration;
  limit = question.max_travel_time ? Seconds{limit} : limit.at_most();
  return question;
}

bool IsPoint(const Place& place) { return std::holds_alternative<Coordinates>(place); }

// The memory for one step's rows: raw times, their percentiles, and the copy that is sent.
size_t StepBytes(const MatrixQuestion& question) {
  const size_t departures = question.window ? question.window->departures() : 1;
  const size_t values = question.window ? question.window->percentiles.size() : 1;
  const size_t rows = std::clamp<size_t>(kSweepLanes / departures, 1, question.origins.size());
  return sizeof(Seconds) * question.destinations.size() *
         ((rows + 1) * departures + 2 * rows * values);
}

}  // namespace

MatrixJob::MatrixJob(Version version, MatrixQuestion question, Seconds usual_duration,
                     MatrixEngine engine, MemoryCheck may_hold)
    : version_(std::move(version)),
      schedule_(version_.timetable->schedule()),
      question_(WithHardLimit(std::move(question))),
      longest_(question_.max_travel_time.value_or(question_.limits.max_duration)),
      bulk_bound_(question_.max_travel_time.value_or(std::min(longest_, usual_duration))),
      choice_(engine),
      may_hold_(std::move(may_hold)),
      walking_(WalkingOf(question_.walking, question_.restrictions)),
      filter_(MakeFilter(schedule_, question_.restrictions)),
      destinations_near_(schedule_.stop_count()),
      points_(schedule_.walks(), walking_) {}

MatrixJob::~MatrixJob() = default;

// Null if it cannot answer.
std::unique_ptr<RideTimes> MatrixJob::StartEngine(MatrixEngine engine) const {
  if (engine == MatrixEngine::kLabels) {
    const std::optional<Interval> fresh = version_.fresh.Around(question_.time);
    if (!fresh || version_.labels->swept() == nullptr) return nullptr;
    return LabelRideTimes(*version_.labels->swept(), *fresh, search_, interrupt_);
  }
  const auto make = engine == MatrixEngine::kSweep ? SweptRideTimes : ScanRideTimes;
  return make(*version_.timetable, search_, [this] { return IsInterrupted(interrupt_); });
}

absl::Status MatrixJob::Hold(size_t bytes) const {
  return may_hold_ ? may_hold_(static_cast<int64_t>(bytes)) : absl::OkStatus();
}

// Returns the memory that it takes.
size_t MatrixJob::AddDestination(const Place& place, bool has_only_point_origins) {
  const auto index = static_cast<uint32_t>(destinations_.size());
  const WalkNetwork& walks = schedule_.walks();
  Accesses& accesses =
      destinations_.emplace_back(walks.AccessesOf(place, Direction::kBackward, walking_));
  accesses.shrink_to_fit();
  if (!walks.ReachesService(accesses, Direction::kBackward)) ++destinations_without_stop_;
  if (const auto* const point = std::get_if<Coordinates>(&place)) {
    point_destinations_.push_back(index);
    points_.Add(*point);
  }
  if (!IsPoint(place) || !has_only_point_origins) {
    for (const Access& access : accesses) destinations_near_[access.stop].push_back(index);
  }
  return 2 * (sizeof(Accesses) + PointTargets::kBytesOfOne) +
         (sizeof(Access) + 2 * sizeof(index)) * accesses.size();
}

absl::Status MatrixJob::Prepare() {
  size_t access_count = 0;
  size_t own_bytes = StepBytes(question_) + kScanBytesPerStop * schedule_.stop_count();
  const bool has_only_point_origins = std::ranges::all_of(question_.origins, IsPoint);
  for (const Place& place : question_.destinations) {
    if (IsInterrupted(interrupt_)) return MatrixInterrupted();
    own_bytes += AddDestination(place, has_only_point_origins);
    access_count += destinations_.back().size();
    RETURN_IF_ERROR(Hold(own_bytes));
    if (access_count > kMostMatrixAccesses) {
      return absl::InvalidArgumentError(absl::StrCat("destinations: over ", kMostMatrixAccesses,
                                                     " stops lie within a walk of them in all"));
    }
  }
  search_ = {.destinations = destinations_,
             .time = question_.time,
             .step = question_.window ? question_.window->step : 1,
             .departures = question_.window ? question_.window->departures() : 1,
             .max_travel_time = bulk_bound_,
             .max_transfers = question_.limits.max_transfers,
             .filter = filter_.get(),
             .may_hold = [this, own_bytes](size_t bytes) { return Hold(own_bytes + bytes).ok(); }};
  for (const MatrixEngine engine : RankMatrixEngines(question_, choice_)) {
    if (IsInterrupted(interrupt_)) return MatrixInterrupted();
    used_ = engine;
    Hold(own_bytes).IgnoreError();  // It gives back what the last engine had asked for.
    ride_times_ = StartEngine(engine);
    if (ride_times_) break;
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<MatrixRow>> MatrixJob::Next(const Interrupt& interrupt) {
  if (done()) return absl::FailedPreconditionError("the matrix has ended");
  interrupt_ = interrupt;
  absl::StatusOr<std::vector<MatrixRow>> rows = NextRows();
  interrupt_ = nullptr;
  next_origin_ = rows.ok() ? next_origin_ + rows->size() : question_.origins.size();
  return rows;
}

absl::StatusOr<std::vector<MatrixRow>> MatrixJob::NextRows() {
  const size_t first = next_origin_;
  if (first == 0) RETURN_IF_ERROR(Prepare());
  const size_t count = std::min(ride_times_->origins_at_once(), question_.origins.size() - first);
  std::vector<Accesses> accesses;
  for (const Place& place : std::span(question_.origins).subspan(first, count)) {
    accesses.push_back(schedule_.walks().AccessesOf(place, Direction::kForward, walking_));
  }
  const size_t row_size = destinations_.size() * search_.departures;
  times_.resize(count * row_size);
  ride_times_->Find(accesses, times_);

  std::vector<MatrixRow> rows;
  for (size_t i = 0; i < count; ++i) {
    const std::span<Seconds> times = std::span(times_).subspan(i * row_size, row_size);
    CompleteRow(question_.origins[first + i], accesses[i], times);
    if (IsInterrupted(interrupt_)) return MatrixInterrupted();
    rows.push_back({first + i, Summarise(times),
                    !schedule_.walks().ReachesService(accesses[i], Direction::kForward)});
  }
  return rows;
}

// `times` holds the row's ride times, up to bulk_bound_.
void MatrixJob::CompleteRow(const Place& origin, const Accesses& accesses,
                            std::span<Seconds> times) {
  const bool bounded = question_.window || question_.max_travel_time;
  if (!bounded) {
    // A journey that arrives before the search horizon is sure to leave within it.
    const Seconds horizon = question_.limits.search_horizon;
    for (Seconds& time : times) time = time < horizon ? time : kNoTravelTime;
  }
  AddWalksAlone(origin, accesses, times);
  if (bounded && bulk_bound_ == longest_) return;

  std::vector<size_t> open = OpenCells(times);
  if (!open.empty()) KeepServedCells(accesses, open);
  if (open.empty()) return;
  if (question_.window) return AddLateArrivalsOverWindow(accesses, times);
  AddLateArrivals(accesses, std::move(open), times);
}

// The destinations whose result a journey longer than bulk_bound_ could change.
std::vector<size_t> MatrixJob::OpenCells(std::span<const Seconds> times) const {
  const std::optional<DepartureWindow>& window = question_.window;
  const Seconds sure =
      window ? bulk_bound_ : std::min(bulk_bound_, question_.limits.search_horizon - 1);
  const int percent = window ? std::ranges::max(window->percentiles) : 100;
  std::vector<size_t> open;
  for (size_t destination = 0; destination < destinations_.size(); ++destination) {
    const auto cell = times.subspan(destination * search_.departures, search_.departures);
    const int64_t known = std::ranges::count_if(cell, [&](Seconds time) { return time <= sure; });
    if (100 * known < percent * search_.departures) open.push_back(destination);
  }
  return open;
}

void MatrixJob::KeepServedCells(const Accesses& origin, std::vector<size_t>& open) {
  if (!late_times_) {
    Limits limits = question_.limits;
    if (question_.window) limits.search_horizon = question_.window->length;
    late_times_ = std::make_unique<LateTimes>(*version_.timetable, destinations_, question_.time,
                                              limits, filter_.get());
  }
  if (!late_times_->MayLeave(origin)) open.clear();
  std::erase_if(open, [&](size_t destination) { return !late_times_->MayArrive(destination); });
}

void MatrixJob::AddWalksAlone(const Place& origin, const Accesses& accesses,
                              std::span<Seconds> times) const {
  if (!question_.restrictions.via.empty()) return;
  std::vector<uint32_t> candidates;
  for (const Access& access : accesses) {
    const std::vector<uint32_t>& near = destinations_near_[access.stop];
    candidates.insert(candidates.end(), near.begin(), near.end());
  }
  // A walk to or from a point can go further than its stops lie.
  const bool is_usual = walking_.radius_meters.is_automatic();
  if (const auto* const point = std::get_if<Coordinates>(&origin)) {
    AddWalksToPoints(*point, times);
    if (is_usual) {
      candidates.resize(destinations_.size());
      std::iota(candidates.begin(), candidates.end(), 0);
    }
    std::erase_if(candidates,
                  [&](uint32_t index) { return IsPoint(question_.destinations[index]); });
  } else if (is_usual) {
    candidates.insert(candidates.end(), point_destinations_.begin(), point_destinations_.end());
  }
  WalkFinder finder = schedule_.walks().Finder(walking_);
  std::ranges::sort(candidates);
  candidates.erase(std::ranges::unique(candidates).begin(), candidates.end());
  for (const uint32_t index : candidates) {
    const std::optional<DirectWalk> walk = schedule_.walks().WalkBetween(
        {origin, accesses}, {question_.destinations[index], destinations_[index]}, walking_,
        finder);
    if (walk) LowerCell(index, walk->time, times);
  }
}

// On a fine grid thousands lie within a walk, so it seeks only the walks that could beat the rides.
void MatrixJob::AddWalksToPoints(const Coordinates& origin, std::span<Seconds> times) const {
  PointTargets::Walks walks(points_, {.point = origin}, WalkAloneRadius(walking_));
  for (size_t target = 0; target < points_.size(); ++target) {
    const std::optional<Seconds> least = walks.LeastTimeTo(target);
    if (!least || *least > longest_) continue;
    const size_t destination = point_destinations_[target];
    const auto cell = times.subspan(destination * search_.departures, search_.departures);
    if (*least >= std::ranges::max(cell)) continue;
    if (const std::optional<Seconds> walk = walks.TimeTo(target))
      LowerCell(destination, *walk, times);
  }
}

void MatrixJob::LowerCell(size_t destination, Seconds walk, std::span<Seconds> times) const {
  if (walk > longest_) return;
  for (Seconds& time : times.subspan(destination * search_.departures, search_.departures)) {
    time = std::min(time, walk);
  }
}

void MatrixJob::AddLateArrivals(const Accesses& origin, std::vector<size_t> open,
                                std::span<Seconds> times) {
  if (choice_ != MatrixEngine::kScan && open.size() <= kMostCellsAskedSingly) {
    std::erase_if(open, [&](size_t destination) {
      return LowerFromLabels(origin, destinations_[destination], times[destination]);
    });
  }
  late_times_->Lower(origin, std::move(open), times, interrupt_);
}

void MatrixJob::AddLateArrivalsOverWindow(const Accesses& origin, std::span<Seconds> times) {
  if (!late_window_times_) {
    MatrixSearch whole = search_;
    whole.max_travel_time = longest_;
    late_window_times_ =
        ScanRideTimes(*version_.timetable, whole, [this] { return IsInterrupted(interrupt_); });
  }
  std::vector<Seconds> late(times.size());
  late_window_times_->Find({&origin, 1}, late);
  for (size_t i = 0; i < times.size(); ++i) times[i] = std::min(times[i], late[i]);
}

// Returns whether the labels could tell.
bool MatrixJob::LowerFromLabels(const Accesses& origin, const Accesses& destination,
                                Seconds& time) const {
  const Limits& limits = question_.limits;
  const JourneysOrNothing journeys =
      EngineChooser(version_, /*may_scan=*/false)
          .Find({.origins = origin,
                 .destinations = destination,
                 .time = question_.time,
                 .limits = limits,
                 .rides_break_ties = false,
                 .reach = limits.search_horizon - 1 + limits.max_duration,
                 .filter = filter_});
  if (journeys && !journeys->empty()) {
    time = std::min(time, static_cast<Seconds>(journeys->front().arrival - question_.time));
  }
  return journeys.has_value();
}

std::vector<Seconds> MatrixJob::Summarise(std::span<const Seconds> times) const {
  if (!question_.window) return {times.begin(), times.end()};
  std::vector<Seconds> summary;
  summary.reserve(destinations_.size() * question_.window->percentiles.size());
  for (; !times.empty(); times = times.subspan(search_.departures)) {
    for (const int percent : question_.window->percentiles) {
      summary.push_back(Percentile(times.first(search_.departures), percent));
    }
  }
  return summary;
}

}  // namespace hubline

// A matrix being answered, a few rows at a time, so that its owner sets the pace and can drop it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/engines/matrix/matrix_question.h"
#include "core/engines/matrix/ride_times.h"
#include "core/planner/answer.h"
#include "core/planner/version_store.h"
#include "core/walk/point_targets.h"

namespace hubline {

struct MatrixRow {
  size_t origin = 0;  // Its place in the question.

  // By destination, then by percentile if there is a window. kNoTravelTime stands for none.
  std::vector<Seconds> travel_times;

  bool without_stop = false;  // No served stop lies within a walk of the origin.
};

class LateTimes;

// All rows come from one version, which the job keeps alive. For one thread at a time.
class MatrixJob {
 public:
  // `question` has passed CheckMatrixQuestion. Most journeys take at most `usual_duration`.
  MatrixJob(Version version, MatrixQuestion question, Seconds usual_duration,
            MatrixEngine engine = MatrixEngine::kQuickest, MemoryCheck may_hold = {});
  ~MatrixJob();

  MatrixJob(const MatrixJob&) = delete;
  MatrixJob& operator=(const MatrixJob&) = delete;

  // With the limits that apply, all of them hard.
  const MatrixQuestion& question() const { return question_; }
  const std::shared_ptr<const Timetable>& timetable() const { return version_.timetable; }
  bool done() const { return next_origin_ == question_.origins.size(); }

  // The engine for most cells. Known once Next has succeeded. engine() reports a sweep as a scan.
  MatrixEngine used() const { return used_; }
  Engine engine() const { return used_ == MatrixEngine::kLabels ? Engine::kLabels : Engine::kScan; }

  // How many have no served stop within a walk. Also known once Next has succeeded.
  int destinations_without_stop() const { return destinations_without_stop_; }

  // The rows of the next one or more origins, in order. Fails with Cancelled once `interrupt`
  // holds, and the first time with InvalidArgument past kMostMatrixAccesses or as the memory check
  // does. A failure ends it.
  absl::StatusOr<std::vector<MatrixRow>> Next(const Interrupt& interrupt = {});

 private:
  absl::StatusOr<std::vector<MatrixRow>> NextRows();
  absl::Status Prepare();
  size_t AddDestination(const Place& place, bool has_only_point_origins);
  absl::Status Hold(size_t bytes) const;
  std::unique_ptr<RideTimes> StartEngine(MatrixEngine engine) const;
  void CompleteRow(const Place& origin, const Accesses& accesses, std::span<Seconds> times);
  void AddWalksAlone(const Place& origin, const Accesses& accesses, std::span<Seconds> times) const;
  void AddWalksToPoints(const Coordinates& origin, std::span<Seconds> times) const;
  void LowerCell(size_t destination, Seconds walk, std::span<Seconds> times) const;
  std::vector<size_t> OpenCells(std::span<const Seconds> times) const;
  void KeepServedCells(const Accesses& origin, std::vector<size_t>& open);
  void AddLateArrivals(const Accesses& origin, std::vector<size_t> open, std::span<Seconds> times);
  void AddLateArrivalsOverWindow(const Accesses& origin, std::span<Seconds> times);
  bool LowerFromLabels(const Accesses& origin, const Accesses& destination, Seconds& time) const;
  std::vector<Seconds> Summarise(std::span<const Seconds> times) const;

  const Version version_;
  const Schedule& schedule_;
  const MatrixQuestion question_;
  const Seconds longest_;     // Of a walk alone, and of any travel time that has a bound.
  const Seconds bulk_bound_;  // The engine finds travel times up to this, and RAPTOR the rest.
  const MatrixEngine choice_;
  const MemoryCheck may_hold_;
  const Walking walking_;
  const std::shared_ptr<const RideFilter> filter_;
  MatrixEngine used_ = MatrixEngine::kScan;
  size_t next_origin_ = 0;
  Interrupt interrupt_;  // That of the step under way.

  std::vector<Accesses> destinations_;
  int destinations_without_stop_ = 0;

  // For the walks alone. One between two points passes no stop, so where all origins are points,
  // the destinations that are points are left out of the first list.
  IndexedVector<StopIndex, std::vector<uint32_t>> destinations_near_;
  std::vector<uint32_t> point_destinations_;
  PointTargets points_;  // Those, in the same order.

  MatrixSearch search_;
  std::unique_ptr<RideTimes> ride_times_;
  std::unique_ptr<LateTimes> late_times_;  // This and the next are made when first needed.
  std::unique_ptr<RideTimes> late_window_times_;
  std::vector<Seconds> times_;
};

}  // namespace hubline

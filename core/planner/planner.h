// Answers questions on a timetable that changes while they are asked.
//
// All methods may be called from any thread. A question takes the lock, shared, only to pick up the
// current version, so it never waits for an update or a repair.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/engines/matrix/reach.h"
#include "core/journey/journey.h"
#include "core/journey/question.h"
#include "core/journey/search.h"
#include "core/network/stop_directory.h"
#include "core/planner/answer.h"
#include "core/planner/matrix_job.h"
#include "core/planner/options.h"
#include "core/timetable/timetable.h"

namespace hubline {

class Demand;
class LabelWorker;

inline constexpr Seconds kLongestStaleness = kHour;

struct PlanOptions {
  // Labels may answer from a version that was replaced at most this long ago. Absent means the
  // planner's own max_staleness.
  std::optional<absl::Duration> max_staleness;
  uint64_t min_sequence = 0;  // But from none before this one, if the planner has it.

  // Answer on the bare schedule, whose sequence number is 0.
  bool schedule_only = false;

  Interrupt interrupt;   // For Plan and Reach. A matrix takes one with each step.
  MemoryCheck may_hold;  // For a matrix, which it must outlive. A refusal may pick a leaner engine.
};

struct ReachAnswer {
  std::vector<ReachedStop> stops;
  std::shared_ptr<const Timetable> timetable;
};

struct DelayReceipt {
  std::vector<absl::Status> verdicts;  // One for each report; see MatchDelay.
  uint64_t sequence = 0;               // Of the first version that includes the accepted ones.
};

struct PlannerStatus {
  std::shared_ptr<const Timetable> timetable;
  Interval horizon;                // What the labels are meant to cover now.
  bool horizon_shortened = false;  // To fit label_memory.
  std::vector<Interval> stale;     // The parts of the horizon where they are not current.
  absl::Duration label_lag;  // The age of the oldest update that they have not caught up with.
  uint64_t labelled_sequence = 0;
  int64_t label_entries = 0;
  int64_t label_bytes = 0;
  int64_t guide_bytes = 0;
  LabelPause pause = LabelPause::kNone;
  std::string instruction_set;
};

class Planner {
 public:
  // Returns as soon as the scan can answer; labels are built in the background. Fails with
  // InvalidArgument if an option is out of range.
  static absl::StatusOr<std::unique_ptr<Planner>> Start(std::shared_ptr<const Schedule> schedule,
                                                        PlannerOptions options);

  // Abandons any label work under way.
  ~Planner();

  Planner(const Planner&) = delete;
  Planner& operator=(const Planner&) = delete;

  const Schedule& schedule() const { return *schedule_; }
  const StopDirectory& stop_directory() const { return stop_directory_; }
  const PlannerOptions& options() const { return options_; }

  // Its max_duration is automatic unless the options give one. Setting it makes it hard.
  const Limits& default_limits() const { return default_limits_; }

  // Labels answer if they can, and otherwise the scan. Fails as CheckQuestion does, and with
  // Cancelled if it was interrupted.
  absl::StatusOr<Answer> Plan(const Question& question, const PlanOptions& options = {}) const;

  // The next good options, all from one version. Fails as CheckListQuestion does, and as Plan does.
  absl::StatusOr<ListAnswer> List(const ListQuestion& list, const PlanOptions& options = {}) const;

  // As Plan, but nothing where that would scan or fail.
  std::optional<Answer> PlanFromLabels(const Question& question) const;

  // Quick: the job does the work, and may outlive the planner. Fails as CheckMatrixQuestion does.
  absl::StatusOr<std::unique_ptr<MatrixJob>> StartMatrix(
      MatrixQuestion question, const PlanOptions& options = {},
      MatrixEngine engine = MatrixEngine::kQuickest) const;

  // Fails as CheckReachQuestion does, and with Cancelled if it was interrupted.
  absl::StatusOr<ReachAnswer> Reach(const ReachQuestion& question,
                                    const PlanOptions& options = {}) const;

  // The current version.
  std::shared_ptr<const Timetable> timetable() const;
  // The one that the next update builds on. It is later while a version is held back.
  std::shared_ptr<const Timetable> latest_timetable() const;
  // Ends the holding back, unless the current version has at least this sequence number.
  void Show(uint64_t sequence) const;

  // The version that PlanOptions::schedule_only asks for.
  const std::shared_ptr<const Timetable>& bare_timetable() const { return scheduled_; }

  // One result for each report; see MatchDelay. Changes nothing.
  std::vector<absl::StatusOr<Delay>> MatchDelays(std::span<const DelayReport> reports,
                                                 Time now) const;

  // Makes one update that every later question sees, unless it may wait, and returns its sequence
  // number.
  uint64_t Apply(const TimetableChanges& changes);

  // For after a replay, whose updates may be of any age: no max_staleness lets a question miss one.
  void BackdateUpdates();

  // Matches the reports, and applies the valid ones in order.
  DelayReceipt ReportDelays(std::span<const DelayReport> reports);

  // Waits until the version has a greater sequence number than this. Returns false if `timeout`
  // passes first.
  bool AwaitUpdateAfter(uint64_t sequence, absl::Duration timeout) const;

  // Ends all label work and frees the labels, for a planner that another has replaced. The scan
  // answers whoever still holds it. At most one thread may call this.
  void Retire();

  // Waits until a version with at least this sequence number has labels over the whole horizon.
  // Returns false if `timeout` passes first.
  bool AwaitLabels(uint64_t sequence, absl::Duration timeout) const;

  // Counts as a question, so that labels are made. For whoever watches the status for them.
  void AskForLabels() const;

  PlannerStatus Status() const;

 private:
  Planner(std::shared_ptr<const Schedule> schedule, PlannerOptions options);

  absl::StatusOr<Search> Prepare(const Question& question) const;
  // The older versions that a question may be answered from, the newest first.
  absl::InlinedVector<const Version*, 2> StaleVersions(const PublishedState& state,
                                                       const PlanOptions& options) const;
  // `Asked` is a Question or a ListQuestion.
  template <typename Asked>
  auto AnswerOnBestVersion(const Asked& asked, Search search, const PlanOptions& options) const;
  Version AsScheduled(const Version& current) const;

  std::shared_ptr<const Schedule> schedule_;
  StopDirectory stop_directory_;
  PlannerOptions options_;
  Limits default_limits_;
  std::shared_ptr<const Timetable> scheduled_;
  std::unique_ptr<VersionStore> versions_;
  std::unique_ptr<Demand> demand_;
  std::unique_ptr<LabelWorker> worker_;  // Last, so that it stops before the rest goes.
};

}  // namespace hubline

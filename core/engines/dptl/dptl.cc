#include "core/engines/dptl/dptl.h"

#include <ctime>
#include <utility>

#include "core/base/status_macros.h"
#include "core/engines/dptl/butterfly.h"
#include "core/engines/dptl/dag_dec_pll.h"
#include "core/engines/dptl/dag_inc_pll.h"
#include "core/engines/dptl/dec_bu.h"
#include "core/engines/dptl/esl_computation.h"
#include "core/engines/dptl/inc_bu.h"
#include "core/engines/dptl/inc_pll.h"
#include "core/engines/dptl/pll.h"
#include "core/engines/dptl/rem_dptl.h"
#include "core/engines/dptl/vertex_order.h"

namespace hubline {
namespace {

class Stopwatch {
 public:
  // The thread's CPU seconds since the last lap.
  double Lap() {
    const double before = std::exchange(last_, Now());
    return last_ - before;
  }

 private:
  static double Now() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
  }

  double last_ = Now();
};

}  // namespace

Dptl::Dptl(EditableGraph graph, LabelKind kind, IncrementalUpdate incremental)
    : graph_(std::move(graph)),
      labels_({}),
      stop_labels_(kind, graph_.schedule().stop_count()),
      incremental_(incremental) {}

absl::StatusOr<Dptl> Dptl::Build(std::shared_ptr<const Timetable> timetable, Interval window,
                                 LabelKind kind, const DptlOptions& options,
                                 const BuildLimit& limit) {
  Stopwatch stopwatch;
  const int transfer_weight = kind == LabelKind::kBasic ? 0 : 1;
  ASSIGN_OR_RETURN(auto graph, EditableGraph::Build(std::move(timetable), window, transfer_weight));
  Dptl dptl(std::move(graph), kind, options.incremental);
  dptl.statistics_.label_seconds = stopwatch.Lap();

  std::vector<VertexIndex> order = options.order == VertexOrder::kDegree
                                       ? DegreeOrder(dptl.graph_)
                                       : SampledOrder(dptl.graph_, limit.stop);
  dptl.statistics_.order_seconds = stopwatch.Lap();

  dptl.labels_ = (dptl.is_basic() ? Butterfly : Pll)(dptl.graph_.dag(), std::move(order), limit);
  if (limit.stop.stop_requested()) return absl::CancelledError("labelling was stopped");
  if (limit.most_entries && dptl.labels_.CountEntries() > *limit.most_entries) {
    return absl::OutOfRangeError("the labels would take too much memory");
  }
  dptl.statistics_.label_seconds += stopwatch.Lap();

  dptl.stop_labels_ = ComputeStopLabels(kind, dptl.graph_, dptl.labels_);
  dptl.statistics_.stop_label_seconds = stopwatch.Lap();
  return dptl;
}

// The thesis updates the labels after each single edit. But a phase's edits all go one way, so one
// update for each phase gives the same labels, without those of the states in between.
void Dptl::Update(const RunEvents& run) {
  Stopwatch stopwatch;
  std::vector<bool> moved(run.events.size());
  for (size_t i = 0; i < run.events.size(); ++i) {
    const std::optional<Event> before = graph_.Current(run.vertex(i));
    moved[i] = before != run.events[i];
    if (moved[i] && before) updated_stops_.Add(*before);
    if (moved[i] && run.events[i]) updated_stops_.Add(*run.events[i]);
  }
  Dag& dag = graph_.dag();

  RemDptl(run, graph_);
  (is_basic() ? DecBu : DagDecPll)(dag, dag.TakeEdits(), labels_);
  NoteEditedLabels();
  statistics_.removal_seconds += stopwatch.Lap();

  InsDptl(run, moved, graph_, statistics_.cases);
  const auto extended = incremental_ == IncrementalUpdate::kIncPll ? IncPll : DagIncPll;
  (is_basic() ? IncBu : extended)(dag, dag.TakeEdits(), labels_);
  NoteEditedLabels();
  statistics_.insertion_seconds += stopwatch.Lap();
  ++statistics_.updates;
}

void Dptl::NoteEditedLabels() {
  for (const Direction side : {kOutLabels, kInLabels}) {
    const std::vector<VertexIndex> edited = labels_.TakeEdited(side);
    for (const VertexIndex vertex : edited) updated_stops_.Add(graph_.event(vertex), side);
    statistics_.labels_edited += std::ssize(edited);
  }
}

void Dptl::UpdateStopLabels() {
  Stopwatch stopwatch;
  UpdateStopLab(graph_, labels_, std::exchange(updated_stops_, {}), stop_labels_);
  statistics_.stop_update_seconds += stopwatch.Lap();
}

bool Dptl::CheaperToRebuild(size_t runs) const {
  const auto all_labels = static_cast<int64_t>(2 * graph_.dag().size());
  constexpr int kLeastUpdatesToJudgeBy = 3;
  return runs > 1 && statistics_.updates >= kLeastUpdatesToJudgeBy &&
         static_cast<int64_t>(runs) * statistics_.labels_edited > all_labels * statistics_.updates;
}

}  // namespace hubline

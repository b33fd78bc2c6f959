// Dynamic Public Transit Labeling (Khan, "Journey Planning in Delay Prone Public Transit Networks",
// 2020, chapter 5): a graph, its event labels and its stop labels, kept right one run at a time.
//
// Algorithms 1 to 7 are in rem_dptl, ins_dptl, rewire_transfer_dep, rewire_waiting_dep, rewire_arr,
// update_stop_lab and dag_dec_pll. The last has 8 and 10 as its Phase, pruned_search stands for 9,
// and 11 is esl_computation. The graphs RED-TE and WRED-TE are in ../graph/editable_graph.
//
// Not thread-safe: it belongs to the label worker, which publishes copies of the stop labels.
#pragma once

#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "core/engines/dptl/dptl_options.h"
#include "core/engines/dptl/event_labels.h"
#include "core/engines/dptl/event_stop_labels.h"
#include "core/engines/dptl/ins_dptl.h"
#include "core/engines/dptl/update_stop_lab.h"
#include "core/engines/graph/editable_graph.h"

namespace hubline {

// Times are CPU seconds of the calling thread.
struct DptlStatistics {
  double order_seconds = 0;
  double label_seconds = 0;  // The graph and its event labels.
  double stop_label_seconds = 0;

  // Totals since the build.
  int64_t updates = 0;
  int64_t labels_edited = 0;
  double removal_seconds = 0;
  double insertion_seconds = 0;
  double stop_update_seconds = 0;
  InsertionCases cases;
};

class Dptl {
 public:
  // Fails as EditableGraph::Build does, with Cancelled on a stop request, and with OutOfRange past
  // the limit on entries.
  static absl::StatusOr<Dptl> Build(std::shared_ptr<const Timetable> timetable, Interval window,
                                    LabelKind kind, const DptlOptions& options,
                                    const BuildLimit& limit = {});

  // To move on to a later timetable: Follow it, Update each run that that returns, and then call
  // UpdateStopLabels. The runs may be late, early, gone or new.
  absl::StatusOr<std::vector<RunEvents>> Follow(std::shared_ptr<const Timetable> timetable) {
    return graph_.Follow(std::move(timetable));
  }
  void Update(const RunEvents& run);
  void UpdateStopLabels();

  // Whether updating this many more runs would cost more than building afresh, going by the updates
  // so far. It counts labels written rather than seconds, so that every machine decides alike: in
  // the benchmark, an update's share of a rebuild's time is near its share of all labels.
  bool CheaperToRebuild(size_t runs) const;

  void set_incremental(IncrementalUpdate incremental) { incremental_ = incremental; }

  const EditableGraph& graph() const { return graph_; }
  const EventLabels& labels() const { return labels_; }
  const EventStopLabels& stop_labels() const { return stop_labels_; }
  const DptlStatistics& statistics() const { return statistics_; }

 private:
  Dptl(EditableGraph graph, LabelKind kind, IncrementalUpdate incremental);

  bool is_basic() const { return stop_labels_.kind() == LabelKind::kBasic; }
  void NoteEditedLabels();

  EditableGraph graph_;
  EventLabels labels_;
  EventStopLabels stop_labels_;
  IncrementalUpdate incremental_;
  UpdatedStops updated_stops_;
  DptlStatistics statistics_;
};

}  // namespace hubline

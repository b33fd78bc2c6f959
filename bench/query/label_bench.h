// Builds, queries and repairs the labels of one service day, and compares the engines' answers.
#pragma once

#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "bench/common/figures.h"
#include "core/engines/labels/label_kind.h"
#include "core/timetable/schedule.h"

namespace hubline {

struct LabelBenchOptions {
  Date date;
  LabelKind labels = LabelKind::kExtended;
  std::optional<Seconds> max_duration;  // If absent, chosen as the server chooses it.
  int questions = 10'000;
  bool queries_only = false;
};

// Fails if two engines disagree, or if the date has too few journeys to measure.
absl::StatusOr<Figures> RunLabelBench(const std::shared_ptr<const Schedule>& schedule,
                                      const LabelBenchOptions& options);

}  // namespace hubline

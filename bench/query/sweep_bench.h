// What repairs cost, and what threads, SIMD and the sweep's shortcuts bring.
#pragma once

#include "absl/status/status.h"
#include "bench/common/figures.h"
#include "core/engines/labels/stop_labels.h"
#include "core/timetable/timetable.h"

namespace hubline {

struct LabelledDay {
  const Timetable& timetable;
  const StopLabels& labels;
  Time start = 0;  // Of the service day.
  Interval extent;
  double unit_us = 0;
};

absl::Status AddSweepFigures(const LabelledDay& day, Figures& figures);

}  // namespace hubline

// The benchmarks of building labels and answering from them. Each fails if two engines disagree.
#pragma once

#include "absl/status/statusor.h"
#include "bench/common/door_questions.h"
#include "bench/common/figures.h"
#include "bench/common/workload.h"
#include "core/demo/demo_city.h"
#include "core/engines/labels/stop_labels.h"

namespace hubline {

struct LabelBenchOptions {
  int questions = 10'000;
  bool queries_only = false;
};

// Builds, queries and repairs the labels of one service day. Fails if it has too few journeys.
absl::StatusOr<Figures> RunLabelBench(const BenchDay& day, const LabelBenchOptions& options);

struct LabelledDay {
  const Timetable& timetable;
  const StopLabels& labels;
  Time start = 0;  // Of the service day.
  Interval extent;
  double unit_us = 0;
};

// The last part of RunLabelBench: what repairs cost, and what threads, SIMD and the sweep's
// shortcuts bring.
absl::Status AddSweepFigures(const LabelledDay& day, Figures& figures);

// Times the matrix of all platforms at one departure, and one of 100 by 100 with percentiles over
// an hour, on one thread. Fails if labels cannot answer.
absl::StatusOr<Figures> RunMatrixBench(const BenchDay& day);

// Labels a tiled country, and compares the cost for each connection with that of its cities alone.
absl::StatusOr<Figures> RunRegionBench(std::span<const std::shared_ptr<const Schedule>> cities,
                                       int side);

// Delays every vehicle under way, waits for the labels, and asks random questions across their
// horizon, until labels have answered `count` of each kind with a ride.
absl::StatusOr<Figures> CheckAgreement(const BenchDay& day, int count);

// Times the planner at rest against a plain RAPTOR, from door to door.
absl::StatusOr<Figures> RunDoorBench(const BenchDay& day, const DoorOptions& options);

}  // namespace hubline

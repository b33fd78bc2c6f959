// The experiment of the thesis's chapter 6, on one network and one flavour of labels, with batch
// repair put through the same delays and queries.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/engines/dptl/dptl.h"
#include "core/engines/labels/stop_labels.h"

namespace hubline {

struct ThesisOptions {
  int first_hour = 3;  // The part of the service day to label.
  int last_hour = 27;
  int delays = 50;
  int queries = 100'000;
};

// One D-PTL labeling. Its statistics hold the times of its build and of its updates.
struct LabelingFigures {
  DptlStatistics statistics;
  double event_megabytes = 0;
  double stop_megabytes = 0;
};

// Microseconds a query.
struct QueryFigures {
  std::string kind;
  double updated = 0;
  double fresh = 0;
  double batch = 0;  // 0 where batch labels have no such query.
};

// Both kinds of repair on the same delays, one at a time. Mean CPU seconds.
struct ContestFigures {
  int delays = 0;
  int per_delay_wins = 0;
  double per_delay = 0;
  double batch = 0;
};

struct ThesisFigures {
  std::string network;
  LabelKind kind = LabelKind::kExtended;
  int64_t stops = 0;
  int64_t vertices = 0;
  int64_t arcs = 0;

  LabelingFigures before;
  LabelingFigures updated;
  LabelingFigures updated_by_incpll;  // Extended labels only.
  LabelingFigures fresh;              // Built afresh after the delays.
  LabelingFigures sampled_hour;       // From 08:00 to 09:00: degree order is too slow for a day.
  LabelingFigures degree_hour;

  double batch_build_seconds = 0;
  double batch_megabytes = 0;
  Seconds batch_max_duration = 0;
  ContestFigures thesis_delays;
  ContestFigures short_delays;  // 1 to 10 minutes.

  // Backlogs of the first 1, 2, 3, 4, 6, 9, ... delays are repaired at once, until batch repair is
  // faster than D-PTL. This is the size of the last one before that.
  int largest_backlog_won = 0;

  std::vector<QueryFigures> queries;
};

// Fails if any two of the labelings, or the scan, disagree on an answer. Logs progress to stderr.
absl::StatusOr<ThesisFigures> RunThesisExperiment(const std::string& network,
                                                  const std::shared_ptr<const Schedule>& schedule,
                                                  Date date, LabelKind kind,
                                                  const ThesisOptions& options);

// All for the same window of `timetable`.
struct Labelings {
  const Timetable& timetable;
  const Dptl& updated;
  const Dptl& fresh;
  const StopLabels& batch;
  const Dptl* updated_by_incpll;  // May be null.
};

// Asks random stop-to-stop queries, with a journey or not. Compares the labelings with each other
// on every query, and with the scan on the first 1,000.
absl::StatusOr<std::vector<QueryFigures>> CheckAndTimeQueries(const Labelings& labelings,
                                                              Interval leaving, int count);

// Our versions of the thesis's Tables 6.1 to 6.8, and three of our own, in Markdown.
std::string ThesisTables(std::span<const ThesisFigures> results);

}  // namespace hubline

#include "server/api/state_metrics.h"

#include <algorithm>
#include <limits>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include "core/network/coverage.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

MetricLabels Labelled(const char* name, const std::string& value) {
  return {prometheus::ClientMetric::Label{name, value}};
}

double CountSeconds(Interval interval) {
  return static_cast<double>(interval.last - interval.first + 1);
}

double ShareCurrent(const PlannerStatus& status) {
  if (status.stale.empty()) return 1;  // Also where the horizon is empty.
  double stale = 0;
  for (const Interval& interval : status.stale) stale += CountSeconds(interval);
  return 1 - stale / CountSeconds(status.horizon);
}

void ReadPlanner(const Planner& planner, Readings& out) {
  const PlannerStatus status = planner.Status();
  out.Gauge("hubline_label_lag_seconds",
            "The age of the oldest update that the labels have not caught up with.",
            absl::ToDoubleSeconds(status.label_lag));
  out.Gauge("hubline_label_bytes", "The size of the labels.", status.label_bytes);
  out.Gauge("hubline_label_limit_bytes", "The size that the labels may reach.",
            planner.options().label_memory);
  out.Gauge("hubline_label_horizon_shortened",
            "1 if the horizon ends sooner than was asked, so that the labels fit their limit.",
            status.horizon_shortened);
  out.Gauge("hubline_label_paused", "1 if labels are left stale because the work would not pay.",
            status.pause != LabelPause::kNone);
  out.Gauge("hubline_guide_bytes", "The size of the scan's guide; 0 if this version has none.",
            status.guide_bytes);
  out.Gauge("hubline_label_entries", "Entries in the labels.", status.label_entries);
  out.Gauge("hubline_label_current_ratio", "The share of the horizon where labels are current.",
            ShareCurrent(status));
  out.Gauge("hubline_timetable_sequence", "The number of the last update applied.",
            status.timetable->sequence());
  out.Gauge("hubline_delayed_runs", "Runs that are off their schedule.",
            status.timetable->CountDelayedRuns());
  out.Gauge("hubline_cancelled_runs", "Runs that are cancelled.",
            status.timetable->CountCancelledRuns());
  out.Gauge("hubline_added_runs", "Runs that a realtime feed added.",
            status.timetable->CountAddedRuns());
}

void ReadCoverage(const Timetable& timetable, Time now, Readings& out) {
  constexpr size_t kMostRouteSeries = 1000;
  const ClosedCount closed = timetable.closures().CountAt(timetable.schedule(), now);
  out.Gauge("hubline_closed_stops", "Platforms that an alert has closed now.", closed.stops);
  out.Gauge("hubline_closed_trips", "Trips that an alert has closed now.", closed.trips);
  Coverage coverage = MeasureCoverage(timetable, now);
  out.Gauge("hubline_running_runs", "Runs that are under way.", coverage.all.running);
  out.Gauge("hubline_coverage_ratio", "The share of the runs under way that have live times.",
            coverage.all.share());
  if (timetable.sequence() == 0) return;  // A server with no feed needs no series of zeros.
  coverage.routes.resize(std::min(coverage.routes.size(), kMostRouteSeries));
  for (const auto& [route, count] : coverage.routes) {
    out.Gauge("hubline_route_coverage_ratio", "The same for one route.", count.share(),
              Labelled("route", Printable(timetable.schedule().feed().routes[route].id)));
  }
}

void ReadNotices(const Notices& notices, Readings& out) {
  for (const NoticeKind kind : {NoticeKind::kAlerts, NoticeKind::kVehicles}) {
    int64_t total = 0;
    int64_t unmatched = 0;
    for (const auto& [shelf, counts] : notices.shelves) {
      if (shelf.kind != kind) continue;
      total += counts.total;
      for (const auto& [reason, count] : counts.unmatched) unmatched += count;
    }
    const MetricLabels labels = Labelled("kind", kind == NoticeKind::kAlerts ? "alert" : "vehicle");
    out.Gauge("hubline_notices", "The alerts and the vehicles that sources hold.", total, labels);
    out.Gauge("hubline_unmatched_notices", "Those that name nothing in the timetable.", unmatched,
              labels);
  }
}

void ReadFeeds(const ScheduleOrigin& origin, absl::Time now, Readings& out) {
  Time least = std::numeric_limits<Time>::max();
  for (size_t i = 0; i < origin.feeds.size(); ++i) {
    const FeedCoverage& feed = origin.coverage[i];
    const MetricLabels labels = Labelled("feed", Printable(origin.feeds[i].name()));
    const Time remaining =
        ServiceDayStart(feed.last_date() + 1, feed.zone()) - absl::ToUnixSeconds(now);
    least = std::min(least, remaining);
    out.Gauge("hubline_feed_remaining_seconds",
              "Time until a feed's last date ends. Negative once it has.", remaining, labels);
    out.Gauge("hubline_feed_serves_today", "1 if a feed has service today.", feed.ServesDayOf(now),
              labels);
  }
  out.Gauge("hubline_schedule_remaining_seconds",
            "Time until the first of the feeds runs out. Negative once it has.", least);
}

void ReadCapacity(const Capacity& capacity, Readings& out) {
  out.Gauge("hubline_watches", "Open streams of WatchJourney.", capacity.watches.used());
  out.Gauge("hubline_long_calls", "Calls that take turns.", capacity.long_calls.used());
  out.Gauge("hubline_call_memory_bytes", "What work in flight has claimed.",
            capacity.memory.used());
  out.Gauge("hubline_call_memory_limit_bytes", "What it may claim.", capacity.memory.most());
}

void ReadLog(const LogHealth& health, Readings& out) {
  const DelayLogStatus& counts = health.counts;
  out.Gauge("hubline_delay_log_bytes", "The size of the delay log.", counts.bytes);
  out.Gauge("hubline_delay_log_failing", "1 if the last update could not be stored.",
            !health.error.ok());
  out.Counter("hubline_delay_log_commits_total", "Groups of records made durable together.",
              counts.commits);
  const auto count_records = [&](const char* result, uint64_t count) {
    out.Counter("hubline_delay_log_records_total", "Records of the delay log, by their result.",
                count, Labelled("result", result));
  };
  count_records("appended", counts.appended);
  count_records("refused", counts.refused);
  const auto count_compactions = [&](const char* result, uint64_t count) {
    out.Counter("hubline_delay_log_compactions_total", "Compactions, by their result.", count,
                Labelled("result", result));
  };
  count_compactions("done", counts.compactions);
  count_compactions("failed", counts.failed_compactions);
}

void ReadReplica(const Standing& standing, Readings& out) {
  out.Gauge("hubline_replica_connected", "1 while the shared stream can be read.",
            standing.broker.ok());
  out.Gauge("hubline_replica_in_step",
            "1 while this replica has the state that the stream defines.", standing.step.ok());
  out.Gauge("hubline_replica_poller", "1 on the replica that polls and expires sources.",
            standing.poller);
  out.Gauge("hubline_replica_position", "The number of the last message read from the stream.",
            standing.position);
  out.Gauge("hubline_replica_lag_messages", "Messages that are known of and not read yet.",
            standing.lag);
}

void ReadPolls(const std::string& source, const PollStatus& status, Readings& out) {
  const auto count_polls = [&](const char* result, uint64_t count) {
    MetricLabels labels = Labelled("result", result);
    labels.push_back({"source", source});
    out.Counter("hubline_realtime_polls_total", "Polls of a source, by their result.", count,
                std::move(labels));
  };
  count_polls("fetched", status.accepted);
  count_polls("unchanged", status.unchanged);
  count_polls("failed", status.failures);
  out.Gauge("hubline_realtime_poll_failing", "1 if the last poll of a source failed.",
            !status.last_error.ok(), Labelled("source", source));
}

// Of the sources that share a label: the worst of each value.
struct SourceGauges {
  // A source that no flag names may have pushed just once, so it counts as expired for only a day.
  void Include(const SourceStatus& status, absl::Duration source_age, bool named) {
    age = std::max(age, source_age);
    match_rate = std::min(match_rate, status.counts.match_rate());
    version_mismatch = version_mismatch || status.version_mismatch;
    expired = expired || (status.expired && (named || source_age < absl::Hours(24)));
    updates_held += status.updates_held;
  }

  absl::Duration age;
  double match_rate = 1;
  bool version_mismatch = false;
  bool expired = false;
  int64_t updates_held = 0;
};

void ReadSources(const std::vector<SourceReport>& reports, const Metrics& metrics, Readings& out) {
  std::map<std::string, SourceGauges> by_label;
  for (const SourceReport& report : reports) {
    if (report.poll) ReadPolls(report.name, report.poll->status, out);
    if (!report.status) continue;
    const std::string label = metrics.LabelOf(report.name);
    by_label[label].Include(*report.status, report.age, /*named=*/label == report.name);
  }
  for (const auto& [label, gauges] : by_label) {
    const MetricLabels labels = Labelled("source", label);
    out.Gauge("hubline_realtime_age_seconds", "The age of a source's last message.",
              absl::ToDoubleSeconds(gauges.age), labels);
    out.Gauge("hubline_realtime_match_ratio", "The share of its trip updates that were accepted.",
              gauges.match_rate, labels);
    out.Gauge("hubline_realtime_version_mismatch", "1 if it is for another feed_version.",
              gauges.version_mismatch, labels);
    out.Gauge("hubline_realtime_expired", "1 if a source has been silent for too long.",
              gauges.expired, labels);
    out.Gauge("hubline_realtime_held_updates", "The trip updates that a source has in force.",
              gauges.updates_held, labels);
  }
}

}  // namespace

MetricFamilies ReadStateMetrics(const ServerParts& parts) {
  Readings out;
  out.Gauge("hubline_serving", "1 while serving; 0 while loading, out of step or shutting down.",
            parts.lifecycle.phase() == Phase::kServing);
  out.Gauge("hubline_ready", "1 while the health service says that the server is ready.",
            parts.readiness.IsReady());
  ReadCapacity(parts.capacity, out);
  if (const std::shared_ptr<const Planner> planner = parts.lifecycle.planner()) {
    ReadPlanner(*planner, out);
    ReadCoverage(*planner->timetable(), parts.clock.UnixNow(), out);
    ReadNotices(*parts.updater.dispatcher().notices(), out);
    ReadFeeds(*parts.keeper.Status().origin, planner->options().clock(), out);
    ReadLog(parts.updater.log_health(), out);
    if (const auto standing = parts.replica.standing()) ReadReplica(*standing, out);
    ReadSources(parts.sources.Reports(), parts.metrics, out);
  }
  return std::move(out).Finish();
}

}  // namespace hubline

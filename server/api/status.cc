// The GetStatus RPC.

#include <algorithm>
#include <ctime>

#include "absl/time/clock.h"
#include "google/protobuf/util/time_util.h"
#include "hubline/v1/admin_service.pb.h"
#include "io/feeds/realtime_summary.h"
#include "server/api/methods.h"
#include "server/api/replies.h"
#include "server/base/version.h"
#include "server/monitoring/logging.h"
#include "server/state/schedule/schedule_log.h"

namespace hubline {
namespace {

using google::protobuf::util::TimeUtil;

google::protobuf::Duration ToMessage(absl::Duration duration) {
  return TimeUtil::MicrosecondsToDuration(absl::ToInt64Microseconds(duration));
}

google::protobuf::Timestamp ToMessage(absl::Time time) {
  return TimeUtil::MicrosecondsToTimestamp(absl::ToUnixMicros(time));
}

v1::LabelPause ToMessage(LabelPause pause) {
  switch (pause) {
    case LabelPause::kNone:
      break;
    case LabelPause::kNotAsked:
      return v1::LABEL_PAUSE_NOT_ASKED;
    case LabelPause::kFeedTooFast:
      return v1::LABEL_PAUSE_FEED_TOO_FAST;
    case LabelPause::kTooCostly:
      return v1::LABEL_PAUSE_TOO_COSTLY;
  }
  return v1::LABEL_PAUSE_UNSPECIFIED;
}

void WriteRange(Interval interval, v1::TimeRange& message) {
  message.mutable_first()->set_seconds(interval.first);
  message.mutable_last()->set_seconds(interval.last);
}

void WriteLabelStatus(const PlannerStatus& status, const PlannerOptions& options,
                      v1::LabelStatus& message) {
  message.set_kind(options.labels == LabelKind::kBasic ? v1::LABEL_KIND_BASIC
                                                       : v1::LABEL_KIND_EXTENDED);
  message.set_repair_mode(options.repair == RepairMode::kBatch ? v1::REPAIR_MODE_BATCH
                                                               : v1::REPAIR_MODE_PER_DELAY);
  message.set_current(status.stale.empty());
  WriteRange(status.horizon, *message.mutable_horizon());
  for (const Interval& stale : status.stale) WriteRange(stale, *message.add_stale());
  *message.mutable_lag() = ToMessage(status.label_lag);
  message.set_labelled_sequence(status.labelled_sequence);
  message.set_entries(status.label_entries);
  message.set_bytes(status.label_bytes);
  message.set_instruction_set(status.instruction_set);
  message.set_memory_limit_bytes(options.label_memory);
  message.set_horizon_shortened(status.horizon_shortened);
  message.set_pause(ToMessage(status.pause));
  message.set_guide_bytes(status.guide_bytes);
}

void WriteFeeds(const ScheduleOrigin& origin, absl::Time now, v1::GetStatusResponse& message) {
  int64_t without_service = 0;
  for (size_t i = 0; i < origin.feeds.size(); ++i) {
    v1::FeedReport& feed = *message.add_feeds();
    feed = origin.feeds[i];
    feed.set_no_service_today(!origin.coverage[i].ServesDayOf(now));
    without_service += feed.no_service_today() ? 1 : 0;
  }
  message.mutable_schedule()->set_feeds_without_service(without_service);
}

void WriteReloadStatus(const ScheduleOrigin& origin, const ReloadState& state,
                       v1::ReloadStatus& message) {
  *message.mutable_load_time() = ToMessage(origin.load_time);
  if (state.interval > 0) message.mutable_interval()->set_seconds(state.interval);
  message.set_in_progress(state.in_progress);
  if (state.last_time) *message.mutable_last_attempt_time() = ToMessage(*state.last_time);
  message.set_error(ReasonOf(state.last_status));
}

void WritePollStatus(const PollReport& poll, const ServerClock& clock, v1::PollStatus& message) {
  const PollStatus& status = poll.status;
  message.set_location(poll.location);
  message.mutable_interval()->set_seconds(poll.interval);
  if (status.last_success) {
    const absl::Duration ago = absl::Now() - *status.last_success;
    *message.mutable_last_success_time() = ToMessage(clock.Now() - ago);
  }
  message.set_error(ReasonOf(status.last_error));
  message.set_polls(static_cast<int64_t>(status.accepted + status.unchanged + status.failures));
  message.set_failures(static_cast<int64_t>(status.failures));
  message.set_consecutive_failures(static_cast<int64_t>(status.consecutive_failures));
}

void WriteLoadingStatus(const ServerClock& clock, v1::GetStatusResponse& message) {
  message.set_state(v1::SERVER_STATE_LOADING);
  message.set_server_version(kServerVersion);
  *message.mutable_now() = ToMessage(clock.Now());
  *message.mutable_uptime() = ToMessage(clock.Uptime());
  timespec used = {};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
  *message.mutable_cpu_time() = ToMessage(absl::DurationFromTimespec(used));
}

void WriteServingStatus(const KeeperStatus& kept, v1::GetStatusResponse& message) {
  const Planner& planner = *kept.planner;
  planner.AskForLabels();  // The caller may be waiting for `current`.
  const PlannerStatus status = planner.Status();
  const Timetable& timetable = *status.timetable;
  message.set_state(v1::SERVER_STATE_SERVING);
  WriteVersion(VersionOf(timetable), *message.mutable_version());
  *message.mutable_schedule() = SummarizeSchedule(timetable.schedule());
  WriteLabelStatus(status, planner.options(), *message.mutable_labels());
  WriteLimits(planner.default_limits(), *message.mutable_default_limits());
  message.set_delayed_runs(timetable.CountDelayedRuns());
  message.set_cancelled_runs(timetable.CountCancelledRuns());
  message.set_added_runs(timetable.CountAddedRuns());
  WriteFeeds(*kept.origin, planner.options().clock(), message);
  WriteReloadStatus(*kept.origin, kept.reload, *message.mutable_reload());
}

void WriteLiveCounts(const Planner& planner, Time now, bool by_route,
                     v1::GetStatusResponse& message) {
  const std::shared_ptr<const Timetable> timetable = planner.timetable();
  *message.mutable_coverage() = SummarizeCoverage(*timetable, now, by_route);
  const ClosedCount closed = timetable->closures().CountAt(timetable->schedule(), now);
  v1::ClosureStatus& closures = *message.mutable_closures();
  closures.set_enabled(planner.options().alert_closures);
  closures.set_stops(closed.stops);
  closures.set_trips(closed.trips);
}

void WriteSourceStatus(const SourceReport& source, const Schedule& schedule,
                       const ServerClock& clock, bool list_problems,
                       v1::RealtimeSourceStatus& message) {
  message.set_name(source.name);
  if (source.poll) WritePollStatus(*source.poll, clock, *message.mutable_poll());
  for (const auto& [shelf, counts] : source.shelves) {
    v1::NoticeStatus& notices =
        shelf.kind == NoticeKind::kAlerts ? *message.mutable_alerts() : *message.mutable_vehicles();
    WriteNoticeCounts(counts, *notices.mutable_counts());
    notices.mutable_age()->set_seconds(std::max<Time>(clock.UnixNow() - shelf.timestamp, 0));
  }
  if (!source.status) return;
  const SourceStatus& status = *source.status;
  message.mutable_message_time()->set_seconds(status.timestamp);
  *message.mutable_age() = ToMessage(source.age);
  message.mutable_receive_time()->set_seconds(status.received_at);
  if (schedule.feed().parts.size() > 1) message.set_feed(status.feed);
  message.set_feed_version(status.feed_version);
  message.set_version_mismatch(status.version_mismatch);
  message.set_expired(status.expired);
  message.set_held_updates(status.updates_held);
  WriteMessageCounts(status.counts, *message.mutable_last_report());
  if (source.last_outcome) {
    WriteProblems(*source.last_outcome, list_problems, *message.mutable_last_report());
  }
}

// From the parts of the message that only an admin gets to see.
void WriteFeedAges(v1::GetStatusResponse& message) {
  const auto add = [&](v1::FeedKind kind, int64_t seconds, bool expired = false) {
    v1::FeedAge& feed = *message.add_feed_ages();
    feed.set_kind(kind);
    feed.mutable_age()->set_seconds(std::max<int64_t>(seconds, 0));
    feed.set_expired(expired);
  };
  add(v1::FEED_KIND_SCHEDULE, message.now().seconds() - message.reload().load_time().seconds());
  for (const v1::RealtimeSourceStatus& source : message.realtime_sources()) {
    const v1::RealtimeReport& last = source.last_report();
    const bool has_updates =
        source.held_updates() + last.matched_updates() + last.refused_updates() > 0;
    // A polled document of only alerts or vehicles also counts as a message.
    if (source.has_message_time() &&
        (has_updates || (!source.has_alerts() && !source.has_vehicles()))) {
      add(v1::FEED_KIND_TRIP_UPDATES, source.age().seconds(), source.expired());
    }
    if (source.has_alerts()) add(v1::FEED_KIND_ALERTS, source.alerts().age().seconds());
    if (source.has_vehicles()) add(v1::FEED_KIND_VEHICLES, source.vehicles().age().seconds());
  }
}

void WriteLogStatus(const LogHealth& health, v1::DelayLogStatus& message) {
  const DelayLogStatus& counts = health.counts;
  message.set_durable(counts.durable);
  message.set_bytes(static_cast<int64_t>(counts.bytes));
  message.set_replayed_records(static_cast<int64_t>(counts.replayed));
  message.set_appended_records(static_cast<int64_t>(counts.appended));
  message.set_refused_records(static_cast<int64_t>(counts.refused));
  message.set_commits(static_cast<int64_t>(counts.commits));
  message.set_compactions(static_cast<int64_t>(counts.compactions));
  message.set_failed_compactions(static_cast<int64_t>(counts.failed_compactions));
  message.set_dropped_reports(health.dropped_reports);
  message.set_error(ReasonOf(health.error));
}

// Comes last, to clear the version: out of step, it may name another state than on other replicas.
void WriteReplicaStatus(const Standing& standing, v1::GetStatusResponse& message) {
  v1::ReplicaStatus& replica = *message.mutable_replica();
  replica.set_connected(standing.broker.ok());
  replica.set_broker_error(ReasonOf(standing.broker));
  replica.set_in_step(standing.step.ok());
  replica.set_step_error(ReasonOf(standing.step));
  replica.set_poller(standing.poller);
  replica.set_position(standing.position);
  replica.set_lag_messages(static_cast<int64_t>(standing.lag));
  if (standing.step.ok()) return;
  message.set_state(v1::SERVER_STATE_OUT_OF_STEP);
  message.clear_version();
}

// Removes all that names the operator's files, hosts and sources.
void ClearAdminStatus(v1::GetStatusResponse& message) {
  message.clear_feeds();
  message.clear_reload();
  message.clear_realtime_sources();
  message.clear_delay_log();
  message.clear_replica();
}

void WriteStatus(const ServerParts& parts, const v1::GetStatusRequest& request,
                 v1::GetStatusResponse& response) {
  WriteLoadingStatus(parts.clock, response);
  if (parts.lifecycle.planner() == nullptr) return;
  const KeeperStatus kept = parts.keeper.Status();
  WriteServingStatus(kept, response);
  WriteLiveCounts(*kept.planner, parts.clock.UnixNow(), request.include_realtime_problems(),
                  response);
  for (const SourceReport& source : parts.sources.Reports()) {
    WriteSourceStatus(source, kept.planner->schedule(), parts.clock,
                      request.include_realtime_problems(), *response.add_realtime_sources());
  }
  WriteFeedAges(response);
  WriteLogStatus(parts.updater.log_health(), *response.mutable_delay_log());
  response.set_watches(static_cast<int32_t>(parts.capacity.watches.used()));
  if (const auto standing = parts.replica.standing()) WriteReplicaStatus(*standing, response);
}

absl::Status GetStatus(const ServerParts& parts, const Invocation& it) {
  auto& response = static_cast<v1::GetStatusResponse&>(*it.response);
  WriteStatus(parts, static_cast<v1::GetStatusRequest&>(it.request), response);
  Pass admin(parts.keyring, Role::kAdmin, it.exchange.authorization());
  if (!admin.Check().ok()) ClearAdminStatus(response);
  return absl::OkStatus();
}

}  // namespace

void AddStatusMethod(const Binder& api) {
  // Callers of every role need the server's clock and zone.
  api.Add<v1::GetStatusRequest>(
      {.audience = Anyone::kWithAnyRole, .places = &api.parts.capacity.CallsOf(Role::kAdmin)},
      std::bind_front(GetStatus, api.parts));
}

}  // namespace hubline

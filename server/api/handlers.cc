#include "server/api/handlers.h"

#include <future>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "server/api/message_limits.h"
#include "server/api/replica_status.h"
#include "server/api/replies.h"
#include "server/api/requests.h"
#include "server/api/status_reply.h"

namespace hubline {

template <typename Request, typename Response>
absl::Status Handlers::TakeBatch(const Request& request, Ticket& ticket, Response& response) const {
  if (request.reports_size() > kMaxReportsPerBatch) {
    return absl::InvalidArgumentError(absl::StrCat("reports has ", request.reports_size(),
                                                   " items, but a batch may have at most ",
                                                   kMaxReportsPerBatch));
  }
  RETURN_IF_ERROR(parts_.lifecycle.AwaitReady(ticket));

  // With its marks, its record and its verdict.
  constexpr int64_t kBytesPerReport = 4 * sizeof(DelayReport) + 2 * kMaxVerdictMessageBytes;
  const int64_t bytes = kBytesPerReport * request.reports_size();
  RETURN_IF_ERROR(ticket.Hold(bytes));

  std::vector<absl::StatusOr<DelayReport>> reports;
  reports.reserve(request.reports_size());
  for (const v1::DelayReport& message : request.reports()) {
    reports.push_back(ReadDelayReport(message));
  }
  const ApplyResult applied = parts_.updater.ReportDelays(std::move(reports));
  if (!applied.ok()) return applied.status();
  for (const absl::Status& verdict : applied->verdicts) {
    WriteVerdict(verdict, *response.add_verdicts());
  }
  WriteVersion(applied->version, *response.mutable_version());
  if (!request.wait_for_labels()) return absl::OkStatus();
  return parts_.lifecycle.AwaitLabels(applied->version.sequence, ticket);
}

absl::Status Handlers::ReportDelays(const v1::ReportDelaysRequest& request, Ticket& ticket,
                                    v1::ReportDelaysResponse& response) const {
  return TakeBatch(request, ticket, response);
}

absl::Status Handlers::StreamDelays(const v1::StreamDelaysRequest& request, Ticket& ticket,
                                    v1::StreamDelaysResponse& response) const {
  return TakeBatch(request, ticket, response);
}

absl::Status Handlers::PushRealtime(const v1::PushRealtimeRequest& request, Ticket& ticket,
                                    v1::PushRealtimeResponse& response) const {
  const std::string& source = request.source();
  if (parts_.sources.flags().IsOwn(source)) {
    return absl::FailedPreconditionError(absl::StrCat(
        "source ", Quote(source), ": the server itself polls it, so push under another name"));
  }
  RETURN_IF_ERROR(parts_.lifecycle.AwaitReady(ticket));

  const ApplyResult applied = parts_.updater.PushRealtime(
      source, request.feed().empty() ? source : request.feed(), request.feed_message(),
      [&ticket](int64_t bytes) { return ticket.Hold(bytes); });
  ticket.Hold(0).IgnoreError();
  if (!applied.ok()) return applied.status();
  const MessageOutcome& outcome = *applied->outcome;
  response.set_ignored(outcome.ignored);
  if (!outcome.ignored) {
    WriteMessageCounts(outcome.counts, *response.mutable_report());
    WriteProblems(outcome, /*listed=*/true, *response.mutable_report());
  }
  WriteVersion(applied->version, *response.mutable_version());
  if (!request.wait_for_labels()) return absl::OkStatus();
  return parts_.lifecycle.AwaitLabels(applied->version.sequence, ticket);
}

void Handlers::GetStatus(const v1::GetStatusRequest& request,
                         v1::GetStatusResponse& response) const {
  WriteLoadingStatus(parts_.clock, response);
  if (parts_.lifecycle.planner() == nullptr) return;
  const KeeperStatus kept = parts_.keeper.Status();
  WriteServingStatus(kept, response);
  for (const SourceReport& source : parts_.sources.Reports()) {
    WriteSourceStatus(source, kept.planner->schedule(), parts_.clock,
                      request.include_realtime_problems(), *response.add_realtime_sources());
  }
  WriteLogStatus(parts_.updater.log_health(), *response.mutable_delay_log());
  response.set_watches(static_cast<int32_t>(parts_.watches.used()));
  if (const auto standing = parts_.replica.standing()) WriteReplicaStatus(*standing, response);
}

absl::Status Handlers::ReloadSchedule(const v1::ReloadScheduleRequest& /*request*/, Ticket& ticket,
                                      v1::ReloadScheduleResponse& response) const {
  const std::shared_future<ReloadResult> reload = parts_.keeper.RequestReload();
  const auto has_ended = [&](absl::Duration time) {
    return reload.wait_for(absl::ToChronoNanoseconds(time)) == std::future_status::ready;
  };
  RETURN_IF_ERROR(parts_.lifecycle.AwaitEvenIfSuspended(has_ended, ticket));
  const ReloadResult& swap = reload.get();
  if (!swap.ok()) {
    // The cause's own code would pass for this server's, as when a feed's host is unavailable.
    return absl::FailedPreconditionError("the old schedule stays: " +
                                         Printable(std::string(swap.status().message())));
  }
  WriteVersion(VersionOf(*parts_.keeper.Status().planner->timetable()),
               *response.mutable_version());
  response.set_changed(swap->changed);
  response.set_kept_reports(swap->reports_kept);
  response.set_dropped_reports(swap->reports_dropped);
  response.set_kept_trip_updates(swap->trip_updates_kept);
  response.set_dropped_trip_updates(swap->trip_updates_dropped);
  return absl::OkStatus();
}

}  // namespace hubline

// The RPCs that change the timetable: delay reports, GTFS-Realtime messages and reloads.

#include <future>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "hubline/v1/admin_service.pb.h"
#include "io/feeds/realtime_summary.h"
#include "server/api/methods.h"
#include "server/api/replies.h"
#include "server/api/requests.h"
#include "server/monitoring/logging.h"

namespace hubline {
namespace {

constexpr int kMaxReportsPerBatch = 50'000;

// The reply to a full batch is within kDefaultMessageBytes even if every report is refused.
constexpr int kMaxVerdictMessageBytes = 600;
constexpr int kVerdictOverheadBytes = 16;
static_assert(kMaxReportsPerBatch * (kMaxVerdictMessageBytes + kVerdictOverheadBytes) <
              kDefaultMessageBytes);

void WriteVerdict(const absl::Status& verdict, v1::DelayVerdict& message) {
  message.set_accepted(verdict.ok());
  message.set_code(verdict.raw_code());
  message.set_message(Shorten(std::string(verdict.message()), kMaxVerdictMessageBytes));
}

template <typename Request, typename Response>
absl::Status TakeBatch(const ServerParts& parts, const Request& request, Ticket& ticket,
                       Response& response) {
  if (request.reports_size() > kMaxReportsPerBatch) {
    return absl::InvalidArgumentError(absl::StrCat("reports has ", request.reports_size(),
                                                   " items, but a batch may have at most ",
                                                   kMaxReportsPerBatch));
  }
  RETURN_IF_ERROR(parts.lifecycle.AwaitReady(ticket));

  // Covers the report, its copies in the log's record, and its verdict.
  constexpr int64_t kBytesPerReport = 4 * sizeof(DelayReport) + 2 * kMaxVerdictMessageBytes;
  RETURN_IF_ERROR(ticket.Hold(kBytesPerReport * request.reports_size()));

  std::vector<absl::StatusOr<DelayReport>> reports;
  reports.reserve(request.reports_size());
  for (const v1::DelayReport& message : request.reports()) {
    reports.push_back(ReadDelayReport(message));
  }
  ASSIGN_OR_RETURN(const Applied applied, parts.updater.ReportDelays(std::move(reports)));
  for (const absl::Status& verdict : applied.verdicts) {
    WriteVerdict(verdict, *response.add_verdicts());
  }
  WriteVersion(applied.version, *response.mutable_version());
  if (!request.wait_for_labels()) return absl::OkStatus();
  return parts.lifecycle.AwaitLabels(applied.version.sequence, ticket);
}

absl::Status PushRealtime(const ServerParts& parts, const v1::PushRealtimeRequest& request,
                          Ticket& ticket, v1::PushRealtimeResponse& response) {
  const std::string& source = request.source();
  if (parts.sources.flags().IsOwn(source)) {
    return absl::FailedPreconditionError(absl::StrCat(
        "source ", Quote(source), ": the server itself polls it, so push under another name"));
  }
  RETURN_IF_ERROR(parts.lifecycle.AwaitReady(ticket));

  const ApplyResult applied = parts.updater.PushRealtime(
      source, request.feed().empty() ? source : request.feed(), request.feed_message(),
      [&ticket](int64_t bytes) { return ticket.Hold(bytes); });
  ticket.Hold(0).IgnoreError();
  RETURN_IF_ERROR(applied.status());
  const MessageOutcome& outcome = *applied->outcome;
  response.set_ignored(outcome.ignored);
  if (!outcome.ignored) *response.mutable_report() = SummarizeMessage(outcome);
  WriteVersion(applied->version, *response.mutable_version());
  if (!request.wait_for_labels()) return absl::OkStatus();
  return parts.lifecycle.AwaitLabels(applied->version.sequence, ticket);
}

absl::Status ReloadSchedule(const ServerParts& parts, const v1::ReloadScheduleRequest& /*request*/,
                            Ticket& ticket, v1::ReloadScheduleResponse& response) {
  const std::shared_future<ReloadResult> reload = parts.keeper.RequestReload();
  const auto has_ended = [&](absl::Duration time) {
    return reload.wait_for(absl::ToChronoNanoseconds(time)) == std::future_status::ready;
  };
  RETURN_IF_ERROR(parts.lifecycle.AwaitEvenIfSuspended(has_ended, ticket));
  const ReloadResult& swap = reload.get();
  if (!swap.ok()) {
    // Not the cause's own code: UNAVAILABLE from a feed's host would read as this server being
    // down.
    return absl::FailedPreconditionError("the old schedule stays: " + ReasonOf(swap.status()));
  }
  WriteVersion(VersionOf(*parts.keeper.Status().planner->timetable()), *response.mutable_version());
  response.set_changed(swap->changed);
  response.set_kept_reports(swap->reports_kept);
  response.set_dropped_reports(swap->reports_dropped);
  response.set_kept_trip_updates(swap->trip_updates_kept);
  response.set_dropped_trip_updates(swap->trip_updates_dropped);
  return absl::OkStatus();
}

}  // namespace

void AddUpdateMethods(const Binder& api) {
  const MethodRules update{.audience = Role::kIngest,
                           .most_request_bytes = api.parts.limits.message_bytes};
  api.Bind(TakeBatch<v1::ReportDelaysRequest, v1::ReportDelaysResponse>, update);
  api.Bind(TakeBatch<v1::StreamDelaysRequest, v1::StreamDelaysResponse>, update);
  api.Bind(PushRealtime, update);
  api.Bind(ReloadSchedule, {.audience = Role::kAdmin});
}

}  // namespace hubline

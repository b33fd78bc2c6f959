#include "clients/cli/commands/delay_probe.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/safe_text.h"
#include "core/base/status_macros.h"

namespace hubline::cli {
namespace {

constexpr int kProbeDelaySeconds = 60;

// No kind of labels counts so many, so only the scan can keep to this limit.
constexpr int kTransfersBeyondLabels = 8;

const v1::Ride* FirstRideOf(const v1::Journey& journey) {
  for (const v1::Leg& leg : journey.legs()) {
    if (leg.has_ride()) return &leg.ride();
  }
  return nullptr;
}

absl::StatusOr<bool> IsUntouched(const Client& client, const v1::Run& run) {
  v1::GetTripRequest request;
  *request.mutable_run() = run;
  ASSIGN_OR_RETURN(const v1::GetTripResponse trip, client.GetTrip(request));
  const auto is_touched = [](const v1::Call& call) {
    return call.skipped() || call.arrival().predicted() || call.departure().predicted();
  };
  return !trip.added() && !trip.cancelled() &&
         std::none_of(trip.calls().begin(), trip.calls().end(), is_touched);
}

absl::Status TimeScan(const Client& client, v1::GetEarliestArrivalRequest question,
                      Timings& timings) {
  question.mutable_options()->mutable_limits()->set_max_transfers(kTransfersBeyondLabels);
  const absl::Time start = absl::Now();
  const auto answer = client.GetEarliestArrival(question);
  if (answer.ok() && answer->info().engine() == v1::ENGINE_SCAN) timings.Add(absl::Now() - start);
  return answer.status();
}

absl::Status TimeDelay(const Client& client, v1::GetEarliestArrivalRequest question,
                       const v1::Ride& ride, DelayTimings& timings) {
  v1::ReportDelaysRequest request;
  v1::DelayReport& report = *request.add_reports();
  *report.mutable_run() = ride.run();
  report.set_stop_sequence(ride.boarding().stop_sequence());
  report.mutable_delay()->set_seconds(kProbeDelaySeconds);

  const absl::Time start = absl::Now();
  ASSIGN_OR_RETURN(const v1::ReportDelaysResponse receipt, client.ReportDelays(request));
  if (!receipt.verdicts(0).accepted()) return absl::AbortedError(receipt.verdicts(0).message());
  timings.acknowledged.Add(absl::Now() - start);

  *question.mutable_options()->mutable_min_version() = receipt.version();
  ASSIGN_OR_RETURN(const auto answer, client.GetEarliestArrival(question));
  timings.visible.Add(absl::Now() - start);
  const v1::Ride* after = FirstRideOf(answer.journey());
  if (after != nullptr && after->SerializeAsString() == ride.SerializeAsString()) {
    return absl::InternalError(absl::StrCat("the delay of trip ", Quoted(ride.run().trip_id()),
                                            " was acknowledged, but the answer lacks it"));
  }

  request.clear_reports();
  request.set_wait_for_labels(true);
  absl::Status labelled = client.ReportDelays(request).status();
  if (labelled.ok()) timings.labelled.Add(absl::Now() - start);
  return labelled;
}

absl::Status WithdrawProbe(const Client& client, const v1::Run& run) {
  v1::ReportDelaysRequest request;
  v1::DelayReport& report = *request.add_reports();
  *report.mutable_run() = run;
  report.mutable_withdrawal();
  request.set_wait_for_labels(true);
  const absl::Status status = client.ReportDelays(request).status();
  if (status.ok()) return absl::OkStatus();
  return At(absl::StrCat("trip ", Quoted(run.trip_id()), " of ", run.service_date(),
                         " may still be delayed"),
            status);
}

}  // namespace

absl::StatusOr<DelayTimings> ProbeDelays(const Client& client,
                                         std::span<const v1::GetEarliestArrivalRequest> questions,
                                         int count) {
  DelayTimings timings;
  ProgressLine progress;
  for (const v1::GetEarliestArrivalRequest& question : questions) {
    if (timings.visible.count() >= count) break;
    progress.Show("Delays " + ProgressBar(timings.visible.count(), count));
    ASSIGN_OR_RETURN(const auto before, client.GetEarliestArrival(question));
    const v1::Ride* ride = FirstRideOf(before.journey());
    ASSIGN_OR_RETURN(const bool usable, ride == nullptr ? absl::StatusOr<bool>(false)
                                                        : IsUntouched(client, ride->run()));
    if (ride == nullptr || !usable) continue;

    absl::Status status = TimeScan(client, question, timings.scan);
    if (!status.ok()) return status;
    const absl::Status timed = TimeDelay(client, question, *ride, timings);
    status = WithdrawProbe(client, ride->run());
    status.Update(timed);
    if (!status.ok()) return status;
  }
  if (timings.visible.count() > 0) return timings;
  return absl::FailedPreconditionError("no journey starts on a run that is free of live updates");
}

}  // namespace hubline::cli

#include "server/monitoring/metrics.h"

#include <string>

#include "server/base/version.h"

namespace hubline {
namespace {

using prometheus::BuildCounter;
using prometheus::BuildGauge;
using prometheus::BuildHistogram;
using Code = absl::StatusCode;
using Buckets = prometheus::Histogram::BucketBoundaries;

// The codes that handlers return. Any other counts as UNKNOWN.
constexpr std::array kRequestCodes = {Code::kOk,
                                      Code::kCancelled,
                                      Code::kInvalidArgument,
                                      Code::kNotFound,
                                      Code::kDeadlineExceeded,
                                      Code::kUnavailable,
                                      Code::kFailedPrecondition,
                                      Code::kOutOfRange,
                                      Code::kResourceExhausted,
                                      Code::kUnauthenticated,
                                      Code::kPermissionDenied};

template <typename Enum>
size_t Position(Enum value) {
  return static_cast<size_t>(value);
}

bool NamesAnEngine(const google::protobuf::Descriptor& reply) {
  return reply.FindFieldByName("info") != nullptr || reply.FindOneofByName("answer") != nullptr;
}

Buckets RequestBuckets() {
  return {1e-6, 2.5e-6, 5e-6,  1e-5, 2.5e-5, 5e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3,
          5e-3, 0.01,   0.025, 0.05, 0.1,    0.25, 0.5,  1,      2.5,  5,    10};
}

Buckets LabelWorkBuckets() {
  return {0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 250};
}

}  // namespace

Metrics::Metrics(const std::vector<const google::protobuf::ServiceDescriptor*>& services,
                 const std::vector<std::string>& source_names) {
  AddRpcSeries(services);
  AddDelaySeries();
  AddSourceSeries(source_names);
  AddLabelSeries();
  AddScheduleSeries();
  AddFamily(BuildGauge(), "hubline_build_info", "Always 1. The label gives the server's version.")
      .Add({{"version", kServerVersion}})
      .Set(1);
}

void Metrics::AddRpcSeries(
    const std::vector<const google::protobuf::ServiceDescriptor*>& services) {
  auto& requests = AddFamily(BuildCounter(), "hubline_requests_total",
                             "Requests handled. Each request of a stream is one.");
  auto& latency = AddFamily(BuildHistogram(), "hubline_request_duration_seconds",
                            "Time from a decoded request to its reply, before encoding.");
  auto& answers = AddFamily(BuildCounter(), "hubline_answers_total",
                            "Journey questions answered, by the engine that answered.");
  for (const google::protobuf::ServiceDescriptor* service : services) {
    for (int i = 0; i < service->method_count(); ++i) {
      const google::protobuf::MethodDescriptor& method = *service->method(i);
      const char* const rpc = method.name().c_str();
      RpcSeries& series = rpcs_[method.input_type()];
      series.requests.fill(&requests.Add({{"rpc", rpc}, {"code", "UNKNOWN"}}));
      for (const Code code : kRequestCodes) {
        series.requests[Position(code)] =
            &requests.Add({{"rpc", rpc}, {"code", absl::StatusCodeToString(code)}});
      }
      series.latency = &latency.Add({{"rpc", rpc}}, RequestBuckets());
      if (!NamesAnEngine(*method.output_type())) continue;
      series.label_answers = &answers.Add({{"rpc", rpc}, {"engine", "labels"}});
      series.scan_answers = &answers.Add({{"rpc", rpc}, {"engine", "scan"}});
    }
  }
}

void Metrics::AddDelaySeries() {
  auto& reports =
      AddFamily(BuildCounter(), "hubline_delay_reports_total", "Delay reports, by their verdict.");
  delay_reports_.fill(&reports.Add({{"verdict", "invalid"}}));
  delay_reports_[Position(Code::kOk)] = &reports.Add({{"verdict", "accepted"}});
  delay_reports_[Position(Code::kNotFound)] = &reports.Add({{"verdict", "not_found"}});
  delay_reports_[Position(Code::kOutOfRange)] = &reports.Add({{"verdict", "out_of_range"}});
}

void Metrics::AddSourceSeries(std::vector<std::string> labels) {
  auto& messages = AddFamily(BuildCounter(), "hubline_realtime_messages_total",
                             "GTFS-Realtime messages, pushed or polled, by their result.");
  auto& updates = AddFamily(BuildCounter(), "hubline_realtime_updates_total",
                            "Trip updates of the messages applied, by their verdict.");
  auto& problems = AddFamily(BuildCounter(), "hubline_realtime_problems_total",
                             "Refusals and repairs of trip updates, by their reason.");
  labels.emplace_back(kOtherSources);
  for (const std::string& source : labels) {
    SourceSeries& series = sources_[source];
    series.applied_messages = &messages.Add({{"source", source}, {"result", "applied"}});
    series.ignored_messages = &messages.Add({{"source", source}, {"result", "ignored"}});
    series.refused_messages = &messages.Add({{"source", source}, {"result", "refused"}});
    series.accepted_updates = &updates.Add({{"source", source}, {"verdict", "accepted"}});
    series.repaired_updates = &updates.Add({{"source", source}, {"verdict", "repaired"}});
    series.refused_updates = &updates.Add({{"source", source}, {"verdict", "refused"}});
    for (int i = 0; i < kUpdateReasonCount; ++i) {
      const std::string reason(NameOf(static_cast<UpdateReason>(i)));
      series.problems[i] = &problems.Add({{"source", source}, {"reason", reason}});
    }
  }
}

void Metrics::AddLabelSeries() {
  label_builds_ = &AddFamily(BuildHistogram(), "hubline_label_build_duration_seconds",
                             "Time for one step that takes the labels further ahead.")
                       .Add({}, LabelWorkBuckets());
  label_repairs_ = &AddFamily(BuildHistogram(), "hubline_label_repair_duration_seconds",
                              "Time for one step that brings the labels up to date with delays.")
                        .Add({}, LabelWorkBuckets());
  label_failures_ = &AddFamily(BuildCounter(), "hubline_label_failures_total",
                               "Steps of building or repairing labels that failed.")
                         .Add({});
}

void Metrics::AddScheduleSeries() {
  auto& reloads = AddFamily(BuildCounter(), "hubline_schedule_reloads_total",
                            "Reloads, requested or at the interval, by their result.");
  changed_reloads_ = &reloads.Add({{"result", "changed"}});
  unchanged_reloads_ = &reloads.Add({{"result", "unchanged"}});
  failed_reloads_ = &reloads.Add({{"result", "failed"}});
  reload_failing_ = &AddFamily(BuildGauge(), "hubline_schedule_reload_failing",
                               "1 if the last reload failed, and left the old schedule serving.")
                         .Add({});
  feed_problems_ =
      &AddFamily(BuildGauge(), "hubline_feed_problems", "Problems in the feeds being served.")
           .Add({});
}

void Metrics::CountRequest(Rpc rpc, absl::StatusCode code, absl::Duration elapsed) {
  if (!rpcs_.contains(rpc)) return;
  const RpcSeries& series = rpcs_.at(rpc);
  series.requests[Position(code)]->Increment();
  series.latency->Observe(absl::ToDoubleSeconds(elapsed));
}

void Metrics::CountRefusal(Rpc rpc, absl::StatusCode code) {
  if (!rpcs_.contains(rpc)) return;
  rpcs_.at(rpc).requests[Position(code)]->Increment();
}

void Metrics::CountAnswer(Rpc question, Engine engine) {
  const RpcSeries& series = rpcs_.at(question);
  (engine == Engine::kLabels ? series.label_answers : series.scan_answers)->Increment();
}

void Metrics::CountDelayReport(absl::StatusCode verdict) {
  delay_reports_[Position(verdict)]->Increment();
}

void Metrics::CountMessage(const std::string& source, const MessageOutcome& outcome) {
  const SourceSeries& series = sources_.at(LabelOf(source));
  const MessageCounts& counts = outcome.counts;
  (outcome.ignored ? series.ignored_messages : series.applied_messages)->Increment();
  series.accepted_updates->Increment(static_cast<double>(counts.matched - counts.repaired));
  series.repaired_updates->Increment(static_cast<double>(counts.repaired));
  series.refused_updates->Increment(static_cast<double>(counts.refused));
  for (const auto& [reason, count] : outcome.problem_counts) {
    series.problems[Position(reason)]->Increment(static_cast<double>(count));
  }
}

void Metrics::CountRefusedMessage(const std::string& source) {
  sources_.at(LabelOf(source)).refused_messages->Increment();
}

void Metrics::CountLabelWork(const LabelProgress& progress) {
  if (!progress.status.ok()) {
    label_failures_->Increment();
    return;
  }
  (progress.work == LabelProgress::Work::kBuild ? label_builds_ : label_repairs_)
      ->Observe(absl::ToDoubleSeconds(progress.elapsed));
}

void Metrics::CountReload(const absl::StatusOr<ScheduleSwap>& result) {
  reload_failing_->Set(result.ok() ? 0 : 1);
  if (!result.ok()) {
    failed_reloads_->Increment();
    return;
  }
  (result->changed ? changed_reloads_ : unchanged_reloads_)->Increment();
}

void Metrics::SetFeedProblems(int64_t problems) {
  feed_problems_->Set(static_cast<double>(problems));
}

std::string Metrics::LabelOf(const std::string& source) const {
  return sources_.contains(source) ? source : kOtherSources;
}

}  // namespace hubline

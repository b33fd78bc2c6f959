// What the server counts as it works. Thread-safe. docs/operations.md lists the metrics, and
// state_metrics.h has those that are read at each scrape.
//
// Every series is made at start-up, from fixed words and the operator's flags. So no text from a
// client or a feed can become a label.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/dispatch/dispatcher.h"
#include "google/protobuf/descriptor.h"
#include "prometheus/counter.h"
#include "prometheus/gauge.h"
#include "prometheus/histogram.h"
#include "prometheus/registry.h"
#include "server/monitoring/readings.h"

namespace hubline {

// Names an RPC by the type of its request, which no two share.
using Rpc = const google::protobuf::Descriptor*;

// The label of all the realtime sources that no flag names. No source can have this name.
inline constexpr char kOtherSources[] = "(other)";

class Metrics {
 public:
  Metrics(const std::vector<const google::protobuf::ServiceDescriptor*>& services,
          const std::vector<std::string>& source_names);

  // These two ignore RPCs outside `services`, such as health checks.
  void CountRequest(Rpc rpc, absl::StatusCode code, absl::Duration elapsed);
  void CountRefusal(Rpc rpc, absl::StatusCode code);  // No handler ran, so it has no latency.
  void CountAnswer(Rpc question, Engine engine);      // For an RPC whose reply holds an AnswerInfo.
  void CountDelayReport(absl::StatusCode verdict);
  void CountMessage(const std::string& source, const MessageOutcome& outcome);
  void CountRefusedMessage(const std::string& source);
  void CountLabelWork(const LabelProgress& progress);
  void CountReload(const absl::StatusOr<ScheduleSwap>& result);
  void SetFeedProblems(int64_t problems);

  // The source's own name, or kOtherSources.
  std::string LabelOf(const std::string& source) const;

  MetricFamilies Collect() const { return registry_.Collect(); }

 private:
  static constexpr size_t kCodes = static_cast<size_t>(absl::StatusCode::kUnauthenticated) + 1;
  using CountersByCode = std::array<prometheus::Counter*, kCodes>;

  struct RpcSeries {
    CountersByCode requests = {};
    prometheus::Histogram* latency = nullptr;
    prometheus::Counter* label_answers = nullptr;
    prometheus::Counter* scan_answers = nullptr;
  };

  struct SourceSeries {
    prometheus::Counter* applied_messages = nullptr;
    prometheus::Counter* ignored_messages = nullptr;
    prometheus::Counter* refused_messages = nullptr;
    prometheus::Counter* accepted_updates = nullptr;
    prometheus::Counter* repaired_updates = nullptr;
    prometheus::Counter* refused_updates = nullptr;
    std::array<prometheus::Counter*, kUpdateReasonCount> problems = {};
  };

  template <typename Builder>
  auto& AddFamily(Builder builder, const char* name, const char* help) {
    return builder.Name(name).Help(help).Register(registry_);
  }

  void AddRpcSeries(const std::vector<const google::protobuf::ServiceDescriptor*>& services);
  void AddDelaySeries();
  void AddSourceSeries(std::vector<std::string> labels);
  void AddLabelSeries();
  void AddScheduleSeries();

  prometheus::Registry registry_;
  absl::flat_hash_map<Rpc, RpcSeries> rpcs_;
  CountersByCode delay_reports_ = {};
  std::map<std::string, SourceSeries> sources_;
  prometheus::Histogram* label_builds_ = nullptr;
  prometheus::Histogram* label_repairs_ = nullptr;
  prometheus::Counter* label_failures_ = nullptr;
  prometheus::Counter* changed_reloads_ = nullptr;
  prometheus::Counter* unchanged_reloads_ = nullptr;
  prometheus::Counter* failed_reloads_ = nullptr;
  prometheus::Gauge* reload_failing_ = nullptr;
  prometheus::Gauge* feed_problems_ = nullptr;
};

}  // namespace hubline

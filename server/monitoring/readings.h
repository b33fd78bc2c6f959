#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "prometheus/metric_family.h"

namespace hubline {

using MetricFamilies = std::vector<prometheus::MetricFamily>;
using MetricLabels = std::vector<prometheus::ClientMetric::Label>;

// The families of one scrape. Each is made with its first series.
class Readings {
 public:
  template <typename Number>
  void Gauge(const char* name, const char* help, Number value, MetricLabels labels = {}) {
    Add(name, help, prometheus::MetricType::Gauge, std::move(labels)).gauge.value =
        static_cast<double>(value);
  }

  template <typename Number>
  void Counter(const char* name, const char* help, Number value, MetricLabels labels = {}) {
    Add(name, help, prometheus::MetricType::Counter, std::move(labels)).counter.value =
        static_cast<double>(value);
  }

  MetricFamilies Finish() && { return std::move(families_); }

 private:
  prometheus::ClientMetric& Add(const std::string& name, const char* help,
                                prometheus::MetricType type, MetricLabels labels) {
    auto family = std::ranges::find(families_, name, &prometheus::MetricFamily::name);
    if (family == families_.end()) {
      family = families_.insert(family, prometheus::MetricFamily{name, help, type, {}});
    }
    prometheus::ClientMetric& metric = family->metric.emplace_back();
    metric.label = std::move(labels);
    return metric;
  }

  MetricFamilies families_;
};

}  // namespace hubline

#include "core/engines/dptl/vertex_order.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <random>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "core/engines/raptor/greedy_cover.h"

namespace hubline {
namespace {

constexpr size_t kMostSources = 2000;
constexpr size_t kMostPathsPerSource = 200;

std::vector<VertexIndex> ByFallingMerit(const IndexedVector<VertexIndex, double>& merits) {
  std::mt19937_64 random(1);
  std::vector<std::tuple<double, uint64_t, VertexIndex>> sorted;
  for (const VertexIndex vertex : merits.indices()) {
    sorted.emplace_back(-merits[vertex], random(), vertex);
  }
  std::ranges::sort(sorted);
  std::vector<VertexIndex> order;
  order.reserve(sorted.size());
  for (const auto& item : sorted) order.push_back(std::get<VertexIndex>(item));
  return order;
}

struct Groups {
  IndexedVector<VertexIndex, uint32_t> of;
  std::vector<double> sizes;
};

// Groups vertices that make equally good hubs. A series is a stop's departures, or a pattern's
// arrivals at one call. A path with slack needs only a few of a series, so each is split as in a
// skip list: every second vertex is of level 0, every second of the rest of level 1, and so on.
Groups GroupVertices(const EditableGraph& graph, std::span<const VertexIndex> by_position) {
  using Series = std::pair<uint32_t, size_t>;
  IndexedVector<VertexIndex, Series> series(graph.dag().size());
  for (const auto& [run, vertices] : graph.runs()) {
    const auto& starts = graph.schedule().starts();
    const PatternIndex pattern = starts.Has(run.second)
                                     ? starts[run.second].pattern
                                     : PatternIndex(graph.schedule().patterns().size());
    for (size_t i = 0; i < vertices.count; ++i) {
      const VertexIndex vertex(vertices.first.value() + i);
      series[vertex] =
          i % 2 == 0 ? Series(graph.event(vertex).stop.value(), 0) : Series(pattern.value(), i);
    }
  }

  Groups groups{.of = IndexedVector<VertexIndex, uint32_t>(graph.dag().size())};
  absl::flat_hash_map<Series, uint32_t> counts;
  absl::flat_hash_map<std::pair<Series, int>, uint32_t> numbers;
  for (const VertexIndex vertex : by_position) {
    const int level = std::countr_zero(++counts[series[vertex]]);
    const auto [number, is_new] = numbers.try_emplace({series[vertex], level}, groups.sizes.size());
    if (is_new) groups.sizes.push_back(0);
    groups.of[vertex] = number->second;
    ++groups.sizes[number->second];
  }
  return groups;
}

// Draws shortest paths from random vertices, each as the groups that it passes. Near ends are
// favoured a little, because a label needs hubs at every scale. It works on a copy of the graph
// that is numbered by position, so that each search reads memory in order.
class PathSampler {
 public:
  PathSampler(const Dag& dag, std::span<const VertexIndex> by_position, const Groups& groups) {
    IndexedVector<VertexIndex, VertexIndex> numbers(dag.size());
    for (size_t i = 0; i < by_position.size(); ++i) numbers[by_position[i]] = VertexIndex(i);
    for (const VertexIndex vertex : by_position) {
      groups_.push_back(groups.of[vertex]);
      for (const Arc arc : dag.Arcs(vertex, Direction::kForward)) {
        arcs_.emplace_back(numbers[arc.other_end()], arc.weight());
      }
      first_arcs_.push_back(arcs_.size());
    }
  }

  void Sample(std::vector<std::vector<uint32_t>>& paths) {
    const auto source = static_cast<uint32_t>(random_() % groups_.size());
    SearchFrom(source);
    for (size_t i = 0; i <= std::min(kMostPathsPerSource, reached_.size() / 10); ++i) {
      const double uniform = static_cast<double>(random_() % 1'000'000) / 1e6;
      const double place = uniform * std::sqrt(uniform) * static_cast<double>(reached_.size());
      std::vector<uint32_t>& path = paths.emplace_back(1, groups_[source]);
      for (uint32_t vertex = reached_[static_cast<size_t>(place)]; vertex != source;
           vertex = static_cast<uint32_t>(steps_[vertex])) {
        path.push_back(groups_[vertex]);
      }
      std::ranges::sort(path);
      path.erase(std::ranges::unique(path).begin(), path.end());
    }
  }

 private:
  static constexpr uint64_t kUnreached = std::numeric_limits<uint64_t>::max();

  void SearchFrom(uint32_t source) {
    steps_.assign(groups_.size(), kUnreached);
    steps_[source] = 0;
    reached_.clear();
    for (uint32_t vertex = source; vertex < groups_.size(); ++vertex) {
      if (steps_[vertex] == kUnreached) continue;
      reached_.push_back(vertex);
      const uint64_t distance = steps_[vertex] >> 32;
      for (size_t i = first_arcs_[vertex]; i < first_arcs_[vertex + 1]; ++i) {
        uint64_t& step = steps_[arcs_[i].other_end().value()];
        step = std::min(step, (distance + arcs_[i].weight()) << 32 | vertex);
      }
    }
  }

  std::vector<uint32_t> groups_;
  std::vector<size_t> first_arcs_ = {0};
  std::vector<Arc> arcs_;
  std::mt19937_64 random_{1};
  std::vector<uint64_t> steps_;  // Distance in the high half, predecessor in the low.
  std::vector<uint32_t> reached_;
};

}  // namespace

std::vector<VertexIndex> DegreeOrder(const EditableGraph& graph) {
  const Dag& dag = graph.dag();
  IndexedVector<VertexIndex, double> degrees;
  for (const VertexIndex vertex : dag.indices()) {
    degrees.Add(static_cast<double>(dag.Arcs(vertex, Direction::kForward).size() +
                                    dag.Arcs(vertex, Direction::kBackward).size()));
  }
  return ByFallingMerit(degrees);
}

std::vector<VertexIndex> SampledOrder(const EditableGraph& graph, const std::stop_token& stop) {
  const Dag& dag = graph.dag();
  std::vector<VertexIndex> by_position;
  std::ranges::copy_if(dag.indices(), std::back_inserter(by_position),
                       [&](VertexIndex vertex) { return dag.Has(vertex); });
  std::ranges::sort(by_position, {}, [&](VertexIndex vertex) { return dag.position(vertex); });
  const Groups groups = GroupVertices(graph, by_position);

  std::vector<std::vector<uint32_t>> paths;
  PathSampler sampler(dag, by_position, groups);
  const size_t sources = std::min<size_t>(kMostSources, by_position.size());
  for (size_t i = 0; i < sources && !stop.stop_requested(); ++i) sampler.Sample(paths);

  std::vector<double> group_merits(groups.sizes.size());
  double merit = 0;
  for (const uint32_t group : GreedyCover(paths, groups.sizes)) group_merits[group] = --merit;
  IndexedVector<VertexIndex, double> merits(dag.size(), --merit);
  for (const VertexIndex vertex : by_position) merits[vertex] = group_merits[groups.of[vertex]];
  return ByFallingMerit(merits);
}

}  // namespace hubline

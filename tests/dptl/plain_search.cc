#include "tests/dptl/plain_search.h"

#include <optional>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/engines/dptl/pll.h"

namespace hubline {
namespace {

std::optional<int> LabelDistance(const EventLabels& labels, VertexIndex from, VertexIndex to) {
  const EventLabel& out = labels.Of(kOutLabels, from);
  const EventLabel& in = labels.Of(kInLabels, to);
  int best = kLongestDistance + 1;
  for (size_t i = 0, j = 0; i < out.size() && j < in.size();) {
    const HubRank a = out[i].hub();
    const HubRank b = in[j].hub();
    if (a == b) best = std::min(best, out[i].distance() + in[j].distance());
    i += a <= b ? 1 : 0;
    j += b <= a ? 1 : 0;
  }
  return best <= kLongestDistance ? std::optional(best) : std::nullopt;
}

}  // namespace
namespace {

// Relaxes arcs until nothing changes, so it does not rely on the positions either.
IndexedVector<VertexIndex, std::optional<int>> DistancesFrom(const Dag& dag, VertexIndex source) {
  IndexedVector<VertexIndex, std::optional<int>> distances(dag.size());
  distances[source] = 0;
  std::vector<VertexIndex> queue = {source};
  for (size_t i = 0; i < queue.size(); ++i) {
    const VertexIndex vertex = queue[i];
    for (const Arc arc : dag.Arcs(vertex, Direction::kForward)) {
      const int distance = *distances[vertex] + arc.weight();
      std::optional<int>& known = distances[arc.other_end()];
      if (known && *known <= distance) continue;
      known = distance;
      queue.push_back(arc.other_end());
    }
  }
  return distances;
}

}  // namespace

absl::Status CheckDistances(const Dag& dag, const EventLabels& labels) {
  for (const VertexIndex from : dag.indices()) {
    if (!dag.Has(from)) continue;
    const auto distances = DistancesFrom(dag, from);
    for (const VertexIndex to : dag.indices()) {
      if (!dag.Has(to) || LabelDistance(labels, from, to) == distances[to]) continue;
      return absl::InternalError(absl::StrFormat(
          "from %d to %d the labels say %d, not %d", from.value(), to.value(),
          LabelDistance(labels, from, to).value_or(-1), distances[to].value_or(-1)));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckCanonical(const Dag& dag, const EventLabels& labels) {
  std::vector<VertexIndex> order(labels.size());
  for (HubRank rank = 0; rank < labels.size(); ++rank) order[rank] = labels.vertex(rank);
  const EventLabels fresh = Pll(dag, order);
  for (const VertexIndex vertex : order) {
    for (const Direction side : {kInLabels, kOutLabels}) {
      if (labels.Of(side, vertex) == fresh.Of(side, vertex)) continue;
      return absl::InternalError(absl::StrFormat("a label of vertex %d has %d entries, not %d",
                                                 vertex.value(), labels.Of(side, vertex).size(),
                                                 fresh.Of(side, vertex).size()));
    }
  }
  return absl::OkStatus();
}

}  // namespace hubline

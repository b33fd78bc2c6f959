// The label updates on any DAG, with the edits that timetables never cause: single arcs, and
// weights.
#include <gtest/gtest.h>

#include <random>

#include "core/engines/dptl/butterfly.h"
#include "core/engines/dptl/dag_dec_pll.h"
#include "core/engines/dptl/dag_inc_pll.h"
#include "core/engines/dptl/dec_bu.h"
#include "core/engines/dptl/inc_bu.h"
#include "core/engines/dptl/inc_pll.h"
#include "core/engines/dptl/pll.h"
#include "tests/dptl/plain_search.h"

namespace hubline {
namespace {

struct Algorithms {
  std::string name;
  decltype(&Pll) build;
  decltype(&DagDecPll) decrement;
  decltype(&DagIncPll) increment;
  int weights = 1;  // Arcs weigh less than this.
  bool stays_canonical = true;
};

void PrintTo(const Algorithms& algorithms, std::ostream* out) { *out << algorithms.name; }

class DagUpdates : public testing::TestWithParam<Algorithms> {
 protected:
  static constexpr size_t kVertices = 30;

  VertexIndex AnyVertex() { return VertexIndex(random_() % kVertices); }

  void AddArcsAt(VertexIndex vertex, int count) {
    for (int i = 0; i < count; ++i) {
      const VertexIndex other = AnyVertex();
      if (other == vertex || !dag_.Has(other) || !dag_.Has(vertex)) continue;
      dag_.AddArc(std::min(vertex, other), std::max(vertex, other),
                  static_cast<int>(random_() % GetParam().weights));
    }
  }

  EventLabels Start(uint64_t seed) {
    random_.seed(seed);
    dag_ = {};
    std::vector<VertexIndex> order(kVertices);
    for (VertexIndex& vertex : order) vertex = dag_.NewIndex();
    for (const VertexIndex vertex : order) {
      dag_.Insert(vertex, vertex.value());
      AddArcsAt(vertex, 2 + static_cast<int>(seed % 4));
    }
    std::ranges::shuffle(order, random_);
    dag_.TakeEdits();
    return GetParam().build(dag_, order, {});
  }

  // Removes a vertex or an arc, or makes an arc heavier.
  void Lengthen() {
    const VertexIndex vertex = AnyVertex();
    if (!dag_.Has(vertex)) return;
    const std::span<const Arc> arcs = dag_.Arcs(vertex, Direction::kForward);
    if (arcs.empty() || random_() % 4 == 0) return dag_.Remove(vertex);
    const Arc arc = arcs[random_() % arcs.size()];
    dag_.RemoveArc(vertex, arc.other_end());
    if (GetParam().weights > 1 && random_() % 2 == 0) {
      dag_.AddArc(vertex, arc.other_end(), arc.weight() + 1);
    }
  }

  void Shorten() {
    const VertexIndex vertex = AnyVertex();
    const bool is_new = !dag_.Has(vertex);
    if (is_new) dag_.Insert(vertex, vertex.value());
    AddArcsAt(vertex, is_new ? 5 : 1);
  }

  std::mt19937_64 random_;
  Dag dag_;
};

TEST_P(DagUpdates, KeepEveryDistanceRight) {
  int grown = 0;
  for (uint64_t seed = 0; seed < 100; ++seed) {
    EventLabels labels = Start(seed);
    for (int step = 0; step < 60; ++step) {
      const bool lengthen = random_() % 5 < 2;
      for (uint64_t i = random_() % 3; i < 3; ++i) lengthen ? Lengthen() : Shorten();
      (lengthen ? GetParam().decrement : GetParam().increment)(dag_, dag_.TakeEdits(), labels);
      ASSERT_EQ(CheckDistances(dag_, labels), absl::OkStatus()) << seed << " " << step;
      grown += CheckCanonical(dag_, labels).ok() ? 0 : 1;
    }
  }
  EXPECT_EQ(grown == 0, GetParam().stays_canonical) << grown;
}

INSTANTIATE_TEST_SUITE_P(Each, DagUpdates,
                         testing::Values(Algorithms{"Butterfly", Butterfly, DecBu, IncBu},
                                         Algorithms{"DagIncPll", Pll, DagDecPll, DagIncPll, 3},
                                         Algorithms{"IncPll", Pll, DagDecPll, IncPll, 3,
                                                    /*stays_canonical=*/false}),
                         testing::PrintToStringParamName());

// An update that walked everything before and after a vertex would pass the tests above too.
TEST(DagUpdatesAreLocal, OnALongChain) {
  Dag dag;
  std::vector<VertexIndex> order(1024);
  for (size_t i = 0; i < order.size(); ++i) {
    dag.Insert(order[i] = dag.NewIndex(), i);
    if (i > 0) dag.AddArc(order[i - 1], order[i], 0);
  }
  std::ranges::sort(order, {}, [](VertexIndex vertex) {
    return std::pair(-std::countr_zero(vertex.value()), vertex);
  });
  dag.TakeEdits();
  EventLabels labels = Pll(dag, order);
  const auto edited = [&] {
    return labels.TakeEdited(kInLabels).size() + labels.TakeEdited(kOutLabels).size();
  };

  const VertexIndex before(499);
  const VertexIndex vertex(500);  // It is a hub of three vertices on each side.
  const VertexIndex after(501);
  dag.Remove(vertex);
  dag.AddArc(before, after, 0);
  DagDecPll(dag, dag.TakeEdits(), labels);
  EXPECT_EQ(edited(), 8);
  dag.Insert(vertex, vertex.value());
  dag.RemoveArc(before, after);
  dag.AddArc(before, vertex, 0);
  dag.AddArc(vertex, after, 0);
  DagIncPll(dag, dag.TakeEdits(), labels);
  EXPECT_EQ(edited(), 8);
  EXPECT_EQ(CheckCanonical(dag, labels), absl::OkStatus());
}

}  // namespace
}  // namespace hubline

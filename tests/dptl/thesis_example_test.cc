// The worked examples of the thesis's chapter 5, whose vertices are named v1 to v16 by rank.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <set>

#include "absl/strings/str_join.h"
#include "core/engines/dptl/butterfly.h"
#include "core/engines/dptl/dptl.h"
#include "core/engines/dptl/pll.h"
#include "core/engines/dptl/rem_dptl.h"
#include "tests/core/small_feed.h"
#include "tests/dptl/plain_search.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using NamedArcs = std::set<std::tuple<int, int, int>>;  // Tail, head and weight.

// Figures 5.5 and 5.10.
NamedArcs ExampleArcs() {
  return {{5, 4, 0},  {3, 1, 0},  {2, 10, 0}, {8, 14, 0}, {13, 7, 0}, {11, 4, 0},  {12, 1, 0},
          {1, 10, 0}, {5, 3, 0},  {3, 13, 0}, {6, 2, 0},  {2, 8, 0},  {8, 9, 0},   {15, 16, 0},
          {11, 5, 1}, {12, 3, 1}, {4, 6, 1},  {1, 2, 1},  {7, 9, 1},  {10, 15, 1}, {14, 16, 1}};
}

// One row for each vertex: its in-label, then its out-label.
template <typename Build>
std::vector<std::string> LabelTable(const Build& build, bool with_distances) {
  Dag dag;
  std::vector<VertexIndex> order(16);
  for (VertexIndex& vertex : order) dag.Insert(vertex = dag.NewIndex(), 0);
  for (const auto& [tail, head, weight] : ExampleArcs()) {
    dag.AddArc(order[tail - 1], order[head - 1], weight);
  }
  const EventLabels labels = build(dag, order, {});
  const auto spell = [&](std::string* out, EventEntry entry) {
    absl::StrAppend(out, entry.hub() + 1,
                    with_distances ? absl::StrCat(":", entry.distance()) : "");
  };
  std::vector<std::string> rows;
  rows.reserve(order.size());
  for (const VertexIndex vertex : order) {
    rows.push_back(absl::StrJoin(labels.Of(kInLabels, vertex), " ", spell) + " | " +
                   absl::StrJoin(labels.Of(kOutLabels, vertex), " ", spell));
  }
  return rows;
}

// The printed table also has v2 in v11's out-label, though v1 covers that pair.
TEST(ThesisExample, ButterflyGivesTable52) {
  EXPECT_THAT(
      LabelTable(Butterfly, false),
      ElementsAre("1 | 1", "1 2 | 2", "3 | 1 3", "4 | 2 4", "5 | 1 3 4 5", "4 6 | 2 6", "3 7 | 7",
                  "1 2 8 | 8", "1 2 7 8 9 | 9", "1 2 10 | 10", "11 | 1 3 4 5 11", "12 | 1 3 12",
                  "3 13 | 7 13", "1 2 8 14 | 14", "1 2 10 15 | 15", "1 2 8 10 14 15 16 | 16"));
}

TEST(ThesisExample, PllGivesTable511) {
  EXPECT_THAT(LabelTable(Pll, true),
              ElementsAre("1:0 | 1:0", "1:1 2:0 | 2:0", "3:0 | 1:0 3:0", "4:0 | 2:1 4:0",
                          "5:0 | 1:0 3:0 4:0 5:0", "4:1 6:0 | 2:0 6:0", "3:0 7:0 | 7:0",
                          "1:1 2:0 8:0 | 8:0", "1:1 2:0 7:1 8:0 9:0 | 9:0", "1:0 2:0 10:0 | 10:0",
                          "11:0 | 1:1 2:1 3:1 4:0 5:1 11:0", "12:0 | 1:0 3:1 12:0",
                          "3:0 13:0 | 7:0 13:0", "1:1 2:0 8:0 14:0 | 14:0",
                          "1:1 2:1 10:1 15:0 | 15:0", "1:1 2:1 8:1 10:1 14:1 15:0 16:0 | 16:0"));
}

// Table 3.1 and the delay of §5.1.4. The thesis shows X, Y and Z alone; its loose ends need stops
// to come from and go to, which are left out of the comparison.
class WorkedDelay : public testing::Test {
 protected:
  WorkedDelay() {
    const Delay delay = MatchDelay(scheduled_->schedule(), Late("beta", 3, 600), {}).value();
    delayed_ = scheduled_->WithDelays({&delay, 1}, At("00:00")).timetable;
  }

  // The thesis calls the two vertices v17 and v18 once they are back.
  static NamedArcs ArcsOf(const EditableGraph& graph) {
    const std::map<std::string, int> names = {
        {"Y20a", 1},  {"Y25d", 2},  {"X15d", 3},  {"Y15a", 4},  {"X10d", 5},  {"Y20d", 6},
        {"Y42a", 7},  {"Y30d", 8},  {"Y50d", 9},  {"Z30a", 10}, {"X5a", 11},  {"X7a", 12},
        {"X35d", 13}, {"Z39a", 14}, {"Z40d", 15}, {"Z50d", 16}, {"Y35d", 17}, {"Z40a", 18}};
    const auto name = [&](VertexIndex vertex) {
      const Event& event = graph.event(vertex);
      const std::string& stop = graph.schedule().feed().stops[event.stop].id;
      if (stop.size() > 1) return 0;
      const Time minute = (event.time - At("00:00")) / kMinute;
      return names.at(absl::StrCat(stop, minute, event.is_departure() ? "d" : "a"));
    };
    NamedArcs arcs;
    for (const VertexIndex tail : graph.dag().indices()) {
      for (const Arc arc : graph.dag().Arcs(tail, Direction::kForward)) {
        const VertexIndex head = arc.other_end();
        if (name(tail) != 0 && name(head) != 0) arcs.emplace(name(tail), name(head), arc.weight());
      }
    }
    return arcs;
  }

  // Figure 5.7.
  static NamedArcs AfterRemoval() {
    NamedArcs arcs = ExampleArcs();
    std::erase_if(arcs, [](const auto& arc) {
      const auto [tail, head, weight] = arc;
      return tail == 2 || head == 2 || tail == 10 || head == 10;
    });
    arcs.insert({{6, 8, 0}, {1, 8, 1}});
    return arcs;
  }

  const Interval window_{At("00:00"), At("02:00")};
  const std::shared_ptr<const Timetable> scheduled_ = std::make_shared<Timetable>(
      BuildSchedule(SmallFeed({{"alpha", "start 00:00, X 00:05/00:10, Y 00:15/00:20, end 01:00"},
                               {"beta", "start 00:00, X 00:07/00:15, Y 00:20/00:25, Z 00:30"},
                               {"gamma", "Y 00:30, Z 00:39/00:50, end 01:00"},
                               {"phi", "X 00:35, Y 00:42/00:50, end 01:00"},
                               {"theta", "Z 00:40, end 01:00"}}),
                    {.min_transfer = 300}));
  std::shared_ptr<const Timetable> delayed_;
};

TEST_F(WorkedDelay, TheRemovalPhaseGivesFigure57) {
  EditableGraph graph = EditableGraph::Build(scheduled_, window_, 1).value();
  EXPECT_EQ(ArcsOf(graph), ExampleArcs());
  const std::vector<RunEvents> runs = graph.Follow(delayed_).value();
  ASSERT_EQ(runs.size(), 1);
  RemDptl(runs[0], graph);
  EXPECT_EQ(ArcsOf(graph), AfterRemoval());
}

TEST_F(WorkedDelay, TheWholeUpdateGivesFigure59) {
  Dptl dptl = Dptl::Build(scheduled_, window_, LabelKind::kExtended, {}).value();
  const EventStopLabels before = dptl.stop_labels();
  dptl.Update(dptl.Follow(delayed_).value().at(0));
  dptl.UpdateStopLabels();

  NamedArcs wanted = AfterRemoval();
  wanted.erase({8, 9, 0});
  wanted.insert({{8, 17, 0}, {17, 9, 0}, {17, 18, 0}, {1, 18, 0}, {18, 16, 1}});
  EXPECT_EQ(ArcsOf(dptl.graph()), wanted);
  EXPECT_EQ(dptl.statistics().cases.both_removed, 1);
  EXPECT_EQ(CheckDistances(dptl.graph().dag(), dptl.labels()), absl::OkStatus());

  // Algorithm 6 recomputes the touched stops alone.
  const auto is_shared = [&](Direction side, const char* id) {
    const StopIndex stop = scheduled_->schedule().FindStop(id).value();
    return &before.Of(side, stop) == &dptl.stop_labels().Of(side, stop);
  };
  EXPECT_FALSE(is_shared(kOutLabels, "Y"));
  EXPECT_FALSE(is_shared(kInLabels, "Z"));
  EXPECT_TRUE(is_shared(kInLabels, "X"));
  EXPECT_TRUE(is_shared(kInLabels, "Y"));
  EXPECT_TRUE(is_shared(kOutLabels, "Z"));
}

}  // namespace
}  // namespace hubline

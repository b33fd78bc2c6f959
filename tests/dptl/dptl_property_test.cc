// After each of a long series of random updates, all that D-PTL holds equals what is built afresh.
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "core/engines/dptl/dptl.h"
#include "core/engines/dptl/esl_computation.h"
#include "core/engines/dptl/event_query.h"
#include "core/engines/sweep/hub_rank.h"
#include "core/engines/sweep/relabel.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/dptl/plain_search.h"
#include "tests/oracle/random_network.h"

namespace hubline {
namespace {

// The graph by its events, since two graphs may index the same event differently. A vertex is
// listed as an arc to itself.
auto Shape(const EditableGraph& graph) {
  const auto spell = [&](VertexIndex vertex) {
    const Event& event = graph.event(vertex);
    return std::tuple(event.time, event.kind, event.stop, event.at_platform, event.serial);
  };
  std::vector<std::tuple<decltype(spell({})), decltype(spell({})), int>> arcs;
  for (const VertexIndex tail : graph.dag().indices()) {
    if (graph.dag().Has(tail)) arcs.emplace_back(spell(tail), spell(tail), 0);
    for (const Arc arc : graph.dag().Arcs(tail, Direction::kForward)) {
      arcs.emplace_back(spell(tail), spell(arc.other_end()), arc.weight());
      EXPECT_LT(graph.dag().position(tail), graph.dag().position(arc.other_end()));
    }
  }
  std::ranges::sort(arcs);
  return arcs;
}

struct Flavour {
  std::string name;
  LabelKind kind;
  DptlOptions options;
};

void PrintTo(const Flavour& flavour, std::ostream* out) { *out << flavour.name; }

class DptlProperty : public testing::TestWithParam<Flavour> {
 protected:
  static bool extended() { return GetParam().kind == LabelKind::kExtended; }

  void CheckSeries(uint64_t seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    auto timetable =
        std::make_shared<const Timetable>(BuildSchedule(network.feed, network.options));
    const StopLabels no_labels(GetParam().kind, 3 * kHour, RankHubs(*timetable));
    const Interval window{network.now, network.now + 9 * kHour};
    Dptl dptl = Dptl::Build(timetable, window, GetParam().kind, GetParam().options).value();
    oracle::Model model(network.feed, network.options);
    std::mt19937_64 random(seed);
    for (int step = 0; step < 40 && !HasFailure(); ++step) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << " step " << step);
      const oracle::Update next = RandomUpdate(network, model, /*most_changes=*/1, random);
      model.Apply(next);
      const TimetableUpdate update =
          timetable->With(ChangesOf(timetable->schedule(), next), network.now);
      if (!update.timetable) continue;
      timetable = update.timetable;
      const std::vector<RunEvents> runs = dptl.Follow(timetable).value();
      for (const RunEvents& run : runs) {
        Count(dptl.graph(), run);
        dptl.Update(run);
      }
      if (!runs.empty()) {
        seen_["predictions"] += std::ssize(next.predictions);
        seen_["added runs"] += std::ssize(next.added_runs);
        seen_["updates among seat links"] += network.feed.seat_links.empty() ? 0 : 1;
      }
      dptl.UpdateStopLabels();
      CheckStructures(dptl, timetable);
      const StopLabels batch = Relabel(no_labels, *timetable, window, window, {}).value();
      for (int i = 0; i < 10; ++i) CheckAnswer(dptl, batch, RandomQuestion(network, random));
    }
    const InsertionCases& cases = dptl.statistics().cases;
    seen_["case I"] += cases.both_stayed;
    seen_["case II"] += cases.both_removed;
    seen_["case III"] += cases.departure_removed;
    seen_["case IV"] += cases.arrival_removed;
  }

  void Count(const EditableGraph& graph, const RunEvents& run) {
    bool was_there = false;
    bool is_early = false;
    for (size_t i = 0; i < run.events.size(); ++i) {
      const std::optional<Event> before = graph.Current(run.vertex(i));
      was_there |= before.has_value();
      is_early |= before && run.events[i] && run.events[i]->time < before->time;
    }
    seen_["insertion alone"] += was_there ? 0 : 1;
    seen_["removal alone"] +=
        std::ranges::any_of(run.events, &std::optional<Event>::has_value) ? 0 : 1;
    seen_["earlier than before"] += is_early ? 1 : 0;
  }

  static void CheckStructures(const Dptl& dptl, const std::shared_ptr<const Timetable>& timetable) {
    const EditableGraph& graph = dptl.graph();
    ASSERT_TRUE(Shape(graph) ==
                Shape(EditableGraph::Build(timetable, graph.window(), extended() ? 1 : 0).value()));
    ASSERT_EQ(CheckDistances(graph.dag(), dptl.labels()), absl::OkStatus());
    if (GetParam().options.incremental != IncrementalUpdate::kIncPll) {
      ASSERT_EQ(CheckCanonical(graph.dag(), dptl.labels()), absl::OkStatus());
    }
    const EventStopLabels fresh = ComputeStopLabels(GetParam().kind, graph, dptl.labels());
    for (StopIndex stop(0); stop.value() < graph.schedule().stop_count();
         stop = StopIndex(stop.value() + 1)) {
      for (const Direction side : {kInLabels, kOutLabels}) {
        ASSERT_TRUE(dptl.stop_labels().Of(side, stop) == fresh.Of(side, stop));
      }
    }
  }

  // Both kinds of labels hold the same window, so each may be told that all time is fresh.
  void CheckAnswer(const Dptl& dptl, const StopLabels& batch, Question question) {
    if (!dptl.graph().BlindSeconds().empty()) return;
    if (!extended()) question.limits.max_transfers.reset();
    const Interval always{0, kLastPlausibleTime};
    const auto outcomes = [&](const auto& labels, const Search& search) {
      std::vector<std::tuple<Time, Time, int>> found;
      for (const HubJoin& join : QueryLabels(labels, always, search).value_or(HubJoins())) {
        found.emplace_back(join.departure(), join.arrival(), join.transfers());
      }
      return found;
    };
    question.limits.max_duration =
        std::min<Seconds>(question.limits.max_duration, batch.max_duration());
    Search search = PrepareSearch(dptl.graph().schedule(), question, extended());
    const auto wanted = outcomes(batch, search);
    ASSERT_EQ(outcomes(dptl.stop_labels(), search), wanted) << Describe(question);
    seen_["journeys"] += std::ssize(wanted);
    if (!extended()) return;

    // The query straight on event labels has no end walks and no longest duration.
    question.limits = {.max_duration = kLongestLabelDuration, .search_horizon = 7 * kDay};
    search = {.kind = QuestionKind::kPareto,
              .origins = {{std::get<StopIndex>(question.origin)}},
              .destinations = {{std::get<StopIndex>(question.destination)}},
              .time = question.time,
              .limits = question.limits,
              .reach = 7 * kDay};
    if (question.time < dptl.graph().window().first - kDay) return;
    std::vector<ArrivalOption> options;
    for (const auto& [departure, arrival, transfers] : outcomes(dptl.stop_labels(), search)) {
      options.push_back({arrival, transfers});
    }
    ASSERT_EQ(EventQuery(dptl.graph(), dptl.labels()).Pareto(question), options);
  }

  std::map<std::string, int64_t> seen_;
};

TEST_P(DptlProperty, EqualsWhatIsBuiltAfresh) {
  for (uint64_t seed = 0; seed < 60 && !HasFailure(); ++seed) CheckSeries(seed);
  for (const char* what : {"case I", "case II", "case III", "case IV", "insertion alone",
                           "removal alone", "earlier than before", "journeys", "predictions",
                           "added runs", "updates among seat links"}) {
    EXPECT_GT(seen_[what], 20) << what;
  }
}

INSTANTIATE_TEST_SUITE_P(Each, DptlProperty,
                         testing::Values(Flavour{"Basic", LabelKind::kBasic, {}},
                                         Flavour{"Extended", LabelKind::kExtended, {}},
                                         Flavour{
                                             "AsPublished",
                                             LabelKind::kExtended,
                                             {VertexOrder::kDegree, IncrementalUpdate::kIncPll}}),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace hubline

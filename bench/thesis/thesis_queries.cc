#include <algorithm>
#include <array>
#include <functional>
#include <span>

#include "bench/common/figures.h"
#include "bench/common/workload.h"
#include "bench/thesis/thesis_experiment.h"
#include "core/base/status_macros.h"
#include "core/engines/dptl/event_query.h"
#include "core/engines/raptor/scan.h"

namespace hubline {
namespace {

constexpr size_t kScannedQueries = 1000;

// As in the thesis, nothing runs outside the window, so no time is stale.
constexpr Interval kAllTime{0, kLastPlausibleTime};

// Mean microseconds for each of `askers`. They take turns on short stretches of the items, so that
// a slow spell of the machine falls on all alike.
template <typename Item>
std::array<double, 3> TimeInTurns(const std::vector<Item>& items,
                                  const std::vector<std::function<size_t(const Item&)>>& askers) {
  constexpr size_t kTurn = 2000;
  std::array<double, 3> microseconds = {};
  for (size_t first = 0; first < items.size(); first += kTurn) {
    const auto turn = std::span(items).subspan(first, std::min(kTurn, items.size() - first));
    for (size_t i = 0; i < askers.size(); ++i) {
      const Cost cost = Measure([&] { std::ranges::for_each(turn, askers[i]); });
      microseconds[i] += cost.cpu_seconds * 1e6 / static_cast<double>(items.size());
    }
  }
  return microseconds;
}

bool SameJoins(const std::optional<HubJoins>& a, const std::optional<HubJoins>& b) {
  const auto outcome = [](const HubJoin& join) {
    return std::tuple(join.departure(), join.arrival(), join.transfers());
  };
  return a && b && std::ranges::equal(*a, *b, {}, outcome, outcome);
}

absl::StatusOr<QueryFigures> OnStopLabels(const Labelings& labelings, const std::string& name,
                                          QuestionKind kind,
                                          const std::vector<Question>& questions) {
  const bool extended = labelings.batch.kind() == LabelKind::kExtended;
  const auto ask = [](const auto& labels, const Search& search) {
    return QueryLabels(labels, kAllTime, search);
  };
  std::vector<Search> searches;
  for (const Question& question : questions) {
    const Search& search = searches.emplace_back(
        WithoutEndWalks(labelings.timetable.schedule(), AsKind(question, kind), extended));
    const EventStopLabels& updated = labelings.updated.stop_labels();
    const auto wanted = ask(updated, search);
    bool agree = SameJoins(wanted, ask(labelings.fresh.stop_labels(), search)) &&
                 SameJoins(wanted, ask(labelings.batch, search));
    if (labelings.updated_by_incpll != nullptr) {
      agree = agree && SameJoins(wanted, ask(labelings.updated_by_incpll->stop_labels(), search));
    }
    // The scan also sees beyond the window, so it judges only what the window settles.
    if (searches.size() <= kScannedQueries) {
      const auto settled = QueryLabels(updated, labelings.updated.graph().window(), search);
      agree =
          agree && (!settled || SameAnswer(*settled, Scan(labelings.timetable, search), extended));
    }
    if (!agree) return Disagreement(labelings.timetable.schedule(), question);
  }
  const auto [updated, fresh, batch] = TimeInTurns<Search>(
      searches, {[&](const Search& s) { return ask(labelings.updated.stop_labels(), s)->size(); },
                 [&](const Search& s) { return ask(labelings.fresh.stop_labels(), s)->size(); },
                 [&](const Search& s) { return ask(labelings.batch, s)->size(); }});
  return QueryFigures{name, updated, fresh, batch};
}

absl::StatusOr<QueryFigures> OnEventLabels(const Labelings& labelings,
                                           const std::vector<Question>& questions) {
  EventQuery updated(labelings.updated.graph(), labelings.updated.labels());
  EventQuery fresh(labelings.fresh.graph(), labelings.fresh.labels());
  for (Question question : questions) {
    // This query knows no longest duration, so E-SL checks it under the longest that it allows.
    question.limits.max_duration = kLongestLabelDuration;
    const Search search = WithoutEndWalks(labelings.timetable.schedule(),
                                          AsKind(question, QuestionKind::kPareto), true);
    const std::vector<ArrivalOption> found = updated.Pareto(question);
    if (!found.empty() && found.back().arrival - question.time > kLongestLabelDuration) continue;
    const auto option = [](const HubJoin& join) {
      return ArrivalOption{join.arrival(), join.transfers()};
    };
    const auto wanted = QueryLabels(labelings.updated.stop_labels(), kAllTime, search);
    if (!wanted || !std::ranges::equal(*wanted, found, {}, option)) {
      return Disagreement(labelings.timetable.schedule(), question);
    }
  }
  const auto times = TimeInTurns<Question>(
      questions, {[&](const Question& question) { return updated.Pareto(question).size(); },
                  [&](const Question& question) { return fresh.Pareto(question).size(); }});
  return QueryFigures{"Pareto on event labels", times[0], times[1]};
}

}  // namespace

absl::StatusOr<std::vector<QueryFigures>> CheckAndTimeQueries(const Labelings& labelings,
                                                              Interval leaving, int count) {
  const bool extended = labelings.batch.kind() == LabelKind::kExtended;
  RandomQuestions random(labelings.timetable, leaving,
                         {.max_transfers = extended ? Limits().max_transfers : std::nullopt,
                          .max_duration = labelings.batch.max_duration()});
  if (!random.possible()) return absl::FailedPreconditionError("nothing runs from 06:00 to 22:00");
  std::vector<Question> questions(count);
  std::ranges::generate(questions, [&] { return random.Next(); });

  ASSIGN_OR_RETURN(const auto first, extended ? OnEventLabels(labelings, questions)
                                              : OnStopLabels(labelings, "earliest",
                                                             QuestionKind::kEarliest, questions));
  ASSIGN_OR_RETURN(const auto second,
                   extended
                       ? OnStopLabels(labelings, "Pareto on E-SL", QuestionKind::kPareto, questions)
                       : OnStopLabels(labelings, "profile", QuestionKind::kProfile, questions));
  return std::vector{first, second};
}

}  // namespace hubline

#include "tests/oracle/brute_force.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

#include "tests/oracle/permitted.h"
#include "tests/oracle/places.h"

namespace hubline::oracle {
namespace {

// Lists the journeys with rides, one first boarding at a time. It follows every one to every call
// where it can alight, and leaves out only a way to the same call, with as many via stops passed,
// that takes more rides.
class JourneyLister {
 public:
  JourneyLister(const Model& model, const Question& question)
      : model_(model),
        question_(question),
        restrictions_(question.restrictions),
        boardings_(model.feed().stops.size()) {
    const Feed& feed = model.feed();
    const Time reach = Time{question.limits.search_horizon} + question.limits.max_duration;
    runs_ = AsksToArrive(question) ? model.RunsBetween(question.time - reach, question.time)
                                   : model.RunsBetween(question.time, question.time + reach);
    std::erase_if(runs_,
                  [&](const ExpectedRun& run) { return !MayRide(feed, restrictions_, run); });
    for (const StopIndex stop : feed.stops.indices()) {
      last_walk_.Add(LastWalk(model, question, stop));
      usable_.Add(MayGetOnOrOff(feed, restrictions_, stop));
    }
    for (size_t run = 0; run < runs_.size(); ++run) {
      const LiveCalls& calls = runs_[run].calls;
      for (size_t position = 0; position + 1 < calls.size(); ++position) {
        const LiveCall& call = calls[position];
        if (PicksUp(call) && usable_[call.stop]) boardings_[call.stop].push_back({run, position});
      }
      seated_into_.push_back(SeatedInto(runs_[run]));
      first_calls_.push_back(aboard_.size());
      aboard_.resize(aboard_.size() + calls.size());
    }
    for (const StopIndex stop : boardings_.indices()) {
      std::ranges::sort(boardings_[stop], {}, [&](RunCall at) { return CallAt(at).departure; });
      departures_.Add({});
      for (const RunCall at : boardings_[stop]) departures_[stop].push_back(CallAt(at).departure);
      untried_.Add({});
    }
  }

  std::vector<Outcome> List() && {
    for (const StopIndex stop : boardings_.indices()) {
      const std::optional<Seconds> walk = FirstWalk(model_, question_, stop);
      if (!walk) continue;
      for (const RunCall first : boardings_[stop]) {
        departure_ = CallAt(first).departure - *walk;
        if (MayTakePart()) ListFrom(first);
      }
    }
    return std::move(outcomes_);
  }

 private:
  struct RunCall {
    size_t run = 0;
    size_t position = 0;
  };

  const LiveCall& CallAt(RunCall call) const { return runs_[call.run].calls[call.position]; }

  std::vector<size_t> SeatedInto(const ExpectedRun& from) const {
    std::vector<size_t> onward;
    if (!from.name) return onward;
    for (const RunName& name : ContinuesAs(model_.feed(), *from.name)) {
      for (size_t run = 0; run < runs_.size(); ++run) {
        if (runs_[run].name != name) continue;
        if (model_.CanStaySeated(from, runs_[run])) onward.push_back(run);
      }
    }
    return onward;
  }

  size_t ViasAfter(size_t passed, StopIndex platform) const {
    return ViasPassed(model_.feed(), restrictions_, passed, platform);
  }

  // Whether the first boarding in hand is not too far from the time asked.
  bool MayTakePart() const {
    return AsksToArrive(question_) || departure_ < question_.time + question_.limits.search_horizon;
  }

  void ListFrom(RunCall first) {
    std::ranges::fill(aboard_, 0);
    for (const StopIndex stop : boardings_.indices()) {
      untried_[stop].assign(restrictions_.via.size() + 1, boardings_[stop].size());
    }
    rides_ = 1;
    Board(first, ViasAfter(0, CallAt(first).stop));
    while (!alighted_.empty()) {
      ++rides_;
      for (const auto& [from, vias] : std::exchange(alighted_, {})) ChangeFrom(from, vias);
    }
  }

  void ChangeFrom(RunCall from, size_t vias) {
    const LiveCall& call = CallAt(from);
    for (const auto& [stop, interchange] : model_.ChangesFrom(call.stop)) {
      const size_t vias_on_board = ViasAfter(vias, stop);
      const auto is_done = [&](size_t i) { return !IsNew(boardings_[stop][i], vias_on_board); };
      const std::vector<Time>& departures = departures_[stop];
      const size_t first = std::ranges::lower_bound(departures, call.arrival) - departures.begin();
      size_t& end = untried_[stop][vias_on_board];
      while (end > first && is_done(end - 1)) --end;
      for (size_t i = first; i < end; ++i) {
        if (is_done(i)) continue;
        const RunCall to = boardings_[stop][i];
        const std::optional<Seconds> time =
            interchange.TimeFor(runs_[from.run].vehicle(), runs_[to.run].vehicle());
        if (time && call.arrival + *time + restrictions_.change_margin <= departures[i]) {
          Board(to, vias_on_board);
        }
      }
    }
  }

  // Whether being on board from here could add a journey.
  bool IsNew(RunCall call, size_t vias) const {
    return (aboard_[first_calls_[call.run] + call.position] >> vias & 1) == 0 &&
           CallAt(call).departure <= departure_ + question_.limits.max_duration;
  }

  // `vias` counts this call too.
  void Board(RunCall call, size_t vias) {
    while (call.position + 1 < runs_[call.run].calls.size()) {
      if (!IsNew(call, vias)) return;
      aboard_[first_calls_[call.run] + call.position] |= 1U << vias;
      ++call.position;
      vias = ViasAfter(vias, CallAt(call).stop);
      Alight(call, vias);
    }
    for (const size_t run : seated_into_[call.run]) {
      Board({run, 0}, ViasAfter(vias, CallAt({run, 0}).stop));
    }
  }

  void Alight(RunCall at, size_t vias) {
    const LiveCall& call = CallAt(at);
    if (!DropsOff(call) || !usable_[call.stop]) return;
    alighted_.emplace_back(at, vias);
    if (!last_walk_[call.stop] || vias < restrictions_.via.size()) return;
    const Outcome outcome{departure_, call.arrival + *last_walk_[call.stop], rides_};
    if (TakesPart(question_, outcome)) outcomes_.push_back(outcome);
  }

  const Model& model_;
  const Question& question_;
  const Restrictions& restrictions_;
  std::vector<ExpectedRun> runs_;
  std::vector<std::vector<size_t>> seated_into_;  // By run.
  std::vector<size_t> first_calls_;               // By run: where its calls start in aboard_.
  IndexedVector<StopIndex, std::vector<RunCall>> boardings_;  // By departure.
  IndexedVector<StopIndex, std::vector<Time>> departures_;    // Theirs.
  IndexedVector<StopIndex, std::optional<Seconds>> last_walk_;
  IndexedVector<StopIndex, bool> usable_;
  std::vector<Outcome> outcomes_;

  // For the first boarding in hand.
  Time departure_ = 0;
  int rides_ = 0;
  std::vector<uint32_t> aboard_;  // By call: a bit for each count of via stops that has left it.
  // By stop and count of via stops: no boarding from this one on is new.
  IndexedVector<StopIndex, std::vector<size_t>> untried_;
  std::vector<std::pair<RunCall, size_t>> alighted_;  // With exactly rides_ rides, and that count.
};

std::optional<Outcome> WalkAlone(const Model& model, const Question& question) {
  const std::optional<Seconds> walk = WalkAllTheWay(model, question);
  if (!walk || !question.restrictions.via.empty()) return std::nullopt;
  const Time departure = AsksToArrive(question) ? question.time - *walk : question.time;
  return Outcome{departure, departure + *walk, 0};
}

// The one outcome, if any, with the least `rank`.
template <typename Rank>
std::vector<Outcome> Best(const std::vector<Outcome>& outcomes, Rank rank) {
  if (outcomes.empty()) return {};
  return {std::ranges::min(outcomes, {}, rank)};
}

// Up to three, in each of which less is better.
using Criteria = std::array<Time, 3>;

bool Dominates(const Criteria& a, const Criteria& b) {
  return std::ranges::equal(a, b, std::less_equal<>()) && a != b;
}

// For each optimal set of criteria, the outcome with the least `tie`. In order of the criteria.
template <typename CriteriaOf, typename Tie>
std::vector<Outcome> Optimal(const std::vector<Outcome>& outcomes, CriteriaOf criteria_of,
                             Tie tie) {
  std::map<Criteria, Outcome> best;
  for (const Outcome& outcome : outcomes) {
    Outcome& kept = best.try_emplace(criteria_of(outcome), outcome).first->second;
    if (tie(outcome) < tie(kept)) kept = outcome;
  }
  // Whatever beats an outcome comes before it in this order.
  std::vector<Outcome> optimal;
  for (const auto& [own, outcome] : best) {
    const auto beats = [&](const Outcome& other) { return Dominates(criteria_of(other), own); };
    if (std::ranges::none_of(optimal, beats)) optimal.push_back(outcome);
  }
  return optimal;
}

std::vector<Outcome> Pareto(const Question& question, const std::vector<Outcome>& outcomes) {
  const bool arriving = AsksToArrive(question);
  const auto cost = [&](const Outcome& o) { return arriving ? -o.departure : o.arrival; };
  std::vector<Outcome> optimal = Optimal(
      outcomes, [&](const Outcome& o) { return Criteria{cost(o), o.rides, 0}; },
      [&](const Outcome& o) { return arriving ? o.arrival : -o.departure; });
  if (optimal.empty()) return {};
  const Time worst = cost(optimal.front()) + question.limits.pareto_slack;
  std::erase_if(optimal, [&](const Outcome& o) { return cost(o) > worst; });
  return optimal;
}

std::vector<Outcome> Profile(const Question& question, std::vector<Outcome> outcomes) {
  const bool full = question.kind == QuestionKind::kFullProfile;
  std::erase_if(outcomes, [](const Outcome& o) { return o.rides == 0; });
  std::vector<Outcome> optimal = Optimal(
      outcomes,
      [&](const Outcome& o) { return Criteria{-o.departure, o.arrival, full ? o.rides : 0}; },
      [](const Outcome& o) { return o.rides; });
  std::erase_if(optimal, [&](const Outcome& o) { return o.departure >= question.until; });
  std::ranges::sort(optimal);
  return optimal;
}

std::vector<Outcome> AnswerUnderHardLimits(const Model& model, const Question& question,
                                           bool rides_break_ties) {
  std::vector<Outcome> outcomes = JourneyLister(model, question).List();
  const std::optional<Outcome> walk = WalkAlone(model, question);
  if (walk && TakesPart(question, *walk)) outcomes.push_back(*walk);

  const auto rides = [&](const Outcome& o) { return rides_break_ties ? o.rides : 0; };
  switch (question.kind) {
    case QuestionKind::kEarliest:
      return Best(outcomes,
                  [&](const Outcome& o) { return std::tuple(o.arrival, rides(o), -o.departure); });
    case QuestionKind::kArriveBy:
      return Best(outcomes,
                  [&](const Outcome& o) { return std::tuple(-o.departure, rides(o), o.arrival); });
    case QuestionKind::kPareto:
    case QuestionKind::kParetoArriveBy:
      return Pareto(question, outcomes);
    case QuestionKind::kProfile:
    case QuestionKind::kFullProfile:
      if (EndsSharePlatform(model, question) && question.restrictions.via.empty()) return {};
      return Profile(question, std::move(outcomes));
  }
  return {};
}

// The best arrival from the time asked, or the best departure. For a window, those of its profile.
std::vector<Time> BestTimes(const Model& model, Question question) {
  const bool arriving = AsksToArrive(question);
  if (AsksForAWindow(question)) {
    question.kind = QuestionKind::kProfile;
  } else {
    question.kind = arriving ? QuestionKind::kArriveBy : QuestionKind::kEarliest;
  }
  std::vector<Time> times;
  for (const Outcome& best : AnswerUnderHardLimits(model, question, /*rides_break_ties=*/true)) {
    times.push_back(arriving ? best.departure : best.arrival);
  }
  return times;
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const Outcome& outcome) {
  return out << "{departure " << outcome.departure << ", arrival " << outcome.arrival << ", rides "
             << outcome.rides << "}";
}

Outcome OutcomeOf(const Journey& journey) {
  return {journey.departure, journey.arrival, journey.boardings()};
}

bool AsksToArrive(const Question& question) {
  return question.kind == QuestionKind::kArriveBy || question.kind == QuestionKind::kParetoArriveBy;
}

bool AsksForAWindow(const Question& question) {
  return question.kind == QuestionKind::kProfile || question.kind == QuestionKind::kFullProfile;
}

bool TakesPart(const Question& question, const Outcome& outcome) {
  const Limits& limits = question.limits;
  if (limits.max_transfers && outcome.rides - 1 > *limits.max_transfers) return false;
  if (outcome.arrival - outcome.departure > limits.max_duration) return false;
  const Time wait =
      AsksToArrive(question) ? question.time - outcome.arrival : outcome.departure - question.time;
  return 0 <= wait && wait < limits.search_horizon;
}

Question WithLimitInForce(const Model& model, Question question) {
  if (!question.limits.max_duration.is_automatic()) return question;
  Question lifted = question;
  lifted.limits.max_duration = kLiftedLimit;
  question.limits.max_duration = Seconds{question.limits.max_duration};
  const bool finds_none = AnswerUnderHardLimits(model, question, /*rides_break_ties=*/true).empty();
  return finds_none || BestTimes(model, question) != BestTimes(model, lifted) ? lifted : question;
}

std::vector<Outcome> BruteForce(const Model& model, const Question& question,
                                bool rides_break_ties) {
  return AnswerUnderHardLimits(model, WithLimitInForce(model, question), rides_break_ties);
}

}  // namespace hubline::oracle

#include "tests/oracle/ties.h"

#include <algorithm>
#include <vector>

#include "tests/oracle/permitted.h"
#include "tests/oracle/places.h"

namespace hubline::oracle {
namespace {

class TieSearch {
 public:
  TieSearch(const Model& model, const Question& question, const Outcome& outcome)
      : model_(model),
        question_(question),
        outcome_(outcome),
        runs_(model.RunsBetween(outcome.departure, outcome.arrival)) {
    std::erase_if(runs_, [&](const ExpectedRun& run) {
      return !MayRide(model.feed(), question.restrictions, run);
    });
  }

  std::optional<Comfort> Find() && {
    ForEachBoarding([&](const ExpectedRun& run, size_t position) {
      const LiveCall& call = run.calls[position];
      const std::optional<Seconds> walk = FirstWalk(model_, question_, call.stop);
      if (walk && call.departure - *walk == outcome_.departure) RideOn(run, position, 1, {*walk});
    });
    return best_;
  }

 private:
  bool IsOpen(const LiveCall& call) const {
    return MayGetOnOrOff(model_.feed(), question_.restrictions, call.stop);
  }

  template <typename Visit>
  void ForEachBoarding(const Visit& visit) const {
    for (const ExpectedRun& run : runs_) {
      for (size_t position = 0; position + 1 < run.calls.size(); ++position) {
        if (PicksUp(run.calls[position]) && IsOpen(run.calls[position])) visit(run, position);
      }
    }
  }

  void RideOn(const ExpectedRun& run, size_t from, int rides, Comfort comfort) {
    for (const LiveCall& call : std::span(run.calls).subspan(from + 1)) {
      if (call.arrival > outcome_.arrival) return;
      if (!DropsOff(call) || !IsOpen(call)) continue;
      if (rides < outcome_.rides) {
        Change(run, call, rides, comfort);
      } else if (const auto walk = LastWalk(model_, question_, call.stop);
                 walk && call.arrival + *walk == outcome_.arrival) {
        const Comfort whole{comfort.walk + *walk, comfort.spare_lacking};
        best_ = std::min(whole, best_.value_or(whole));
      }
    }
    for (const ExpectedRun& next : runs_) {
      if (model_.CanStaySeated(run, next)) RideOn(next, 0, rides, comfort);
    }
  }

  void Change(const ExpectedRun& run, const LiveCall& off, int rides, Comfort comfort) {
    ForEachBoarding([&](const ExpectedRun& next, size_t position) {
      const LiveCall& on = next.calls[position];
      if (on.departure < off.arrival || on.departure > outcome_.arrival) return;
      const auto time = model_.ChangeTime(off.stop, run.vehicle(), on.stop, next.vehicle());
      if (!time) return;
      const auto spare = static_cast<Seconds>(on.departure - off.arrival - *time);
      if (spare < question_.restrictions.change_margin) return;
      RideOn(next, position, rides + 1,
             {comfort.walk + WalkInChange(model_, off.stop, on.stop, *time),
              std::max(comfort.spare_lacking, 10 * kMinute - spare)});
    });
  }

  const Model& model_;
  const Question& question_;
  const Outcome outcome_;
  std::vector<ExpectedRun> runs_;
  std::optional<Comfort> best_;
};

}  // namespace

Seconds WalkInChange(const Model& model, StopIndex from, StopIndex to, Seconds change_time) {
  return model.Walk(from, to).value_or(change_time);
}

std::optional<Comfort> MostComfort(const Model& model, const Question& question,
                                   const Outcome& outcome) {
  return TieSearch(model, question, outcome).Find();
}

}  // namespace hubline::oracle

// RandomDelay and RandomUpdate of random_network.h.

#include <algorithm>
#include <iterator>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/oracle/dice.h"
#include "tests/oracle/random_network.h"
#include "tests/oracle/service_dates.h"

namespace hubline::oracle {
namespace {

ReportAction RandomAction(Dice& dice) {
  const int draw = dice.Between(1, 100);
  if (draw <= 60) return ReportAction::kDelay;
  if (draw <= 70) return ReportAction::kSkip;
  return draw <= 85 ? ReportAction::kCancel : ReportAction::kWithdraw;
}

// Two favourite runs collect reports and predictions that replace and contradict each other. They
// get most cancellations and nearly all withdrawals, so that runs often come back.
RunName RandomRun(const RandomNetwork& network, int favourite_percent, Dice& dice) {
  std::vector<RunName> runs = RunsToPickFrom(network, dice);
  if (runs.size() > 2 && dice.Percent(favourite_percent)) runs = {runs.front(), runs.back()};
  return dice.OneOf(runs);
}

int FavouritePercent(ReportAction action) {
  if (action == ReportAction::kWithdraw) return 95;
  return action == ReportAction::kCancel ? 70 : 35;
}

Seconds RandomDelaySeconds(Dice& dice) {
  const int draw = dice.Between(1, 100);
  if (draw <= 10) return 0;
  if (draw <= 25) return -dice.Between(1, 15) * kMinute;
  if (draw <= 40) return dice.Between(-2 * kMinute, 5 * kMinute);
  if (draw <= 75) return dice.Between(1, 15) * kMinute;
  if (draw <= 97) return dice.Between(3, 24) * 5 * kMinute;
  const DelayBounds bounds;
  return dice.OneOf({-bounds.max_early, bounds.max_late});
}

DelayReport ReportOn(const Feed& feed, const RunName& run, ReportAction action) {
  const Trip& trip = feed.trips[run.trip];
  DelayReport report{.trip_id = trip.id, .service_date = run.date, .action = action};
  if (!trip.frequencies.empty()) report.start_time = run.start_time;
  return report;
}

DelayReport RandomReportOn(const Feed& feed, const RunName& run, ReportAction action, Dice& dice) {
  DelayReport report = ReportOn(feed, run, action);
  if (action != ReportAction::kDelay && action != ReportAction::kSkip) return report;

  const std::vector<Call>& calls = feed.trips[run.trip].calls;
  const Call call = dice.OneOf(calls);
  report.call = call.sequence;
  if (action == ReportAction::kDelay) report.seconds = RandomDelaySeconds(dice);
  if (std::ranges::count(calls, call.stop, &Call::stop) == 1 && dice.Percent(30)) {
    report.call = feed.stops[call.stop].id;
  }
  return report;
}

class UpdateMaker {
 public:
  UpdateMaker(const RandomNetwork& network, const Model& model, std::mt19937_64& random)
      : network_(network), feed_(network.feed), model_(model), random_(random), dice_(random) {}

  Update Make(int changes) && {
    for (; changes > 0; --changes) {
      const int draw = dice_.Between(1, 100);
      if (draw <= 40) {
        update_.reports.push_back(RandomDelay(network_, random_));
      } else if (draw <= 47) {
        ReportOnPredictedRun();
      } else if (draw <= 54) {
        DelayLinkedRuns();
      } else if (draw <= 80) {
        ChangePrediction();
      } else {
        ChangeAddedRun();
      }
    }
    for (DelayReport& report : update_.reports) report.reported_at = RandomStamp();
    return std::move(update_);
  }

 private:
  template <typename Map>
  const Map::value_type& OneOf(const Map& map) {
    return *std::next(map.begin(), static_cast<ptrdiff_t>(dice_.Below(map.size())));
  }

  // So few that reports are often older than predictions, as old, and newer.
  Time RandomStamp() { return dice_.Between(0, 3); }

  Provision RandomProvision() {
    return dice_.OneOf({Provision::kUnknown, Provision::kYes, Provision::kNo});
  }

  void ReportOnPredictedRun() {
    if (model_.predictions().empty()) return ChangePrediction();
    const RunName run = OneOf(model_.predictions()).first;
    const ReportAction action = RandomAction(dice_);
    update_.reports.push_back(RandomReportOn(feed_, run, action, dice_));
  }

  // The first delay alone would often break the link, and the second may just mend it.
  void DelayLinkedRuns() {
    std::vector<RunName> runs = RunsToPickFrom(network_, dice_);
    std::erase_if(runs, [&](const RunName& run) { return ContinuesAs(feed_, run).empty(); });
    if (runs.empty()) return update_.reports.push_back(RandomDelay(network_, random_));
    const RunName first = dice_.OneOf(runs);
    const RunName second = dice_.OneOf(ContinuesAs(feed_, first));
    const Seconds seconds = dice_.Between(1, 10) * kMinute;
    for (const RunName& run : {first, second}) {
      if (std::ranges::count(network_.runs_of_day, run) == 0) continue;
      DelayReport report = ReportOn(feed_, run, ReportAction::kDelay);
      report.call = feed_.trips[run.trip].calls.front().sequence;
      report.seconds = seconds + dice_.OneOf({0, 0, 0, 1});
      update_.reports.push_back(std::move(report));
    }
  }

  void ChangePrediction() {
    if (model_.predictions().empty() || dice_.Percent(60)) {
      const RunName run = RandomRun(network_, /*favourite_percent=*/20, dice_);
      update_.predictions.emplace_back(run, RandomPrediction(run));
      return;
    }
    const RunName run = OneOf(model_.predictions()).first;
    update_.predictions.emplace_back(run, std::nullopt);
    if (dice_.Percent(55)) update_.predictions.back().second = RandomPrediction(run);
  }

  Prediction RandomPrediction(const RunName& run) {
    if (dice_.Percent(15)) {
      return {.status = dice_.OneOf({RunStatus::kCancelled, RunStatus::kDeleted})};
    }
    Prediction prediction{.calls = CallsAsScheduled(feed_, run),
                          .replaces_calls = dice_.Percent(25),
                          .headsign = dice_.OneOf({"", "", "Diverted"})};
    if (prediction.replaces_calls) Reroute(prediction.calls);
    Disturb(prediction.calls);
    if (dice_.Percent(25)) prediction.wheelchair = RandomProvision();
    for (size_t event = 0; event < 2 * prediction.calls.size(); ++event) {
      prediction.stated.push_back(dice_.Percent(20));
    }
    prediction.as_of = RandomStamp();
    return prediction;
  }

  void ChangeAddedRun() {
    if (model_.added_runs().empty() || dice_.Percent(55)) return AddRun();
    auto [name, run] = OneOf(model_.added_runs());
    if (dice_.Percent(35)) {
      update_.added_runs.emplace_back(name, std::nullopt);
      return;
    }
    if (dice_.Percent(50)) Reroute(run.calls);
    if (!run.trip && dice_.Percent(15)) run.route = RouteIndex(dice_.Below(feed_.routes.size()));
    Disturb(run.calls);
    update_.added_runs.emplace_back(name, std::move(run));
  }

  // Much like a scheduled run, so that journeys find a use for it.
  void AddRun() {
    const RunName like = RandomRun(network_, /*favourite_percent=*/0, dice_);
    AddedRun run{.route = feed_.trips[like.trip].route,
                 .headsign = "Extra",
                 .calls = CallsAsScheduled(feed_, like),
                 .wheelchair = RandomProvision(),
                 .bikes = RandomProvision()};
    if (dice_.Percent(30)) run.trip = like.trip;
    Shift(run.calls, 0, dice_.Between(-10, 10) * kMinute);
    if (dice_.Percent(40)) Reroute(run.calls);
    if (dice_.Percent(40)) Disturb(run.calls);

    // Its times may come before its date begins, and the calendar need not cover that.
    AddedRunName name{.date = like.date + dice_.OneOf({0, 0, 0, 0, 0, -1, 1, -12}),
                      .trip_id = absl::StrCat("added", dice_.Between(0, 5))};
    if (dice_.Percent(30)) name.start_time = dice_.OneOf({8, 9}) * kHour;
    update_.added_runs.emplace_back(std::move(name), std::move(run));
  }

  // Any, or mostly another of the same station where there is one.
  StopIndex OtherPlatform(StopIndex platform) {
    const std::optional<StopIndex> station = feed_.stops[platform].parent;
    std::vector<StopIndex> all;
    std::vector<StopIndex> siblings;
    for (const StopIndex stop : feed_.stops.indices()) {
      if (stop == platform || feed_.stops[stop].kind != StopKind::kPlatform) continue;
      all.push_back(stop);
      if (station && feed_.stops[stop].parent == station) siblings.push_back(stop);
    }
    return dice_.OneOf(!siblings.empty() && dice_.Percent(80) ? siblings : all);
  }

  // Drops calls and puts in new ones, at the ends too.
  void Reroute(LiveCalls& calls) {
    for (int edits = dice_.Between(1, 2); edits > 0; --edits) {
      const auto call = calls.begin() + static_cast<ptrdiff_t>(dice_.Below(calls.size()));
      if (calls.size() > 2 && dice_.Percent(45)) {
        calls.erase(call);
        continue;
      }
      const bool before = dice_.Percent(30);
      const Seconds hop = dice_.OneOf({0, 1, 2, 5}) * kMinute;
      const Time time = before ? call->arrival - hop : call->departure + hop;
      const LiveCall extra{.stop = OtherPlatform(call->stop),
                           .scheduled_arrival = time,
                           .scheduled_departure = time,
                           .arrival = time,
                           .departure = time};
      calls.insert(before ? call : call + 1, extra);
    }
    for (size_t position = 0; position < calls.size(); ++position) {
      calls[position].sequence = position + 1;
    }
    KeepInOrder(calls);
  }

  // Changes anything but the number of calls, or now and then nothing.
  void Disturb(LiveCalls& calls) {
    for (int shifts = dice_.OneOf({0, 1, 1, 2}); shifts > 0; --shifts) {
      const size_t position = dice_.Below(calls.size());
      Shift(calls, position, RandomDelaySeconds(dice_));
    }
    for (LiveCall& call : calls) {
      if (dice_.Percent(8)) call.skipped = !call.skipped;
      if (dice_.Percent(feed_.stops[call.stop].parent ? 40 : 10)) {
        call.stop = OtherPlatform(call.stop);
      }
      for (BoardingRule* rule : {&call.pickup, &call.drop_off}) {
        if (!dice_.Percent(*rule == BoardingRule::kNone ? 40 : 6)) continue;
        *rule = *rule == BoardingRule::kNone ? BoardingRule::kAskDriver : BoardingRule::kNone;
      }
    }
  }

  static void Shift(LiveCalls& calls, size_t position, Seconds seconds) {
    for (; position < calls.size(); ++position) {
      LiveCall& call = calls[position];
      call.arrival += seconds;
      call.departure += seconds;
      call.arrival_predicted = call.departure_predicted = true;
    }
    KeepInOrder(calls);
  }

  static void KeepInOrder(LiveCalls& calls) {
    Time last = calls.front().arrival;
    for (LiveCall& call : calls) {
      call.arrival = std::max(call.arrival, last);
      last = call.departure = std::max(call.departure, call.arrival);
    }
  }

  const RandomNetwork& network_;
  const Feed& feed_;
  const Model& model_;
  std::mt19937_64& random_;
  Dice dice_;
  Update update_;
};

}  // namespace

DelayReport RandomDelay(const RandomNetwork& network, std::mt19937_64& random) {
  Dice dice(random);
  const ReportAction action = RandomAction(dice);
  const RunName run = RandomRun(network, FavouritePercent(action), dice);
  return RandomReportOn(network.feed, run, action, dice);
}

Update RandomUpdate(const RandomNetwork& network, const Model& model, int most_changes,
                    std::mt19937_64& random) {
  const int changes = Dice(random).Between(1, most_changes);
  return UpdateMaker(network, model, random).Make(changes);
}

}  // namespace hubline::oracle

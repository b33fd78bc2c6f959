#include "tests/oracle/model.h"

#include <algorithm>
#include <cstdint>
#include <ranges>
#include <string>
#include <utility>
#include <variant>

#include "tests/oracle/reported_delays.h"

namespace hubline::oracle {
namespace {

TripIndex TripOf(const Feed& feed, const DelayReport& report) {
  return TripIndex(std::ranges::find(feed.trips, report.trip_id, &Trip::id) - feed.trips.begin());
}

size_t PositionOf(const Feed& feed, const Trip& trip, const DelayReport& report) {
  const auto is_named = [&](const Call& call) {
    if (const auto* sequence = std::get_if<uint32_t>(&report.call)) {
      return call.sequence == *sequence;
    }
    return feed.stops[call.stop].id == std::get<std::string>(report.call);
  };
  return std::ranges::find_if(trip.calls, is_named) - trip.calls.begin();
}

template <typename Key, typename Value>
const Value* Find(const std::map<Key, Value>& map, const Key& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : &found->second;
}

template <typename Key, typename Value>
void SetOrErase(std::map<Key, Value>& map, const Key& key, const std::optional<Value>& value) {
  map.erase(key);
  if (value) map.emplace(key, *value);
}

bool IsHeadwayBased(const Trip& trip, Seconds start) {
  return std::ranges::any_of(trip.frequencies, [&](const Frequency& frequency) {
    return !frequency.exact && frequency.start <= start && start < frequency.end;
  });
}

}  // namespace

Model::Model(Feed feed, ChangeOptions options, bool step_free)
    : feed_(std::move(feed)),
      ground_(feed_, options.detour, step_free),
      step_free_(step_free),
      platforms_(feed_.stops.size()),
      walks_(feed_.stops.size()),
      changes_(feed_.stops.size()) {
  for (const Trip& trip : feed_.trips) {
    for (const bool boarding : {true, false}) {
      for (const StopIndex stop : StopsServed(trip, boarding)) served_.emplace(stop, boarding);
    }
  }
  const BareWalks bare(feed_, options, step_free);
  for (const StopIndex from : feed_.stops.indices()) {
    for (const StopIndex to : feed_.stops.indices()) {
      if (StandsFor(feed_, from, to)) platforms_[from].push_back(to);
      if (feed_.stops[from].kind != StopKind::kPlatform) continue;
      if (feed_.stops[to].kind != StopKind::kPlatform) continue;
      const BareWalk walk = bare.Between(from, to);
      if (const auto time = WalkTime(feed_, walk, from, to)) walks_[from][to] = *time;
      Interchange change(feed_, options, walk, from, to);
      if (change.exists()) changes_[from].emplace(to, std::move(change));
    }
  }
}

void Model::Report(const DelayReport& report) {
  const TripIndex index = TripOf(feed_, report);
  const Trip& trip = feed_.trips[index];
  const Seconds start =
      trip.frequencies.empty() ? trip.calls.front().departure : report.start_time.value();
  const RunName name{index, report.service_date, start};
  Reports& reports = reports_[name];
  switch (report.action) {
    case ReportAction::kCancel:
      reports.cancelled = true;
      return;
    case ReportAction::kWithdraw:
      reports = {};
      return;
    case ReportAction::kSkip:
      reports.skipped.insert(PositionOf(feed_, trip, report));
      return;
    case ReportAction::kDelay:
      break;
  }

  const size_t position = PositionOf(feed_, trip, report);
  const auto seconds = static_cast<Seconds>(report.seconds);
  const Seconds departure = trip.calls.at(position).departure + seconds;
  // Saying it again matters only where the feed has spoken in between.
  const CallDelay* known = Find(reports.delays, position);
  const Prediction* prediction = Find(predictions_, name);
  if (known != nullptr && known->seconds == seconds &&
      (prediction == nullptr || known->reported_at >= prediction->as_of)) {
    return;
  }
  std::erase_if(reports.delays, [&](const auto& older) {
    const auto& [older_position, older_delay] = older;
    const Seconds older_departure = trip.calls[older_position].departure + older_delay.seconds;
    return older_position < position ? older_departure > departure : older_departure < departure;
  });
  reports.delays[position] = {.seconds = seconds, .reported_at = report.reported_at};
}

void Model::Apply(const Update& update) {
  for (const DelayReport& report : update.reports) Report(report);
  for (const auto& [name, prediction] : update.predictions) Predict(name, prediction);
  for (const auto& [name, run] : update.added_runs) SetOrErase(added_runs_, name, run);
}

// Saying it again matters only where a report has come in between.
void Model::Predict(const RunName& name, const std::optional<Prediction>& prediction) {
  const Prediction* known = Find(predictions_, name);
  if (known != nullptr && prediction) {
    Prediction again = *known;
    again.as_of = prediction->as_of;
    const auto [first, last] = std::minmax(known->as_of, prediction->as_of);
    bool reported_between = false;
    for (const auto& [position, delay] : reports_[name].delays) {
      reported_between |= first <= delay.reported_at && delay.reported_at < last;
    }
    if (again == *prediction && !reported_between) return;
  }
  SetOrErase(predictions_, name, prediction);
}

LiveRun Model::Describe(const RunName& name) const {
  const Trip& trip = feed_.trips[name.trip];
  LiveRun run{.trip_id = trip.id,
              .route = trip.route,
              .headsign = trip.headsign,
              .short_name = trip.short_name,
              .headway_based = IsHeadwayBased(trip, name.start_time),
              .trip = name.trip,
              .wheelchair = trip.wheelchair,
              .bikes = trip.bikes,
              .calls = CallsAsScheduled(feed_, name)};
  if (!trip.frequencies.empty()) run.start_time = name.start_time;

  const Prediction* prediction = Find(predictions_, name);
  if (prediction != nullptr) {
    run.status = prediction->status;
    if (run.status == RunStatus::kRunning) run.calls = prediction->calls;
    if (!prediction->headsign.empty()) run.headsign = prediction->headsign;
    run.wheelchair = prediction->wheelchair.value_or(run.wheelchair);
  }
  if (const Reports* reports = Find(reports_, name)) {
    if (reports->cancelled && run.status == RunStatus::kRunning) run.status = RunStatus::kCancelled;
    if (prediction == nullptr || !prediction->replaces_calls) {
      const bool has_times = prediction != nullptr && prediction->status == RunStatus::kRunning;
      run.calls = WithDelays(run.calls, has_times ? prediction : nullptr, reports->delays);
      for (const size_t position : reports->skipped) run.calls[position].skipped = true;
    }
  }
  if (ApplyClosures(run, name.date) && run.status == RunStatus::kRunning) {
    run.status = RunStatus::kCancelled;
  }
  return run;
}

bool Model::ApplyClosures(LiveRun& run, Date date) const {
  bool cancelled = false;
  for (const auto& [closure, period] : closures_) {
    const RunFilter& runs = closure.runs;
    const Seconds start = run.start_time.value_or(runs.first_start);
    if ((!runs.route_id.empty() && runs.route_id != feed_.routes[run.route].id) ||
        (!runs.trip_id.empty() && runs.trip_id != run.trip_id) ||
        runs.date.value_or(date) != date || start < runs.first_start || start > runs.last_start) {
      continue;
    }
    cancelled |= !closure.platform && run.calls.front().scheduled_departure <= period.last &&
                 run.calls.back().scheduled_arrival >= period.first;
    for (LiveCall& call : run.calls) {
      call.skipped |= call.stop == closure.platform && call.arrival <= period.last &&
                      call.departure >= period.first;
    }
  }
  return cancelled;
}

std::optional<ExpectedRun> Model::FindRun(const RunName& name) const {
  if (!feed_.trips.Has(name.trip)) return std::nullopt;
  const Trip& trip = feed_.trips[name.trip];
  if (!OperatesOn(feed_.services[trip.service], name.date)) return std::nullopt;
  if (std::ranges::count(StartTimes(trip), name.start_time) == 0) return std::nullopt;
  LiveRun run = Describe(name);
  if (run.status != RunStatus::kRunning) return std::nullopt;
  return ExpectedRun{name, run.route, std::move(run.calls), run.trip, run.wheelchair, run.bikes};
}

std::optional<ExpectedRun> Model::FindAddedRun(const AddedRunName& name) const {
  const AddedRun* run = Find(added_runs_, name);
  if (run == nullptr) return std::nullopt;
  LiveRun live{name.trip_id, name.start_time, run->route};
  live.calls = run->calls;
  if (ApplyClosures(live, name.date)) return std::nullopt;
  return ExpectedRun{std::nullopt, run->route, live.calls, run->trip, run->wheelchair, run->bikes};
}

std::vector<ExpectedRun> Model::RunsBetween(Time first, Time last) const {
  std::vector<RunName> names = RunsScheduledBetween(feed_, first, last);
  for (const auto& [name, reports] : reports_) names.push_back(name);
  for (const auto& [name, prediction] : predictions_) names.push_back(name);
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());

  std::vector<ExpectedRun> runs;
  const auto keep = [&](std::optional<ExpectedRun> run) {
    if (!run || run->calls.front().departure > last || run->calls.back().arrival < first) return;
    runs.push_back(*std::move(run));
  };
  for (const RunName& name : names) keep(FindRun(name));
  for (const auto& [name, run] : added_runs_) keep(FindAddedRun(name));
  return runs;
}

bool Model::CanStaySeated(const ExpectedRun& from, const ExpectedRun& to) const {
  return from.name && to.name && from.calls.back().arrival <= to.calls.front().departure &&
         std::ranges::count(ContinuesAs(feed_, *from.name), *to.name) > 0;
}

std::optional<Seconds> Model::Walk(StopIndex from, StopIndex to) const {
  const auto walk = walks_[from].find(to);
  if (walk == walks_[from].end()) return std::nullopt;
  return walk->second;
}

std::optional<Seconds> Model::ShortestWalk(StopIndex from_place, StopIndex to_place) const {
  std::optional<Seconds> shortest;
  for (const StopIndex from : platforms_[from_place]) {
    for (const StopIndex to : platforms_[to_place]) {
      const std::optional<Seconds> walk = Walk(from, to);
      if (walk && (!shortest || *walk < *shortest)) shortest = walk;
    }
  }
  return shortest;
}

bool Model::SharePlatform(StopIndex place, StopIndex other_place) const {
  return std::ranges::find_first_of(platforms_[place], platforms_[other_place]) !=
         platforms_[place].end();
}

std::optional<Seconds> Model::ChangeTime(StopIndex from, const Vehicle& arriving, StopIndex to,
                                         const Vehicle& leaving) const {
  const auto change = changes_[from].find(to);
  if (change == changes_[from].end()) return std::nullopt;
  return change->second.TimeFor(arriving, leaving);
}

}  // namespace hubline::oracle

#include "core/realtime/predict_calls.h"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <ranges>
#include <string>
#include <utility>

#include "core/realtime/stated.h"

namespace hubline {
namespace {

// A vehicle that is early waits where the schedule has it stand for this long.
constexpr Seconds kShortestLayover = kMinute;

// An arrival or a departure. Call i has events 2i and 2i + 1.
struct Event {
  Time scheduled = 0;
  Time running = 0;               // The scheduled time in motion since the first call.
  std::optional<int64_t> stated;  // The delay that the update itself gives it.
  Time expected = 0;
  bool predicted = false;

  Time stated_time() const { return scheduled + *stated; }
};

// With no `sequence`, it is the delay of the whole trip.
void IgnoreDelay(std::optional<uint32_t> sequence, int64_t delay, const DelayBounds& bounds,
                 Findings& findings) {
  const std::string subject =
      sequence ? absl::StrCat("stop_sequence ", *sequence) : "the whole trip";
  findings.Repair(UpdateReason::kTimeIgnored,
                  delay == -kHour
                      ? absl::StrCat(subject, ": exactly an hour early, so its clock is wrong")
                      : absl::StrCat(subject, ": a delay of ", delay, "s is not from ",
                                     FormatSeconds(bounds.max_early), " early to ",
                                     FormatSeconds(bounds.max_late), " late"),
                  {sequence});
}

std::optional<int64_t> StatedDelay(const StopTimeEvent& event, Time scheduled, uint32_t sequence,
                                   const DelayBounds& bounds, Findings& findings) {
  std::optional<int64_t> by_time;
  // The clamp leaves an absurd time out of bounds, and keeps the difference from overflowing.
  if (event.time != 0)
    by_time = std::clamp<Time>(event.time, 0, 2 * kLastPlausibleTime) - scheduled;
  for (const std::optional<int64_t> delay : {by_time, std::optional<int64_t>(event.delay)}) {
    if (!delay) continue;
    if (IsCredible(*delay, bounds)) return delay;
    IgnoreDelay(sequence, *delay, bounds, findings);
  }
  return std::nullopt;
}

std::vector<Event> ReadEvents(const UpdatedCalls& run, const DelayBounds& bounds,
                              Findings& findings) {
  std::vector<Event> events;
  events.reserve(2 * run.calls.size());
  Time running = 0;
  for (size_t position = 0; position < run.calls.size(); ++position) {
    const LiveCall& call = run.calls[position];
    if (position > 0) running += call.scheduled_arrival - events.back().scheduled;
    const StopTimeUpdate* update = run.updates[position];
    const auto add = [&](Time scheduled, StopTimeEvent StopTimeUpdate::* event) {
      events.push_back({scheduled, running});
      if (update == nullptr || !IsTimed(*update)) return;
      events.back().stated =
          StatedDelay(update->*event, scheduled, call.sequence, bounds, findings);
    };
    add(call.scheduled_arrival, &StopTimeUpdate::arrival);
    add(call.scheduled_departure, &StopTimeUpdate::departure);
  }
  return events;
}

// Over a short way, two stated times may run backwards a little, as a feed's rounding makes them.
// Over a longer one, no vehicle goes four times as fast as scheduled.
bool CanFollow(const Event& earlier, const Event& later) {
  constexpr Seconds kShortWay = 10 * kMinute;
  constexpr Seconds kMostDisorder = 5 * kMinute;
  const Time running = later.running - earlier.running;
  return later.stated_time() - earlier.stated_time() >=
         (running > kShortWay ? running / 4 : -kMostDisorder);
}

// The longest subsequence of `stated` whose times can follow each other. Ties go to fewer hours of
// delay, and then to the earlier events, which are nearer to the vehicle.
std::vector<size_t> LongestChain(const std::vector<Event>& events,
                                 const std::vector<size_t>& stated) {
  constexpr size_t kMostStraysInARow = 64;
  using Worth = std::pair<int, int64_t>;
  std::vector<Worth> worth(stated.size());
  std::vector<std::optional<size_t>> before(stated.size());
  for (size_t i = 0; i < stated.size(); ++i) {
    const Event& event = events[stated[i]];
    for (size_t j = i - std::min(i, kMostStraysInARow); j < i; ++j) {
      if (worth[j] <= worth[i] || !CanFollow(events[stated[j]], event)) continue;
      worth[i] = worth[j];
      before[i] = j;
    }
    worth[i] = {worth[i].first + 1, worth[i].second - std::abs(*event.stated) / kHour};
  }
  std::vector<size_t> chain;
  for (std::optional<size_t> i = std::ranges::max_element(worth) - worth.begin(); i;
       i = before[*i]) {
    chain.push_back(stated[*i]);
  }
  std::ranges::reverse(chain);
  return chain;
}

void DropStrayTimes(std::vector<Event>& events, const LiveCalls& calls, Findings& findings) {
  std::vector<size_t> stated;
  bool all_fit = true;
  for (size_t i = 0; i < events.size(); ++i) {
    if (!events[i].stated) continue;
    all_fit = all_fit && (stated.empty() || CanFollow(events[stated.back()], events[i]));
    stated.push_back(i);
  }
  if (all_fit) return;
  const std::vector<size_t> kept = LongestChain(events, stated);
  for (const size_t i : stated) {
    if (std::ranges::binary_search(kept, i)) continue;
    events[i].stated.reset();
    findings.Repair(UpdateReason::kTimeIgnored,
                    absl::StrCat("stop_sequence ", calls[i / 2].sequence,
                                 ": far from the times stated around it"),
                    {calls[i / 2].sequence});
  }
}

// A stated time that lies before an earlier stated time is moved up to it.
void RaiseStatedTimes(std::vector<Event>& events, const LiveCalls& calls, Findings& findings) {
  Time earliest = std::numeric_limits<Time>::min();
  for (size_t i = 0; i < events.size(); ++i) {
    Event& event = events[i];
    if (!event.stated) continue;
    if (event.stated_time() < earliest) {
      findings.Repair(UpdateReason::kTimesRunBackwards,
                      absl::StrCat("stop_sequence ", calls[i / 2].sequence, ": its ",
                                   i % 2 == 0 ? "arrival" : "departure", " was put ",
                                   FormatSeconds(earliest - event.stated_time()),
                                   " later, to the time stated before it"),
                      {calls[i / 2].sequence});
      event.stated = earliest - event.scheduled;
    }
    earliest = event.stated_time();
  }
}

// Goes along a run, and gives each event the delay that the last stated time leaves it with.
class DelayCarrier {
 public:
  explicit DelayCarrier(std::optional<int64_t> trip_delay) : carried_(trip_delay) {}

  void Pass(Event& arrival, Event& departure, bool no_data) {
    const bool layover = departure.scheduled - arrival.scheduled >= kShortestLayover;
    if (no_data) carried_.reset();
    Arrive(arrival, departure.stated, layover);
    Depart(departure, arrival.expected, /*waits=*/layover || !previous_);
    previous_ = departure;
  }

 private:
  void State(int64_t delay) {
    carried_ = delay;
    from_a_call_ = true;
  }

  // A lone departure tells of the arrival too, but not after a layover, which hides any lateness.
  void Arrive(Event& arrival, std::optional<int64_t> departure_delay, bool layover) {
    const int64_t left_late_by = previous_ ? previous_->expected - previous_->scheduled : 0;
    if (arrival.stated) State(*arrival.stated);
    int64_t delay = carried_.value_or(std::max<int64_t>(left_late_by, 0));
    if (!arrival.stated && departure_delay && !(layover && carried_)) {
      delay = std::max(delay, *departure_delay);
    }
    arrival.expected = arrival.scheduled + delay;
    arrival.predicted = carried_ || departure_delay;
  }

  void Depart(Event& departure, Time arrival, bool waits) {
    if (departure.stated) {
      State(*departure.stated);
    } else if (waits && from_a_call_ && carried_ && *carried_ < 0) {
      carried_ = 0;
    }
    departure.expected =
        carried_ ? departure.scheduled + *carried_ : std::max(departure.scheduled, arrival);
    departure.predicted = carried_.has_value();
  }

  std::optional<int64_t> carried_;
  bool from_a_call_ = false;  // And not from the update's delay for the whole trip.
  std::optional<Event> previous_;
};

// Stated times do not fall, so this moves none of them.
void TrimInferredTimes(std::vector<Event>& events) {
  Time latest = std::numeric_limits<Time>::max();
  for (Event& event : std::views::reverse(events)) {
    if (event.stated) latest = event.expected;
    event.expected = std::min(event.expected, latest);
  }
  Time earliest = std::numeric_limits<Time>::min();
  for (Event& event : events) earliest = event.expected = std::max(event.expected, earliest);
}

void InferTimes(const UpdatedCalls& run, std::optional<int64_t> trip_delay,
                std::vector<Event>& events) {
  DelayCarrier carrier(trip_delay);
  for (size_t position = 0; position < run.calls.size(); ++position) {
    const StopTimeUpdate* update = run.updates[position];
    carrier.Pass(events[2 * position], events[2 * position + 1],
                 update != nullptr && update->relationship == CallRelationship::kNoData);
  }
  TrimInferredTimes(events);
}

// A delay for the whole trip counts as stated at its start.
std::vector<bool> StatedEvents(const std::vector<Event>& events, bool has_trip_delay) {
  std::vector<bool> stated;
  stated.reserve(events.size());
  for (const Event& event : events) stated.push_back(event.stated.has_value());
  if (has_trip_delay) stated.front() = true;
  if (std::ranges::count(stated, true) == 0) stated.clear();
  return stated;
}

void SetBoardingRule(const StopTimeUpdate& update, const char* field, std::optional<int32_t> value,
                     BoardingRule& rule, Findings& findings) {
  if (!value) return;
  if (*value >= 0 && *value <= static_cast<int>(BoardingRule::kAskDriver)) {
    rule = static_cast<BoardingRule>(*value);
  } else {
    findings.Repair(UpdateReason::kPropertyIgnored,
                    absl::StrCat(NameOf(update), ": ", field, " ", *value, " is not from 0 to 3"),
                    Blame(update));
  }
}

void SetProperties(const FeedScope& scope, const StopTimeUpdate& update, LiveCall& call,
                   Findings& findings) {
  call.skipped = update.relationship == CallRelationship::kSkipped;
  SetBoardingRule(update, "pickup_type", update.pickup_type, call.pickup, findings);
  SetBoardingRule(update, "drop_off_type", update.drop_off_type, call.drop_off, findings);
  if (update.assigned_stop_id.empty()) return;
  if (const std::optional<StopIndex> platform = scope.FindPlatform(update.assigned_stop_id)) {
    call.stop = *platform;
  } else {
    findings.Repair(UpdateReason::kPropertyIgnored,
                    absl::StrCat(NameOf(update), ": assigned_stop_id ",
                                 Quote(update.assigned_stop_id), " is no platform of the schedule"),
                    Blame(update));
  }
}

}  // namespace

Prediction PredictCalls(const FeedScope& scope, UpdatedCalls run, std::optional<int32_t> trip_delay,
                        Findings& findings) {
  if (trip_delay && !IsCredible(*trip_delay, scope.bounds())) {
    IgnoreDelay(std::nullopt, *std::exchange(trip_delay, std::nullopt), scope.bounds(), findings);
  }
  std::vector<Event> events = ReadEvents(run, scope.bounds(), findings);
  DropStrayTimes(events, run.calls, findings);
  RaiseStatedTimes(events, run.calls, findings);
  InferTimes(run, trip_delay, events);

  CallHeadsigns headsigns;
  for (size_t position = 0; position < run.calls.size(); ++position) {
    LiveCall& call = run.calls[position];
    const Event& arrival = events[2 * position];
    const Event& departure = events[2 * position + 1];
    call.arrival = arrival.expected;
    call.departure = departure.expected;
    call.arrival_predicted = arrival.predicted || arrival.expected != arrival.scheduled;
    call.departure_predicted = departure.predicted || departure.expected != departure.scheduled;
    if (const StopTimeUpdate* update = run.updates[position]) {
      SetProperties(scope, *update, call, findings);
      if (!update->headsign.empty()) headsigns[call.sequence] = ValidText(update->headsign);
    }
  }
  return {.calls = std::move(run.calls),
          .stated = StatedEvents(events, trip_delay.has_value()),
          .call_headsigns = std::move(headsigns)};
}

}  // namespace hubline

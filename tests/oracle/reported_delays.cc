#include "tests/oracle/reported_delays.h"

#include <algorithm>
#include <optional>
#include <ranges>
#include <vector>

namespace hubline::oracle {
namespace {

// Events are numbered along the run: the arrival at a call, and then its departure.
size_t DepartureAt(size_t position) { return 2 * position + 1; }

Time ScheduledAt(const LiveCalls& calls, size_t event) {
  return event % 2 == 0 ? calls[event / 2].scheduled_arrival : calls[event / 2].scheduled_departure;
}

Time ExpectedAt(const LiveCalls& calls, size_t event) {
  return event % 2 == 0 ? calls[event / 2].arrival : calls[event / 2].departure;
}

std::vector<size_t> StatedBy(const Prediction* prediction) {
  std::vector<size_t> events;
  for (size_t event = 0; prediction != nullptr && event < prediction->stated.size(); ++event) {
    if (prediction->stated[event]) events.push_back(event);
  }
  return events;
}

Time TimeInMotion(const LiveCalls& calls, size_t first_event, size_t last_event) {
  Time sum = 0;
  for (size_t position = first_event / 2; position < last_event / 2; ++position) {
    sum += calls[position + 1].scheduled_arrival - calls[position].scheduled_departure;
  }
  return sum;
}

bool IsRefuted(const LiveCalls& calls, const Prediction* prediction, size_t position,
               const CallDelay& delay) {
  const size_t own = DepartureAt(position);
  const Time time = ScheduledAt(calls, own) + delay.seconds;
  return std::ranges::any_of(StatedBy(prediction), [&](size_t stated) {
    if (delay.reported_at >= prediction->as_of) return false;
    if (stated < own)
      return 2 * (time - ExpectedAt(calls, stated)) < TimeInMotion(calls, stated, own);
    return stated == own ||
           2 * (ExpectedAt(calls, stated) - time) < TimeInMotion(calls, own, stated);
  });
}

// The delay of the last report up to the event, unless a time of the feed has taken over since.
std::optional<Seconds> DelayAt(const LiveCalls& calls, const Prediction* prediction,
                               const std::map<size_t, CallDelay>& delays, size_t event) {
  for (const auto& [position, delay] : std::views::reverse(delays)) {
    if (DepartureAt(position) > event) continue;
    for (const size_t stated : StatedBy(prediction)) {
      if (stated <= DepartureAt(position) || stated > event) continue;
      const bool reachable =
          ExpectedAt(calls, stated) >= ScheduledAt(calls, stated) + delay.seconds;
      if (reachable || prediction->as_of > delay.reported_at) return std::nullopt;
    }
    return delay.seconds;
  }
  return std::nullopt;
}

}  // namespace

LiveCalls WithDelays(const LiveCalls& calls, const Prediction* prediction,
                     std::map<size_t, CallDelay> delays) {
  std::erase_if(delays, [&](const auto& entry) {
    return IsRefuted(calls, prediction, entry.first, entry.second);
  });
  LiveCalls result = calls;
  std::optional<Time> next;
  for (size_t event = 2 * calls.size(); event-- > 0;) {
    LiveCall& call = result[event / 2];
    Time& time = event % 2 == 0 ? call.arrival : call.departure;
    bool& predicted = event % 2 == 0 ? call.arrival_predicted : call.departure_predicted;
    if (const std::optional<Seconds> delay = DelayAt(calls, prediction, delays, event)) {
      time = ScheduledAt(calls, event) + *delay;
      predicted = true;
    }
    if (next && time > *next) {
      time = *next;
      predicted = true;
    }
    next = time;
  }
  return result;
}

}  // namespace hubline::oracle

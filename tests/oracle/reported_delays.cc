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

bool Clash(const LiveCalls& calls, size_t position, const CallDelay& delay, size_t stated) {
  const size_t own = DepartureAt(position);
  const Time time = ScheduledAt(calls, own) + delay.seconds;
  const Time allowed =
      stated < own ? time - ExpectedAt(calls, stated) : ExpectedAt(calls, stated) - time;
  return stated == own ||
         4 * allowed < 3 * TimeInMotion(calls, std::min(stated, own), std::max(stated, own));
}

// Drops the reports that lose to the feed, and gives the feed's times as the others leave them.
LiveCalls SettleClashes(const LiveCalls& calls, const Prediction* prediction,
                        std::map<size_t, CallDelay>& delays) {
  LiveCalls settled = calls;
  for (const auto& [position, delay] : std::map(delays)) {
    for (const size_t stated : StatedBy(prediction)) {
      if (!Clash(calls, position, delay, stated)) continue;
      if (delay.reported_at < prediction->as_of) {
        delays.erase(position);
      } else if (stated < DepartureAt(position)) {
        for (size_t event = 0; event < DepartureAt(position); ++event) {
          Time& time = event % 2 == 0 ? settled[event / 2].arrival : settled[event / 2].departure;
          time = std::min(time, ScheduledAt(calls, event) + std::max(delay.seconds, 0));
        }
      }
    }
  }
  return settled;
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

LiveCalls WithDelays(const LiveCalls& given, const Prediction* prediction,
                     std::map<size_t, CallDelay> delays) {
  const LiveCalls calls = SettleClashes(given, prediction, delays);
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

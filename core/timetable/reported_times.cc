#include "core/timetable/reported_times.h"

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

namespace hubline {
namespace {

// A run's arrivals and departures in order, so that call i has events 2i and 2i + 1.
struct RunEvent {
  Time scheduled = 0;
  Time running = 0;  // The scheduled time in motion since the first call.
  Time* expected = nullptr;
  bool* predicted = nullptr;
  bool stated = false;  // By the feed.
  std::optional<CallDelay> report;
};

std::vector<RunEvent> EventsOf(LiveCalls& calls, const Prediction* prediction) {
  std::vector<RunEvent> events;
  events.reserve(2 * calls.size());
  Time running = 0;
  for (LiveCall& call : calls) {
    if (!events.empty()) running += call.scheduled_arrival - events.back().scheduled;
    events.push_back({call.scheduled_arrival, running, &call.arrival, &call.arrival_predicted});
    events.push_back(
        {call.scheduled_departure, running, &call.departure, &call.departure_predicted});
  }
  for (size_t i = 0; prediction != nullptr && i < prediction->stated.size(); ++i) {
    events[i].stated = prediction->stated[i];
  }
  return events;
}

// Whether the run can leave at `time` from event `at`, and keep the feed's times at the events
// before `end`. A vehicle can make up a quarter of its running time.
bool FitsStatedTimes(const std::vector<RunEvent>& events, size_t at, Time time, size_t end) {
  for (size_t i = 0; i < end; ++i) {
    if (!events[i].stated) continue;
    const Time between = i < at ? time - *events[i].expected : *events[i].expected - time;
    if (i == at || 4 * between < 3 * std::abs(events[i].running - events[at].running)) return false;
  }
  return true;
}

// A report's delay holds up to the next time that the feed states, unless that time is older than
// the report and sooner than the run can now be there.
void CarryReportedDelays(std::vector<RunEvent>& events, const Prediction* prediction) {
  std::optional<CallDelay> carried;
  for (RunEvent& event : events) {
    if (event.report) carried = event.report;
    if (!carried) continue;
    const Time time = event.scheduled + carried->seconds;
    if (event.stated && !event.report &&
        (IsOlder(*carried, *prediction) || *event.expected >= time)) {
      carried.reset();
      continue;
    }
    *event.expected = time;
    *event.predicted = true;
  }
}

void PullBackLaterEvents(std::vector<RunEvent>& events) {
  for (size_t i = events.size() - 1; i > 0; --i) {
    if (*events[i - 1].expected <= *events[i].expected) continue;
    *events[i - 1].expected = *events[i].expected;
    *events[i - 1].predicted = true;
  }
}

}  // namespace

void ApplyReportedDelays(const RunDelays& delays, const Prediction* prediction, LiveCalls& calls) {
  std::vector<RunEvent> events = EventsOf(calls, prediction);
  std::vector<size_t> refuting;  // Newer reports that the feed's times before them cannot lead to.
  for (const CallDelay& delay : delays) {
    const size_t at = 2 * static_cast<size_t>(delay.position) + 1;
    const Time time = events[at].scheduled + delay.seconds;
    if (prediction != nullptr && IsOlder(delay, *prediction)) {
      if (!FitsStatedTimes(events, at, time, events.size())) continue;
    } else if (!FitsStatedTimes(events, at, time, at)) {
      refuting.push_back(at);
    }
    events[at].report = delay;
  }
  for (const size_t at : refuting) {
    for (RunEvent& event : std::span(events).first(at)) {
      *event.expected =
          std::min(*event.expected, event.scheduled + std::max(events[at].report->seconds, 0));
    }
  }
  CarryReportedDelays(events, prediction);
  PullBackLaterEvents(events);
}

}  // namespace hubline

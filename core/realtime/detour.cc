#include "core/realtime/detour.h"

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

#include "core/realtime/stated.h"

namespace hubline {
namespace {

// What the modifications do to one call of a trip.
struct CallChange {
  bool removed = false;
  int64_t delay = 0;  // Added to that of the calls before it.
};

std::optional<size_t> SelectCall(const FeedScope& scope, const Trip& trip,
                                 const StopSelector& selector, size_t from) {
  const std::optional<StopIndex> stop = scope.FindStop(selector.stop_id);
  std::optional<size_t> by_stop;
  for (size_t position = from; position < trip.calls.size(); ++position) {
    const Call& call = trip.calls[position];
    const bool is_there = call.stop == stop;
    if (call.sequence == selector.stop_sequence && (is_there || selector.stop_id.empty())) {
      return position;
    }
    if (is_there && !by_stop) by_stop = position;
  }
  return by_stop;
}

// Nothing if none of the modifications fits the trip.
std::optional<std::vector<CallChange>> ChangesTo(const FeedScope& scope, const Trip& trip,
                                                 const std::vector<Modification>& modifications,
                                                 Findings& findings) {
  std::optional<std::vector<CallChange>> changes;
  for (const Modification& each : modifications) {
    const std::optional<size_t> first = SelectCall(scope, trip, each.first, 0);
    const std::optional<size_t> last =
        first && each.last ? SelectCall(scope, trip, *each.last, *first) : first;
    if (!last) {
      findings.Repair(UpdateReason::kCallIgnored,
                      absl::StrCat("trip ", Quote(trip.id), " lacks a stop that is selected"));
      continue;
    }
    if (!changes) changes.emplace(trip.calls.size());
    const size_t end = each.last ? *last + 1 : *first;
    for (size_t position = *first; position < end; ++position) {
      const std::string_view id =
          scope.BareId(scope.schedule().feed().stops[trip.calls[position].stop].id);
      (*changes)[position].removed = std::ranges::count(each.replacement_stop_ids, id) == 0;
    }
    if (end < changes->size()) (*changes)[end].delay += each.delay;
  }
  return changes;
}

MatchedUpdate Divert(const FeedScope& scope, const Run& run, const std::vector<CallChange>& changes,
                     Time as_of) {
  Prediction prediction{.calls = ScheduledCalls(scope.schedule(), run), .as_of = as_of};
  int64_t delay = 0;
  Time earliest = prediction.calls.front().arrival;
  for (size_t position = 0; position < changes.size(); ++position) {
    LiveCall& call = prediction.calls[position];
    const CallChange& change = changes[position];
    if (change.delay != 0 && IsCredible(delay + change.delay, scope.bounds())) {
      delay += change.delay;
      prediction.stated.resize(2 * changes.size());
      prediction.stated[2 * position] = true;
    }
    call.skipped = change.removed;
    call.arrival = std::max(call.arrival + delay, earliest);
    earliest = call.departure = std::max(call.departure + delay, call.arrival);
    call.arrival_predicted = call.departure_predicted = !prediction.stated.empty();
  }
  const LiveCall& last = prediction.calls.back();
  const Time end = std::max(last.arrival, last.scheduled_arrival);
  return {.run = run,
          .prediction = std::make_shared<Prediction>(std::move(prediction)),
          .end = end,
          .calls = std::ssize(changes)};
}

std::set<StartIndex> SelectStarts(const Schedule& schedule, TripIndex trip,
                                  const std::vector<std::string>& start_times) {
  const std::span<const StartIndex> all = schedule.StartsOf(trip);
  if (all.size() <= 1 || start_times.empty()) return {all.begin(), all.end()};
  std::set<StartIndex> starts;
  for (const std::string& text : start_times) {
    if (const auto time = ParseTimeOfDay(text)) starts.insert(schedule.NearestStart(trip, *time));
  }
  return starts;
}

// By trip. Nothing if they pass a limit, which shows before any memory is spent on their calls.
std::optional<std::map<TripIndex, std::vector<Run>>> SelectRuns(const FeedScope& scope,
                                                                const TripModifications& detour,
                                                                const std::set<Date>& dates,
                                                                SourceLimits room) {
  const Schedule& schedule = scope.schedule();
  std::map<TripIndex, std::vector<Run>> runs;
  for (const std::string& id : detour.trip_ids) {
    const std::optional<TripIndex> trip = scope.FindTrip(id);
    if (!trip || runs.contains(*trip)) continue;
    std::vector<Run>& of_trip = runs[*trip];
    for (const StartIndex start : SelectStarts(schedule, *trip, detour.start_times)) {
      for (const Date date : dates) {
        if (schedule.Operates({start, date})) of_trip.push_back({start, date});
      }
    }
    room.updates -= std::ssize(of_trip);
    room.calls -= std::ssize(of_trip) * std::ssize(schedule.feed().trips[*trip].calls);
    if (room.updates < 0 || room.calls < 0) return std::nullopt;
  }
  return runs;
}

void ListDates(Detour& detour) {
  std::set<Date> dates;
  for (const MatchedUpdate& run : detour.runs) dates.insert(DateOf(run.run));
  detour.modifications.service_dates.clear();
  for (const Date date : dates) detour.modifications.service_dates.push_back(FormatDate(date));
}

}  // namespace

std::set<Date> NearDates(const std::vector<std::string>& texts, Date today) {
  std::set<Date> dates;
  for (const std::string& text : texts) {
    const std::optional<Date> date = ParseDate(text);
    if (date && IsNear(*date, today)) dates.insert(*date);
  }
  return dates;
}

std::optional<Detour> MatchDetour(const FeedScope& scope, TripModifications modifications,
                                  const Receipt& receipt, const SourceLimits& room,
                                  Findings& findings) {
  if (modifications.modifications.size() > kMostModifications) {
    return findings.Refuse(UpdateReason::kOverLimit,
                           absl::StrCat("it has over ", kMostModifications, " modifications"));
  }
  const Schedule& schedule = scope.schedule();
  const std::set<Date> dates =
      NearDates(modifications.service_dates, LocalDate(receipt.received_at, schedule.zone()));
  if (dates.empty()) {
    return findings.Refuse(UpdateReason::kDateOutOfRange, "none of its service_dates is near");
  }
  const auto runs = SelectRuns(scope, modifications, dates, room);
  if (!runs) {
    return findings.Refuse(UpdateReason::kOverLimit, "the source's detours have too many runs");
  }
  if (runs->empty()) {
    return findings.Refuse(UpdateReason::kUnknownTrip, "the schedule has none of its trips");
  }

  Detour detour{std::move(modifications), receipt};
  for (const auto& [trip, of_trip] : *runs) {
    const auto changes =
        ChangesTo(scope, schedule.feed().trips[trip], detour.modifications.modifications, findings);
    if (!changes) continue;
    for (const Run& run : of_trip) {
      detour.runs.push_back(
          Divert(scope, run, *changes, std::min(receipt.sent_at, receipt.received_at)));
    }
  }
  if (detour.runs.empty()) {
    return findings.Refuse(UpdateReason::kNoSuchRun, "no run on its dates has the stops selected");
  }
  ListDates(detour);
  return detour;
}

void DropDatesEndedBefore(Time time, Detour& detour) {
  std::set<Date> going_on;
  for (const MatchedUpdate& run : detour.runs) {
    if (run.end >= time) going_on.insert(DateOf(run.run));
  }
  std::erase_if(detour.runs,
                [&](const MatchedUpdate& run) { return !going_on.contains(DateOf(run.run)); });
  ListDates(detour);
}

}  // namespace hubline

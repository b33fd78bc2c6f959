#include "core/realtime/match_update.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "core/feed/feed_limits.h"
#include "core/realtime/find_run.h"
#include "core/realtime/limits.h"
#include "core/realtime/predict_calls.h"
#include "core/realtime/stated.h"

namespace hubline {
namespace {

size_t LongestText(const TripUpdate& update) {
  const TripDescriptor& trip = update.trip;
  const TripProperties& properties = update.properties;
  size_t longest = std::max({trip.trip_id.size(), trip.start_date.size(), trip.start_time.size(),
                             trip.route_id.size(), properties.trip_id.size(),
                             properties.start_date.size(), properties.start_time.size(),
                             properties.headsign.size(), properties.short_name.size()});
  for (const StopTimeUpdate& call : update.calls) {
    longest = std::max(
        {longest, call.stop_id.size(), call.assigned_stop_id.size(), call.headsign.size()});
  }
  return longest;
}

bool CheckSize(const TripUpdate& update, Findings& findings) {
  if (std::ssize(update.calls) > kMostCallsPerTrip) {
    findings.Refuse(UpdateReason::kOverLimit,
                    absl::StrCat("it has over ", kMostCallsPerTrip, " stop time updates"));
    return false;
  }
  if (LongestText(update) > kLongestRealtimeText) {
    findings.Refuse(UpdateReason::kOverLimit,
                    absl::StrCat("an id or a name has over ", kLongestRealtimeText, " bytes"));
    return false;
  }
  return true;
}

bool CheckCallRelationships(const TripUpdate& update, Findings& findings) {
  for (const StopTimeUpdate& call : update.calls) {
    if (call.relationship >= CallRelationship::kScheduled &&
        call.relationship <= CallRelationship::kUnscheduled) {
      continue;
    }
    findings.Refuse(UpdateReason::kUnknownRelationship,
                    absl::StrCat(NameOf(call), ": schedule_relationship ",
                                 static_cast<int>(call.relationship), " is unknown"));
    return false;
  }
  return true;
}

bool CheckWithin(const LiveCalls& calls, Interval allowed, const Schedule& schedule,
                 Findings& findings) {
  const Interval span{calls.front().arrival, calls.back().departure};
  if (allowed.Contains(span)) return true;
  const absl::TimeZone zone = schedule.zone();
  findings.Refuse(
      UpdateReason::kImplausibleTime,
      absl::StrCat(FormatTime(span.first < allowed.first ? span.first : span.last, zone),
                   ": the run's times must be from ", FormatTime(allowed.first, zone), " to ",
                   FormatTime(allowed.last, zone)));
  return false;
}

bool IsAboutAddedRun(const FeedScope& scope, const TripUpdate& update) {
  const std::string& id = update.trip.trip_id;
  return !id.empty() && update.properties.trip_id == id && !scope.FindTrip(id);
}

std::optional<Provision> WheelchairOf(const TripUpdate& update) {
  switch (update.wheelchair) {
    case WheelchairAccess::kUnknown:
      return Provision::kUnknown;
    case WheelchairAccess::kYes:
      return Provision::kYes;
    case WheelchairAccess::kNo:
      return Provision::kNo;
    case WheelchairAccess::kNoValue:
      break;
  }
  return std::nullopt;
}

// A copy may have scheduled times of its own. The calls after one keep their distance from it.
void Reschedule(UpdatedCalls& run, const DelayBounds& bounds) {
  Time shift = 0;
  Time earliest = std::numeric_limits<Time>::min();
  for (size_t position = 0; position < run.calls.size(); ++position) {
    const StopTimeUpdate* update = run.updates[position];
    const auto move = [&](Time& scheduled, StopTimeEvent StopTimeUpdate::* event) {
      const int64_t stated = update == nullptr ? 0 : (update->*event).scheduled_time;
      if (IsPlausible(stated) && IsCredible(stated - scheduled, bounds)) shift = stated - scheduled;
      earliest = scheduled = std::max(scheduled + shift, earliest);
    };
    move(run.calls[position].scheduled_arrival, &StopTimeUpdate::arrival);
    move(run.calls[position].scheduled_departure, &StopTimeUpdate::departure);
  }
}

// Matches one update.
class UpdateMatcher {
 public:
  UpdateMatcher(const FeedScope& scope, const TripUpdate& update, const Receipt& receipt,
                Findings& findings)
      : scope_(scope),
        schedule_(scope.schedule()),
        update_(update),
        receipt_(receipt),
        findings_(findings) {}

  std::optional<MatchedUpdate> MatchScheduled() {
    const std::optional<NamedRun> named = FindRun(scope_, update_, receipt_.sent_at, findings_);
    if (!named) return std::nullopt;
    const Run& run = named->run;
    const Trip& trip = schedule_.TripOf(run.start);
    const Seconds start_time = schedule_.StartTime(run.start) + named->start_offset;
    const LiveCalls scheduled = CallsLeavingAt(trip, schedule_.DayStart(run) + start_time);
    std::optional<Prediction> prediction = PredictScheduled(run.date, scheduled);
    if (!prediction) return std::nullopt;

    MatchedUpdate matched = Conclude(run, *std::move(prediction));
    matched.end = std::max(matched.end, scheduled.back().arrival);
    if (named->start_offset == 0) return matched;
    AddedRun vehicle = LikeTrip(schedule_.starts()[run.start].trip);
    vehicle.trip = vehicle.model;
    matched.run = AddedRunName{run.date, trip.id, start_time};
    matched.added = AddedRunOf(std::move(vehicle), *matched.prediction);
    matched.slot = run;
    return matched;
  }

  std::optional<MatchedUpdate> MatchClosure() {
    const std::optional<Date> date = ReadStartDate(update_.trip.start_date, findings_);
    if (!date) return std::nullopt;
    Prediction closure{Cancels(update_) ? RunStatus::kCancelled : RunStatus::kRunning};
    for (const StopTimeUpdate& call : update_.calls) {
      const std::optional<StopIndex> stop = scope_.FindPlatform(call.stop_id);
      if (!stop || call.relationship != CallRelationship::kSkipped || Cancels(update_)) continue;
      closure.calls.push_back({.stop = *stop, .skipped = true});
    }
    if (!Cancels(update_) && closure.calls.empty()) {
      return findings_.Refuse(UpdateReason::kUnknownTrip,
                              "only the source that added it can time it");
    }
    MatchedUpdate matched = Conclude(
        AddedRunName{*date, scope_.FullId(ValidText(update_.trip.trip_id))}, std::move(closure));
    matched.end = ServiceDayStart(*date + 2, schedule_.zone());
    return matched;
  }

  std::optional<MatchedUpdate> MatchNew() {
    const TripDescriptor& descriptor = update_.trip;
    if (descriptor.trip_id.empty()) {
      return findings_.Refuse(UpdateReason::kMalformed, "a new run needs a trip_id");
    }
    // Older feeds add a further run of a scheduled trip under that trip's id.
    const std::optional<TripIndex> model = scope_.FindTrip(descriptor.trip_id);
    const std::optional<RouteIndex> route = model && descriptor.route_id.empty()
                                                ? schedule_.feed().trips[*model].route
                                                : FindRoute(scope_, descriptor, findings_);
    if (!route) return std::nullopt;
    std::optional<Date> date;
    if (!descriptor.start_date.empty()) {
      date = ReadStartDate(descriptor.start_date, findings_);
      if (!date) return std::nullopt;
    }
    std::optional<Prediction> prediction = PredictListed(
        date ? TimesOfDate(*date, *route) : Interval{kFirstPlausibleTime, kLastPlausibleTime});
    if (!prediction) return std::nullopt;
    if (!date) {
      date = LocalDate(prediction->calls.front().scheduled_departure, schedule_.ZoneOf(*route));
    }
    AddedRun run = model ? LikeTrip(*model) : AddedRun();
    run.route = *route;
    if (descriptor.direction_id.value_or(2) < 2) run.direction = *descriptor.direction_id;
    return Add({*date, scope_.FullId(ValidText(descriptor.trip_id)),
                ParseTimeOfDay(descriptor.start_time)},
               std::move(run), *std::move(prediction));
  }

  std::optional<MatchedUpdate> MatchCopy() {
    const TripProperties& copy = update_.properties;
    if (copy.trip_id.empty() || copy.start_date.empty() || copy.start_time.empty()) {
      return findings_.Refuse(UpdateReason::kMalformed,
                              "DUPLICATED needs a trip_id, start_date and start_time in "
                              "trip_properties");
    }
    const std::optional<TripIndex> original = scope_.FindTrip(update_.trip.trip_id);
    if (!original) {
      return findings_.Refuse(UpdateReason::kUnknownTrip, "the schedule has no such trip");
    }
    const std::optional<Date> date = ReadStartDate(copy.start_date, findings_);
    const std::optional<Seconds> start_time = ReadStartTime(copy.start_time, findings_);
    if (!date || !start_time) return std::nullopt;

    const Trip& trip = schedule_.feed().trips[*original];
    const Time departure = ServiceDayStart(*date, schedule_.ZoneOf(trip.route)) + *start_time;
    std::optional<UpdatedCalls> run = Place(CallsLeavingAt(trip, departure));
    if (!run) return std::nullopt;
    Reschedule(*run, scope_.bounds());
    return Add({*date, scope_.FullId(ValidText(copy.trip_id)), start_time}, LikeTrip(*original),
               PredictCalls(scope_, *std::move(run), update_.delay, findings_));
  }

 private:
  AddedRun LikeTrip(TripIndex model) const {
    const Trip& trip = schedule_.feed().trips[model];
    return {.route = trip.route,
            .headsign = trip.headsign,
            .short_name = trip.short_name,
            .wheelchair = trip.wheelchair,
            .bikes = trip.bikes,
            .direction = trip.direction,
            .model = model};
  }

  Interval TimesOfDate(Date date, RouteIndex route) const {
    const Time day_start = ServiceDayStart(date, schedule_.ZoneOf(route));
    return {std::max(day_start - kDay, kFirstPlausibleTime), day_start + kLatestTimeOfDay};
  }

  std::optional<UpdatedCalls> Place(LiveCalls scheduled) {
    if (!CheckCallRelationships(update_, findings_)) return std::nullopt;
    UpdatedCalls run = PlaceCalls(scope_, std::move(scheduled), update_, findings_);
    const bool none_placed = std::ranges::count(run.updates, nullptr) == std::ssize(run.updates);
    if (none_placed && !update_.calls.empty() && !update_.delay && !WheelchairOf(update_)) {
      return findings_.Refuse(UpdateReason::kNoUsableCalls,
                              findings_.details().at(UpdateReason::kCallIgnored));
    }
    return run;
  }

  std::optional<Prediction> PredictListed(Interval allowed) {
    if (!CheckCallRelationships(update_, findings_)) return std::nullopt;
    std::optional<UpdatedCalls> run = ListCalls(scope_, update_.calls, allowed, findings_);
    if (!run) return std::nullopt;
    Prediction prediction = PredictCalls(scope_, *std::move(run), update_.delay, findings_);
    prediction.replaces_calls = true;
    return prediction;
  }

  std::optional<Prediction> PredictOwnCalls(const LiveCalls& scheduled) {
    std::optional<UpdatedCalls> run = Place(scheduled);
    if (!run) return std::nullopt;
    Prediction prediction = PredictCalls(scope_, *std::move(run), update_.delay, findings_);
    for (size_t i = 0; i < scheduled.size(); ++i) {
      if (prediction.calls[i].stop != scheduled[i].stop) prediction.moved.push_back(i);
    }
    if (WheelchairOf(update_) || prediction.calls != scheduled) return prediction;
    if (findings_.Has(UpdateReason::kTimeIgnored)) return RefuseForItsTimes(findings_);
    if (update_.calls.empty()) {
      findings_.Repair(UpdateReason::kNothingStated,
                       "it has no delay and no stop time update, so the run keeps its schedule");
    }
    return prediction;
  }

  std::optional<Prediction> PredictScheduled(Date date, const LiveCalls& scheduled) {
    const TripRelationship relationship = update_.trip.relationship;
    if (relationship == TripRelationship::kCanceled) return Prediction{RunStatus::kCancelled};
    if (relationship == TripRelationship::kDeleted) return Prediction{RunStatus::kDeleted};

    const DelayBounds& bounds = scope_.bounds();
    const Time day_start = ServiceDayStart(date, schedule_.zone());
    const Interval allowed{
        std::max(scheduled.front().arrival - bounds.max_early, day_start - kLongestRunSpread),
        std::min(scheduled.back().departure + bounds.max_late, day_start + kLongestRunSpread)};
    std::optional<Prediction> prediction = relationship == TripRelationship::kReplacement
                                               ? PredictListed(allowed)
                                               : PredictOwnCalls(scheduled);
    if (!prediction || !CheckWithin(prediction->calls, allowed, schedule_, findings_)) {
      return std::nullopt;
    }
    return prediction;
  }

  std::optional<MatchedUpdate> Add(AddedRunName name, AddedRun run, Prediction prediction) {
    if (!CheckWithin(prediction.calls, TimesOfDate(name.date, run.route), schedule_, findings_)) {
      return std::nullopt;
    }
    // An id of its own names the run, whether or not the next update repeats the start time.
    if (!schedule_.FindTrip(name.trip_id)) name.start_time.reset();
    const std::string& short_name = update_.properties.short_name;
    if (!short_name.empty()) run.short_name = ValidText(short_name);
    MatchedUpdate matched = Conclude(std::move(name), std::move(prediction));
    matched.end = std::max(matched.end, matched.prediction->calls.back().scheduled_arrival);
    matched.added = AddedRunOf(std::move(run), *matched.prediction);
    return matched;
  }

  MatchedUpdate Conclude(RunKey run, Prediction prediction) const {
    if (prediction.status == RunStatus::kRunning) {
      prediction.headsign = ValidText(update_.properties.headsign);
      prediction.wheelchair = WheelchairOf(update_);
    }
    // A source whose clock is ahead must not outrank the reports that come after its message.
    prediction.as_of = std::min(static_cast<Time>(update_.timestamp), receipt_.received_at);
    const Time end = prediction.calls.empty() ? 0 : prediction.calls.back().arrival;
    const auto calls = std::max(std::ssize(prediction.calls), std::ssize(update_.calls));
    return {.run = std::move(run),
            .prediction = std::make_shared<Prediction>(std::move(prediction)),
            .end = end,
            .calls = calls};
  }

  const FeedScope& scope_;
  const Schedule& schedule_;
  const TripUpdate& update_;
  const Receipt& receipt_;
  Findings& findings_;
};

}  // namespace

Date DateOf(const RunKey& run) {
  return std::visit([](const auto& name) { return name.date; }, run);
}

std::shared_ptr<const AddedRun> AddedRunOf(AddedRun run, const Prediction& prediction) {
  if (prediction.status != RunStatus::kRunning) return nullptr;
  run.calls = prediction.calls;
  run.call_headsigns = prediction.call_headsigns;
  if (prediction.replaces_calls) run.model.reset();
  if (!prediction.headsign.empty()) run.headsign = prediction.headsign;
  run.wheelchair = prediction.wheelchair.value_or(run.wheelchair);
  return std::make_shared<AddedRun>(std::move(run));
}

std::optional<MatchedUpdate> MatchUpdate(const FeedScope& scope, const TripUpdate& update,
                                         const Receipt& receipt, Findings& findings) {
  if (!CheckSize(update, findings)) return std::nullopt;
  UpdateMatcher matcher(scope, update, receipt, findings);
  switch (update.trip.relationship) {
    case TripRelationship::kScheduled:
    case TripRelationship::kUnscheduled:
    case TripRelationship::kCanceled:
    case TripRelationship::kDeleted:
    case TripRelationship::kReplacement:
      return IsAboutAddedRun(scope, update) ? matcher.MatchClosure() : matcher.MatchScheduled();
    case TripRelationship::kAdded:
    case TripRelationship::kNew:
      return matcher.MatchNew();
    case TripRelationship::kDuplicated:
      return matcher.MatchCopy();
  }
  return findings.Refuse(UpdateReason::kUnknownRelationship,
                         absl::StrCat("schedule_relationship ",
                                      static_cast<int>(update.trip.relationship), " is unknown"));
}

}  // namespace hubline

#include "core/notices/alert_target.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/realtime/find_run.h"
#include "core/realtime/stated.h"
#include "core/text/decode_text.h"

namespace hubline {
namespace {

constexpr int kDaysLookedAhead = 366;  // For the runs that a selector with no date stands for.

Date FirstDateOf(const Schedule& schedule, AlertTimes times) {
  return LocalDate(std::max(times.sent_at, times.start), schedule.zone());
}

// Of the coming week the last, which a later edition of the schedule is most likely to have too.
std::optional<Run> SomeRunOf(const Schedule& schedule, StartIndex start, Date from) {
  constexpr int kWeek = 7;
  std::optional<Run> found;
  for (int day = 0; day < (found ? kWeek : kDaysLookedAhead); ++day) {
    if (const Run run{start, from + day}; schedule.Operates(run)) found = run;
  }
  return found;
}

bool RunOnTheSameDay(const Schedule& schedule, const std::vector<Fit>& fits, Date from) {
  for (int day = 0; fits.size() > 1 && day < kDaysLookedAhead; ++day) {
    const auto operates = [&](const Fit& fit) {
      return schedule.Operates({fit.start, from + day - fit.days});
    };
    if (std::ranges::count_if(fits, operates) > 1) return true;
  }
  return false;
}

bool StartsAsMarked(const Schedule& schedule, const RunMark& mark) {
  const std::optional<TripIndex> trip = schedule.FindTrip(mark.trip_id);
  return trip && !schedule.StartsOf(*trip).empty() &&
         schedule.StartTime(schedule.NearestStart(*trip, mark.first.departure)) ==
             mark.first.departure;
}

// False if the marked run is gone.
bool FollowMark(const FeedScope& scope, EntitySelector& selector) {
  if (!selector.mark) return true;
  const Schedule& schedule = scope.schedule();
  TripDescriptor& trip = selector.trip;
  const std::optional<Run> run = FollowRun(schedule, *selector.mark);
  // With no date it is about the trip, which may outlast the run that was marked.
  if (!run) return trip.start_date.empty() && StartsAsMarked(schedule, *selector.mark);
  RunMark mark = MarkRun(schedule, *run);
  if (mark.trip_id == selector.mark->trip_id && mark.route_id == selector.mark->route_id &&
      mark.first.departure == selector.mark->first.departure) {
    return true;
  }
  trip = {.trip_id = std::string(scope.BareId(mark.trip_id)),
          .start_date = trip.start_date.empty() ? "" : FormatDate(run->date),
          .start_time = trip.start_time.empty() ? "" : FormatTimeOfDay(mark.first.departure)};
  selector.route_id.clear();
  selector.mark = std::move(mark);
  return true;
}

// Matches one selector. Each step leaves the first reason that it meets.
class TargetMatcher {
 public:
  TargetMatcher(const FeedScope& scope, const LiveSources& sources, AlertTimes times)
      : scope_(scope), feed_(scope.schedule().feed()), sources_(sources), times_(times) {}

  std::vector<AlertTarget> Match(const EntitySelector& selector) && {
    const TripDescriptor& trip = selector.trip;
    MatchAgency(selector.agency_id);
    MatchRoute(selector.route_id.empty() ? trip.route_id : selector.route_id);
    MatchStop(selector.stop_id);
    target_.runs.route_type = selector.route_type;
    if (const auto direction = selector.direction_id ? selector.direction_id : trip.direction_id) {
      target_.runs.direction = static_cast<int>(*direction);
    }
    if (ReadDateAndTime(trip) && (!trip.trip_id.empty() || !trip.start_time.empty())) {
      MatchTrip(trip);
    }
    const bool names_nothing = selector.agency_id.empty() && !selector.route_type &&
                               target_.stop_id.empty() && target_.runs.route_id.empty() &&
                               target_.runs.trip_id.empty();
    if (names_nothing) Fail("no_selector");
    if (target_.reason.empty() && !FitsAnyRoute()) Fail("no_such_route");
    std::vector<AlertTarget> targets(std::max<size_t>(fits_.size(), 1), target_);
    for (size_t i = 0; i < fits_.size(); ++i) NarrowTo(fits_[i], targets[i].runs);
    return targets;
  }

 private:
  void Fail(std::string_view reason) {
    if (target_.reason.empty()) target_.reason = reason;
  }

  std::string FullId(const std::string& id) const { return scope_.FullId(ValidText(id)); }

  void MatchAgency(const std::string& id) {
    if (id.empty()) return;
    const auto has = [&](const std::string& full_id) {
      return std::ranges::count(feed_.agencies, full_id, &Agency::id) > 0;
    };
    // A schedule with one agency need not give its id.
    if (!has(FullId(id)) && has(FullId(""))) return;
    target_.runs.agency_id = FullId(id);
    if (!has(target_.runs.agency_id)) Fail("unknown_agency");
  }

  void MatchRoute(const std::string& id) {
    if (id.empty()) return;
    target_.runs.route_id = FullId(id);
    if (!scope_.FindRoute(id)) Fail(NameOf(UpdateReason::kUnknownRoute));
  }

  void MatchStop(const std::string& id) {
    if (id.empty()) return;
    target_.stop_id = FullId(id);
    const std::optional<StopIndex> index = scope_.FindStop(id);
    if (!index) return Fail("unknown_stop");
    const Stop& stop = feed_.stops[*index];
    const bool is_part = stop.kind == StopKind::kOther && stop.parent;
    target_.place_id = is_part ? feed_.stops[*stop.parent].id : stop.id;
  }

  bool ReadDateAndTime(const TripDescriptor& trip) {
    RunFilter& runs = target_.runs;
    if (!trip.trip_id.empty()) runs.trip_id = FullId(trip.trip_id);
    runs.date = ParseDate(trip.start_date);
    const std::optional<Seconds> start = ParseTimeOfDay(trip.start_time);
    if (start) runs.first_start = runs.last_start = *start;
    if ((runs.date || trip.start_date.empty()) && (start || trip.start_time.empty())) return true;
    Fail(NameOf(UpdateReason::kMalformed));
    return false;
  }

  void MatchTrip(TripDescriptor trip) {
    const RunFilter& runs = target_.runs;
    const std::optional<TripIndex> known = scope_.FindTrip(trip.trip_id);
    if (known) TakeRouteOf(feed_.trips[*known]);
    if (!known && !sources_.AddedRunsOf(runs.trip_id).empty()) return;
    if (known && trip.start_time.empty() && !(runs.date && IsPlain(*known))) return;

    const bool is_unknown = !known && !trip.trip_id.empty();
    if (is_unknown && AddsRun({.trip = trip})) return Fail(NameOf(UpdateReason::kUnknownTrip));
    trip.route_id = scope_.BareId(runs.route_id);
    if (runs.direction) trip.direction_id = *runs.direction;
    Findings findings;
    runs.date ? MatchRun(trip, findings) : MatchStarts(trip, findings);
    if (!fits_.empty()) return;
    Fail(NameOf(is_unknown ? UpdateReason::kUnknownTrip : findings.details().begin()->first));
  }

  bool IsPlain(TripIndex trip) const { return feed_.trips[trip].frequencies.empty(); }

  void TakeRouteOf(const Trip& trip) {
    std::string& route_id = target_.runs.route_id;
    const std::string& own = feed_.routes[trip.route].id;
    if (route_id.empty()) route_id = own;
    if (route_id != own) Fail(NameOf(UpdateReason::kContradictoryRun));
  }

  void MatchRun(const TripDescriptor& trip, Findings& findings) {
    const std::optional<NamedRun> named = FindRun(scope_, {.trip = trip}, times_.start, findings);
    if (!named) return;
    target_.runs.date = named->run.date;
    fits_ = {{.start = named->run.start, .offset = named->start_offset}};
  }

  // Weekdays and weekends have their own trips for one start time, and it means them all.
  void MatchStarts(const TripDescriptor& trip, Findings& findings) {
    const Schedule& schedule = scope_.schedule();
    fits_ = FindStarts(scope_, trip, findings).value_or(std::vector<Fit>());
    if (!scope_.FindTrip(trip.trip_id) &&
        RunOnTheSameDay(schedule, fits_, FirstDateOf(schedule, times_))) {
      findings.Refuse(UpdateReason::kAmbiguousRun, "");
      fits_.clear();
    }
  }

  void NarrowTo(const Fit& fit, RunFilter& runs) const {
    runs.trip_id = scope_.schedule().TripOf(fit.start).id;
    // A vehicle off a headway's grid has the nearest run's start time until a trip update tracks
    // it.
    const Seconds start = scope_.schedule().StartTime(fit.start);
    runs.first_start = start + std::min(fit.offset, 0);
    runs.last_start = start + std::max(fit.offset, 0);
  }

  bool FitsAnyRoute() const {
    const RunFilter& runs = target_.runs;
    if (const std::optional<RouteIndex> route = scope_.schedule().FindRoute(runs.route_id)) {
      return runs.FitsRoute(feed_, *route);
    }
    const std::string prefix = FullId("");
    return !runs.route_type || std::ranges::any_of(feed_.routes.indices(), [&](RouteIndex route) {
      return runs.FitsRoute(feed_, route) && feed_.routes[route].id.starts_with(prefix);
    });
  }

  const FeedScope& scope_;
  const Feed& feed_;
  const LiveSources& sources_;
  const AlertTimes times_;
  AlertTarget target_;
  std::vector<Fit> fits_;  // Empty unless it names single starts.
};

}  // namespace

void MarkSelector(const FeedScope& scope, AlertTimes times, EntitySelector& selector) {
  const TripDescriptor& trip = selector.trip;
  const Schedule& schedule = scope.schedule();
  const std::optional<TripIndex> known = scope.FindTrip(trip.trip_id);
  if (selector.mark || !known || schedule.StartsOf(*known).empty()) return;
  const std::optional<Date> date = ParseDate(trip.start_date);
  Findings unreported;
  const std::optional<std::vector<Fit>> fits = FindStarts(scope, trip, unreported);
  const StartIndex start = fits ? fits->front().start : schedule.StartsOf(*known).front();
  std::optional<Run> run;
  if (!date) {
    run = SomeRunOf(schedule, start, FirstDateOf(schedule, times));
  } else if (const auto named = FindRun(scope, {.trip = trip}, times.start, unreported)) {
    run = named->run;
  } else if (schedule.Operates({start, *date})) {
    run = Run{start, *date};  // It names all the runs of a trip with headways.
  }
  if (run) selector.mark = MarkRun(schedule, *run);
}

std::vector<AlertTarget> MatchSelector(const FeedScope& scope, const LiveSources& sources,
                                       AlertTimes times, EntitySelector& selector) {
  const bool is_gone = !FollowMark(scope, selector);
  MarkSelector(scope, times, selector);
  std::vector<AlertTarget> targets = TargetMatcher(scope, sources, times).Match(selector);
  if (is_gone) {
    targets.resize(1);
    targets.front().reason = NameOf(UpdateReason::kNoSuchRun);
  }
  return targets;
}

}  // namespace hubline

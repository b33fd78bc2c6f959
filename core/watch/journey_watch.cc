#include "core/watch/journey_watch.h"

#include <algorithm>
#include <utility>
#include <variant>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/journey/search.h"
#include "core/listing/long_walk.h"
#include "core/text/printable.h"
#include "core/watch/alternative.h"

namespace hubline {
namespace {

// A walk that starts now would otherwise be news every second.
constexpr Seconds kLongestPauseBetweenLooks = kMinute;

// A journey that holds gets an alternative once it is this late, if that gains as much.
constexpr Seconds kWorthAChangeOfPlan = 2 * kMinute;

std::optional<Access> FindAccess(const Schedule& schedule, const Question& terms,
                                 const Place& place, Direction end, StopIndex stop) {
  const Accesses accesses = schedule.walks().AccessesOf(place, end, terms.WalkingAt(end));
  const auto found = std::ranges::find(accesses, stop, &Access::stop);
  return found == accesses.end() ? std::nullopt : std::optional(*found);
}

// What is left of a journey can start with a change that is no footpath, and be watched in turn.
std::optional<Access> FindFirstWalk(const Schedule& schedule, const Question& terms,
                                    const Place& place, StopIndex stop) {
  if (auto access = FindAccess(schedule, terms, place, Direction::kForward, stop)) return access;
  const auto* const platform = std::get_if<StopIndex>(&place);
  if (platform == nullptr) return std::nullopt;
  const bool step_free = terms.WalkingAt(Direction::kForward).step_free;
  for (const StopIndex from : schedule.routing_stops().At(*platform)) {
    if (const auto walk = schedule.walks().WalkInChange(from, stop, 0, step_free)) {
      return Access{stop, *walk, *platform};
    }
  }
  return std::nullopt;
}

Outlook LookAtWalkAlone(const Schedule& schedule, Question terms, Time departure, Time now) {
  terms.kind = QuestionKind::kEarliest;
  terms.time = departure;
  std::optional<Journey> walk =
      PrepareSearch(schedule, terms, /*rides_break_ties=*/true).walk_alone;
  if (!walk) walk = FindLongWalk(schedule, terms);
  if (!walk || walk->arrival <= now) return {};
  AddWalks(schedule, terms, *walk);
  const Time arrival = walk->arrival;
  return {.journey = std::move(walk), .start_at_origin = true, .next_look = arrival};
}

// Where a ride calls at `platform`, even if its run is gone.
StopIndex RoutingStopOf(const Schedule& schedule, const WatchedRide& ride, StopIndex platform) {
  // An added run belongs to a scheduled trip only as one of the vehicles that keep its headway.
  const std::optional<TripIndex> trip = schedule.FindTrip(ride.trip_id);
  if (trip && (!ride.added || !schedule.feed().trips[*trip].frequencies.empty())) {
    return schedule.routing_stops().For(platform, schedule.feed().trips[*trip].route, trip);
  }
  const std::optional<RouteIndex> route = schedule.FindRoute(ride.route_id);
  return route ? schedule.routing_stops().For(platform, *route, std::nullopt) : platform;
}

}  // namespace

// One look: it follows the rides in order until one fails.
class JourneyWatch::Pass {
 public:
  Pass(JourneyWatch& watch, const Timetable& timetable, Time now, const WatchTerms& terms)
      : watch_(watch),
        journey_(watch.journey_),
        timetable_(timetable),
        schedule_(timetable.schedule()),
        terms_(terms.question),
        origin_status_(terms.origin),
        filter_(MakeFilter(schedule_, terms_.restrictions)),
        step_free_(terms_.WalkingAt(Direction::kForward).step_free),
        now_(now),
        next_look_(now + kLongestPauseBetweenLooks) {}

  absl::StatusOr<Outlook> Look(const Interrupt& interrupt) {
    const size_t first = RecallEndedRides();
    if (first == 0) StandAtStart();
    if (!status_.ok()) return status_;

    std::optional<Disruption> disruption;
    for (size_t ride = first; ride < journey_.rides.size() && !disruption; ++ride) {
      disruption = Follow(ride);
    }
    if (!disruption) disruption = Arrive();
    watch_.events_held_ = disruption ? 2 * disruption->ride + (disruption->at_alighting ? 1 : 0)
                                     : watch_.events_.size();

    const Time end = std::max(journey_.arrival, disruption ? last_.arrival : 0);
    if (end <= now_) return Outlook();
    Await(end);
    Outlook outlook{.disruption = disruption,
                    .has_searched = disruption || end >= watch_.due_ + kWorthAChangeOfPlan,
                    .start_at_origin = !watch_.has_set_off_,
                    .vias_passed = vias_passed_};
    outlook.ready_from = ReadyFrom();
    if (outlook.has_searched) outlook.alternative = SeekAlternative(outlook, interrupt);
    if (outlook.has_searched && IsInterrupted(interrupt)) {
      return absl::CancelledError("the search was interrupted");
    }
    if (!disruption) {
      AddWalks(schedule_, terms_, rest_);
      outlook.journey = std::move(rest_);
    }
    outlook.next_look = next_look_;
    return outlook;
  }

 private:
  Event& Boarding(size_t ride) const { return watch_.events_[2 * ride]; }
  Event& Alighting(size_t ride) const { return watch_.events_[2 * ride + 1]; }
  bool BoardingHeld(size_t ride) const { return 2 * ride < watch_.events_held_; }
  bool HasBoarded(size_t ride) const { return BoardingHeld(ride) && Boarding(ride).time <= now_; }
  bool HasAlighted(size_t ride) const {
    return 2 * ride + 1 < watch_.events_held_ && last_.arrival <= now_;
  }
  StopIndex PlatformOf(StopIndex stop) const { return schedule_.routing_stops().PlatformOf(stop); }
  const std::string& IdOf(StopIndex stop) const { return schedule_.feed().stops[stop].id; }

  StopIndex StopNamed(const std::string& id) {
    if (const std::optional<StopIndex> stop = schedule_.FindStop(id)) return *stop;
    status_.Update(absl::NotFoundError(absl::StrCat(Quote(id), " is not a stop of the schedule")));
    return {};
  }

  void Await(Time time) {
    if (time > now_) next_look_ = std::min(next_look_, time);
  }

  std::optional<Time> ReadyFrom() const {
    if (std::holds_alternative<AtPlace>(where_)) {
      return watch_.has_set_off_ ? watch_.at_first_stop_ : journey_.earliest_departure;
    }
    const auto* const off = std::get_if<AtChange>(&where_);
    if (off == nullptr) return std::nullopt;
    const Seconds margin = filter_ ? filter_->change_margin() : 0;
    return off->arrival + schedule_.changes().Between(off->stop, off->stop).value_or(0) + margin;
  }

  std::optional<Journey> SeekAlternative(const Outlook& outlook, const Interrupt& interrupt) {
    Question rest = terms_;
    rest.time = now_;
    std::vector<StopIndex>& via = rest.restrictions.via;
    via.erase(via.begin(), via.begin() + outlook.vias_passed);
    std::optional<Journey> way = FindAlternative(timetable_, where_, rest, interrupt);
    if (!way || IsInterrupted(interrupt)) return std::nullopt;
    if (!outlook.disruption && way->arrival > journey_.arrival - kWorthAChangeOfPlan) {
      return std::nullopt;
    }
    AddWalks(schedule_, terms_, *way);
    AwaitEndOfChoice(*way);
    return way;
  }

  void AwaitEndOfChoice(const Journey& alternative) {
    if (alternative.rides.empty()) return;
    Await(alternative.departure + 1);
    for (const Ride& ride : alternative.rides) Await(ride.arrival + 1);
  }

  // Returns how many still lie in the past.
  size_t RecallEndedRides() {
    size_t& ended = watch_.rides_ended_;
    for (size_t ride = 0; ride < ended; ++ride) {
      const std::optional<FoundRide> found = FindRide(timetable_, journey_.rides[ride]);
      if (!found || !found->alight) continue;
      const LiveCall& call = found->run.live.calls[*found->alight];
      if (call.arrival_predicted) Alighting(ride) = {IdOf(call.stop), call.arrival};
      if (Alighting(ride).time > now_) ended = ride;
    }
    if (ended == 0) return 0;
    const StopIndex platform = StopNamed(Alighting(ended - 1).stop_id);
    last_ = {RoutingStopOf(schedule_, journey_.rides[ended - 1], platform),
             Alighting(ended - 1).time};
    where_ = last_;
    vias_passed_ = ViasPassedBy(ended - 1);
    return ended;
  }

  void StandAtStart() {
    if (watch_.has_set_off_) {
      where_ = AtPlace{StopNamed(Boarding(0).stop_id), std::max(now_, watch_.at_first_stop_)};
    } else {
      status_.Update(origin_status_);
      where_ = AtPlace{terms_.origin, journey_.earliest_departure};
    }
  }

  std::optional<Disruption> Follow(size_t index) {
    const WatchedRide& watched = journey_.rides[index];
    std::optional<FoundRide> found = FindRide(timetable_, watched);
    if (!found) return Disruption{DisruptionKind::kCancelled, index};
    const FoundRun& run = found->run;

    // A feed lists only the calls of an added run that are still to come.
    const bool boarding_dropped =
        !found->board && found->alight && HasBoarded(index) && rest_.rides.empty();
    const int board = found->board.value_or(0);
    if (!boarding_dropped) {
      if (!found->board || !(watched.stays_seated || run.CanBoard(board) ||
                             (HasBoarded(index) && MayHaveClosedSince(run, board)))) {
        return Disruption{DisruptionKind::kSkippedStop, index};
      }
      if (!HasBoarded(index) && !MayUse(run, watched.stays_seated ? std::nullopt : found->board)) {
        return Disruption{DisruptionKind::kRestricted, index};
      }
      if (const auto kind = Board(index, run, board)) return Disruption{*kind, index};
    }
    if (Boarding(index).time <= now_ || (watched.stays_seated && rest_.rides.empty())) {
      where_ = OnBoard{run.run, board, watched.stays_seated};
    }

    const bool stays_on =
        index + 1 < journey_.rides.size() && journey_.rides[index + 1].stays_seated;
    if (found->alight) last_.arrival = run.live.calls[*found->alight].arrival;
    if (!found->alight || !(stays_on || run.CanAlight(*found->alight) ||
                            (HasAlighted(index) && MayHaveClosedSince(run, *found->alight)))) {
      return Disruption{DisruptionKind::kSkippedStop, index, /*at_alighting=*/true};
    }
    Ride ride = run.RideBetween(board, *found->alight, watched.stays_seated);
    ride.departure = std::min(ride.departure, ride.arrival);  // If only one of its calls is left.
    if (filter_ && !stays_on && ride.arrival > now_ && !filter_->AllowsStop(ride.to)) {
      return Disruption{DisruptionKind::kRestricted, index, /*at_alighting=*/true};
    }
    CountVias(index, run, ride);
    Alight(index, ride);
    return std::nullopt;
  }

  // An alert with no start closes a stop for all past times too, but says nothing of them.
  bool MayHaveClosedSince(const FoundRun& run, int position) const {
    return timetable_.closures().Closes(schedule_.feed(), FactsOf(run.live, run.run.date),
                                        run.live.calls[position].stop,
                                        {kFirstPlausibleTime, kFirstPlausibleTime});
  }

  bool MayUse(const FoundRun& run, std::optional<int> boarding) const {
    return !filter_ || (filter_->AllowsRun(run.live) &&
                        (!boarding || filter_->AllowsStop(run.RoutingStop(*boarding))));
  }

  // How many of the present via stops lie behind at the end of that ride.
  int ViasPassedBy(size_t ride) const {
    const std::vector<StopIndex>& via = terms_.restrictions.via;
    auto next = via.begin();
    for (const std::string& id : watch_.vias_passed_[ride]) {
      const auto found = std::find(next, via.end(), schedule_.FindStop(id));
      if (found != via.end()) next = found + 1;
    }
    return static_cast<int>(next - via.begin());
  }

  void CountVias(size_t index, const FoundRun& run, const Ride& ride) {
    int passed = index > 0 ? ViasPassedBy(index - 1) : 0;
    for (int position = ride.board_position; filter_ && position <= ride.alight_position;
         ++position) {
      passed = filter_->ViasAfter(passed, run.RoutingStop(position), Direction::kForward);
    }
    std::vector<std::string>& ids = watch_.vias_passed_[index];
    ids.clear();
    for (int i = 0; i < passed; ++i) ids.push_back(IdOf(terms_.restrictions.via[i]));
    if (ride.arrival <= now_) vias_passed_ = passed;
  }

  std::optional<DisruptionKind> Board(size_t index, const FoundRun& run, int position) {
    const LiveCall& call = run.live.calls[position];
    const bool forgotten = HasBoarded(index) && !call.departure_predicted;
    const Time departure = forgotten ? Boarding(index).time : call.departure;
    const StopIndex stop = run.RoutingStop(position);

    std::optional<DisruptionKind> failure;
    if (journey_.rides[index].stays_seated) {
      if (index > 0 && (last_.arrival > departure || !Continues(run.run, position))) {
        failure = DisruptionKind::kMissed;
      }
    } else {
      failure = index == 0 ? CheckFirstWalk(stop, departure) : CheckChange(index, stop, departure);
    }
    if (failure) return failure;
    // Otherwise a break would seem to heal once the feed forgets the runs that caused it.
    if (!BoardingHeld(index) && departure < now_ && !call.departure_predicted) {
      return DisruptionKind::kMissed;
    }
    Boarding(index) = {IdOf(call.stop), departure};
    Await(departure);
    if (auto* at = std::get_if<AtChange>(&where_); at != nullptr && rest_.rides.empty()) {
      at->walking_to = stop;
    }
    return std::nullopt;
  }

  // Whether the schedule still lets passengers stay seated from the ride before.
  bool Continues(const Run& run, int position) const {
    if (rest_.rides.empty()) return true;
    const Run& before = rest_.rides.back().run;
    const auto leads_to_run = [&](const Continuation& link) {
      return Run{link.start, before.date + link.days} == run;
    };
    return position == 0 &&
           std::ranges::any_of(schedule_.Continuations(before.start, Direction::kForward),
                               leads_to_run);
  }

  std::optional<DisruptionKind> CheckFirstWalk(StopIndex stop, Time departure) {
    if (HasBoarded(0) && departure <= now_) return std::nullopt;
    const AtPlace& at = std::get<AtPlace>(where_);
    const std::optional<Access> walk = FindFirstWalk(schedule_, terms_, at.place, stop);
    if (!walk) return DisruptionKind::kMovedPlatform;
    const bool is_there = watch_.has_set_off_ && walk->walk == 0 && at.time == now_;
    if (!is_there && departure - walk->walk < (watch_.has_set_off_ ? at.time : now_)) {
      const bool moved = IdOf(PlatformOf(stop)) != journey_.rides[0].boarding.stop_id;
      return moved && departure >= now_ ? DisruptionKind::kMovedPlatform : DisruptionKind::kMissed;
    }
    first_walk_ = walk;
    journey_.departure = departure - walk->walk;
    if (!watch_.has_set_off_) watch_.at_first_stop_ = departure;
    Await(journey_.departure);
    return std::nullopt;
  }

  std::optional<DisruptionKind> CheckChange(size_t index, StopIndex stop, Time departure) {
    const auto works = [&](StopIndex from, StopIndex to) {
      const std::optional<Seconds> change = schedule_.walks().changes(step_free_).Between(from, to);
      const Seconds margin = filter_ ? filter_->change_margin() : 0;
      return change && last_.arrival + *change + margin <= departure;
    };
    if (works(last_.stop, stop)) {
      if (rest_.rides.empty()) {
        first_walk_ = {stop,
                       schedule_.walks()
                           .WalkInChange(last_.stop, stop, departure - last_.arrival, step_free_)
                           .value(),
                       PlatformOf(last_.stop)};
      }
      return std::nullopt;
    }
    const WatchedRide& before = journey_.rides[index - 1];
    const WatchedRide& after = journey_.rides[index];
    const std::optional<StopIndex> from = schedule_.FindStop(before.alighting.stop_id);
    const std::optional<StopIndex> to = schedule_.FindStop(after.boarding.stop_id);
    const bool works_as_planned =
        from && to &&
        works(RoutingStopOf(schedule_, before, *from), RoutingStopOf(schedule_, after, *to));
    return works_as_planned ? DisruptionKind::kMovedPlatform : DisruptionKind::kMissed;
  }

  void Alight(size_t index, const Ride& ride) {
    last_ = {ride.to, ride.arrival};
    Alighting(index) = {IdOf(PlatformOf(ride.to)), ride.arrival};
    Await(ride.arrival);
    if (ride.arrival <= now_) {
      where_ = last_;
      first_walk_.reset();
      return;
    }
    if (rest_.rides.empty()) {
      const bool walks = first_walk_ && !std::holds_alternative<OnBoard>(where_);
      rest_.origin = walks ? first_walk_->platform : std::optional(PlatformOf(ride.from));
      rest_.departure = ride.departure - (walks ? first_walk_->walk : 0);
    }
    rest_.rides.push_back(ride);
  }

  std::optional<Disruption> Arrive() {
    const std::optional<Access> walk =
        FindAccess(schedule_, terms_, terms_.destination, Direction::kBackward, last_.stop);
    if (!walk) {
      return Disruption{DisruptionKind::kMovedPlatform, journey_.rides.size() - 1,
                        /*at_alighting=*/true};
    }
    if (rest_.rides.empty()) {
      rest_.origin = PlatformOf(last_.stop);
      rest_.departure = last_.arrival;
    }
    rest_.destination = walk->platform;
    journey_.arrival = rest_.arrival = last_.arrival + walk->walk;
    return std::nullopt;
  }

  JourneyWatch& watch_;
  WatchedJourney& journey_;
  const Timetable& timetable_;
  const Schedule& schedule_;
  const Question& terms_;
  const absl::Status& origin_status_;
  const std::shared_ptr<const RideFilter> filter_;
  const bool step_free_;
  const Time now_;

  absl::Status status_;
  Whereabouts where_;                 // Now.
  AtChange last_;                     // The end of the ride that was followed last.
  std::optional<Access> first_walk_;  // To the first ride that has not ended.
  int vias_passed_ = 0;               // By the rides that have ended.
  Journey rest_;
  Time next_look_;
};

JourneyWatch::JourneyWatch(WatchedJourney journey)
    : journey_(std::move(journey)),
      events_held_(2 * journey_.rides.size()),
      due_(journey_.arrival),
      at_first_stop_(journey_.departure),
      vias_passed_(journey_.rides.size()) {
  if (journey_.rides.empty()) return;
  const WatchedCall& last = journey_.rides.back().alighting;
  due_ -= std::max<Time>(last.expected - last.scheduled, 0);
  at_first_stop_ = journey_.rides.front().boarding.expected;
  for (const WatchedRide& ride : journey_.rides) {
    events_.push_back({ride.boarding.stop_id, ride.boarding.expected});
    events_.push_back({ride.alighting.stop_id, ride.alighting.expected});
  }
}

absl::StatusOr<Outlook> JourneyWatch::Look(const Timetable& timetable, Time now,
                                           const WatchTerms& terms, const Interrupt& interrupt) {
  if (journey_.rides.empty()) {
    RETURN_IF_ERROR(terms.origin);
    return LookAtWalkAlone(timetable.schedule(), terms.question, journey_.departure, now);
  }
  // Feeds forget what has run, so a ride that should be over and is unknown has not failed.
  for (size_t ride = 0; !has_looked_ && ride < journey_.rides.size(); ++ride) {
    const WatchedRide& watched = journey_.rides[ride];
    if (watched.alighting.expected <= now && IsForgotten(timetable, watched))
      rides_ended_ = ride + 1;
  }
  MovePassenger(now);
  has_looked_ = true;
  return Pass(*this, timetable, now, terms).Look(interrupt);
}

// As far as the last look expected them to have come. Before the first, no ride has surely run.
void JourneyWatch::MovePassenger(Time now) {
  has_set_off_ = has_set_off_ || (events_held_ > 0 && journey_.departure <= now);
  while (has_looked_ && 2 * rides_ended_ + 1 < events_held_ &&
         events_[2 * rides_ended_ + 1].time <= now) {
    ++rides_ended_;
  }
}

}  // namespace hubline

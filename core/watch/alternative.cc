#include "core/watch/alternative.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "core/engines/raptor/scan.h"
#include "core/feed/calendar.h"
#include "core/journey/lifting.h"
#include "core/journey/search.h"
#include "core/watch/watched_ride.h"

namespace hubline {
namespace {

// Gathers each way to get off, and then needs one scan for all of them: it takes the time until a
// stop can be boarded at for a first walk of that length.
class OnwardSearch {
 public:
  // For the exits at which just so many via stops are behind the passenger.
  OnwardSearch(const Timetable& timetable, const Question& terms, int vias_passed)
      : timetable_(timetable),
        schedule_(timetable.schedule()),
        step_free_(terms.WalkingAt(Direction::kBackward).step_free),
        filter_(MakeFilter(schedule_, terms.restrictions)),
        vias_passed_(vias_passed),
        search_{.destinations = schedule_.walks().AccessesOf(
                    terms.destination, Direction::kBackward, terms.WalkingAt(Direction::kBackward)),
                .time = terms.time,
                .limits = terms.limits,
                .reach = terms.limits.search_horizon - 1 + terms.limits.max_duration} {
    Restrictions rest = terms.restrictions;
    rest.via.erase(rest.via.begin(), rest.via.begin() + vias_passed);
    search_.filter = MakeFilter(schedule_, rest);
  }

  // The passenger gets there by `rides`, or is there already.
  void AddExit(const AtChange& exit, const std::vector<Ride>& rides) {
    const auto egress = std::ranges::find(search_.destinations, exit.stop, &Access::stop);
    const bool has_vias_left = search_.filter && search_.filter->via_count() > 0;
    if (egress != search_.destinations.end() && !has_vias_left) {
      const Time start = std::max(exit.arrival, now());
      if (!direct_ || start + egress->walk < direct_->arrival) {
        const StopIndex origin = PlatformOf(rides.empty() ? exit.stop : rides.front().from);
        direct_ = Journey{origin, egress->platform, rides.empty() ? start : rides.front().departure,
                          start + egress->walk, rides};
      }
    }
    const Seconds margin = filter_ ? filter_->change_margin() : 0;
    for (const Link& change :
         schedule_.walks().changes(step_free_).At(exit.stop, Direction::kForward)) {
      const Time sets_off =
          change.stop == exit.walking_to ? exit.arrival : std::max(exit.arrival, now());
      const Seconds least_walk =
          schedule_.walks().WalkInChange(exit.stop, change.stop, 0, step_free_).value();
      const Time ready =
          std::max({exit.arrival + change.time + margin, sets_off + least_walk, now()});
      const auto known = entries_.find(change.stop);
      if (known != entries_.end() && known->second.ready <= ready) continue;
      entries_[change.stop] = {ready, exit.stop, sets_off, rides};
    }
  }

  // Also the exits of the runs that the vehicle goes on as.
  void AddExits(const OnBoard& start) {
    struct Aboard {
      OnBoard on;
      std::vector<Ride> rides;
      int vias = 0;
    };
    std::vector<Aboard> pending = {{start}};
    std::set<Run> seen = {start.run};
    while (!pending.empty()) {
      auto [on, rides, vias] = std::move(pending.back());
      pending.pop_back();
      const FoundRun run(timetable_, on.run);
      if (on.board_position == run.last_position()) continue;
      vias = AddExitsOfRun(run, on, rides, vias);
      if (run.live.added || rides.back().arrival > now() + search_.limits.max_duration.at_most()) {
        continue;
      }
      for (const Continuation& link : schedule_.Continuations(on.run.start, Direction::kForward)) {
        const Run next{link.start, on.run.date + link.days};
        if (LeavesAfter(next, rides.back().arrival) && seen.insert(next).second) {
          pending.push_back({{next, 0, true}, rides, vias});
        }
      }
    }
  }

  std::optional<Journey> Best(const Interrupt& interrupt) && {
    search_.interrupt = interrupt;
    for (const auto& [stop, entry] : entries_) {
      search_.origins.push_back(
          {stop, static_cast<Seconds>(entry.ready - now()), PlatformOf(stop)});
    }
    const auto scan_for_sooner = [&](Search part) {
      if (direct_) part.reach = std::min<Time>(part.reach, direct_->arrival - now() - 1);
      return std::optional(Scan(timetable_, part));
    };
    std::vector<Journey> found = FindJourneys(search_, scan_for_sooner)->journeys;
    if (found.empty()) return direct_;

    Journey journey = std::move(found.front());
    const Entry& entry = entries_.at(journey.rides.front().from);
    journey.rides.insert(journey.rides.begin(), entry.rides.begin(), entry.rides.end());
    const bool on_board = !entry.rides.empty();
    journey.origin = PlatformOf(on_board ? journey.rides.front().from : entry.exit);
    const Ride& first = journey.rides.front();
    journey.departure = first.departure;
    if (!on_board) {
      journey.departure -=
          schedule_.walks()
              .WalkInChange(entry.exit, first.from, first.departure - entry.sets_off, step_free_)
              .value();
    }
    return journey;
  }

 private:
  // The soonest way to be ready at a routing stop.
  struct Entry {
    Time ready = 0;
    StopIndex exit;
    Time sets_off = 0;  // From the exit, at the soonest.
    std::vector<Ride> rides;
  };

  // Adds the ride to its end to `rides`, and returns the via stops passed by then.
  int AddExitsOfRun(const FoundRun& run, const OnBoard& on, std::vector<Ride>& rides, int vias) {
    rides.emplace_back();
    for (int position = on.board_position; position <= run.last_position(); ++position) {
      if (filter_) vias = filter_->ViasAfter(vias, run.RoutingStop(position), Direction::kForward);
      if (position == on.board_position) continue;
      const Ride ride = rides.back() =
          run.RideBetween(on.board_position, position, on.stays_seated);
      if (run.CanAlight(position) && ride.arrival >= now() && vias == vias_passed_ &&
          (!filter_ || filter_->AllowsStop(ride.to))) {
        AddExit({ride.to, ride.arrival}, rides);
      }
    }
    return vias;
  }

  Time now() const { return search_.time; }
  StopIndex PlatformOf(StopIndex stop) const { return schedule_.routing_stops().PlatformOf(stop); }

  bool LeavesAfter(const Run& run, Time time) const {
    if (!schedule_.Operates(run) || timetable_.IsCancelled(run)) return false;
    const LiveRun live = timetable_.Describe(run);
    return live.calls.front().departure >= time && (!filter_ || filter_->AllowsRun(live));
  }

  const Timetable& timetable_;
  const Schedule& schedule_;
  const bool step_free_;
  const std::shared_ptr<const RideFilter> filter_;  // With all the via stops of the terms.
  const int vias_passed_;
  Search search_;
  std::map<StopIndex, Entry> entries_;
  std::optional<Journey> direct_;  // The best with no further ride.
};

}  // namespace

std::optional<Journey> FindAlternative(const Timetable& timetable, const Whereabouts& whereabouts,
                                       const Question& terms, const Interrupt& interrupt) {
  if (IsInterrupted(interrupt)) return std::nullopt;
  if (const auto* at = std::get_if<AtPlace>(&whereabouts)) {
    Question question = terms;
    question.kind = QuestionKind::kEarliest;
    question.origin = at->place;
    question.time = std::max(at->time, terms.time);
    Search search = PrepareSearch(timetable.schedule(), question, /*rides_break_ties=*/true);
    search.interrupt = interrupt;
    std::vector<Journey> journeys = FindByScan(timetable, search).journeys;
    return journeys.empty() ? std::nullopt : std::optional(std::move(journeys.front()));
  }
  if (const auto* at = std::get_if<AtChange>(&whereabouts)) {
    OnwardSearch onward(timetable, terms, /*vias_passed=*/0);
    onward.AddExit(*at, {});
    return std::move(onward).Best(interrupt);
  }
  std::optional<Journey> best;
  const auto rank = [](const Journey& some) { return std::pair(some.arrival, some.boardings()); };
  for (int passed = 0; passed <= std::ssize(terms.restrictions.via); ++passed) {
    OnwardSearch onward(timetable, terms, passed);
    onward.AddExits(std::get<OnBoard>(whereabouts));
    std::optional<Journey> found = std::move(onward).Best(interrupt);
    if (found && (!best || rank(*found) < rank(*best))) best = std::move(found);
  }
  return best;
}

}  // namespace hubline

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
  OnwardSearch(const Timetable& timetable, StopIndex destination, Time now, const Limits& limits)
      : timetable_(timetable),
        schedule_(timetable.schedule()),
        search_{.destinations = schedule_.walks().AccessesOf(destination, Direction::kBackward),
                .time = now,
                .limits = limits,
                .reach = limits.search_horizon - 1 + limits.max_duration} {}

  // The passenger gets there by `rides`, or is there already.
  void AddExit(const AtChange& exit, const std::vector<Ride>& rides) {
    const auto egress = std::ranges::find(search_.destinations, exit.stop, &Access::stop);
    if (egress != search_.destinations.end()) {
      const Time start = std::max(exit.arrival, now());
      if (!direct_ || start + egress->walk < direct_->arrival) {
        const StopIndex origin = PlatformOf(rides.empty() ? exit.stop : rides.front().from);
        direct_ = Journey{origin, egress->platform, rides.empty() ? start : rides.front().departure,
                          start + egress->walk, rides};
      }
    }
    for (const Link& change : schedule_.changes().At(exit.stop, Direction::kForward)) {
      const Time sets_off =
          change.stop == exit.walking_to ? exit.arrival : std::max(exit.arrival, now());
      const Seconds least_walk = schedule_.walks().WalkInChange(exit.stop, change.stop, 0).value();
      const Time ready = std::max({exit.arrival + change.time, sets_off + least_walk, now()});
      const auto known = entries_.find(change.stop);
      if (known != entries_.end() && known->second.ready <= ready) continue;
      entries_[change.stop] = {ready, exit.stop, sets_off, rides};
    }
  }

  // Also the exits of the runs that the vehicle goes on as.
  void AddExits(const OnBoard& start) {
    std::vector<std::pair<OnBoard, std::vector<Ride>>> pending = {{start, {}}};
    std::set<Run> seen = {start.run};
    while (!pending.empty()) {
      auto [on, rides] = std::move(pending.back());
      pending.pop_back();
      const FoundRun run(timetable_, on.run);
      if (on.board_position == run.last_position()) continue;
      rides.emplace_back();
      for (int position = on.board_position + 1; position <= run.last_position(); ++position) {
        const Ride ride = rides.back() =
            run.RideBetween(on.board_position, position, on.stays_seated);
        if (run.CanAlight(position) && ride.arrival >= now())
          AddExit({ride.to, ride.arrival}, rides);
      }
      if (run.live.added || rides.back().arrival > now() + search_.limits.max_duration.at_most()) {
        continue;
      }
      for (const Continuation& link : schedule_.Continuations(on.run.start, Direction::kForward)) {
        const Run next{link.start, on.run.date + link.days};
        if (LeavesAfter(next, rides.back().arrival) && seen.insert(next).second) {
          pending.emplace_back(OnBoard{next, 0, true}, rides);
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
              .WalkInChange(entry.exit, first.from, first.departure - entry.sets_off)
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

  Time now() const { return search_.time; }
  StopIndex PlatformOf(StopIndex stop) const { return schedule_.routing_stops().PlatformOf(stop); }

  bool LeavesAfter(const Run& run, Time time) const {
    return RunsOn(schedule_.feed().services[schedule_.TripOf(run.start).service], run.date) &&
           !timetable_.IsCancelled(run) && timetable_.Describe(run).calls.front().departure >= time;
  }

  const Timetable& timetable_;
  const Schedule& schedule_;
  Search search_;
  std::map<StopIndex, Entry> entries_;
  std::optional<Journey> direct_;  // The best with no further ride.
};

}  // namespace

std::optional<Journey> FindAlternative(const Timetable& timetable, const Whereabouts& whereabouts,
                                       StopIndex destination, Time now, const Limits& limits,
                                       const Interrupt& interrupt) {
  if (IsInterrupted(interrupt)) return std::nullopt;
  if (const auto* at = std::get_if<AtPlace>(&whereabouts)) {
    const Question question{.origin = at->place,
                            .destination = destination,
                            .time = std::max(at->time, now),
                            .limits = limits};
    Search search = PrepareSearch(timetable.schedule(), question, /*rides_break_ties=*/true);
    search.interrupt = interrupt;
    std::vector<Journey> journeys = FindByScan(timetable, search).journeys;
    return journeys.empty() ? std::nullopt : std::optional(std::move(journeys.front()));
  }
  OnwardSearch onward(timetable, destination, now, limits);
  if (const auto* on_board = std::get_if<OnBoard>(&whereabouts)) {
    onward.AddExits(*on_board);
  } else {
    onward.AddExit(std::get<AtChange>(whereabouts), {});
  }
  return std::move(onward).Best(interrupt);
}

}  // namespace hubline

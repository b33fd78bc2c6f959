#include "core/listing/tie_breaker.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace hubline {
namespace {

constexpr size_t kMostWays = 200'000;

Time ArrivalAt(const RunPlace& place, int position) {
  return place.day->start + place.convoy->Arrivals(position)[place.run];
}

}  // namespace

Seconds ChangeWalk(const Schedule& schedule, StopIndex from, StopIndex to, bool step_free) {
  return schedule.walks().WalkInChange(from, to, kLastPlausibleTime, step_free).value();
}

TieBreaker::TieBreaker(const Timetable& timetable, bool step_free)
    : timetable_(timetable), schedule_(timetable.schedule()), step_free_(step_free) {}

Journey TieBreaker::Choose(const Search& search, Journey journey) {
  if (search.filter && search.filter->via_count() > 0) return journey;
  search_ = &search;
  times_ = {journey.departure, journey.arrival};
  rides_ = journey.boardings();
  days_ = timetable_.DaysTouching(times_);
  ways_.clear();
  FindFirstRuns();
  FindLastStops();
  for (int left = rides_ - 1; ways_.size() <= kMostWays; --left) {
    RideAll(left);
    if (left == 0) return BestArrival().value_or(std::move(journey));
    KeepUnbeatenExits();
    if (left == 1) {
      uses_.Assign(schedule_.patterns().size(), {});
      for (const Access& last : last_stops_) NoteUse(last.stop, times_.last - last.walk);
    } else if (left == rides_ - 1) {
      FindMiddleStops(left - 1);
    }
    for (const int exit : exits_) {
      ChangeFrom(exit);
      if (boardings_.size() > kMostWays) return journey;
    }
    if (IsInterrupted(search.interrupt)) break;
  }
  return journey;
}

// Calls `visit(day, convoy, position, latest)`. No boarding after `latest` is of use.
template <typename Visit>
void TieBreaker::ForEachConvoy(StopIndex stop, Direction direction, bool only_of_use,
                               const Visit& visit) const {
  // By staying seated, a pattern leads to stops that are not its own.
  only_of_use = only_of_use && !schedule_.has_seat_links();
  for (const auto& day : days_) {
    for (const PatternVisit& call : schedule_.Visits(stop, direction)) {
      if (only_of_use && call.position >= uses_[call.pattern].last_position) continue;
      for (const Convoy& convoy : day->patterns[call.pattern]->convoys) {
        visit(*day, convoy, call.position, only_of_use ? uses_[call.pattern].latest : times_.last);
      }
    }
    if (!day->stray_visits) continue;
    for (const StrayVisits::Visit& call : day->stray_visits->At(stop, direction)) {
      visit(*day, *call.convoy, call.position, times_.last);
    }
  }
}

void TieBreaker::FindFirstRuns() {
  boardings_.clear();
  for (const Access& origin : search_->origins) {
    if (search_->filter && !search_->filter->AllowsStop(origin.stop)) continue;
    const auto board = [&](const ServiceDay& day, const Convoy& convoy, int position, Time) {
      const std::span<const Seconds> times = convoy.Departures(position);
      const auto time = static_cast<Seconds>(times_.first + origin.walk - day.start);
      for (int run = CountBelow(times, time); run < convoy.size() && times[run] == time; ++run) {
        boardings_.push_back({{origin.walk}, &origin, -1, {&day, &convoy, run}, position});
      }
    };
    ForEachConvoy(origin.stop, Direction::kForward, /*only_of_use=*/false, board);
  }
}

void TieBreaker::FindLastStops() {
  last_stops_.clear();
  for (const Access& last : search_->destinations) {
    bool is_met = false;
    const auto check = [&](const ServiceDay& day, const Convoy& convoy, int position, Time) {
      const std::span<const Seconds> times = convoy.Arrivals(position);
      const auto time = static_cast<Seconds>(times_.last - last.walk - day.start);
      const int run = CountBelow(times, time);
      is_met |= run < convoy.size() && times[run] == time;
    };
    ForEachConvoy(last.stop, Direction::kBackward, /*only_of_use=*/false, check);
    if (is_met) last_stops_.push_back(last);
  }
}

// A scan back from the arrival finds until when one may get off, with up to so many rides to come.
// It knows no restrictions, which is only less strict.
void TieBreaker::FindMiddleStops(int rides) {
  if (!raptor_) {
    zero_ = times_.last;
    raptor_ = std::make_unique<Raptor>(schedule_, zero_);
  }
  raptor_->Run(days_, {.direction = Direction::kBackward,
                       .sources = last_stops_,
                       .max_rides = rides,
                       .start = static_cast<Seconds>(zero_ - times_.last),
                       .finish_by = static_cast<Seconds>(zero_ - times_.first),
                       .keeps_steps = false});
  uses_.Assign(schedule_.patterns().size(), {});
  for (const StopIndex stop : schedule_.routing_stops().indices()) {
    if (raptor_->ReadyAt(stop) != Raptor::kNever) NoteUse(stop, zero_ - raptor_->ReadyAt(stop));
  }
}

void TieBreaker::NoteUse(StopIndex stop, Time latest) {
  for (const PatternVisit& call : schedule_.Visits(stop, Direction::kBackward)) {
    PatternUse& use = uses_[call.pattern];
    use = {std::max(use.last_position, call.position), std::max(use.latest, latest)};
  }
}

bool TieBreaker::IsOfUse(StopIndex stop, Time time, int rides_left) const {
  if (search_->filter && !search_->filter->AllowsStop(stop)) return false;
  if (rides_left > 0) return rides_left == rides_ - 1 || time <= zero_ - raptor_->ReadyAt(stop);
  return std::ranges::any_of(last_stops_, [&](const Access& last) {
    return last.stop == stop && time + last.walk == times_.last;
  });
}

// The order never depends on an address, so every server breaks the last ties alike.
void TieBreaker::RideAll(int rides_left) {
  std::ranges::sort(boardings_, {}, [](const Way& way) {
    return std::tuple(way.place.convoy->start(way.place.run), way.place.day->start, way.board,
                      way.burden, way.before);
  });
  exits_.clear();
  for (std::span<const Way> rest = boardings_; !rest.empty();) {
    const auto count = static_cast<size_t>(
        std::ranges::find_if(rest, [&](const Way& way) { return way.place != rest[0].place; }) -
        rest.begin());
    RideRun(rest.first(count), rides_left);
    rest = rest.subspan(count);
  }
  boardings_.clear();
}

// All who are on one run have the same times from there on, so only the least burden rides on.
void TieBreaker::RideRun(std::span<const Way> boardings, int rides_left) {
  Way way = boardings.front();
  const RunPlace place = way.place;
  if (search_->filter && !search_->filter->AllowsRun(*place.day, place.convoy->start(place.run))) {
    return;
  }
  const int last = place.convoy->LastPosition(Direction::kForward);
  for (int position = way.board + 1; position <= last; ++position) {
    for (; !boardings.empty() && boardings.front().board < position;
         boardings = boardings.subspan(1)) {
      if (boardings.front().burden < way.burden) way = boardings.front();
    }
    const Time time = ArrivalAt(place, position);
    if (time > times_.last) return;
    way.alight = position;
    const PatternCall& call = place.convoy->calls()[position];
    if (!call.can_alight || !IsOfUse(call.stop, time, rides_left)) continue;
    exits_.push_back(static_cast<int>(ways_.size()));
    ways_.push_back(way);
  }
  if (!schedule_.has_seat_links() || ways_.size() > kMostWays) return;
  for (const RunPlace& next : SeatedRuns(schedule_, days_, place, Direction::kForward)) {
    const Way seated{way.burden, way.origin, static_cast<int>(ways_.size()), next, 0, 0, true};
    ways_.push_back(way);
    RideRun({&seated, 1}, rides_left);
  }
}

void TieBreaker::KeepUnbeatenExits() {
  const auto stop_of = [&](int exit) {
    return ways_[exit].place.convoy->calls()[ways_[exit].alight].stop;
  };
  std::ranges::sort(exits_, {}, [&](int exit) {
    const Way& way = ways_[exit];
    return std::tuple(stop_of(exit), ArrivalAt(way.place, way.alight), way.burden, exit);
  });
  size_t count = 0;
  for (const int exit : exits_) {
    const bool is_beaten = count > 0 && stop_of(exits_[count - 1]) == stop_of(exit) &&
                           ways_[exits_[count - 1]].burden <= ways_[exit].burden;
    if (!is_beaten) exits_[count++] = exit;
  }
  exits_.resize(count);
}

void TieBreaker::ChangeFrom(int exit) {
  const Way& way = ways_[exit];
  const StopIndex from = way.place.convoy->calls()[way.alight].stop;
  const Seconds margin = search_->filter ? search_->filter->change_margin() : 0;
  for (const Link& change : schedule_.walks().changes(step_free_).At(from, Direction::kForward)) {
    if (search_->filter && !search_->filter->AllowsStop(change.stop)) continue;
    const Time ready = ArrivalAt(way.place, way.alight) + change.time;
    const auto board = [&](const ServiceDay& day, const Convoy& convoy, int position, Time latest) {
      const std::span<const Seconds> times = convoy.Departures(position);
      for (int run = CountBelow(times, static_cast<Seconds>(ready + margin - day.start));
           run < convoy.size() && day.start + times[run] <= latest; ++run) {
        const auto spare = static_cast<Seconds>(day.start + times[run] - ready);
        const Seconds risk = schedule_.walks().IsTimedTransfer(from, change.stop)
                                 ? 0
                                 : 1 + std::max(kSafeSpare - spare, 0);
        const Burden burden{way.burden.walk + ChangeWalk(schedule_, from, change.stop, step_free_),
                            std::max(way.burden.risk, risk)};
        boardings_.push_back({burden, way.origin, exit, {&day, &convoy, run}, position});
      }
    };
    ForEachConvoy(change.stop, Direction::kForward, /*only_of_use=*/true, board);
  }
}

std::optional<Journey> TieBreaker::BestArrival() const {
  if (exits_.empty()) return std::nullopt;
  const auto whole_burden = [&](int exit) {
    const Way& way = ways_[exit];
    const auto last_walk = static_cast<Seconds>(times_.last - ArrivalAt(way.place, way.alight));
    return Burden{way.burden.walk + last_walk, way.burden.risk};
  };
  const int best = std::ranges::min(exits_, {}, whole_burden);
  std::vector<Ride> rides;
  for (int index = best; index >= 0; index = ways_[index].before) {
    rides.push_back(RideOf(ways_[index].place, ways_[index].board, ways_[index].alight));
    rides.back().stays_seated = ways_[index].seated;
  }
  const Access& last = *std::ranges::find(last_stops_, rides.front().to, &Access::stop);
  std::ranges::reverse(rides);
  return JoinRides(*ways_[best].origin, std::move(rides), last);
}

}  // namespace hubline

#include "core/engines/raptor/scan.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "core/engines/raptor/raptor.h"
#include "core/journey/full_profile.h"

namespace hubline {
namespace {

// A guide's bound on the arrival is for a cell, and so is too soon for a door by a few steps.
constexpr std::array kStepsPastTheBound = {3, 6, 14};

// Each journey takes two RAPTOR runs. For a depart-at search, the outward run finds the earliest
// arrival (the "far end") and the fewest rides, and the return run the latest departure that makes
// it. Arrive-by is the mirror image. Times are seconds from the time asked, in the outward
// direction.
class Scanner {
 public:
  Scanner(const Timetable& timetable, const Search& search, const Guide* guide)
      : timetable_(timetable),
        search_(search),
        guide_(guide != nullptr && guide->Suits(search) ? guide : nullptr),
        raptor_(timetable.schedule(), search.time, search.filter.get()) {}

  std::vector<Journey> Single() {
    const std::optional<FarEnd> end = BestFarEnd(0, limits().max_rides(), search_.reach);
    if (!end) return {};
    return {Tighten(*end, search_.rides_break_ties ? end->rides : limits().max_rides())};
  }

  std::vector<Journey> Pareto() {
    const std::optional<FarEnd> best = BestFarEnd(0, limits().max_rides(), search_.reach);
    if (!best) return {};
    std::vector<Journey> journeys = {Tighten(*best, best->rides)};
    // That run has also found those with fewer rides, as far as it looked.
    const Seconds looked = std::min(outward_.finish_by, best->time + limits().pareto_slack);
    int rides = best->rides;
    while (best->start == 0 && looked <= limits().max_duration) {
      const std::optional<FarEnd> end = Outward(0, rides - 1, looked);
      if (!end) break;
      journeys.push_back(Tighten(*end, end->rides));
      rides = end->rides;
    }
    std::ranges::move(FewerRides(best->time, rides), std::back_inserter(journeys));
    return journeys;
  }

  // They are found from the fewest rides up. Each then has few rides to spare, and must beat the
  // one before, which leaves a guided run little to explore.
  std::vector<Journey> FewerRides(Seconds first_end, int fewer_than) {
    std::vector<Journey> journeys;
    Seconds finish_by = std::min(search_.reach, first_end + limits().pareto_slack);
    for (int rides = 1; rides < fewer_than; ++rides) {
      const std::optional<FarEnd> end = BestFarEnd(0, rides, finish_by, /*is_close=*/true);
      if (!end) continue;
      journeys.insert(journeys.begin(), Tighten(*end, end->rides));
      finish_by = end->time - 1;
    }
    return journeys;
  }

  std::vector<Journey> Profile() {
    std::vector<Journey> journeys;
    Seconds start = 0;
    while (const std::optional<FarEnd> end =
               BestFarEnd(start, limits().max_rides(), search_.reach)) {
      Journey journey = Tighten(*end, limits().max_rides());
      if (journey.departure >= search_.until) break;
      start = static_cast<Seconds>(journey.departure - search_.time) + 1;
      journeys.push_back(std::move(journey));
      if (search_.time + start == search_.until) break;
    }
    return journeys;
  }

 private:
  struct FarEnd {
    Seconds start = 0;  // Any journey from here to `time` keeps within the longest duration.
    Seconds time = 0;
    int rides = 0;
  };

  const Limits& limits() const { return search_.limits; }

  // `is_close` says that `finish_by` is not much later than the answer, if there is one.
  std::optional<FarEnd> BestFarEnd(Seconds start, int max_rides, Seconds finish_by,
                                   bool is_close = false) {
    if (max_rides < search_.ride_bound.FewestEndingBy(finish_by)) return std::nullopt;
    std::optional<FarEnd> end;
    for (const Seconds guess : is_close ? Guesses() : GuessEnds(start)) {
      if (end || guess >= finish_by) break;
      end = Outward(start, max_rides, guess);
    }
    if (!end) end = Outward(start, max_rides, finish_by);
    // No journey ends before `end`, so one that leaves over max_duration before it is too long.
    // Skip those departures until the best journey left is sure to fit.
    while (end && end->time - end->start > limits().max_duration) {
      end = Outward(end->time - limits().max_duration, max_rides, finish_by);
    }
    return end;
  }

  // Times by which a journey from `start` has likely ended, rising. A run that looks no further
  // skips the next day's vehicles, and with a guide nearly everything else.
  using Guesses = absl::InlinedVector<Seconds, 4>;
  Guesses GuessEnds(Seconds start) const {
    Guesses guesses;
    if (guide_ != nullptr) {
      const std::optional<Time> soonest = guide_->BoundArrival(search_, search_.time + start);
      for (const int steps : kStepsPastTheBound) {
        if (!soonest) break;
        const Time guess = std::min(*soonest + Time{steps} * guide_->step(), guide_->window().last);
        guesses.push_back(static_cast<Seconds>(guess - search_.time));
      }
    }
    const Seconds slack = IsPareto(search_.kind) ? limits().pareto_slack : 0;
    const Seconds usual = std::min<Seconds>(search_.usual_duration, limits().max_duration) + slack;
    if (2 * usual <= search_.reach - start) guesses.push_back(start + usual);
    return guesses;
  }

  // Ignores max_duration. Reuses the last run if that had the same start and limits no tighter.
  std::optional<FarEnd> Outward(Seconds start, int max_rides, Seconds finish_by) {
    if (IsInterrupted(search_.interrupt)) return std::nullopt;
    if (start > finish_by || start >= limits().search_horizon) return std::nullopt;
    if (start != outward_.start || max_rides > outward_.max_rides ||
        finish_by > outward_.finish_by) {
      const Direction direction = search_.direction();
      outward_ = {.direction = direction,
                  .sources = search_.Sources(direction),
                  .targets = search_.Sources(Opposite(direction)),
                  .max_rides = max_rides,
                  .start = start,
                  .finish_by = finish_by,
                  .leave_by = limits().search_horizon - 1,
                  .keeps_steps = false};
      if (guide_ != nullptr && search_.time + finish_by <= guide_->rides_until) {
        guide_->AimAt(search_, search_.time + finish_by, aim_);
        outward_.guide = guide_;
        outward_.aim = &aim_;
      }
      LoadDays(finish_by);
      const std::span<const Raptor::Finish> finishes = raptor_.Run(days_, outward_);
      outward_finishes_.assign(finishes.begin(), finishes.end());
      raptor_.RememberRun();
    }
    for (size_t i = outward_finishes_.size(); i-- > 0;) {
      const Raptor::Finish& finish = outward_finishes_[i];
      if (finish.rides <= max_rides && finish.time <= finish_by) {
        return FarEnd{start, finish.time, finish.rides};
      }
    }
    return std::nullopt;
  }

  // The return run. It always finds a journey: at worst, that of the outward run.
  Journey Tighten(const FarEnd& end, int max_rides) {
    const Direction direction = Opposite(search_.direction());
    const std::span<const Raptor::Finish> finishes =
        raptor_.Run(days_, {.direction = direction,
                            .sources = search_.Sources(direction),
                            .targets = search_.Sources(Opposite(direction)),
                            .max_rides = max_rides,
                            .start = -end.time,
                            .finish_by = -end.start,
                            .finish_from = -(limits().search_horizon - 1),
                            .retraces = true});
    return raptor_.Trace(finishes.back());
  }

  void LoadDays(Seconds reach) {
    if (reach <= loaded_reach_) return;
    loaded_reach_ = reach;
    days_ = timetable_.DaysTouching(search_.Span(reach));
  }

  const Timetable& timetable_;
  const Search& search_;
  const Guide* const guide_;
  Aim aim_;
  Raptor raptor_;
  ServiceDays days_;
  Seconds loaded_reach_ = -1;
  Raptor::Request outward_;
  std::vector<Raptor::Finish> outward_finishes_;
};

}  // namespace

std::vector<Journey> Scan(const Timetable& timetable, const Search& search, const Guide* guide) {
  if (search.kind == QuestionKind::kFullProfile) {
    return *FullProfile(
        search, [&](const Search& part) { return std::optional(Scan(timetable, part, guide)); });
  }
  Scanner scanner(timetable, search, guide);
  if (IsPareto(search.kind)) return scanner.Pareto();
  return search.kind == QuestionKind::kProfile ? scanner.Profile() : scanner.Single();
}

std::vector<Journey> ScanFewerRides(const Timetable& timetable, const Search& search,
                                    const Journey& first, const Guide* guide) {
  return Scanner(timetable, search, guide).FewerRides(search.FarEndOf(first), first.boardings());
}

Found FindByScan(const Timetable& timetable, const Search& search) {
  return *FindJourneys(search,
                       [&](const Search& part) { return std::optional(Scan(timetable, part)); });
}

bool FarEndIsCutOff(const Timetable& timetable, const Search& search) {
  constexpr size_t kMostIslandStops = 128;
  if (search.reach < 0) return true;
  const Direction back = Opposite(search.direction());
  const ServiceDays days = timetable.DaysTouching(search.Span(search.reach));
  Raptor raptor(timetable.schedule(), search.time);
  const std::span<const Raptor::Finish> finishes =
      raptor.Run(days, {.direction = back,
                        .sources = search.Sources(back),
                        .targets = search.Sources(search.direction()),
                        .max_rides = search.limits.max_rides(),
                        .start = -search.reach,
                        .keeps_steps = false,
                        .most_stops = kMostIslandStops});
  return finishes.empty() && raptor.ran_dry();
}

std::optional<Journey> TraceKnownJourney(const Timetable& timetable, const Access& origin,
                                         const Access& destination, Interval times, int max_rides) {
  const ServiceDays days = timetable.DaysTouching(times);
  Raptor raptor(timetable.schedule(), times.first);
  const std::span<const Raptor::Finish> finishes =
      raptor.Run(days, {.sources = {&origin, 1},
                        .targets = {&destination, 1},
                        .max_rides = max_rides,
                        .finish_by = static_cast<Seconds>(times.last - times.first)});
  if (finishes.empty()) return std::nullopt;
  return raptor.Trace(finishes.back());
}

}  // namespace hubline

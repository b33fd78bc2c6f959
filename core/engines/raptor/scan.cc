#include "core/engines/raptor/scan.h"

#include <algorithm>
#include <utility>

#include "core/engines/raptor/raptor.h"
#include "core/journey/full_profile.h"

namespace hubline {
namespace {

// Each journey takes two RAPTOR runs. For a depart-at search, the outward run finds the earliest
// arrival (the "far end") and the fewest rides, and the return run the latest departure that makes
// it. Arrive-by is the mirror image. Times are seconds from the time asked, in the outward
// direction.
class Scanner {
 public:
  Scanner(const Timetable& timetable, const Search& search)
      : timetable_(timetable),
        search_(search),
        raptor_(timetable.schedule(), search.time, search.filter.get()) {}

  std::vector<Journey> Single() {
    const std::optional<FarEnd> end = BestFarEnd(0, limits().max_rides(), search_.reach);
    if (!end) return {};
    return {Tighten(*end, search_.rides_break_ties ? end->rides : limits().max_rides())};
  }

  std::vector<Journey> Pareto() {
    std::vector<Journey> journeys;
    Seconds finish_by = search_.reach;
    int max_rides = limits().max_rides();
    while (const std::optional<FarEnd> end = BestFarEnd(0, max_rides, finish_by)) {
      journeys.push_back(Tighten(*end, end->rides));
      finish_by = std::min(finish_by, end->time + limits().pareto_slack);
      max_rides = end->rides - 1;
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

  std::optional<FarEnd> BestFarEnd(Seconds start, int max_rides, Seconds finish_by) {
    if (max_rides < 1) return std::nullopt;
    // Most answers lie within hours, and looking no further spares the next day's runs.
    const Seconds slack = IsPareto(search_.kind) ? limits().pareto_slack : 0;
    const Seconds usual = std::min<Seconds>(search_.usual_duration, limits().max_duration) + slack;
    std::optional<FarEnd> end;
    if (2 * usual <= finish_by - start) end = Outward(start, max_rides, start + usual);
    if (!end) end = Outward(start, max_rides, finish_by);

    // No journey ends before `end`, so one that leaves over max_duration before it is too long.
    // Skip those departures until the best journey left is sure to fit.
    while (end && end->time - end->start > limits().max_duration) {
      end = Outward(end->time - limits().max_duration, max_rides, finish_by);
    }
    return end;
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
  Raptor raptor_;
  ServiceDays days_;
  Seconds loaded_reach_ = -1;
  Raptor::Request outward_;
  std::vector<Raptor::Finish> outward_finishes_;
};

}  // namespace

std::vector<Journey> Scan(const Timetable& timetable, const Search& search) {
  if (search.kind == QuestionKind::kFullProfile) {
    return *FullProfile(search,
                        [&](const Search& part) { return std::optional(Scan(timetable, part)); });
  }
  Scanner scanner(timetable, search);
  if (IsPareto(search.kind)) return scanner.Pareto();
  return search.kind == QuestionKind::kProfile ? scanner.Profile() : scanner.Single();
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

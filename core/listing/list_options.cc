#include "core/listing/list_options.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/journey/lifting.h"
#include "core/listing/long_walk.h"
#include "core/listing/shortlist.h"
#include "core/listing/tie_breaker.h"

namespace hubline {
namespace {

// After the first step, fewer rides count only if they end this soon after the quickest.
constexpr Seconds kLaterSlack = 10 * kMinute;
// Once the same lines could fill the list, others are sought for no longer than this.
constexpr Seconds kLongestHuntForLines = kHour;
constexpr Seconds kBesideTheNearestStop = 2 * kMinute;

ShownJourney TimesOfJourney(const Journey& journey) {
  return {journey.departure, journey.arrival, journey.boardings()};
}

class Lister {
 public:
  Lister(const Timetable& timetable, const ListQuestion& list, const Search& search,
         SearchEngine engine)
      : timetable_(timetable),
        list_(list),
        search_(search),
        engine_(engine),
        ties_(timetable, list.question.WalkingAt(Direction::kForward).step_free),
        max_duration_(search.limits.max_duration) {
    // A ride that leaves later than the walk would end can still be an option.
    search_.walk_alone.reset();
    if (search.walk_alone &&
        search.walk_alone->duration() <= search.limits.max_duration.at_most()) {
      candidates_.push_back(Appraise(timetable, search_, list, *search.walk_alone));
    } else {
      least_long_walk_ = LeastLongWalk(timetable.schedule(), list.question);
    }
  }

  std::optional<FoundOptions> List() && {
    const bool is_there = !candidates_.empty() && candidates_.front().duration() == 0;
    if (is_there) covered_ = search_.limits.search_horizon;
    if (!is_there && !StepThroughTime()) return std::nullopt;
    Shortlist shortlist = MakeShortlist(candidates_, list_);
    if (!list_.mark && !shortlist.entries.empty()) {
      if (!SeekShorterWalks(candidates_[shortlist.entries.front().candidate].journey))
        return std::nullopt;
      shortlist = MakeShortlist(candidates_, list_);
    }
    FillUp(candidates_, list_.count, shortlist);
    return FoundOptions{Spell(shortlist), max_duration_};
  }

 private:
  Time Instant(Seconds distance) const {
    return search_.time + Time{Sign(search_.direction())} * distance;
  }

  void Consider(const Search& search, Journey journey) {
    const auto is_known = [&](const Candidate& known) {
      return TimesOfJourney(known.journey) == TimesOfJourney(journey);
    };
    if (std::ranges::any_of(candidates_, is_known)) return;
    candidates_.push_back(
        Appraise(timetable_, search_, list_, ties_.Choose(search, std::move(journey))));
    // Between two stops the exact questions know only footpaths, but a short walk is an option.
    const Seconds worth_seeking = std::max(candidates_.back().duration(), 30 * kMinute);
    if (!least_long_walk_ || *least_long_walk_ > worth_seeking) return;
    least_long_walk_.reset();
    if (auto walk = FindLongWalk(timetable_.schedule(), QuestionOfPage(list_))) {
      candidates_.push_back(Appraise(timetable_, search_, list_, *std::move(walk)));
    }
  }

  // Adds the answer's journeys to the candidates, and returns their times. Nothing if the engine
  // cannot vouch for one.
  std::optional<std::vector<ShownJourney>> Ask(Search search) {
    search.SetMaxDuration(search.limits.max_duration);
    std::optional<Found> found = FindJourneys(search, engine_);
    if (!found) return std::nullopt;
    std::vector<ShownJourney> times;
    if (IsInterrupted(search.interrupt)) return times;
    if (!found->journeys.empty() || candidates_.empty()) {
      max_duration_ = std::max(max_duration_, found->max_duration);
    }
    times.reserve(found->journeys.size());
    for (Journey& journey : found->journeys) {
      times.push_back(TimesOfJourney(journey));
      Consider(search, std::move(journey));
    }
    return times;
  }

  // Each step asks for the Pareto set from just after the quickest journey of the step before.
  bool StepThroughTime() {
    static std::atomic<uint64_t> series = 0;
    Search step = search_;
    step.series = ++series;
    std::optional<Interval> first;  // The two ends of the first step's quickest.
    for (int number = 0; number < 2 * list_.count + 2 && step.limits.search_horizon > 0; ++number) {
      if (number > 0 || list_.mark)
        step.limits.pareto_slack = std::min(step.limits.pareto_slack, kLaterSlack);
      const std::optional<std::vector<ShownJourney>> times = Ask(step);
      if (!times) return false;
      if (times->empty()) {
        covered_ = search_.limits.search_horizon;
        break;
      }
      const ShownJourney& quickest = times->front();
      const Seconds far = search_.FarEndOf({quickest.departure, quickest.arrival});
      const Seconds near = far - static_cast<Seconds>(quickest.arrival - quickest.departure);
      covered_ = near + 1;
      step.time = Instant(covered_);
      step.limits.search_horizon = search_.limits.search_horizon - covered_;
      if (!first) first = {near, far};
      if (far > first->last + kNearlyAsQuick && IsEnough(near - first->first)) break;
    }
    soonest_far_ =
        first ? static_cast<Seconds>(first->last)
              : std::min<Seconds>(search_.limits.max_duration, search_.limits.search_horizon);
    return true;
  }

  bool IsEnough(Time hunted_for) const {
    const Shortlist shortlist = MakeShortlist(candidates_, list_);
    const size_t found = hunted_for >= kLongestHuntForLines
                             ? shortlist.CountJourneys() + shortlist.left_out.size()
                             : shortlist.entries.size();
    return std::cmp_greater_equal(found, list_.count);
  }

  // Labels do not count walking. So this asks again with only the nearer stops at each end.
  bool SeekShorterWalks(const Journey& best) {
    if (best.rides.empty()) return true;
    Search shorter = search_;
    const auto keep_near = [&](Accesses& accesses, Direction end, Time walk) {
      Seconds nearest = Raptor::kNever;
      for (const Access& access : accesses) {
        if (timetable_.schedule().Visits(access.stop, end).empty()) continue;
        nearest = std::min(nearest, access.walk);
      }
      const Time longest = std::max<Time>(nearest + kBesideTheNearestStop, walk / 2);
      accesses.erase(std::ranges::remove_if(
                         accesses, [&](const Access& access) { return access.walk > longest; })
                         .begin(),
                     accesses.end());
      return walk > longest;
    };
    const bool first = keep_near(shorter.origins, Direction::kForward,
                                 best.rides.front().departure - best.departure);
    const bool last = keep_near(shorter.destinations, Direction::kBackward,
                                best.arrival - best.rides.back().arrival);
    if (!first && !last) return true;

    shorter.limits.pareto_slack = std::min(shorter.limits.pareto_slack, kLaterSlack);
    shorter.SetMaxDuration(max_duration_);
    shorter.reach = std::min(shorter.reach, search_.FarEndOf(best) + kHour);
    JourneysOrNothing journeys = engine_(shorter);
    if (!journeys) return false;
    if (IsInterrupted(shorter.interrupt)) return true;
    for (Journey& journey : *journeys) Consider(shorter, std::move(journey));
    return true;
  }

  OptionList Spell(Shortlist& shortlist) const {
    const bool forward = search_.direction() == Direction::kForward;
    std::ranges::stable_sort(
        std::span(shortlist.entries).subspan(list_.mark || shortlist.entries.empty() ? 0 : 1), {},
        [&](const Shortlist::Entry& entry) {
          const Candidate& some = candidates_[entry.candidate];
          return list_.mark ? some.journey.arrival : Time{some.far};
        });
    OptionList list;
    list.options.reserve(shortlist.entries.size());
    for (const Shortlist::Entry& entry : shortlist.entries) {
      const Candidate& candidate = candidates_[entry.candidate];
      Option& option =
          list.options.emplace_back(Option{candidate.journey, entry.tags, candidate.cost});
      AddWalks(timetable_.schedule(), list_.question, option.journey);
      option.also_at.reserve(entry.also_at.size());
      for (const size_t other : entry.also_at) {
        AddWalks(timetable_.schedule(), list_.question,
                 option.also_at.emplace_back(candidates_[other].journey));
      }
    }
    (forward ? list.later : list.earlier) = OnwardMark(shortlist);
    // Whatever ends sooner than the quickest lies on the other side of the time asked.
    (forward ? list.earlier : list.later) = {Opposite(search_.direction()),
                                             Instant(soonest_far_ - 1)};
    return list;
  }

  ListMark OnwardMark(const Shortlist& shortlist) const {
    Seconds border = covered_;
    for (const size_t i : shortlist.left_out) border = std::min(border, candidates_[i].near);
    ListMark mark{search_.direction(), Instant(border)};
    if (list_.mark) mark.shown = list_.mark->shown;
    for (const Shortlist::Entry& entry : shortlist.entries) {
      mark.shown.push_back(TimesOfJourney(candidates_[entry.candidate].journey));
      for (const size_t i : entry.also_at)
        mark.shown.push_back(TimesOfJourney(candidates_[i].journey));
    }
    std::erase_if(mark.shown, [&](const ShownJourney& shown) {
      return search_.direction() == Direction::kForward ? shown.departure < mark.time
                                                        : shown.arrival > mark.time;
    });
    mark.shown.resize(std::min(mark.shown.size(), kMostShownMarked));
    return mark;
  }

  const Timetable& timetable_;
  const ListQuestion& list_;
  Search search_;
  SearchEngine engine_;
  TieBreaker ties_;
  std::vector<Candidate> candidates_;
  Seconds max_duration_;
  std::optional<Seconds> least_long_walk_;  // It is sought once a ride takes this long.
  Seconds covered_ = 0;      // The steps have seen the journeys whose near end is before this.
  Seconds soonest_far_ = 0;  // Of any with a ride.
};

}  // namespace

std::optional<FoundOptions> ListOptions(const Timetable& timetable, const ListQuestion& list,
                                        const Search& search, SearchEngine engine) {
  return Lister(timetable, list, search, engine).List();
}

}  // namespace hubline

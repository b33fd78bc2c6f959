#include "core/listing/shortlist.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/listing/tie_breaker.h"

namespace hubline {
namespace {

constexpr Seconds kShortWalk = 20 * kMinute;
constexpr Seconds kWalkMayEndLater = 15 * kMinute;
constexpr Seconds kLeastWalkSaved = 3 * kMinute;

RouteIndex LineOf(const Timetable& timetable, const Run& run) {
  const Schedule& schedule = timetable.schedule();
  return schedule.starts().Has(run.start) ? schedule.TripOf(run.start).route
                                          : timetable.Describe(run).route;
}

bool Beats(const Candidate& a, const Candidate& b) {
  return a.near >= b.near && a.far <= b.far && a.rides <= b.rides && a.walk <= b.walk;
}

// Each second by which it fits the passenger's time worse counts twice.
bool Outclasses(const Candidate& a, const Candidate& b) {
  const Seconds misfit = std::max(a.far - b.far, 0) + std::max(b.near - a.near, 0);
  return a.effort() + 2 * misfit < b.effort();
}

class Picker {
 public:
  Picker(std::span<const Candidate> candidates, const ListQuestion& list)
      : all_(candidates), list_(list) {
    const auto walk = std::ranges::find(all_, 0, &Candidate::rides);
    if (walk != all_.end()) walk_ = &*walk;
    for (size_t i = 0; i < all_.size(); ++i) {
      if (IsSound(all_[i])) sound_.push_back(i);
    }
    std::ranges::sort(sound_, {},
                      [&](size_t i) { return std::tuple(all_[i].near, all_[i].far, i); });
  }

  Shortlist Pick() && {
    if (!list_.mark && !sound_.empty()) PickTagged();
    for (const size_t i : sound_) {
      if (IsGood(all_[i]) && !IsListed(i)) PickNext(i);
    }
    return std::move(result_);
  }

 private:
  // No other beats it in everything, and it is no ride that takes as long as the walk.
  bool IsSound(const Candidate& some) const {
    if (walk_ != nullptr && some.rides > 0 && some.duration() >= walk_->duration()) return false;
    return std::ranges::none_of(
        all_, [&](const Candidate& other) { return &other != &some && Beats(other, some); });
  }

  // The walk can start at any time, so it is held against each ride at that ride's own.
  bool IsGood(const Candidate& some) const {
    if (some.rides == 0 || some.far < soonest_listed_) return false;
    if (walk_ != nullptr && walk_->effort() <= some.effort()) return false;
    const ShownJourney times{some.journey.departure, some.journey.arrival, some.rides};
    if (list_.mark && std::ranges::count(list_.mark->shown, times) > 0) return false;
    return std::ranges::none_of(
        sound_, [&](size_t i) { return all_[i].rides > 0 && Outclasses(all_[i], some); });
  }

  bool IsListed(size_t i) const {
    return std::ranges::count(result_.entries, i, &Shortlist::Entry::candidate) > 0;
  }

  template <typename Fits>
  std::optional<size_t> Cheapest(const Fits& fits) const {
    std::optional<size_t> cheapest;
    const auto rank = [&](size_t i) {
      // Against the walk alone, boarding at all is as much bother as a change.
      const Seconds boarding = all_[i].rides > 0 ? list_.preferences.change_penalty : 0;
      return std::tuple(all_[i].cost + boarding, all_[i].far, all_[i].rides);
    };
    for (const size_t i : sound_) {
      if (fits(all_[i]) && (!cheapest || rank(i) < rank(*cheapest))) cheapest = i;
    }
    return cheapest;
  }

  void PickTagged() {
    const Candidate& quickest = all_[std::ranges::min(
        sound_, {}, [&](size_t i) { return std::pair(all_[i].far, all_[i].cost); })];
    const size_t first = Cheapest([&](const Candidate& some) {
                           const Seconds shorter = quickest.duration() - some.duration();
                           return some.far - quickest.far <= std::max(kNearlyAsQuick, shorter / 10);
                         }).value();
    const Candidate& best = all_[first];
    soonest_listed_ = best.far;
    Tag(first, OptionTag::kBest);
    Tag(Cheapest([&](const Candidate& some) {
          return some.rides == 0 && some.far <= std::max(kShortWalk, best.far + kWalkMayEndLater);
        }),
        OptionTag::kWalkAlone);
    const auto is_bearable = [&](const Candidate& some) {
      return some.rides > 0 && some.far >= best.far && (best.rides > 0 || IsGood(some)) &&
             some.duration() <= 2 * best.duration() + kWalkMayEndLater;
    };
    Tag(Cheapest(
            [&](const Candidate& some) { return is_bearable(some) && some.rides < best.rides; }),
        OptionTag::kFewerRides);
    Tag(Cheapest([&](const Candidate& some) {
          return is_bearable(some) &&
                 best.walk - some.walk >= std::max(kLeastWalkSaved, best.walk / 3);
        }),
        OptionTag::kLessWalking);
  }

  void Tag(std::optional<size_t> candidate, OptionTag tag) {
    if (!candidate) return;
    const auto listed =
        std::ranges::find(result_.entries, *candidate, &Shortlist::Entry::candidate);
    if (listed != result_.entries.end()) {
      listed->tags.push_back(tag);
    } else if (std::ssize(result_.entries) < list_.count) {
      result_.entries.push_back({*candidate, {tag}});
    }
  }

  void PickNext(size_t i) {
    const Candidate& next = all_[i];
    const auto is_same_vehicle = [&](size_t other) {
      const auto near_run = [&](const Candidate& some) {
        const bool leaving = DirectionOf(list_.question.kind) == Direction::kForward;
        const bool forward = list_.mark ? list_.mark->direction == Direction::kForward : leaving;
        return (forward ? some.journey.rides.front() : some.journey.rides.back()).run;
      };
      return near_run(all_[other]) == near_run(next);
    };
    for (Shortlist::Entry& entry : result_.entries) {
      const Candidate& listed = all_[entry.candidate];
      if (listed.lines != next.lines) continue;
      if (is_same_vehicle(entry.candidate) || std::ranges::any_of(entry.also_at, is_same_vehicle))
        return;
      if (listed.near >= next.near) continue;
      (entry.also_at.size() < kMostOtherTimes ? entry.also_at : result_.left_out).push_back(i);
      return;
    }
    if (std::ssize(result_.entries) < list_.count) {
      result_.entries.push_back({i, {OptionTag::kNext}});
    } else {
      result_.left_out.push_back(i);
    }
  }

  const std::span<const Candidate> all_;
  const ListQuestion& list_;
  const Candidate* walk_ = nullptr;
  std::vector<size_t> sound_;   // The nearest first.
  Seconds soonest_listed_ = 0;  // Whatever ends sooner than the best has lost to it.
  Shortlist result_;
};

}  // namespace

Candidate Appraise(const Timetable& timetable, const Search& search, const ListQuestion& list,
                   Journey journey) {
  Candidate candidate{.far = search.FarEndOf(journey), .rides = journey.boardings()};
  candidate.near = candidate.far - journey.duration();
  candidate.walk = journey.duration();
  Seconds wait = 0;
  if (!journey.rides.empty()) {
    candidate.walk -=
        static_cast<Seconds>(journey.rides.back().arrival - journey.rides.front().departure);
  }
  const bool step_free = list.question.WalkingAt(Direction::kForward).step_free;
  for (size_t i = 0; i < journey.rides.size(); ++i) {
    const Ride& ride = journey.rides[i];
    if (ride.stays_seated) continue;
    candidate.lines.push_back(LineOf(timetable, ride.run));
    if (i == 0) continue;
    const Ride& before = journey.rides[i - 1];
    const Seconds walk = ChangeWalk(timetable.schedule(), before.to, ride.from, step_free);
    candidate.walk += walk;
    wait += std::max(static_cast<Seconds>(ride.departure - before.arrival) - walk, 0);
  }
  const Preferences& minds = list.preferences;
  candidate.cost = candidate.far + minds.change_penalty * std::max(candidate.rides - 1, 0) +
                   static_cast<Seconds>(std::lround((minds.walk_reluctance - 1) * candidate.walk +
                                                    (minds.wait_reluctance - 1) * wait));
  candidate.journey = std::move(journey);
  return candidate;
}

size_t Shortlist::CountJourneys() const {
  size_t count = entries.size();
  for (const Entry& entry : entries) count += entry.also_at.size();
  return count;
}

Shortlist MakeShortlist(std::span<const Candidate> candidates, const ListQuestion& list) {
  return Picker(candidates, list).Pick();
}

void FillUp(std::span<const Candidate> candidates, int count, Shortlist& shortlist) {
  const auto next_time = [&](const Shortlist::Entry& entry) {
    return entry.also_at.empty() ? std::numeric_limits<Seconds>::max()
                                 : candidates[entry.also_at.front()].near;
  };
  while (std::ssize(shortlist.entries) < count &&
         shortlist.CountJourneys() > shortlist.entries.size()) {
    // The later times go with the new option, so that none is listed before its own.
    std::vector<size_t> times =
        std::exchange(std::ranges::min_element(shortlist.entries, {}, next_time)->also_at, {});
    shortlist.entries.push_back(
        {times.front(), {OptionTag::kNext}, {times.begin() + 1, times.end()}});
  }
  std::vector<size_t>& left_out = shortlist.left_out;
  for (; std::ssize(shortlist.entries) < count && !left_out.empty();
       left_out.erase(left_out.begin())) {
    shortlist.entries.push_back({left_out.front(), {OptionTag::kNext}});
  }
}

}  // namespace hubline

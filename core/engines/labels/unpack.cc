#include "core/engines/labels/unpack.h"

#include <algorithm>
#include <array>
#include <limits>
#include <ranges>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "core/base/prefetch.h"

namespace hubline {
namespace {

// Follows one entry from its stop to its hub: with time for an out-entry, against it for an
// in-entry.
class PathFinder {
 public:
  PathFinder(const Schedule& schedule, const ServiceDays& days, const StopLabels& labels,
             Direction side, HubRank hub, Time hub_time)
      : schedule_(schedule),
        days_(days),
        labels_(labels),
        side_(side),
        hub_(hub),
        hub_stop_(labels.hubs().stops[hub]),
        hub_time_(hub_time) {}

  // Appends the rides from the hub's end to the stop's end.
  bool Follow(StopIndex stop, Time stop_time, int transfers, std::vector<Ride>& rides) {
    if (side_ == kOutLabels && stop == hub_stop_) return true;
    // Basic labels have no transfer count to bound the recursion, and zero-second changes can
    // cycle.
    if (labels_.kind() == LabelKind::kBasic && !visited_.emplace(stop, stop_time).second) {
      return false;
    }
    const Reach reach = ReachFrom(stop, stop_time);
    // Furthest first, so that basic labels do not give journeys that hop off and on needlessly.
    const auto exits = std::views::reverse(reach.exits);
    const int remaining = labels_.kind() == LabelKind::kBasic ? 0 : transfers - 1;
    const Exit* taken = nullptr;
    if (labels_.kind() == LabelKind::kBasic || transfers == (side_ == kOutLabels ? 1 : 0)) {
      const auto last =
          std::ranges::find_if(exits, [&](const Exit& exit) { return ReachesHub(exit); });
      if (last != exits.end()) taken = &*last;
    }
    if (taken == nullptr) taken = FollowOnward(reach.exits, stop_time, remaining, rides);
    if (taken == nullptr) return false;
    AppendRide(reach.stretches, *taken, rides);
    return true;
  }

 private:
  static constexpr int kEnteredAtStop = -1;

  // A run that was entered at the entry's stop time, or by staying seated from an earlier stretch.
  struct Stretch {
    RunPlace place;
    int entry_position = 0;
    int seated_from = kEnteredAtStop;
  };

  // A place to get off.
  struct Exit {
    int stretch = 0;
    int position = 0;
    StopIndex stop;
    Time time = 0;
  };

  // All that one ride can get to.
  struct Reach {
    absl::InlinedVector<Stretch, 4> stretches;
    absl::InlinedVector<Exit, 64> exits;
  };

  // For each stop of a group, the least duration of its entries that could be the next.
  struct Leads {
    size_t group = 0;
    std::array<Seconds, kGroupSize> durations;
  };

  Ordinal OrdinalOf(StopIndex stop) const { return labels_.hubs().nearby.OrdinalOf(stop); }
  bool InTime(Time time) const { return Sign(side_) * (hub_time_ - time) >= 0; }

  Reach ReachFrom(StopIndex stop, Time stop_time) const {
    Reach reach;
    const auto enter = [&](const ServiceDay& day, const Convoy& convoy, int position) {
      const std::span<const Seconds> times = convoy.EntryTimes(position, side_);
      PrefetchAll(times);
      const auto time = static_cast<Seconds>(stop_time - day.start);
      for (int run = CountBelow(times, time); run < convoy.size() && times[run] == time; ++run) {
        reach.stretches.push_back({{&day, &convoy, run}, position});
      }
    };
    for (const auto& day : days_) {
      for (const PatternVisit& visit : schedule_.Visits(stop, side_)) {
        for (const Convoy& convoy : day->patterns[visit.pattern]->convoys) {
          enter(*day, convoy, visit.position);
        }
      }
      if (!day->stray_visits) continue;
      for (const auto& visit : day->stray_visits->At(stop, side_)) {
        enter(*day, *visit.convoy, visit.position);
      }
    }
    for (int stretch = 0; stretch < std::ssize(reach.stretches); ++stretch) {
      if (AddExits(stretch, reach)) AddSeatedRuns(stretch, reach);
    }
    return reach;
  }

  // Returns whether the run's last call is within the hub time.
  bool AddExits(int stretch, Reach& reach) const {
    const RunPlace place = reach.stretches[stretch].place;
    const Convoy& convoy = *place.convoy;
    for (int position = reach.stretches[stretch].entry_position;
         position != convoy.LastPosition(side_);) {
      position += Sign(side_);
      const Time time = place.day->start + convoy.ExitTimes(position, side_)[place.run];
      if (!InTime(time)) return false;
      const PatternCall& call = convoy.calls()[position];
      if (side_ == kOutLabels ? call.can_alight : call.can_board) {
        reach.exits.push_back({stretch, position, call.stop, time});
      }
    }
    return true;
  }

  void AddSeatedRuns(int stretch, Reach& reach) const {
    for (const RunPlace& next :
         SeatedRuns(schedule_, days_, reach.stretches[stretch].place, side_)) {
      // Runs that split and join again would otherwise multiply.
      const auto is_same = [&](const Stretch& known) {
        return known.seated_from != kEnteredAtStop && known.place == next;
      };
      if (std::ranges::any_of(reach.stretches, is_same)) continue;
      reach.stretches.push_back({next, next.convoy->FirstPosition(side_), stretch});
    }
  }

  // From the exit back to the entry's stop.
  void AppendRide(std::span<const Stretch> stretches, const Exit& exit,
                  std::vector<Ride>& rides) const {
    for (int index = exit.stretch; index != kEnteredAtStop; index = stretches[index].seated_from) {
      const Stretch& stretch = stretches[index];
      const bool gets_off = index == exit.stretch;
      rides.push_back(RideOf(stretch.place, stretch.entry_position,
                             gets_off ? exit.position : stretch.place.convoy->LastPosition(side_)));
      rides.back().stays_seated =
          side_ == kOutLabels ? stretch.seated_from != kEnteredAtStop : !gets_off;
    }
  }

  bool ReachesHub(const Exit& exit) const {
    if (side_ == kInLabels) return exit.stop == hub_stop_;
    const std::optional<Seconds> change = schedule_.changes().Between(exit.stop, hub_stop_);
    return change && InTime(exit.time + *change);
  }

  // Follows the rest of the journey from the furthest exit that has one, and returns that exit.
  const Exit* FollowOnward(std::span<const Exit> exits, Time stop_time, int transfers,
                           std::vector<Ride>& rides) {
    const int sign = Sign(side_);
    absl::InlinedVector<Leads, 32> known;
    for (const Exit& exit : std::views::reverse(exits)) {
      for (const Link& change : schedule_.changes().At(exit.stop, side_)) {
        const Ordinal stop = OrdinalOf(change.stop);
        auto leads = std::find_if(known.rbegin(), known.rend(), [&](const Leads& some) {
          return some.group == stop / kGroupSize;
        });
        if (leads == known.rend()) {
          known.push_back(FindLeads(stop / kGroupSize, stop_time, transfers));
          leads = known.rbegin();
        }
        const Seconds duration = leads->durations[stop % kGroupSize];
        if (duration <= sign * (hub_time_ - exit.time) - change.time &&
            Follow(change.stop, hub_time_ - Time{sign} * duration, transfers, rides)) {
          return &exit;
        }
      }
    }
    return nullptr;
  }

  // The entries with our hub, hub time and `transfers`, no further from the hub than `from`.
  Leads FindLeads(size_t group, Time from, int transfers) const {
    Leads leads{group};
    leads.durations.fill(std::numeric_limits<Seconds>::max());
    const int sign = Sign(side_);
    for (int64_t number = SliceNumber(from); sign * (SliceNumber(hub_time_) - number) >= 0;
         number += sign) {
      const LabelSlice* slice = labels_.Slice(side_, number);
      const Bundle* bundle = slice != nullptr ? FindBundle(slice->BundlesOf(group)) : nullptr;
      if (bundle == nullptr || bundle->fewest_transfers() > transfers) continue;
      const auto furthest = static_cast<Seconds>(from - SliceStart(number));
      const auto hub_offset = static_cast<Seconds>(hub_time_ - SliceStart(number));
      const Seconds nearest = hub_offset - sign * bundle->least_duration();
      const std::span<const LabelEntry> entries = slice->EntriesOf(*bundle);
      PrefetchAll(entries);
      PrefetchAll(std::span(&slice->members[bundle->first_entry()], entries.size()));
      for (const LabelEntry& entry :
           entries.subspan(CountBefore(entries, sign > 0 ? furthest : nearest))) {
        if (entry.offset() > (sign > 0 ? nearest : furthest)) break;
        if (entry.offset() + sign * entry.duration() != hub_offset) continue;
        Seconds& duration = leads.durations[slice->MemberOf(entry)];
        if (entry.transfers() == transfers) duration = std::min(duration, entry.duration());
      }
    }
    return leads;
  }

  // Null if our hub has none among these.
  const Bundle* FindBundle(std::span<const Bundle> bundles) const {
    if (bundles.empty()) return nullptr;
    bundles = bundles.first(std::min<size_t>(bundles.size(), hub_ + 1));
    PrefetchAll(bundles);
    const Bundle* bundle = bundles.data();
    for (size_t size = bundles.size(); size > 1; size -= size / 2) {
      bundle += bundle[size / 2].hub() <= hub_ ? size / 2 : 0;
    }
    return bundle->hub() == hub_ ? bundle : nullptr;
  }

  const Schedule& schedule_;
  const ServiceDays& days_;
  const StopLabels& labels_;
  const Direction side_;
  const HubRank hub_;
  const StopIndex hub_stop_;
  const Time hub_time_;
  absl::flat_hash_set<std::pair<StopIndex, Time>> visited_;
};

}  // namespace

std::optional<Journey> Unpack(const Schedule& schedule, const ServiceDays& days,
                              const StopLabels& labels, const HubJoin& join) {
  std::vector<Ride> rides;
  const auto follow = [&](Direction side, const HubPath& path) {
    return PathFinder(schedule, days, labels, side, join.hub, path.hub_time)
        .Follow(path.access.stop, path.stop_time, path.transfers, rides);
  };
  if (!follow(kOutLabels, join.out)) return std::nullopt;
  std::ranges::reverse(rides);
  if (!follow(kInLabels, join.in)) return std::nullopt;
  return JoinRides(join.out.access, std::move(rides), join.in.access);
}

}  // namespace hubline

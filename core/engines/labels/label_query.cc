// The query goes slice by slice, away from the time asked. The "near" end is the one at that time.
// In each slice it takes three steps, each on less than the one before:
//
//  1. From the bundles' heads alone, it finds the hubs that the two ends share, and a rough lower
//     bound on when a journey through each can end.
//  2. For those whose bound could beat what it has, lowest first, it finds a close one for each
//     far bundle: with SIMD, and ignoring transfers.
//  3. It joins entries exactly, but only in the few bundles that could still beat what it has.
//
// An entry's hub time lies between the two stop times of any journey that uses it. So whatever a
// far entry can join is in its own slice or a nearer one.
//
// Times are progress: seconds from the time asked, negated for arrive-by. `(a | b | c) < 0` tests
// several differences for a negative with one branch, where separate branches would mispredict.
#include "core/engines/labels/label_query.h"

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "core/base/prefetch.h"
#include "core/engines/labels/best_joins.h"
#include "core/engines/labels/bound_kernel.h"
#include "core/engines/labels/meetings.h"
#include "core/engines/labels/near_hubs.h"

namespace hubline {
namespace {

// Roughly how much later than its lower bound a journey ends. Only prefetching depends on it.
constexpr Seconds kUsualWaiting = 40 * kMinute;

// Kept from one query to the next, so that none allocates.
struct QuerySpace {
  // What `near` and `meetings` were last opened for. Their times count from `time`.
  uint64_t series = 0;
  const StopLabels* labels = nullptr;
  Time time = 0;

  const BoundKernel kernel = ChooseBoundKernel();
  std::array<std::vector<GroupWalks>, 2> groups;  // By side.
  NearHubs near;
  Meetings meetings;

  // Scratch buffers for a batch. They only grow, so size() is not the number in use.
  std::vector<OpenBundle> near_bundles;
  std::vector<uint32_t> near_starts;  // By meeting, and one more for the end.
  std::vector<OpenBundle> far_bundles;
};

void PrefetchEntries(std::span<const OpenBundle> bundles) {
  for (const OpenBundle& bundle : bundles) {
    const uint32_t first = bundle.Guess();
    Prefetch(bundle.entries() + first);
    Prefetch(bundle.entries() + std::min(first + 12, bundle.count));
    Prefetch(bundle.members() + first);
  }
}

class BundleWalk {
 public:
  // Journeys leave from `start` on. If that is given, `space` has open slices for this search.
  BundleWalk(const StopLabels& labels, Interval fresh, const Search& search, QuerySpace& space,
             std::optional<Seconds> start = std::nullopt)
      : labels_(labels),
        search_(search),
        near_side_(search.direction()),
        sign_(Sign(near_side_)),
        flip_(sign_ > 0 ? 0 : kSliceLength - 1),
        first_front_(-(static_cast<Seconds>(search.time & (kSliceLength - 1)) ^ flip_)),
        fresh_reach_(sign_ > 0 ? fresh.last - search.time : search.time - fresh.first),
        max_transfers_(labels.kind() == LabelKind::kBasic ? 0 : *search.limits.max_transfers),
        max_duration_(search.limits.max_duration),
        space_(space),
        start_(start.value_or(0)),
        best_(search, max_transfers_) {
    for (const Direction side : {kOutLabels, kInLabels}) {
      GroupAccesses(labels.hubs().nearby, search.Sources(side),
                    space_.groups[static_cast<size_t>(side)]);
    }
    if (!start) {
      PrefetchHeads(0);
      space_.near.Reset(labels.hub_count());
      space_.meetings.Reset(labels.hub_count());
    }
    for (const Access& access : search.Sources(Opposite(near_side_))) {
      longest_far_walk_ = std::max(longest_far_walk_, access.walk);
    }
  }

  std::optional<HubJoins> Answer() {
    HubJoins joins;
    if (search_.kind == QuestionKind::kProfile) {
      return AddProfile(joins) ? std::optional(joins) : std::nullopt;
    }
    if (!Walk()) return std::nullopt;
    const bool pareto = IsPareto(search_.kind);
    for (int k = pareto ? max_transfers_ : 0; k >= 0; --k) {
      const EntryPair* pair = pareto ? best_.Unbeaten(k) : best_.LatestLeaving();
      if (pair == nullptr) continue;
      if (pair->leave >= search_.limits.search_horizon) return std::nullopt;
      joins.push_back(Spell(*pair));
    }
    return joins;
  }

 private:
  bool AddProfile(HubJoins& joins) {
    while (Walk() && !(joins.size() % 256 == 255 && IsInterrupted(search_.interrupt))) {
      const EntryPair* pair = best_.LatestLeaving();
      if (pair == nullptr) return true;
      if (pair->leave >= search_.limits.search_horizon) return false;
      if (Instant(pair->leave) >= search_.until) return true;
      joins.push_back(Spell(*pair));
      start_ = pair->leave + 1;
      least_end_ = pair->end + 1;
      best_ = BestJoins(search_, max_transfers_);
    }
    return false;
  }

  // Finds the best journeys from `start_`. Returns false if that takes labels that are not fresh.
  bool Walk() {
    const Seconds least_stop_time = std::max(start_, least_end_ - longest_far_walk_);
    for (int slice = (least_stop_time - first_front_) / kSliceLength;
         Front(slice) <= std::min<Time>(best_.LatestEnd(0), fresh_reach_); ++slice) {
      while (space_.meetings.open_slices() <= slice) OpenNextSlice();
      WalkSlice(slice);
    }
    return best_.LatestEnd(0) <= fresh_reach_;
  }

  // Slices count from that of the time asked.
  Seconds Front(int slice) const { return first_front_ + slice * kSliceLength; }
  Time Instant(Seconds progress) const { return search_.time + Time{sign_} * progress; }
  Seconds StopTime(const OpenBundle& bundle, LabelEntry entry) const {
    return bundle.page->front + (entry.offset() ^ flip_);
  }

  const LabelSlice* SliceAt(Direction side, int slice) const {
    return labels_.Slice(side, SliceNumber(search_.time) + Time{sign_} * slice);
  }

  template <typename Visit>
  void ForEachPage(Direction side, int slice, const Visit& visit) const {
    const LabelSlice* found = SliceAt(side, slice);
    if (found == nullptr) return;
    for (const GroupWalks& group : space_.groups[static_cast<size_t>(side)]) {
      visit(LabelPage{found->BundlesOf(group.group), found->entries.data(), found->members.data(),
                      &group, Front(slice), group.least_walk});
    }
  }

  void PrefetchHeads(int slice) const {
    for (const Direction side : {near_side_, Opposite(near_side_)}) {
      ForEachPage(side, slice, [](const LabelPage& page) { PrefetchAll(page.bundles); });
    }
  }

  // Step 1.
  void OpenNextSlice() {
    const int slice = space_.meetings.open_slices();
    space_.meetings.OpenSlice();
    // A profile or a series revisits the slice, so it cannot prune by the best so far.
    const bool once = search_.kind != QuestionKind::kProfile && search_.series == 0;
    const int max_transfers = once ? best_.MostTransfers(Front(slice)) : kTransferLevels - 1;
    const Seconds max_duration =
        once ? std::min(max_duration_, best_.LatestEnd(0)) : labels_.max_duration();
    NearHubs& near = space_.near;
    ForEachPage(near_side_, slice, [&](const LabelPage& page) { near.Add(page); });
    ForEachPage(Opposite(near_side_), slice, [&](const LabelPage& page) {
      const Seconds longest = std::min(max_duration, Front(slice + 1) - 1 + longest_far_walk_);
      space_.meetings.Add(page, near.PickShared(page, longest, max_transfers));
    });
  }

  void WalkSlice(int slice) {
    Meetings& meetings = space_.meetings;
    const Seconds next_front = Front(slice + 1);
    const Seconds lowest = meetings.Begin(
        slice, start_, {std::max(least_end_, Front(slice)), next_front - 1 + longest_far_walk_},
        space_.near);
    const Seconds likely_end =
        lowest + kUsualWaiting + (IsPareto(search_.kind) ? search_.limits.pareto_slack : 0);
    if (meetings.open_slices() == slice + 1 &&
        next_front <= std::min(best_.LatestEnd(0), likely_end)) {
      PrefetchHeads(slice + 1);
    }
    for (auto batch = meetings.NextBatch(best_); !batch.empty();
         batch = meetings.NextBatch(best_)) {
      ReachHubs(batch);
      JoinPromising(BoundEnds(batch));
    }
  }

  // For the entries with stop times from `first` to `last`. Returns whether there can be any.
  bool Open(const LabelPage& page, const Bundle& head, Seconds first, Seconds last,
            OpenBundle& bundle) const {
    const Seconds from = std::max(first - page.front, 0);
    const Seconds to = std::min(last - page.front, kSliceLength - 1);
    bundle.page = &page;
    bundle.head = &head;
    bundle.count = (&head)[1].first_entry() - head.first_entry();
    bundle.first_offset = (sign_ > 0 ? from : to) ^ flip_;
    bundle.last_offset = (sign_ > 0 ? to : from) ^ flip_;
    return from <= to;
  }

  // Step 2. Here and below, each bundle is written down, and kept only if it could still win.
  void ReachHubs(std::span<Meeting* const> batch) {
    OpenBundle* const bundles = RoomFor(space_.near_bundles, space_.near.bundle_count());
    uint32_t* const starts = RoomFor(space_.near_starts, batch.size());
    uint32_t count = starts[0] = 0;
    for (size_t i = 0; i < batch.size(); starts[++i] = count) {
      const Meeting meeting = *batch[i];
      space_.near.ForEachBundle(meeting.hub, [&](const LabelPage& page, const Bundle& head) {
        const Seconds end = best_.LatestEnd(head.fewest_transfers() + meeting.far_transfers);
        const Seconds last = end - meeting.far_duration - head.least_duration();
        const bool has_room = Open(page, head, start_ + page.walk, last, bundles[count]);
        count += has_room && meeting.least_end <= end ? 1 : 0;
      });
    }
    PrefetchEntries({bundles, count});
    space_.kernel.reach_hubs({bundles, count}, start_, flip_);
  }

  std::span<const OpenBundle> NearBundles(size_t meeting) const {
    const OpenBundle* const first = space_.near_bundles.data();
    return {first + space_.near_starts[meeting], first + space_.near_starts[meeting + 1]};
  }

  Seconds ReachOf(size_t meeting) const {
    Seconds reach = kUnreached;
    for (const OpenBundle& near : NearBundles(meeting)) reach = std::min(reach, near.time);
    return reach;
  }

  std::span<const OpenBundle> BoundEnds(std::span<Meeting* const> batch) {
    OpenBundle* const bundles = RoomFor(space_.far_bundles, space_.meetings.bundle_count());
    size_t count = 0;
    for (uint32_t i = 0; i < batch.size(); ++i) {
      const Meeting& meeting = *batch[i];
      const Seconds reach = ReachOf(i);
      if (reach + meeting.far_duration > best_.LatestEnd(meeting.fewest_transfers)) continue;
      const int near_transfers = meeting.fewest_transfers - meeting.far_transfers;
      space_.meetings.ForEachBundle(meeting, [&](const LabelPage& page, const Bundle& head) {
        const Seconds last = best_.LatestEnd(near_transfers + head.fewest_transfers()) - page.walk;
        bundles[count].meeting = i;
        bundles[count].time = reach;
        count += Open(page, head, reach + head.least_duration(), last, bundles[count]) ? 1 : 0;
      });
    }
    PrefetchEntries({bundles, count});
    space_.kernel.bound_ends({bundles, count}, flip_);
    return {bundles, count};
  }

  // Step 3. Taking the lowest bound first rules out the most.
  void JoinPromising(std::span<const OpenBundle> far) {
    if (far.empty()) return;
    const OpenBundle& first = *std::ranges::min_element(far, {}, &OpenBundle::time);
    JoinBundle(first);
    for (const OpenBundle& bundle : far) {
      if (&bundle != &first && bundle.time <= best_.LatestEnd(0)) JoinBundle(bundle);
    }
  }

  void JoinBundle(const OpenBundle& far) {
    const HubRank hub = far.head->hub();
    const int near_transfers = space_.near.FewestTransfers(hub);
    const int fewest_transfers = near_transfers + far.head->fewest_transfers();
    if (far.time > best_.LatestEnd(fewest_transfers)) return;

    PrefetchAll(std::span(far.entries(), far.count));
    PrefetchAll(std::span(far.members(), far.count));
    const GroupWalks& group = *far.page->group;
    const Seconds reached = ReachOf(far.meeting);
    const Seconds longest = max_duration_ - space_.near.LeastDuration(hub);
    const Seconds soonest = reached + far.head->least_duration();
    for (ptrdiff_t i = FirstFrom(far, soonest); i >= 0 && i < far.count; i += sign_) {
      const LabelEntry entry = far.entries()[i];
      const Seconds stop_time = StopTime(far, entry);
      if (stop_time + group.least_walk > best_.LatestEnd(fewest_transfers)) return;
      const Seconds walk = group.walks[far.members()[i]];
      const Seconds hub_time = stop_time - entry.duration();
      const Seconds margins =
          (hub_time - reached) | (longest - walk - entry.duration()) |
          (best_.LatestEnd(near_transfers + entry.transfers()) - stop_time - walk);
      if (margins < 0) continue;
      const MetEntry met{group.accesses[far.members()[i]], stop_time, entry};
      for (const OpenBundle& near : NearBundles(far.meeting)) {
        if (near.time <= hub_time) JoinEntry(near, met);
      }
    }
  }

  // The first entry, in the search's direction, whose stop time is at least `least`.
  ptrdiff_t FirstFrom(const OpenBundle& bundle, Seconds least) const {
    const Seconds offset = std::clamp(least - bundle.page->front, 0, kSliceLength);
    const std::span entries(bundle.entries(), bundle.count);
    return sign_ > 0 ? CountBefore(entries, offset)
                     : CountBefore(entries, kSliceLength - offset) - 1;
  }

  // Offers each journey that `far` makes with an entry of a near bundle.
  void JoinEntry(const OpenBundle& near, const MetEntry& far) {
    const Seconds end = far.stop_time + far.access->walk;
    if (end > best_.LatestEnd(near.head->fewest_transfers() + far.entry.transfers())) return;
    const GroupWalks& group = *near.page->group;
    const Seconds hub_time = far.stop_time - far.entry.duration();
    const Seconds start = std::max(start_, end - max_duration_);
    const Seconds last_chance = hub_time - near.head->least_duration();
    for (ptrdiff_t i = FirstFrom(near, last_chance + 1) - sign_; i >= 0 && i < near.count;
         i -= sign_) {
      const LabelEntry entry = near.entries()[i];
      const Seconds stop_time = StopTime(near, entry);
      if (stop_time < start + group.least_walk) return;
      const Seconds leave = stop_time - group.walks[near.members()[i]];
      const int transfers = entry.transfers() + far.entry.transfers();
      if (((hub_time - stop_time - entry.duration()) | (leave - start) |
           (best_.LatestEnd(transfers) - end)) >= 0) {
        const MetEntry met{group.accesses[near.members()[i]], stop_time, entry};
        best_.Offer({leave, end, near.head->hub(), met, far}, transfers);
      }
    }
  }

  HubJoin Spell(const EntryPair& pair) const {
    const auto spell = [&](const MetEntry& met, int towards_hub) {
      return HubPath{*met.access, Instant(met.stop_time),
                     Instant(met.stop_time + towards_hub * met.entry.duration()),
                     met.entry.transfers()};
    };
    const HubPath near = spell(pair.near, 1);
    const HubPath far = spell(pair.far, -1);
    return sign_ > 0 ? HubJoin{pair.hub, near, far} : HubJoin{pair.hub, far, near};
  }

  const StopLabels& labels_;
  const Search& search_;
  const Direction near_side_;
  const int sign_;
  const Seconds flip_;
  const Seconds first_front_;
  const Time fresh_reach_;
  const int max_transfers_;
  const Seconds max_duration_;
  QuerySpace& space_;
  Seconds longest_far_walk_ = 0;

  // Lower bounds on the start and the end of the journeys still to be found.
  Seconds start_;
  Seconds least_end_ = 0;
  BestJoins best_;
};

}  // namespace

bool LabelsSuit(const Search& search, LabelKind kind) {
  if (search.kind == QuestionKind::kFullProfile) return false;
  if (kind == LabelKind::kExtended) return search.limits.max_rides() <= kTransferLevels;
  return !search.limits.max_transfers && !search.rides_break_ties;
}

std::optional<HubJoins> QueryLabels(const StopLabels& labels, Interval fresh,
                                    const Search& search) {
  if (!LabelsSuit(search, labels.kind()) || search.limits.max_duration > labels.max_duration()) {
    return std::nullopt;
  }
  thread_local QuerySpace space;
  const Time start = Sign(search.direction()) * (search.time - space.time);
  if (search.series == 0 || search.series != space.series || &labels != space.labels || start < 0 ||
      start > kSliceLength) {
    space.series = search.series;
    space.labels = &labels;
    space.time = search.time;
    return BundleWalk(labels, fresh, search, space).Answer();
  }
  Search sooner = search;
  sooner.time = space.time;
  for (Seconds* limit : {&sooner.reach, &sooner.limits.search_horizon, &sooner.ride_bound.reach}) {
    *limit += static_cast<Seconds>(start);
  }
  return BundleWalk(labels, fresh, sooner, space, static_cast<Seconds>(start)).Answer();
}

}  // namespace hubline

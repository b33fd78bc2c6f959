// The query goes slice by slice, away from the time asked. The "near" end is the one at that time.
// In each slice it takes three steps, each on less than the one before:
//
//  1. From the bundles' heads alone, it finds the hubs that the two ends share, and a rough lower
//     bound on when a journey through each far bundle can end.
//  2. For those whose bound could beat what it has, lowest first, it finds a close one: with SIMD,
//     and ignoring transfers.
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
  const BoundKernel kernel = ChooseBoundKernel();
  NearHubs near;
  Meetings meetings;
  uint64_t walks = 0;

  // Scratch buffers that only grow, so size() is not the number in use.
  std::vector<NearReach> reaches;
  std::vector<OpenBundle> near_bundles;
  std::vector<OpenBundle> far_bundles;
};

// A query reads a few kilobytes scattered over hundreds of megabytes, so without prefetching it
// would mostly wait on cache misses.
void Prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");  // GCC drops a call that does nothing but prefetch.
}

OpenBundle OpenAndPrefetch(const LabelPage& page, const Bundle& bundle) {
  __builtin_prefetch(page.entries + bundle.first_entry());
  __builtin_prefetch(page.entries + bundle.first_entry() + 7);
  return Open(page, bundle);
}

class BundleWalk {
 public:
  BundleWalk(const StopLabels& labels, Interval fresh, const Search& search, QuerySpace& space)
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
        best_(search, max_transfers_) {
    PrefetchStarts(0);
    PrefetchStarts(1);
    PrefetchHeads(0);
    space_.near.Reset(labels.hub_count());
    space_.meetings.Reset();
    RoomFor(space_.reaches, labels.hub_count());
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
    ++space_.walks;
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
    return bundle.front + (entry.offset() ^ flip_);
  }

  const LabelSlice* SliceAt(Direction side, int slice) const {
    return labels_.Slice(side, SliceNumber(search_.time) + Time{sign_} * slice);
  }

  template <typename Visit>
  void ForEachPage(Direction side, int slice, const Visit& visit) const {
    const LabelSlice* found = SliceAt(side, slice);
    if (found == nullptr) return;
    for (const Access& access : search_.Sources(side)) {
      visit(LabelPage{found->BundlesOf(access.stop), found->entries.data(), &access, Front(slice),
                      access.walk});
    }
  }

  void PrefetchStarts(int slice) const {
    for (const Direction side : {near_side_, Opposite(near_side_)}) {
      const LabelSlice* found = SliceAt(side, slice);
      if (found == nullptr) continue;
      for (const Access& end : search_.Sources(side)) Prefetch(&found->starts[end.stop.value()]);
    }
  }

  void PrefetchHeads(int slice) const {
    for (const Direction side : {near_side_, Opposite(near_side_)}) {
      ForEachPage(side, slice, [](const LabelPage& page) {
        const char* heads = reinterpret_cast<const char*>(page.bundles.data());
        for (size_t i = 0; i < page.bundles.size_bytes() + 64; i += 64) Prefetch(heads + i);
      });
    }
  }

  // Warms the TLB for the page's entries, before it is known which will be read.
  static void PrefetchEntryAddresses(const LabelPage& page) {
    Prefetch(page.entries + page.bundles.data()->first_entry());
    Prefetch(page.entries + page.bundles.data()[page.bundles.size()].first_entry());
  }

  // Step 1.
  void OpenNextSlice() {
    const int slice = space_.meetings.open_slices();
    space_.meetings.OpenSlice();
    // A profile revisits the slice for later departures, so it cannot prune by the best so far.
    const bool once = search_.kind != QuestionKind::kProfile;
    const int max_transfers = once ? best_.MostTransfers(Front(slice)) : max_transfers_;
    const Seconds max_duration = once ? std::min(max_duration_, best_.LatestEnd(0)) : max_duration_;
    if (best_.empty()) {
      ForEachPage(near_side_, slice, PrefetchEntryAddresses);
      ForEachPage(Opposite(near_side_), slice, PrefetchEntryAddresses);
    }
    NearHubs& near = space_.near;
    ForEachPage(near_side_, slice, [&](const LabelPage& page) { near.Add(page); });
    ForEachPage(Opposite(near_side_), slice, [&](const LabelPage& page) {
      const Seconds longest = std::min(max_duration, Front(slice + 1) - 1 + page.walk);
      space_.meetings.Add(page, near.PickShared(page, longest, max_transfers), near);
    });
  }

  void WalkSlice(int slice) {
    Meetings& meetings = space_.meetings;
    const Seconds next_front = Front(slice + 1);
    const Seconds lowest =
        meetings.Begin(slice, start_, {least_end_, next_front - 1 + longest_far_walk_}, best_);
    const Seconds likely_end =
        lowest + kUsualWaiting + (IsPareto(search_.kind) ? search_.limits.pareto_slack : 0);
    if (meetings.open_slices() == slice + 1 &&
        next_front <= std::min(best_.LatestEnd(0), likely_end)) {
      PrefetchHeads(slice + 1);
    }
    for (auto batch = meetings.NextBatch(best_); !batch.empty();
         batch = meetings.NextBatch(best_)) {
      BoundEnds(batch);
      JoinPromising(batch);
    }
  }

  // Step 2.
  void BoundEnds(std::span<Meeting* const> batch) {
    const NearHubs& near = space_.near;
    OpenBundle* const far_bundles = RoomFor(space_.far_bundles, batch.size());
    OpenBundle* const near_bundles = RoomFor(space_.near_bundles, near.last() - near.before());
    NearReach* const reaches = space_.reaches.data();
    const NearReach unreached{space_.walks, near.before()};
    OpenBundle* next_far = far_bundles;
    OpenBundle* next_near = near_bundles;
    for (const Meeting* meeting : batch) {
      const HubRank hub = meeting->bundle->hub();
      *next_far++ = OpenAndPrefetch(space_.meetings.PageOf(*meeting), *meeting->bundle);
      NearReach& reach = reaches[hub];
      if (reach.walk != unreached.walk) reach = unreached;
      near.ForEachBundle(hub, std::exchange(reach.seen, near.last()),
                         [&](const LabelPage& page, const Bundle& bundle) {
                           *next_near++ = OpenAndPrefetch(page, bundle);
                         });
    }
    space_.kernel.reach_hubs({near_bundles, next_near}, start_, flip_, reaches);
    space_.kernel.bound_ends({far_bundles, next_far}, batch.data(), flip_, reaches);
  }

  // Step 3. Taking the lowest bound first rules out the most.
  void JoinPromising(std::span<Meeting* const> batch) {
    uint64_t lowest = ~uint64_t{0};  // The bound in the high half, the index in the low.
    for (size_t i = 0; i < batch.size(); ++i) {
      lowest = std::min(lowest, static_cast<uint64_t>(batch[i]->least_end) << 32 | i);
    }
    const Meeting* first = batch[static_cast<uint32_t>(lowest)];
    if (first->CanBeat(best_)) JoinBundle(*first);
    for (const Meeting* meeting : batch) {
      if (meeting->CanBeat(best_) && meeting != first) JoinBundle(*meeting);
    }
  }

  void JoinBundle(const Meeting& meeting) {
    const LabelPage& page = space_.meetings.PageOf(meeting);
    const OpenBundle far = Open(page, *meeting.bundle);
    const Seconds reached = space_.reaches[far.hub].time;
    const int near_transfers = space_.near.FewestTransfers(far.hub);
    const Seconds longest = max_duration_ - space_.near.LeastDuration(far.hub) - far.walk;
    const LabelEntry* entry = far.entries + (sign_ > 0 ? 0 : far.count - 1);
    for (uint32_t left = far.count; left > 0; --left, entry += sign_) {
      const Seconds stop_time = StopTime(far, *entry);
      const Seconds end = stop_time + far.walk;
      if (end < meeting.least_end) continue;
      if (end > best_.LatestEnd(meeting.fewest_transfers)) return;
      const Seconds margins = (stop_time - entry->duration() - reached) |
                              (best_.LatestEnd(near_transfers + entry->transfers()) - end) |
                              (longest - entry->duration());
      if (margins < 0) continue;
      const MetEntry met{page.access, stop_time, *entry};
      space_.near.ForEachBundle(
          far.hub, space_.near.before(),
          [&](const LabelPage& near_page, const Bundle& near) { JoinEntry(near_page, near, met); });
    }
  }

  // Offers each journey that `far` makes with an entry of a near bundle, the latest to leave first.
  void JoinEntry(const LabelPage& page, const Bundle& bundle, const MetEntry& far) {
    const Seconds hub_time = far.stop_time - far.entry.duration();
    const Seconds end = far.stop_time + far.access->walk;
    const Seconds ready = std::max(std::max(start_, end - max_duration_) + page.walk, page.front);
    if (((page.front + kSliceLength - 1 - ready) | (hub_time - ready - bundle.least_duration()) |
         (best_.LatestEnd(bundle.fewest_transfers() + far.entry.transfers()) - end)) < 0) {
      return;
    }
    const OpenBundle near = Open(page, bundle);
    const Seconds last_chance = hub_time - bundle.least_duration();
    const LabelEntry* entry = near.entries + (sign_ > 0 ? near.count - 1 : 0);
    for (uint32_t left = near.count; left > 0; --left, entry -= sign_) {
      const Seconds stop_time = StopTime(near, *entry);
      if (stop_time > last_chance) continue;
      if (stop_time < ready) return;
      const int transfers = entry->transfers() + far.entry.transfers();
      if (((hub_time - stop_time - entry->duration()) | (best_.LatestEnd(transfers) - end)) >= 0) {
        best_.Offer({stop_time - near.walk, end, near.hub, {page.access, stop_time, *entry}, far},
                    transfers);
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
  Seconds start_ = 0;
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
  return BundleWalk(labels, fresh, search, space).Answer();
}

}  // namespace hubline

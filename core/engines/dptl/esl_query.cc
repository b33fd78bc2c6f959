// The query on stop labels with events as hubs, declared in event_stop_labels.h.
#include <mutex>

#include "core/engines/dptl/event_stop_labels.h"
#include "core/engines/dptl/hub_table.h"

namespace hubline {
namespace {

static_assert(kLongestSearchHorizon + kLongestMaxDuration + 2 * kStepLength < HubTable::kTimeLimit);

// One stop's entries from one step, as added to the hub table.
struct NearEntries {
  std::span<const EventStopEntry> entries;
  Seconds base = 0;
  const Access* access = nullptr;
};

// A far entry that joins some near one.
struct Hit {
  Seconds end = 0;
  int transfers = 0;  // The fewest, of the whole journey.
  EventStopEntry entry{};
  const Access* access = nullptr;
};

// Kept from one query to the next, so that none allocates.
struct Workspace {
  HubTable table;
  std::vector<NearEntries> added;
  std::vector<Hit> hits;
};

// gRPC starts and ends threads as load varies, and a hub table for event hubs takes milliseconds to
// fill. So a thread that ends leaves its workspace to the next that starts.
class WorkspaceLoan {
 public:
  WorkspaceLoan() {
    const std::scoped_lock lock(Spares().mutex);
    if (Spares().workspaces.empty()) return;
    workspace_ = std::move(Spares().workspaces.back());
    Spares().workspaces.pop_back();
  }
  ~WorkspaceLoan() {
    const std::scoped_lock lock(Spares().mutex);
    Spares().workspaces.push_back(std::move(workspace_));
  }

  Workspace& workspace() { return workspace_; }

 private:
  struct Shelf {
    std::mutex mutex;
    std::vector<Workspace> workspaces;
  };

  static Shelf& Spares() {
    static auto* const shelf = new Shelf;  // Never destroyed: threads may end after main does.
    return *shelf;
  }

  Workspace workspace_;
};

// Walks both ends' labels step by step, away from the time asked. In each step it first adds the
// near end's entries to the hub table, then looks the far end's entries up in it. An entry's hub
// time lies between the two stop times of any journey that uses it, so whatever a far entry can
// join is in the table by then. That fixes where journeys end; a second look at the near entries
// finds how late each can leave.
//
// Times are progress: seconds from the time asked, negated for arrive-by.
template <Direction kDirection>
class StepWalk {
 public:
  StepWalk(const EventStopLabels& labels, Interval fresh, const Search& search,
           Workspace& workspace)
      : labels_(labels),
        search_(search),
        fresh_reach_(kForward ? fresh.last - search.time : search.time - fresh.first),
        work_(workspace),
        finish_by_(search.reach),
        max_transfers_(labels.kind() == LabelKind::kBasic ? 0 : *search.limits.max_transfers) {}

  std::optional<HubJoins> Answer() {
    HubJoins joins;
    if (!Walk()) return std::nullopt;
    while (const Hit* hit = BestHit()) {
      const bool fewest = search_.rides_break_ties && search_.kind != QuestionKind::kProfile;
      const HubJoin join = LatestJoin(hit->end, fewest ? hit->transfers : max_transfers_);
      const Seconds leave = Progress(kForward ? join.departure() : join.arrival());
      if (hit->end - leave > search_.limits.max_duration) {
        // No journey ends sooner, so one that leaves over max_duration before this is too long.
        start_ = hit->end - search_.limits.max_duration;
        least_end_ = hit->end;
        if (!Walk()) return std::nullopt;
        continue;
      }
      if (leave >= search_.limits.search_horizon) return std::nullopt;
      if (search_.kind == QuestionKind::kProfile && join.departure() >= search_.until) break;
      joins.push_back(join);

      if (IsPareto(search_.kind)) {
        finish_by_ = std::min(finish_by_, hit->end + search_.limits.pareto_slack);
        max_transfers_ = hit->transfers - 1;
      } else if (search_.kind == QuestionKind::kProfile) {
        start_ = leave + 1;
        least_end_ = hit->end + 1;
        if (!Walk()) return std::nullopt;
      } else {
        break;
      }
    }
    return joins;
  }

 private:
  static constexpr bool kForward = kDirection == Direction::kForward;
  static constexpr int kSign = Sign(kDirection);
  static constexpr int kPrefetchSteps = 3;
  static constexpr Direction kNearSide = kDirection;
  static constexpr Direction kFarSide = Opposite(kDirection);

  Seconds Progress(Time time) const { return static_cast<Seconds>(kSign * (time - search_.time)); }
  Time Instant(Seconds progress) const { return search_.time + kSign * progress; }

  // The progress of a step's start, and the least progress within it.
  Seconds StepBase(int64_t step) const { return Progress(StepStart(step)); }
  Seconds StepFront(int64_t step) const {
    return StepBase(step) - (kForward ? 0 : kStepLength - 1);
  }

  // Finds the hits, whatever their duration. Returns false if that takes labels that are not fresh.
  bool Walk() {
    work_.table.Reset(labels_.hub_count());
    work_.added.clear();
    work_.hits.clear();
    cutoff_ = finish_by_;
    int64_t step = StepNumber(Instant(start_));
    for (int ahead = 0; ahead < kPrefetchSteps; ++ahead) Prefetch(step + ahead * kSign);
    for (; StepFront(step) <= std::min<Time>(cutoff_, fresh_reach_); step += kSign) {
      Prefetch(step + kPrefetchSteps * kSign);
      for (const Access& access : search_.Sources(kNearSide)) AddNearEntries(step, access);
      for (const Access& access : search_.Sources(kFarSide)) TryFarEntries(step, access);
    }
    return cutoff_ <= fresh_reach_;
  }

  // The entries whose stop time is at least `least`.
  std::span<const EventStopEntry> EntriesFrom(Direction side, int64_t step, StopIndex stop,
                                              Seconds least) const {
    const std::span<const EventStopEntry> entries = labels_.Entries(side, step, stop);
    if (least <= StepFront(step)) return entries;
    const Seconds offset = kSign * (least - StepBase(step));
    if (kForward) return entries.subspan(CountBefore(entries, offset));
    return entries.first(CountBefore(entries, offset + 1));
  }

  // A binary search with no branch to mispredict.
  static size_t CountBefore(std::span<const EventStopEntry> entries, Seconds offset) {
    if (entries.empty()) return 0;
    size_t first = 0;
    for (size_t size = entries.size(); size > 1; size -= size / 2) {
      first += entries[first + size / 2].offset() < offset ? size / 2 : 0;
    }
    return first + (entries[first].offset() < offset ? 1 : 0);
  }

  void AddNearEntries(int64_t step, const Access& access) {
    const NearEntries near{EntriesFrom(kNearSide, step, access.stop, start_ + access.walk),
                           StepBase(step), &access};
    work_.table.Add<kSign>(near.entries, near.base);
    work_.added.push_back(near);
  }

  void TryFarEntries(int64_t step, const Access& access) {
    const Seconds base = StepBase(step);
    const std::span<const EventStopEntry> entries =
        EntriesFrom(kFarSide, step, access.stop, std::max(start_, least_end_ - access.walk));
    const Seconds front = StepFront(step) + access.walk;
    const EventStopEntry* const last = entries.data() + entries.size();
    for (const EventStopEntry* next = entries.data(); front <= cutoff_; ++next) {
      next = work_.table.FindReached<kSign>(next, last, base, Budget(front));
      if (next == last) return;
      const Seconds stop_time = base + kSign * next->offset();
      const Seconds end = stop_time + access.walk;
      if (end > cutoff_) {
        if (kForward) return;  // The rest end later still.
        continue;
      }
      const int transfers = next->transfers() + work_.table.FewestTransfers(next->hub(), stop_time);
      if (transfers > Budget(end)) continue;
      work_.hits.push_back({end, transfers, *next, &access});
      const bool may_improve = IsPareto(search_.kind) && transfers > 0;
      cutoff_ = std::min(cutoff_, end + (may_improve ? search_.limits.pareto_slack : 0));
    }
  }

  // The most transfers with which a journey that ends at `end` could still be part of the answer.
  int Budget(Seconds end) const {
    int budget = max_transfers_;
    if (!IsPareto(search_.kind)) return budget;
    for (const Hit& hit : work_.hits) {
      if (hit.end <= end) budget = std::min(budget, hit.transfers - (hit.end < end ? 1 : 0));
    }
    return budget;
  }

  const Hit* BestHit() const {
    const Hit* best = nullptr;
    for (const Hit& hit : work_.hits) {
      if (hit.end > cutoff_ || hit.transfers > max_transfers_) continue;
      if (best == nullptr ||
          std::pair(hit.end, hit.transfers) < std::pair(best->end, best->transfers)) {
        best = &hit;
      }
    }
    return best;
  }

  // Of the journeys that end at `end` within `max_transfers`, which some hit does: the one that
  // leaves latest, and then has the fewest transfers.
  HubJoin LatestJoin(Seconds end, int max_transfers) const {
    HubJoin best;
    std::pair best_merit(-1, 0);
    for (const Hit& hit : work_.hits) {
      if (hit.end != end || hit.transfers > max_transfers) continue;
      const HubPath far = Spell(*hit.access, end - hit.access->walk, hit.entry);
      ForEachNearEntry(hit.entry.hub(), [&](const NearEntries& added, EventStopEntry entry) {
        const Seconds stop_time = added.base + kSign * entry.offset();
        const int transfers = entry.transfers() + far.transfers;
        const std::pair merit(stop_time - added.access->walk, -transfers);
        if (transfers > max_transfers || merit <= best_merit) return;
        const HubPath near = Spell(*added.access, stop_time, entry);
        best = {entry.hub(), kForward ? near : far, kForward ? far : near};
        best_merit = merit;
      });
    }
    return best;
  }

  template <typename Function>
  void ForEachNearEntry(HubRank hub, const Function& visit) const {
    for (const NearEntries& added : work_.added) {
      for (const EventStopEntry entry : added.entries) {
        if (entry.hub() == hub) [[unlikely]] {
          visit(added, entry);
        }
      }
    }
  }

  HubPath Spell(const Access& access, Seconds stop_time, EventStopEntry entry) const {
    return {.access = access, .stop_time = Instant(stop_time), .transfers = entry.transfers()};
  }

  // A query reads a few kilobytes scattered over hundreds of megabytes, so without prefetching it
  // would mostly wait on cache misses.
  void Prefetch(int64_t step) const {
    constexpr size_t kPerLine = 64 / sizeof(EventStopEntry);
    for (const Direction side : {kNearSide, kFarSide}) {
      for (const Access& access : search_.Sources(side)) {
        const std::span<const EventStopEntry> entries = labels_.Entries(side, step, access.stop);
        for (size_t i = 0; i < entries.size(); i += kPerLine) __builtin_prefetch(&entries[i]);
      }
    }
    asm volatile("");  // GCC drops a call that does nothing but prefetch.
  }

  const EventStopLabels& labels_;
  const Search& search_;
  const Time fresh_reach_;
  Workspace& work_;

  // Bounds on the journeys still to be found.
  Seconds start_ = 0;
  Seconds least_end_ = 0;
  Seconds finish_by_;
  int max_transfers_;

  Seconds cutoff_ = 0;  // Given the last walk's hits, nothing that ends later is wanted.
};

}  // namespace

std::optional<HubJoins> QueryLabels(const EventStopLabels& labels, Interval fresh,
                                    const Search& search) {
  if (!LabelsSuit(search, labels.kind())) return std::nullopt;
  thread_local WorkspaceLoan loan;
  if (search.direction() == Direction::kForward) {
    return StepWalk<Direction::kForward>(labels, fresh, search, loan.workspace()).Answer();
  }
  return StepWalk<Direction::kBackward>(labels, fresh, search, loan.workspace()).Answer();
}

}  // namespace hubline

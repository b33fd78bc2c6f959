// LabelRideTimes of ride_times.h. Each destination's in-labels are boiled down once to one list.
// Then, for 64 lanes at a time, the origins' out-labels fill a table of when each hub is reached,
// and each list is read against that table.
#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "core/engines/labels/group_walks.h"
#include "core/engines/matrix/lane_kernel.h"
#include "core/engines/matrix/ride_times.h"

namespace hubline {
namespace {

constexpr size_t kMostLabelTimesBytes = size_t{320} << 20;

// Calls `visit(hub, entry, stop_time, walk)` for the entries of these stops with stop times from
// `first` to `last`. These count from `zero`.
template <typename Visit>
void ForEachEntry(const StopLabels& labels, Direction side, const Accesses& accesses, Time zero,
                  Seconds first, Seconds last, const Visit& visit) {
  std::vector<GroupWalks> groups;
  GroupAccesses(labels.hubs().nearby, accesses, groups);
  const auto read = [&](const LabelSlice& slice, Seconds base, const GroupWalks& group) {
    for (const Bundle& bundle : slice.BundlesOf(group.group)) {
      const std::span<const LabelEntry> entries = slice.EntriesOf(bundle);
      for (const LabelEntry& entry :
           entries.subspan(first > base ? CountBefore(entries, first - base) : 0)) {
        const Seconds stop_time = base + entry.offset();
        if (stop_time > last) break;
        const Seconds walk = group.walks[slice.MemberOf(entry)];
        if (walk != kUnreached) visit(bundle.hub(), entry, stop_time, walk);
      }
    }
  };
  for (int64_t number = SliceNumber(zero + first); number <= SliceNumber(zero + last); ++number) {
    const LabelSlice* slice = labels.Slice(side, number);
    if (slice == nullptr) continue;
    for (const GroupWalks& group : groups) {
      read(*slice, static_cast<Seconds>(SliceStart(number) - zero), group);
    }
  }
}

// Merges the in-labels of a destination's stops by arrival. Neighbours share most of their hubs, so
// most of their entries are beaten by another and can go.
class ArrivalLister {
 public:
  ArrivalLister(const StopLabels& labels, Interval span, int max_transfers)
      : labels_(labels),
        zero_(span.first),
        end_(static_cast<Seconds>(span.last - span.first)),
        max_transfers_(max_transfers),
        last_kept_(labels.hub_count(), kNothingKept) {}

  std::vector<HubArrival> List(const Accesses& accesses) {
    Gather(accesses);
    SortIntoBuckets();
    size_t count = 0;
    for (const HubArrival entry : sorted_) {
      HubArrival& kept = last_kept_[entry.cell / kTransferLevels];
      const bool beaten = (kept.cell >= entry.cell) & (kept.hub_time >= entry.hub_time) &
                          (kept.arrival <= entry.arrival);
      gathered_[count] = entry;
      count += beaten ? 0 : 1;
      kept = beaten ? kept : entry;
    }
    std::vector<HubArrival> list(gathered_.begin(), gathered_.begin() + count);
    for (const HubArrival& entry : list) last_kept_[entry.cell / kTransferLevels] = kNothingKept;
    return list;
  }

 private:
  static constexpr HubArrival kNothingKept{.arrival = kLaneNever};

  void Gather(const Accesses& accesses) {
    gathered_.clear();
    const auto gather = [&](HubRank hub, LabelEntry entry, Seconds stop_time, Seconds walk) {
      if (stop_time < entry.duration() || entry.transfers() > max_transfers_) return;
      if (stop_time + walk > end_) return;
      gathered_.push_back({hub * kTransferLevels + (max_transfers_ - entry.transfers()),
                           static_cast<LaneTime>(stop_time - entry.duration()),
                           static_cast<LaneTime>(stop_time + walk)});
    };
    ForEachEntry(labels_, kInLabels, accesses, zero_, 0, end_, gather);
  }

  void SortIntoBuckets() {
    starts_.assign((end_ >> kArrivalBucketBits) + 2, 0);
    for (const HubArrival& entry : gathered_) ++starts_[(entry.arrival >> kArrivalBucketBits) + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    sorted_.resize(gathered_.size());
    for (const HubArrival& entry : gathered_) {
      sorted_[starts_[entry.arrival >> kArrivalBucketBits]++] = entry;
    }
  }

  const StopLabels& labels_;
  const Time zero_;
  const Seconds end_;
  const int max_transfers_;
  std::vector<HubArrival> last_kept_;  // By hub.
  std::vector<HubArrival> gathered_;
  std::vector<HubArrival> sorted_;
  std::vector<uint32_t> starts_;
};

LaneRow RowOf(LaneTime time) {
  LaneRow row;
  row.lanes.fill(time);
  return row;
}

class LabelledTimes : public RideTimes {
 public:
  LabelledTimes(const StopLabels& labels, const MatrixSearch& search, int max_transfers,
                std::vector<std::vector<HubArrival>> arrivals)
      : labels_(labels),
        search_(search),
        levels_(max_transfers + 1),
        arrivals_(std::move(arrivals)) {}

  size_t origins_at_once() const override {
    return std::max<size_t>(1, kRowLanes / search_.departures);
  }

  void Find(std::span<const Accesses> origins, std::span<Seconds> times) override {
    for (int first = 0; first < search_.departures; first += kRowLanes) {
      const LaneBlock block{first, std::min<int>(kRowLanes, search_.departures - first)};
      FillTable(origins, block);
      ReadTable(origins.size(), block, times);
    }
  }

 private:
  void FillTable(std::span<const Accesses> origins, LaneBlock block) {
    // The hubs that no lane reaches share the first rows.
    first_rows_.assign(labels_.hub_count(), 0);
    rows_.assign(levels_, RowOf(kLaneNever));
    for (size_t origin = 0; origin < origins.size(); ++origin) {
      LaneRow starts = RowOf(kLaneNever);
      for (int i = 0; i < block.departures; ++i) {
        starts.lanes[origin * block.departures + i] =
            static_cast<LaneTime>((block.first + i) * search_.step);
      }
      ListReaches(origins[origin], block, (origin + 1) * block.departures - 1);
      kernel_.reach_hubs(reaches_, starts, rows_.data());
    }
    kernel_.carry_levels(rows_, levels_);
  }

  // `last_lane` is that of the origin's last departure, which is the last to reach any hub.
  void ListReaches(const Accesses& accesses, LaneBlock block, size_t last_lane) {
    const Seconds first_start = block.first * search_.step;
    const Seconds last_start = (block.first + block.departures - 1) * search_.step;
    const Seconds end = last_start + search_.max_travel_time;
    reaches_.clear();
    const auto list = [&](HubRank hub, LabelEntry entry, Seconds stop_time, Seconds walk) {
      const Seconds hub_time = stop_time + entry.duration();
      const Seconds departure = stop_time - walk;
      if (departure < first_start || hub_time > end || entry.transfers() >= levels_) return;
      const uint32_t row = FirstRow(hub) + entry.transfers();
      LaneTime& last = rows_[row].lanes[last_lane];
      if (last <= hub_time) return;
      // Updating this lane ahead of the kernel lets the test above skip dominated entries.
      if (departure >= last_start) last = static_cast<LaneTime>(hub_time);
      if (departure < last_start || block.departures > 1) {
        reaches_.push_back(
            {row, static_cast<LaneTime>(departure), static_cast<LaneTime>(hub_time)});
      }
    };
    ForEachEntry(labels_, kOutLabels, accesses, search_.time, first_start, end, list);
  }

  uint32_t FirstRow(HubRank hub) {
    if (first_rows_[hub] == 0) [[unlikely]] {
      first_rows_[hub] = static_cast<uint32_t>(rows_.size());
      rows_.resize(rows_.size() + levels_, RowOf(kLaneNever));
    }
    return first_rows_[hub];
  }

  void ReadTable(size_t origins, LaneBlock block, std::span<Seconds> times) const {
    // Lanes start one second past their limit, and unused ones at 0, so that the join can end
    // early.
    LaneRow too_late = RowOf(0);
    for (size_t lane = 0; lane < origins * block.departures; ++lane) {
      const auto departure = static_cast<int>(block.first + lane % block.departures);
      too_late.lanes[lane] =
          static_cast<LaneTime>(departure * search_.step + search_.max_travel_time + 1);
    }
    const Seconds beyond = search_.max_travel_time + 1;
    for (size_t destination = 0; destination < arrivals_.size(); ++destination) {
      LaneRow best = too_late;
      kernel_.join(arrivals_[destination], first_rows_.data(), rows_.data(), best);
      std::array<Seconds, kRowLanes> found;
      for (size_t lane = 0; lane < kRowLanes; ++lane) {
        const Seconds spare = too_late.lanes[lane] - best.lanes[lane];
        found[lane] = spare > 0 ? beyond - spare : kNoTravelTime;
      }
      Seconds* out = &times[destination * search_.departures + block.first];
      const size_t stride = arrivals_.size() * search_.departures;
      if (block.departures == 1) {
        for (size_t origin = 0; origin < origins; ++origin) out[origin * stride] = found[origin];
        continue;
      }
      for (size_t origin = 0; origin < origins; ++origin) {
        std::copy_n(&found[origin * block.departures], block.departures, out + origin * stride);
      }
    }
  }

  const StopLabels& labels_;
  const MatrixSearch search_;
  const int levels_;
  const std::vector<std::vector<HubArrival>> arrivals_;  // By destination.
  const LaneKernel kernel_ = ChooseLaneKernel();

  // The table. A hub's rows hold the times at which it is reached within 0, 1, ... transfers.
  std::vector<uint32_t> first_rows_;
  std::vector<LaneRow> rows_;
  std::vector<HubReach> reaches_;
};

bool CanAnswer(const StopLabels& labels, Interval fresh, const MatrixSearch& search) {
  const Interval span = search.span();
  if (search.filter != nullptr || !fresh.Contains(span) || span.last - span.first >= kLaneNever ||
      search.max_travel_time > labels.max_duration()) {
    return false;
  }
  if (labels.kind() == LabelKind::kBasic) return !search.max_transfers;
  return search.max_transfers && *search.max_transfers < kTransferLevels;
}

}  // namespace

std::unique_ptr<RideTimes> LabelRideTimes(const StopLabels& labels, Interval fresh,
                                          const MatrixSearch& search, const Interrupt& interrupt) {
  if (!CanAnswer(labels, fresh, search)) return nullptr;
  const int max_transfers = search.max_transfers.value_or(0);
  ArrivalLister lister(labels, search.span(), max_transfers);
  std::vector<std::vector<HubArrival>> arrivals;
  arrivals.reserve(search.destinations.size());
  size_t bytes = 2 * sizeof(LaneRow) * (max_transfers + 1) * labels.hub_count();  // The table.
  for (const Accesses& accesses : search.destinations) {
    bytes += arrivals.emplace_back(lister.List(accesses)).size() * sizeof(HubArrival);
    if (bytes > kMostLabelTimesBytes || !search.may_hold(bytes) || IsInterrupted(interrupt)) {
      return nullptr;
    }
  }
  return std::make_unique<LabelledTimes>(labels, search, max_transfers, std::move(arrivals));
}

}  // namespace hubline

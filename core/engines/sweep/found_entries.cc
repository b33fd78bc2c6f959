#include "core/engines/sweep/found_entries.h"

#include <algorithm>
#include <limits>
#include <ranges>
#include <utility>

namespace hubline {
namespace {

// Not a power of two, or the ends of all lanes' chunks would compete for the same cache sets.
constexpr size_t kChunkFinds = 248;
constexpr size_t kFirstAreaFinds = size_t{1} << 13;
constexpr size_t kLargestAreaFinds = size_t{1} << 19;

// The finds of one slice, by hub and then by time.
class SliceFinds {
 public:
  SliceFinds(const FoundEntries& found, Direction side, int64_t number)
      : reversed_(side == kOutLabels) {
    for (HubRank hub = 0; hub < found.size(); ++hub) {
      const auto first = std::ssize(spans_);
      for (const FindSpan& span : found[hub]) {
        if (span.slice == number) spans_.push_back({hub, span.finds});
      }
      if (reversed_) std::reverse(spans_.begin() + first, spans_.end());
    }
    spans_.emplace_back();
  }

  // Calls `visit(hub, find)`.
  template <typename Visit>
  void ForEach(const Visit& visit) const {
    for (size_t i = 0; i + 1 < spans_.size(); ++i) {
      // Spans are scattered, and too short for the hardware prefetcher.
      const std::span<const Find> next = spans_[i + 1].finds;
      for (size_t j = 0; j < next.size(); j += 64 / sizeof(Find)) __builtin_prefetch(&next[j]);
      const auto [hub, finds] = spans_[i];
      if (reversed_) {
        for (const Find find : std::views::reverse(finds)) visit(hub, find);
      } else {
        for (const Find find : finds) visit(hub, find);
      }
    }
  }

 private:
  struct HubFinds {
    HubRank hub = 0;
    std::span<const Find> finds;
  };

  const bool reversed_;
  std::vector<HubFinds> spans_;  // The last is empty.
};

// A counting sort by group, which keeps the order above.
LabelSlice SortFinds(const FoundEntries& found, Direction side, int64_t number) {
  constexpr HubRank kNoHub = std::numeric_limits<HubRank>::max();
  struct Cursor {
    uint32_t bundle = 0;
    uint32_t entry = 0;
    HubRank last_hub = kNoHub;
  };
  const SliceFinds finds(found, side, number);
  std::vector<Cursor> cursors((found.size() + kGroupSize - 1) / kGroupSize);
  finds.ForEach([&](HubRank hub, Find find) {
    Cursor& cursor = cursors[find.stop / kGroupSize];
    cursor.bundle += std::exchange(cursor.last_hub, hub) != hub ? 1 : 0;
    ++cursor.entry;
  });

  LabelSlice slice;
  slice.starts.reserve(cursors.size() + 1);
  Cursor total;
  for (Cursor& cursor : cursors) {
    slice.starts.push_back(total.bundle);
    const Cursor counts = std::exchange(cursor, total);
    total.bundle += counts.bundle;
    total.entry += counts.entry;
  }
  slice.starts.push_back(total.bundle);
  slice.bundles.resize(total.bundle + 1);
  slice.entries.resize(total.entry + LabelSlice::kPadding);

  slice.members.resize(slice.entries.size());
  uint8_t* const members = slice.members.data();
  Bundle* const bundles = slice.bundles.data();
  LabelEntry* const entries = slice.entries.data();
  finds.ForEach([&](HubRank hub, Find find) {
    Cursor& cursor = cursors[find.stop / kGroupSize];
    // Branch-free: a find that starts no bundle writes to the end sentinel, which is reset below.
    const uint32_t starts = std::exchange(cursor.last_hub, hub) != hub ? 1 : 0;
    bundles[std::min(cursor.bundle | (starts - 1), total.bundle)] = {hub, cursor.entry};
    cursor.bundle += starts;
    const uint32_t place = cursor.entry++;
    entries[place] = find.entry;
    members[place] = static_cast<uint8_t>(find.stop % kGroupSize);
  });
  slice.bundles.back() = {0, total.entry};
  return slice;
}

EntrySelection Replaced(const Replacement& replacement, Time slice_start) {
  const Time first = replacement.interval.first - slice_start;
  const Time last = replacement.interval.last - slice_start;
  constexpr Time kFar = kLastPlausibleTime;
  if (replacement.side == kInLabels) return {{first, kFar}, {-kFar, last}, -1};
  return {{-kFar, last}, {first, kFar}, 1};
}

}  // namespace

std::span<Find> FindStore::NewChunk() {
  if (unused_.size() < kChunkFinds) {
    const size_t count = areas_.empty()
                             ? kFirstAreaFinds
                             : std::min(8 * areas_.back().get_deleter().count, kLargestAreaFinds);
    std::unique_ptr<Find, Release> area(HugePageAllocator<Find>().allocate(count), {count});
    unused_ = {areas_.emplace_back(std::move(area)).get(), count};
  }
  return std::exchange(unused_, unused_.subspan(kChunkFinds)).first(kChunkFinds);
}

std::shared_ptr<const LabelSlice> MergeSlice(const StopLabels& old, const Replacement& replacement,
                                             const FoundEntries& found, int64_t number) {
  LabelSlice added = SortFinds(found, replacement.side, number);
  const LabelSlice* kept = old.Slice(replacement.side, number);
  if (kept == nullptr) return FinishSlice(std::move(added));
  return ReplaceEntries(*kept, Replaced(replacement, SliceStart(number)), &added);
}

}  // namespace hubline

#include "core/engines/labels/label_slice.h"

#include <bit>
#include <limits>
#include <utility>

#include "core/journey/spatial_order.h"

namespace hubline {
namespace {

// An EntrySelection in 32 bits and with no branch, so that loops over it are vectorised.
class EntryTest {
 public:
  explicit EntryTest(const EntrySelection& selection)
      : first_(Narrow(selection.offsets.first)),
        last_(Narrow(selection.offsets.last)),
        hub_first_(Narrow(selection.hub_offsets.first)),
        hub_last_(Narrow(selection.hub_offsets.last)),
        hub_sign_(selection.hub_sign) {}

  // 1 if the entry is not selected, and otherwise 0.
  uint32_t Keeps(LabelEntry entry) const {
    const Seconds offset = entry.offset();
    const Seconds hub = offset + hub_sign_ * entry.duration();
    const Seconds margins =
        (offset - first_) | (last_ - offset) | (hub - hub_first_) | (hub_last_ - hub);
    return static_cast<uint32_t>(margins) >> 31;
  }

 private:
  static Seconds Narrow(Time offset) {
    return static_cast<Seconds>(std::clamp<Time>(offset, -2 * kDay, 2 * kDay));
  }

  Seconds first_;
  Seconds last_;
  Seconds hub_first_;
  Seconds hub_last_;
  int hub_sign_;
};

class SliceMerger {
 public:
  SliceMerger(const LabelSlice& old, const EntrySelection& removed, const LabelSlice* added)
      : old_(old), added_(added), test_(removed) {}

  LabelSlice Merge() && {
    size_t count = added_ != nullptr ? added_->entry_count() : 0;
    for (const LabelEntry entry : std::span(old_.entries).first(old_.entry_count())) {
      count += test_.Keeps(entry);
    }
    merged_.entries.resize(count + LabelSlice::kPadding);
    merged_.members.resize(merged_.entries.size());
    merged_.bundles.reserve(old_.bundles.size() + (added_ != nullptr ? added_->bundles.size() : 0));
    merged_.starts.resize(old_.starts.size());
    for (size_t group = 0; group + 1 < old_.starts.size(); ++group) {
      MergeGroup(group);
      merged_.starts[group + 1] = static_cast<uint32_t>(merged_.bundles.size());
    }
    merged_.bundles.emplace_back(0, filled_);
    merged_.bundles.shrink_to_fit();
    merged_.entries[filled_] = {};  // Filtering writes one entry ahead.
    merged_.members[filled_] = 0;
    return std::move(merged_);
  }

 private:
  void MergeGroup(size_t group) {
    std::span<const Bundle> kept = old_.BundlesOf(group);
    std::span<const Bundle> added;
    if (added_ != nullptr) added = added_->BundlesOf(group);
    const auto next_hub = [](std::span<const Bundle> bundles) {
      return bundles.empty() ? std::numeric_limits<HubRank>::max() : bundles.front().hub();
    };
    while (!kept.empty() || !added.empty()) {
      const HubRank hub = std::min(next_hub(kept), next_hub(added));
      const uint32_t first = filled_;
      if (next_hub(kept) == hub) {
        Keep(old_.EntriesOf(kept.front()));
        kept = kept.subspan(1);
      }
      if (added_ != nullptr && next_hub(added) == hub) {
        Insert(added_->EntriesOf(added.front()), first);
        added = added.subspan(1);
      }
      if (filled_ > first) merged_.bundles.emplace_back(hub, first);
    }
  }

  void Keep(std::span<const LabelEntry> entries) {
    const EntryTest test = test_;
    const uint8_t* member = old_.members.data() + (entries.data() - old_.entries.data());
    LabelEntry* const merged = merged_.entries.data();
    uint8_t* const members = merged_.members.data();
    size_t next = filled_;
    for (const LabelEntry entry : entries) {
      merged[next] = entry;
      members[next] = *member++;
      next += test.Keeps(entry);
    }
    filled_ = static_cast<uint32_t>(next);
  }

  // Merges `entries`, of the added slice, into those from `first` on, from the back.
  void Insert(std::span<const LabelEntry> entries, uint32_t first) {
    const auto order = [](LabelEntry entry, uint8_t member) {
      return std::pair(entry.offset() << kGroupBits | member, entry);
    };
    const uint8_t* const new_members =
        added_->members.data() + (entries.data() - added_->entries.data());
    LabelEntry* const merged = merged_.entries.data();
    uint8_t* const members = merged_.members.data();
    size_t kept = filled_;
    filled_ += entries.size();
    for (size_t left = entries.size(); left > 0; --left) {
      const auto place = order(entries[left - 1], new_members[left - 1]);
      for (; kept > first && order(merged[kept - 1], members[kept - 1]) > place; --kept) {
        merged[kept - 1 + left] = merged[kept - 1];
        members[kept - 1 + left] = members[kept - 1];
      }
      merged[kept - 1 + left] = entries[left - 1];
      members[kept - 1 + left] = new_members[left - 1];
    }
  }

  const LabelSlice& old_;
  const LabelSlice* const added_;
  const EntryTest test_;
  LabelSlice merged_;
  uint32_t filled_ = 0;
};

}  // namespace

size_t LabelSlice::CountBytes() const {
  return starts.capacity() * sizeof(uint32_t) + bundles.capacity() * sizeof(Bundle) +
         entries.capacity() * sizeof(LabelEntry) + members.capacity() + most_transfers.capacity();
}

std::shared_ptr<const LabelSlice> FinishSlice(LabelSlice slice) {
  if (slice.entry_count() == 0) return nullptr;
  slice.most_transfers.assign((slice.starts.size() - 1) * kGroupSize, 0);
  for (Bundle& bundle : std::span(slice.bundles).first(slice.bundles.size() - 1)) {
    Seconds least_duration = kLongestLabelDuration;
    uint32_t transfers = 0;  // A bit for each count.
    for (const LabelEntry entry : slice.EntriesOf(bundle)) {
      least_duration = std::min(least_duration, entry.duration());
      transfers |= 1U << entry.transfers();
    }
    bundle = {bundle.hub(), bundle.first_entry(), least_duration, std::countr_zero(transfers)};
    uint8_t& most = slice.most_transfers[bundle.hub()];
    most = std::max(most, static_cast<uint8_t>(std::bit_width(transfers) - 1));
  }
  return std::make_shared<LabelSlice>(std::move(slice));
}

std::shared_ptr<const LabelSlice> ReplaceEntries(const LabelSlice& old,
                                                 const EntrySelection& removed,
                                                 const LabelSlice* added) {
  return FinishSlice(SliceMerger(old, removed, added).Merge());
}

}  // namespace hubline

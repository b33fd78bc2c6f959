#include "core/engines/dptl/event_labels.h"

#include <utility>

namespace hubline {

std::optional<int> DistanceOf(std::span<const EventEntry> label, HubRank hub) {
  const auto entry = std::ranges::lower_bound(label, EventEntry(hub, 0));
  if (entry == label.end() || entry->hub() != hub) return std::nullopt;
  return entry->distance();
}

void RemoveEntries(std::span<const EventEntry> entries, EventLabel& label) {
  auto next = entries.begin();
  auto kept = label.begin();
  for (const EventEntry entry : label) {
    if (next != entries.end() && *next == entry) {
      ++next;
    } else {
      *kept++ = entry;
    }
  }
  label.erase(kept, label.end());
}

EventLabels::EventLabels(std::vector<VertexIndex> by_rank) {
  Grow(by_rank.size());
  by_rank_ = std::move(by_rank);
  for (HubRank rank = 0; rank < by_rank_.size(); ++rank) ranks_[by_rank_[rank]] = rank;
}

void EventLabels::Grow(size_t count) {
  while (by_rank_.size() < count) {
    by_rank_.push_back(ranks_.Add(static_cast<HubRank>(by_rank_.size())));
    for (Labels& side : sides_) {
      side.labels.Add({});
      side.is_edited.Add(false);
    }
  }
}

EventLabel& EventLabels::Edit(Direction side, VertexIndex vertex) {
  Labels& labels = Side(side);
  if (!labels.is_edited[vertex]) {
    labels.is_edited[vertex] = true;
    labels.edited.push_back(vertex);
  }
  return labels.labels[vertex];
}

void EventLabels::Set(Direction side, VertexIndex vertex, EventEntry entry) {
  EventLabel& label = Edit(side, vertex);
  if (label.empty() || label.back().hub() < entry.hub()) {  // Always so while building.
    label.push_back(entry);
    return;
  }
  const auto place = std::ranges::lower_bound(label, EventEntry(entry.hub(), 0));
  if (place->hub() == entry.hub()) {
    *place = entry;
  } else {
    label.insert(place, entry);
  }
}

std::vector<VertexIndex> EventLabels::TakeEdited(Direction side) {
  for (const VertexIndex vertex : Side(side).edited) {
    Side(side).is_edited[vertex] = false;
    Side(side).labels[vertex].shrink_to_fit();
  }
  return std::exchange(Side(side).edited, {});
}

void EventLabels::FinishBuilding() {
  for (const Direction side : {kOutLabels, kInLabels}) TakeEdited(side);
}

int64_t EventLabels::CountEntries() const {
  int64_t count = 0;
  for (const Labels& side : sides_) {
    for (const EventLabel& label : side.labels) count += std::ssize(label);
  }
  return count;
}

}  // namespace hubline

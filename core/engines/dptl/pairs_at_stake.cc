#include "core/engines/dptl/pairs_at_stake.h"

namespace hubline {
namespace {

// Appends the entries whose hub has one of `role`. Few do, but unpredictably, so it has no branch.
void AppendWithRole(std::span<const EventEntry> entries, const std::vector<uint8_t>& roles,
                    uint8_t role, std::vector<EventEntry>& list) {
  const size_t before = list.size();
  list.insert(list.end(), entries.begin(), entries.end());
  const uint8_t* const role_of = roles.data();
  auto kept = list.begin() + static_cast<std::ptrdiff_t>(before);
  for (const EventEntry entry : entries) {
    *kept = entry;
    kept += (role_of[entry.hub()] & role) != 0 ? 1 : 0;
  }
  list.erase(kept, list.end());
}

// A label's last entry may be for its own vertex, which is no higher hub.
std::span<const EventEntry> Above(HubRank hub, std::span<const EventEntry> entries) {
  return !entries.empty() && entries.back().hub() == hub ? entries.first(entries.size() - 1)
                                                         : entries;
}

}  // namespace

void PairsAtStake::Lists::Write(VertexIndex vertex, std::span<const EventEntry> entries,
                                const std::vector<uint8_t>& roles, uint8_t role) {
  const auto first = static_cast<uint32_t>(entries_.size());
  AppendWithRole(entries, roles, role, entries_);
  ranges_[vertex] = {first, static_cast<uint32_t>(entries_.size())};
}

PairsAtStake::PairsAtStake(const Dag& dag, const EventLabels& labels, const LabelDiff& diff,
                           Direction side)
    : labels_(labels),
      diff_(diff),
      side_(side),
      queue_(dag, Opposite(side)),
      roles_(labels.size(), 0),
      changed_hubs_(dag.size()),
      witnesses_(dag.size()),
      spread_diff_(labels.size()),
      spread_involved_(labels.size()) {
  for (const VertexIndex vertex : diff[side].vertices()) {
    for (const EventEntry entry : diff[side].Of(vertex)) roles_[entry.hub()] |= kInOwnDiff;
    queue_.Push(vertex);
  }
  // Start at each changed hub: every vertex that has it is reached through others that have it.
  const EntryLists& other = diff[Opposite(side)];
  for (const VertexIndex hub : other.vertices()) {
    for (const EventEntry entry : other.Of(hub)) roles_[entry.hub()] |= kInOtherDiff;
    roles_[labels.rank(hub)] |= kChanged;
    queue_.Push(hub);
  }
}

std::optional<VertexIndex> PairsAtStake::Next() {
  spread_involved_.Remove(involved_);
  spread_involved_.Remove(own_diff_);
  spread_diff_.Remove(own_diff_);
  const std::optional<VertexIndex> vertex = queue_.Pop();
  if (!vertex) return std::nullopt;

  involved_.clear();
  AppendWithRole(labels_.Of(side_, *vertex), roles_, kChanged | kInOtherDiff, involved_);
  own_diff_ = diff_[side_].Of(*vertex);
  spread_involved_.Add(involved_);
  spread_involved_.Add(own_diff_);
  spread_diff_.Add(own_diff_);

  changed_hubs_.Write(*vertex, involved_, roles_, kChanged);
  if (!ChangedHubs(*vertex).empty()) queue_.PushSuccessors(*vertex);
  return vertex;
}

bool PairsAtStake::IsCoveredByDiff(HubRank hub, int distance) {
  const Direction other = Opposite(side_);
  if ((roles_[hub] & kChanged) != 0 &&
      spread_involved_.Covers(Above(hub, diff_[other].Of(labels_.vertex(hub))), distance)) {
    return true;
  }
  if (own_diff_.empty() || own_diff_.front().hub() >= hub) return false;
  const VertexIndex vertex = labels_.vertex(hub);
  if (!witnesses_.Has(vertex)) {
    witnesses_.Write(vertex, Above(hub, labels_.Of(other, vertex)), roles_, kInOwnDiff);
  }
  return spread_diff_.Covers(witnesses_.Of(vertex), distance);
}

}  // namespace hubline

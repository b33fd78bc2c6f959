#include "core/realtime/settle.h"

#include <algorithm>
#include <iterator>
#include <memory>
#include <ranges>
#include <utility>
#include <vector>

#include "core/realtime/closures.h"

namespace hubline {
namespace {

// What one trip update or detour says about a run.
struct Claim {
  const MatchedUpdate* update = nullptr;
  uint64_t timestamp = 0;  // 0 for a detour, which is a plan that any live time beats.

  const Prediction& prediction() const { return *update->prediction; }
};

using Claims = std::vector<Claim>;

// The newest first.
Claims ClaimsOn(std::span<const SourceState* const> sources, const RunKey& run) {
  Claims claims;
  for (const SourceState* source : std::views::reverse(sources)) {
    if (const Statement* statement = source->Find(run)) {
      claims.push_back({&statement->matched, statement->update.timestamp});
    }
    if (const auto* scheduled = std::get_if<Run>(&run)) {
      for (const MatchedUpdate* detour : source->DetoursOf(*scheduled)) claims.push_back({detour});
    }
  }
  if (claims.size() > 1) std::ranges::stable_sort(claims, std::greater(), &Claim::timestamp);
  return claims;
}

// A run of a headway's grid and the vehicles that it stands for are settled together.
std::map<RunKey, Claims> GatherClaims(std::span<const SourceState* const> sources,
                                      const std::set<RunKey>& runs) {
  std::map<RunKey, Claims> claims;
  std::vector<RunKey> pending(runs.begin(), runs.end());
  while (!pending.empty()) {
    const auto [entry, is_new] = claims.try_emplace(pending.back());
    pending.pop_back();
    if (!is_new) continue;
    entry->second = ClaimsOn(sources, entry->first);
    for (const Claim& claim : entry->second) {
      if (claim.update->slot) pending.emplace_back(*claim.update->slot);
    }
    const auto* slot = std::get_if<Run>(&entry->first);
    if (slot == nullptr) continue;
    for (const SourceState* source : sources) {
      std::ranges::move(source->VehiclesAt(*slot), std::back_inserter(pending));
    }
  }
  return claims;
}

RunState StateOf(const MatchedUpdate& update) {
  if (std::holds_alternative<Run>(update.run)) return {.prediction = update.prediction};
  return {.added = update.added};
}

// A source that says nothing of a platform does not move a call back.
void AddMovedCalls(const Prediction& other, Prediction& combined) {
  if (combined.replaces_calls || other.calls.size() != combined.calls.size()) return;
  for (const size_t position : other.moved) {
    if (std::ranges::count(combined.moved, position) > 0) continue;
    combined.calls[position].stop = other.calls[position].stop;
    combined.moved.push_back(position);
  }
}

// `claims` has the newest first. Those about other runs may follow, for their closures alone.
RunState Combine(const Claims& claims, const Claims& further) {
  if (claims.size() == 1 && further.empty()) return StateOf(*claims.front().update);
  const Claim& gravest = *std::ranges::max_element(
      claims, {}, [](const Claim& claim) { return claim.prediction().status; });
  if (gravest.prediction().status != RunStatus::kRunning) return StateOf(*gravest.update);

  const auto timed = std::ranges::find_if(claims, [](const Claim& claim) {
    return !claim.prediction().stated.empty() || claim.prediction().replaces_calls;
  });
  // Of the claims on an added run, some may only close its stops.
  const auto adding = std::ranges::find_if(
      claims, [](const Claim& claim) { return claim.update->added != nullptr; });
  const Claim& untimed = adding == claims.end() ? claims.front() : *adding;
  const MatchedUpdate& base = *(timed == claims.end() ? untimed : *timed).update;
  if (!base.added && !std::holds_alternative<Run>(base.run)) return {};
  Prediction combined = *base.prediction;
  combined.wheelchair.reset();
  for (const Claims* list : {&claims, &further}) {
    for (const Claim& claim : *list) {
      const Prediction& other = claim.prediction();
      AddClosedStops(other, combined.replaces_calls, combined.calls);
      AddMovedCalls(other, combined);
      if (!combined.wheelchair) combined.wheelchair = other.wheelchair;
      if (combined.headsign.empty()) combined.headsign = other.headsign;
      if (!combined.replaces_calls && !other.replaces_calls) {
        combined.call_headsigns.insert(other.call_headsigns.begin(), other.call_headsigns.end());
      }
    }
  }
  if (base.added) return {.added = AddedRunOf(*base.added, combined)};
  return {.prediction = std::make_shared<Prediction>(std::move(combined))};
}

Claims DetoursAmong(Claims claims) {
  std::erase_if(claims, [](const Claim& claim) { return claim.timestamp != 0; });
  return claims;
}

// A tracked vehicle replaces its slot, the run expanded from the headway. The slot is hidden, or
// shows as cancelled if all its vehicles are.
void GiveWay(const RunState& vehicle, RunState& slot) {
  static const auto cancelled = std::make_shared<const Prediction>(RunStatus::kCancelled);
  static const auto gone = std::make_shared<const Prediction>(
      Prediction{.status = RunStatus::kDeleted, .gives_way = true});
  if (slot.prediction != gone) slot.prediction = vehicle.added ? gone : cancelled;
}

}  // namespace

std::map<RunKey, Settlement> SettleRuns(std::span<const SourceState* const> sources,
                                        const std::set<RunKey>& runs) {
  const std::map<RunKey, Claims> claims = GatherClaims(sources, runs);
  std::map<RunKey, Settlement> settled;
  // Scheduled runs come first in the order of keys, so a slot is settled before its vehicles.
  for (const auto& [run, list] : claims) {
    Settlement& result = settled.emplace_hint(settled.end(), run, Settlement())->second;
    if (list.empty()) continue;
    const std::optional<Run>& slot = list.front().update->slot;
    const Claims detours = slot ? DetoursAmong(claims.at(*slot)) : Claims();
    result = {Combine(list, detours),
              std::ranges::adjacent_find(list, {}, &Claim::timestamp) != list.end()};
    const bool slot_is_a_vehicle = slot && detours.size() < claims.at(*slot).size();
    if (slot && !slot_is_a_vehicle) GiveWay(result.state, settled.at(*slot).state);
  }
  return settled;
}

}  // namespace hubline

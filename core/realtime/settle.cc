#include "core/realtime/settle.h"

#include <algorithm>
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

std::map<RunKey, Claims> GatherClaims(std::span<const SourceState* const> sources) {
  std::map<RunKey, Claims> claims;
  for (const SourceState* source : std::views::reverse(sources)) {
    for (const auto& [run, statement] : source->statements()) {
      claims[run].push_back({&statement.matched, statement.update.timestamp});
    }
    for (const auto& [id, detour] : source->detours()) {
      for (const MatchedUpdate& run : detour.runs) claims[run.run].push_back({&run});
    }
  }
  for (auto& [run, list] : claims) {
    if (list.size() > 1) std::ranges::stable_sort(list, std::greater(), &Claim::timestamp);
  }
  return claims;
}

RunState StateOf(const MatchedUpdate& update) {
  if (std::holds_alternative<Run>(update.run)) return {.prediction = update.prediction};
  return {.added = update.added};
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
  const MatchedUpdate& base = *(timed == claims.end() ? claims.front() : *timed).update;
  Prediction combined = *base.prediction;
  combined.wheelchair.reset();
  for (const Claims* list : {&claims, &further}) {
    for (const Claim& claim : *list) {
      const Prediction& other = claim.prediction();
      AddClosedStops(other, combined.replaces_calls, combined.calls);
      if (!combined.wheelchair) combined.wheelchair = other.wheelchair;
      if (combined.headsign.empty()) combined.headsign = other.headsign;
    }
  }
  if (base.added) return {.added = AddedRunOf(*base.added, combined)};
  return {.prediction = std::make_shared<Prediction>(std::move(combined))};
}

Claims DetoursAmong(Claims claims) {
  std::erase_if(claims, [](const Claim& claim) { return claim.timestamp != 0; });
  return claims;
}

// The expanded run that stood for a vehicle is not there as well, and shows as cancelled if all its
// vehicles are.
void GiveWay(const RunState& vehicle, RunState& slot) {
  static const auto cancelled = std::make_shared<const Prediction>(RunStatus::kCancelled);
  static const auto gone = std::make_shared<const Prediction>(
      Prediction{.status = RunStatus::kDeleted, .gives_way = true});
  if (slot.prediction != gone) slot.prediction = vehicle.added ? gone : cancelled;
}

}  // namespace

std::map<RunKey, RunState> SettleSources(std::span<const SourceState* const> sources) {
  const std::map<RunKey, Claims> claims = GatherClaims(sources);
  std::map<RunKey, RunState> settled;
  // Scheduled runs come first in the order of keys, so a slot is settled before its vehicles.
  for (const auto& [run, list] : claims) {
    const std::optional<Run>& slot = list.front().update->slot;
    const auto of_slot = slot ? claims.find(*slot) : claims.end();
    const Claims detours = of_slot == claims.end() ? Claims() : DetoursAmong(of_slot->second);
    const RunState state = Combine(list, detours);
    if (state != RunState()) settled.emplace_hint(settled.end(), run, state);
    const bool slot_is_a_vehicle =
        of_slot != claims.end() && detours.size() < of_slot->second.size();
    if (slot && !slot_is_a_vehicle) GiveWay(state, settled[*slot]);
  }
  return settled;
}

}  // namespace hubline

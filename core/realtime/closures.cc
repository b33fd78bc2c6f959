#include "core/realtime/closures.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace hubline {
namespace {

void CloseLike(const LiveCall& other, LiveCall& call) {
  call.skipped |= other.skipped;
  if (other.pickup == BoardingRule::kNone) call.pickup = BoardingRule::kNone;
  if (other.drop_off == BoardingRule::kNone) call.drop_off = BoardingRule::kNone;
}

LiveCalls CallsAsScheduled(const Schedule& schedule, const MatchedUpdate& update) {
  if (!update.slot) return ScheduledCalls(schedule, std::get<Run>(update.run));
  const Seconds start_time = *std::get<AddedRunName>(update.run).start_time;
  return CallsLeavingAt(schedule.TripOf(update.slot->start),
                        schedule.DayStart(*update.slot) + start_time);
}

}  // namespace

void AddClosedStops(const Prediction& other, bool replaces_calls, LiveCalls& calls) {
  if (!other.replaces_calls && !replaces_calls &&
      std::ranges::equal(other.calls, calls, {}, &LiveCall::sequence, &LiveCall::sequence)) {
    for (size_t i = 0; i < calls.size(); ++i) CloseLike(other.calls[i], calls[i]);
    return;
  }
  // The calls do not go one for one, so stops count. A replacement closes those that it leaves out.
  absl::flat_hash_map<StopIndex, bool> served;
  for (const LiveCall& call : other.calls) served[call.stop] |= !call.skipped;
  for (LiveCall& call : calls) {
    const auto known = served.find(call.stop);
    call.skipped |=
        known == served.end() ? other.replaces_calls && !replaces_calls : !known->second;
  }
}

std::optional<MatchedUpdate> ClosuresOf(const Schedule& schedule, const MatchedUpdate& update) {
  const Prediction& said = *update.prediction;
  if (said.status != RunStatus::kRunning) return update;
  if (!std::holds_alternative<Run>(update.run) && !update.slot) {
    return update.added ? std::nullopt : std::optional(update);
  }

  const LiveCalls scheduled = CallsAsScheduled(schedule, update);
  Prediction left{.calls = scheduled};
  AddClosedStops(said, /*replaces_calls=*/false, left.calls);
  if (said.wheelchair == Provision::kNo) left.wheelchair = Provision::kNo;
  if (left.calls == scheduled && !left.wheelchair) return std::nullopt;

  MatchedUpdate closures = update;
  if (update.added) closures.added = AddedRunOf(*update.added, left);
  closures.prediction = std::make_shared<Prediction>(std::move(left));
  return closures;
}

}  // namespace hubline

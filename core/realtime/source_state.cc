#include "core/realtime/source_state.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/realtime/closures.h"
#include "core/realtime/mark_update.h"

namespace hubline {
namespace {

// `sign` is -1 for a detour that comes, and 1 for one that goes.
void AdjustRoom(const Detour& detour, int sign, SourceLimits& room) {
  room.updates += sign * std::ssize(detour.runs);
  for (const MatchedUpdate& run : detour.runs) room.calls += sign * run.calls;
}

// Its runs all stay, so that it has the same dates after a restart.
void ExpireDetour(const Schedule& schedule, Detour& detour) {
  detour.receipt.expired = true;
  for (MatchedUpdate& run : detour.runs) {
    const std::optional<MatchedUpdate> closures = ClosuresOf(schedule, run);
    run.prediction =
        closures ? closures->prediction
                 : std::make_shared<Prediction>(RunStatus::kRunning,
                                                ScheduledCalls(schedule, std::get<Run>(run.run)));
  }
}

}  // namespace

bool Overtakes(const Receipt& held, const Receipt& next) {
  return !held.expired && IsNewer(held.sent_at, next) &&
         next.received_at - held.received_at <= kLongestDisorder;
}

const Statement* SourceState::Find(const RunKey& run) const {
  const auto held = statements_.find(run);
  return held == statements_.end() ? nullptr : &held->second;
}

const Statement* SourceState::FindEntity(const std::string& id) const {
  const auto known = by_entity_id_.find(id);
  return known == by_entity_id_.end() ? nullptr : Find(known->second);
}

template <typename Predicate>
void SourceState::EraseIf(const Predicate& goes) {
  for (auto next = statements_.begin(); next != statements_.end();) {
    auto& [run, statement] = *next++;
    if (goes(statement)) Erase(RunKey(run));
  }
}

bool SourceState::InsertDetour(const FeedScope& scope, std::string id,
                               TripModifications modifications, const Receipt& receipt,
                               Findings& findings) {
  std::optional<Detour> detour =
      MatchDetour(scope, std::move(modifications), receipt, room_for_detours_, findings);
  if (!detour) return false;
  if (receipt.expired) ExpireDetour(scope.schedule(), *detour);
  AdjustRoom(*detour, -1, room_for_detours_);
  if (id.size() > kLongestRealtimeText) id.clear();
  detours_.emplace(std::move(id), *std::move(detour));
  return true;
}

void SourceState::EraseDetours(const std::string& id) {
  const auto [first, end] = detours_.equal_range(id);
  for (auto held = first; held != end; ++held) AdjustRoom(held->second, 1, room_for_detours_);
  detours_.erase(first, end);
}

void SourceState::CountDetours() {
  room_for_detours_ = limits_;
  for (const auto& [id, detour] : detours_) AdjustRoom(detour, -1, room_for_detours_);
}

void SourceState::NoteDeletion(std::string subject, const Receipt& receipt) {
  if (std::ssize(deletions_) >= limits_.updates) return;
  const auto [known, is_new] = deletions_.try_emplace(std::move(subject), receipt);
  if (!Overtakes(known->second, receipt)) known->second = receipt;
}

void SourceState::MakeWay(const Receipt& message, EntityKinds replaced) {
  std::erase_if(deletions_, [&](const auto& entry) {
    return message.received_at - entry.second.received_at > kLongestDisorder;
  });
  if (replaced.updates) {
    EraseIf([&](const Statement& held) { return !Overtakes(held.receipt, message); });
  }
  if (!replaced.detours) return;
  std::erase_if(detours_,
                [&](const auto& entry) { return !Overtakes(entry.second.receipt, message); });
  CountDetours();
}

void SourceState::Expire(const Schedule& schedule) {
  deletions_.clear();
  EraseIf([&](Statement& statement) {
    std::optional<MatchedUpdate> closures = ClosuresOf(schedule, statement.matched);
    if (!closures) return true;
    statement.matched = *std::move(closures);
    statement.receipt.expired = true;
    return false;
  });
  for (auto& [id, detour] : detours_) ExpireDetour(schedule, detour);
}

bool SourceState::DropEndedBefore(Time time) {
  const auto count_runs = [this] { return std::ssize(statements_) - room_for_detours_.updates; };
  const int64_t before = count_runs();
  EraseIf([&](const Statement& statement) { return statement.matched.end < time; });
  for (auto& [id, detour] : detours_) DropDatesEndedBefore(time, detour);
  std::erase_if(detours_, [](const auto& entry) { return entry.second.runs.empty(); });
  CountDetours();
  return count_runs() < before;
}

Time SourceState::FirstEnd() const {
  Time first = std::numeric_limits<Time>::max();
  for (const auto& [run, statement] : statements_) first = std::min(first, statement.matched.end);
  for (const auto& [id, detour] : detours_) {
    std::map<Date, Time> ends;
    for (const MatchedUpdate& run : detour.runs) {
      ends[DateOf(run.run)] = std::max(ends[DateOf(run.run)], run.end);
    }
    for (const auto& [date, end] : ends) first = std::min(first, end);
  }
  return first;
}

FeedMessage SourceState::Save() const {
  FeedMessage saved;
  saved.entities.reserve(size());
  for (const auto& [run, held] : statements_) {
    saved.entities.push_back(
        {.id = held.entity_id, .trip_update = held.update, .receipt = held.receipt});
  }
  for (const auto& [id, held] : detours_) {
    saved.entities.push_back(
        {.id = id, .trip_modifications = held.modifications, .receipt = held.receipt});
  }
  return saved;
}

void SourceState::Restore(const FeedScope& scope, FeedMessage saved,
                          std::map<std::string, Receipt> deletions) {
  deletions_ = std::move(deletions);
  for (FeedEntity& entity : saved.entities) {
    Findings unreported;
    if (entity.trip_update) {
      RestoreUpdate(scope, std::move(entity));
    } else if (entity.trip_modifications) {
      InsertDetour(scope, std::move(entity.id), *std::move(entity.trip_modifications),
                   entity.receipt, unreported);
    }
  }
}

void SourceState::RestoreUpdate(const FeedScope& scope, FeedEntity entity) {
  TripUpdate& update = *entity.trip_update;
  if (!MarkOrFollow(scope, entity.receipt.sent_at, update)) return;
  Findings unreported;
  std::optional<MatchedUpdate> matched = MatchUpdate(scope, update, entity.receipt, unreported);
  if (matched && entity.receipt.expired) matched = ClosuresOf(scope.schedule(), *matched);
  if (!matched) return;
  Insert({std::move(entity.id), std::move(update), entity.receipt, *std::move(matched)},
         unreported);
}

bool SourceState::Insert(Statement statement, Findings& findings) {
  const RunKey run = statement.matched.run;
  const bool is_added = std::holds_alternative<AddedRunName>(run);
  const auto old = statements_.find(run);
  const bool is_new = old == statements_.end();
  const auto refuse = [&](int64_t limit, const char* what) {
    findings.Refuse(UpdateReason::kOverLimit,
                    absl::StrCat("a source may have at most ", limit, " ", what, " in force"));
    return false;
  };
  if (is_new && std::ssize(statements_) >= limits_.updates) {
    return refuse(limits_.updates, "updates");
  }
  if (is_new && is_added && added_runs_ >= limits_.added_runs) {
    return refuse(limits_.added_runs, "added runs");
  }
  if (calls_ - (is_new ? 0 : old->second.matched.calls) + statement.matched.calls > limits_.calls) {
    return refuse(limits_.calls, "calls");
  }

  if (!is_new) Erase(run);
  if (statement.entity_id.size() > kLongestRealtimeText) statement.entity_id = std::string();
  if (!statement.entity_id.empty()) {
    const auto [holder, is_free] = by_entity_id_.try_emplace(statement.entity_id, run);
    if (!is_free) statements_.at(std::exchange(holder->second, run)).entity_id.clear();
  }
  added_runs_ += is_added ? 1 : 0;
  calls_ += statement.matched.calls;
  statements_.emplace(run, std::move(statement));
  return true;
}

void SourceState::Erase(const RunKey& run) {
  const auto held = statements_.find(run);
  if (held == statements_.end()) return;
  by_entity_id_.erase(held->second.entity_id);
  added_runs_ -= std::holds_alternative<AddedRunName>(run) ? 1 : 0;
  calls_ -= held->second.matched.calls;
  statements_.erase(held);
}

std::vector<AddedRunName> SourceState::AddedRunsOf(const std::string& trip_id) const {
  // Added runs come last, by date and then by trip id.
  std::vector<AddedRunName> names;
  auto next = statements_.lower_bound(AddedRunName{Date::min(), trip_id});
  while (next != statements_.end()) {
    const auto& name = std::get<AddedRunName>(next->first);
    if (name.trip_id == trip_id) {
      names.push_back(name);
      ++next;
    } else {
      const Date date = name.trip_id < trip_id ? name.date : name.date + 1;
      next = statements_.lower_bound(AddedRunName{date, trip_id});
    }
  }
  return names;
}

}  // namespace hubline

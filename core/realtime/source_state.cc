#include "core/realtime/source_state.h"

#include <algorithm>
#include <limits>

#include "absl/strings/str_cat.h"
#include "core/realtime/closures.h"
#include "core/realtime/mark_update.h"

namespace hubline {
namespace {

// When the last run of one of its dates ends, for the date where that is soonest.
Time FirstEndOf(const Detour& detour) {
  std::map<Date, Time> ends;
  for (const MatchedUpdate& run : detour.runs) {
    ends[DateOf(run.run)] = std::max(ends[DateOf(run.run)], run.end);
  }
  Time first = std::numeric_limits<Time>::max();
  for (const auto& [date, end] : ends) first = std::min(first, end);
  return first;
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
  MarkOrFollow(scope, receipt.received_at, modifications);
  std::optional<Detour> detour =
      MatchDetour(scope, std::move(modifications), receipt, room_for_detours_, findings);
  if (!detour) return false;
  if (receipt.expired) ExpireDetour(scope.schedule(), *detour);
  if (id.size() > kLongestRealtimeText) id.clear();
  const auto held = detours_.emplace(std::move(id), *std::move(detour));
  AddToIndex(held->first, held->second);
  return true;
}

void SourceState::EraseDetours(const std::string& id) {
  const auto [first, end] = detours_.equal_range(id);
  for (auto held = first; held != end; ++held) TakeFromIndex(id, held->second);
  detours_.erase(first, end);
}

void SourceState::AddToIndex(const std::string& id, Detour& detour) {
  detour.first_end = FirstEndOf(detour);
  for (const MatchedUpdate& run : detour.runs) {
    detours_by_run_.emplace(std::pair(std::get<Run>(run.run), id), &run);
    --room_for_detours_.updates;
    room_for_detours_.calls -= run.calls;
    NoteChange(run);
  }
}

void SourceState::TakeFromIndex(const std::string& id, const Detour& detour) {
  for (const MatchedUpdate& run : detour.runs) {
    auto entry = detours_by_run_.lower_bound({std::get<Run>(run.run), id});
    while (entry->second != &run) ++entry;
    detours_by_run_.erase(entry);
    ++room_for_detours_.updates;
    room_for_detours_.calls += run.calls;
    NoteChange(run);
  }
}

void SourceState::NoteChange(const MatchedUpdate& update) {
  changed_.insert(update.run);
  if (update.slot) changed_.insert(*update.slot);
}

void SourceState::TakeChangedRuns(std::set<RunKey>& runs) {
  runs.merge(changed_);
  changed_.clear();
}

std::vector<RunKey> SourceState::VehiclesAt(const Run& slot) const {
  std::vector<RunKey> vehicles;
  for (auto next = by_slot_.lower_bound({slot, slot});
       next != by_slot_.end() && next->first == slot; ++next) {
    vehicles.push_back(next->second);
  }
  return vehicles;
}

std::vector<const MatchedUpdate*> SourceState::DetoursOf(const Run& run) const {
  std::vector<const MatchedUpdate*> found;
  for (auto next = detours_by_run_.lower_bound({run, ""});
       next != detours_by_run_.end() && next->first.first == run; ++next) {
    found.push_back(next->second);
  }
  return found;
}

void SourceState::NoteDeletion(std::string subject, const Receipt& receipt) {
  if (std::ssize(deletions_) >= limits_.updates) return;
  const auto [known, is_new] = deletions_.try_emplace(std::move(subject), receipt);
  if (!Overtakes(known->second, receipt)) known->second = receipt;
}

void SourceState::MakeWay(const Receipt& message, EntityKinds replaced, Time spared_from) {
  if (std::exchange(deletions_pruned_at_, message.received_at) != message.received_at) {
    std::erase_if(deletions_, [&](const auto& entry) {
      return message.received_at - entry.second.received_at > kLongestDisorder;
    });
  }
  const auto goes = [&](const Receipt& held) {
    return !Overtakes(held, message) && held.received_at < spared_from;
  };
  if (replaced.updates) EraseIf([&](const Statement& held) { return goes(held.receipt); });
  if (!replaced.detours) return;
  std::erase_if(detours_, [&](const auto& entry) {
    if (!goes(entry.second.receipt)) return false;
    TakeFromIndex(entry.first, entry.second);
    return true;
  });
}

void SourceState::Clear() {
  EraseIf([](const Statement& /*held*/) { return true; });
  while (!detours_.empty()) EraseDetours(std::string(detours_.begin()->first));
}

void SourceState::Expire(const Schedule& schedule) {
  deletions_.clear();
  EraseIf([&](Statement& statement) {
    std::optional<MatchedUpdate> closures = ClosuresOf(schedule, statement.matched);
    if (!closures) return true;
    statement.matched = *std::move(closures);
    statement.receipt.expired = true;
    NoteChange(statement.matched);
    return false;
  });
  for (auto& [id, detour] : detours_) {
    TakeFromIndex(id, detour);
    ExpireDetour(schedule, detour);
    AddToIndex(id, detour);
  }
}

void SourceState::DropEndedBefore(Time time) {
  while (!by_end_.empty() && by_end_.begin()->first < time) Erase(RunKey(by_end_.begin()->second));
  for (auto& [id, detour] : detours_) {
    if (detour.first_end >= time) continue;
    TakeFromIndex(id, detour);
    DropDatesEndedBefore(time, detour);
    AddToIndex(id, detour);
  }
  std::erase_if(detours_, [](const auto& entry) { return entry.second.runs.empty(); });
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
  by_end_.emplace(statement.matched.end, run);
  if (statement.matched.slot) by_slot_.emplace(*statement.matched.slot, run);
  NoteChange(statement.matched);
  statements_.emplace(run, std::move(statement));
  return true;
}

void SourceState::Erase(const RunKey& run) {
  const auto held = statements_.find(run);
  if (held == statements_.end()) return;
  by_entity_id_.erase(held->second.entity_id);
  added_runs_ -= std::holds_alternative<AddedRunName>(run) ? 1 : 0;
  const MatchedUpdate& matched = held->second.matched;
  calls_ -= matched.calls;
  by_end_.erase({matched.end, run});
  if (matched.slot) by_slot_.erase({*matched.slot, run});
  NoteChange(matched);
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

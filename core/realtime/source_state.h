// All that one source has in force.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/realtime/detour.h"
#include "core/realtime/match_update.h"
#include "core/realtime/source_status.h"

namespace hubline {

// A trip update that is in force.
struct Statement {
  std::string entity_id;  // Empty if it had none, or a later entity took it.
  TripUpdate update;      // As the source gave it, but always with its date and its timestamp.
  Receipt receipt;
  MatchedUpdate matched;
};

// Whether what came with `held` was sent after what now comes with `next`, and so stays.
bool Overtakes(const Receipt& held, const Receipt& next);

// Invariants: there is one statement for a run and for an entity id at most, and all of them
// together keep the limits, as do the detours. A small change takes little time, however much is
// held.
class SourceState {
 public:
  explicit SourceState(SourceLimits limits) : limits_(limits) {}

  // A copy's index of detours would point into the original.
  SourceState(SourceState&&) = default;
  SourceState& operator=(SourceState&&) = default;

  const std::map<RunKey, Statement>& statements() const { return statements_; }
  const std::multimap<std::string, Detour>& detours() const { return detours_; }  // By entity id.
  int64_t size() const { return std::ssize(statements_) + std::ssize(detours_); }

  // Null if there is none.
  const Statement* Find(const RunKey& run) const;
  const Statement* FindEntity(const std::string& id) const;

  std::vector<AddedRunName> AddedRunsOf(const std::string& trip_id) const;
  std::vector<RunKey> VehiclesAt(const Run& slot) const;  // See MatchedUpdate::slot.
  std::vector<const MatchedUpdate*> DetoursOf(const Run& run) const;

  // Moves into `runs` those whose statement or detours have changed since the last call.
  void TakeChangedRuns(std::set<RunKey>& runs);

  // Takes the place of the run's statement. Refuses the update if that would break a limit.
  bool Insert(Statement statement, Findings& findings);
  void Erase(const RunKey& run);

  // Returns false if the modifications are refused.
  bool InsertDetour(const FeedScope& scope, std::string id, TripModifications modifications,
                    const Receipt& receipt, Findings& findings);
  void EraseDetours(const std::string& id);

  // A deletion is remembered for a while, so that an older update that comes after it cannot bring
  // back what it deleted. `subject` spells a run or an entity id.
  void NoteDeletion(std::string subject, const Receipt& receipt);
  const std::map<std::string, Receipt>& deletions() const { return deletions_; }

  // Prunes old deletions, and for a full dataset erases the `replaced` kinds of entity, except
  // those that are newer than the message or were received at `spared_from` or later.
  void MakeWay(const Receipt& message, EntityKinds replaced, Time spared_from);

  void Clear();

  // Leaves only the closures.
  void Expire(const Schedule& schedule);

  void DropEndedBefore(Time time);

  // Restore takes in those of the entities that match the schedule of `scope`.
  FeedMessage Save() const;
  void Restore(const FeedScope& scope, FeedMessage saved, std::map<std::string, Receipt> deletions);

 private:
  template <typename Predicate>
  void EraseIf(const Predicate& goes);
  void RestoreUpdate(const FeedScope& scope, FeedEntity entity);
  void NoteChange(const MatchedUpdate& update);

  // A detour is counted and indexed between these two, and must not change meanwhile.
  void AddToIndex(const std::string& id, Detour& detour);
  void TakeFromIndex(const std::string& id, const Detour& detour);

  SourceLimits limits_;
  std::map<RunKey, Statement> statements_;
  absl::flat_hash_map<std::string, RunKey> by_entity_id_;
  std::set<std::pair<Time, RunKey>> by_end_;
  std::set<std::pair<Run, RunKey>> by_slot_;
  int64_t added_runs_ = 0;
  int64_t calls_ = 0;

  std::multimap<std::string, Detour> detours_;
  std::multimap<std::pair<Run, std::string>, const MatchedUpdate*> detours_by_run_;
  SourceLimits room_for_detours_ = limits_;

  std::map<std::string, Receipt> deletions_;
  Time deletions_pruned_at_ = 0;

  std::set<RunKey> changed_;
};

}  // namespace hubline

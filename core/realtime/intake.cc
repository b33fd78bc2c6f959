#include "core/realtime/intake.h"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <limits>
#include <ranges>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/realtime/find_run.h"
#include "core/realtime/mark_update.h"
#include "core/realtime/stated.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

bool IsAdded(const FeedEntity& entity) {
  return !entity.is_deleted && entity.trip_update &&
         entity.trip_update->trip.relationship == TripRelationship::kAdded;
}

// The id, date and start time that an update gives to a run that the schedule lacks.
TripProperties OwnNameOf(const TripUpdate& update) {
  if (update.trip.relationship == TripRelationship::kDuplicated) return update.properties;
  return {update.trip.trip_id, update.trip.start_date, update.trip.start_time};
}

// Whether two names give no different dates or start times.
bool MayBeOneRun(const TripProperties& a, const TripProperties& b) {
  const auto agree = [](const auto& one, const auto& other) {
    return !one || !other || one == other;
  };
  return agree(ParseDate(a.start_date), ParseDate(b.start_date)) &&
         agree(ParseTimeOfDay(a.start_time), ParseTimeOfDay(b.start_time));
}

std::string EntitySubject(const std::string& id) { return "entity " + ValidText(id); }

class Intake {
 public:
  Intake(const FeedScope& scope, const Receipt& receipt, std::span<const SourceState* const> others,
         SourceState& state)
      : scope_(scope),
        receipt_(receipt),
        today_(LocalDate(receipt.received_at, scope.schedule().zone())),
        others_(others),
        state_(state) {}

  // ADDED comes last, since a NEW or DUPLICATED update of the same run takes its place.
  void TakeAll(std::vector<FeedEntity> entities) {
    outcome_.counts.entities = std::ssize(entities);
    const auto added = std::ranges::stable_partition(entities, std::not_fn(IsAdded));
    for (auto next = entities.begin(); next != added.begin(); ++next) Take(std::move(*next));
    if (!added.empty()) IndexCopies();
    for (FeedEntity& entity : added) {
      if (HasSuccessor(*entity.trip_update)) {
        ++outcome_.counts.matched;
      } else {
        Take(std::move(entity));
      }
    }
  }

  // Repairs are listed last, so that they never crowd out a refusal.
  MessageOutcome Finish(Incrementality incrementality) && {
    if (incrementality == Incrementality::kDifferential && outdated_ > 0 &&
        outdated_ == outcome_.counts.entities) {
      return {.ignored = true};
    }
    for (const auto& [run, accepted] : accepted_) Accept(accepted);
    for (const Verdict& accepted : accepted_detours_) Accept(accepted);
    return std::move(outcome_);
  }

 private:
  struct Verdict {
    std::string trip_id;
    Findings findings;

    // Of two updates about one run, the one that names it by its trip id wins, and then the newer.
    std::pair<bool, uint64_t> rank;

    std::string route_id;  // As the update gives it.
  };

  void Take(FeedEntity entity) {
    if (entity.is_deleted) {
      Delete(entity);
    } else if (entity.trip_update) {
      Update(std::move(entity.id), *std::move(entity.trip_update));
    } else if (entity.trip_modifications) {
      Modify(entity.id, *std::move(entity.trip_modifications));
    }
  }

  void Update(std::string entity_id, TripUpdate update) {
    // No update is newer than its message, or it could outrank other sources for ever.
    const auto latest = static_cast<uint64_t>(receipt_.sent_at);
    update.timestamp = update.timestamp == 0 ? latest : std::min(update.timestamp, latest);
    Verdict verdict{.trip_id = update.trip.trip_id, .route_id = update.trip.route_id};
    Findings& findings = verdict.findings;
    AimAtAddedRun(update);
    std::optional<MatchedUpdate> matched =
        MarkOrFollow(scope_, receipt_.sent_at, update)
            ? MatchUpdate(scope_, update, receipt_, findings)
            : findings.Refuse(UpdateReason::kNoSuchRun, "the new schedule lacks that run");
    const bool by_route = findings.Has(UpdateReason::kMatchedByRoute);
    if (Cancels(update) && !(matched && !by_route && HasStartTimeOf(update, *matched)) &&
        DeleteAddedRuns(update)) {
      ++outcome_.counts.matched;
      return;
    }
    verdict.rank = {!by_route && !update.trip.modified, update.timestamp};
    if (matched && IsInOrder(entity_id, matched->run, findings) && IsCurrent(*matched, findings) &&
        IsNewest(matched->run, verdict)) {
      Hold({std::move(entity_id), std::move(update), receipt_, *std::move(matched)},
           std::move(verdict));
    } else {
      Refuse(verdict);
    }
  }

  // A source may cancel a run that another has added, or close its stops.
  void AimAtAddedRun(TripUpdate& update) const {
    const std::string& id = update.trip.trip_id;
    if (AddsRun(update) || update.mark || others_.empty() || scope_.FindTrip(id)) return;
    const std::optional<Date> date = ParseDate(update.trip.start_date);
    for (const SourceState* other : others_) {
      for (const AddedRunName& name : other->AddedRunsOf(scope_.FullId(ValidText(id)))) {
        const std::shared_ptr<const AddedRun>& run = other->Find(name)->matched.added;
        if (!run || date.value_or(name.date) != name.date) continue;
        update.trip.start_date = FormatDate(name.date);
        update.properties.trip_id = id;
        for (StopTimeUpdate& call : update.calls) {
          const auto named = std::ranges::find(run->calls, call.stop_sequence, &LiveCall::sequence);
          if (!call.stop_id.empty() || named == run->calls.end()) continue;
          call.stop_id = scope_.BareId(scope_.schedule().feed().stops[named->stop].id);
        }
        return;
      }
    }
  }

  // If the start times differ, the update may be about a run added under a scheduled trip's id.
  bool HasStartTimeOf(const TripUpdate& update, const MatchedUpdate& matched) const {
    if (!std::holds_alternative<Run>(matched.run)) return true;
    const Seconds start = scope_.schedule().StartTime(std::get<Run>(matched.run).start);
    return (ParseTimeOfDay(update.trip.start_time).value_or(start) - start) % kDay == 0;
  }

  // By the feed's own names, so that it holds on any schedule.
  std::string RunSubject(const RunKey& run) const {
    const auto spell = [](const AddedRunName& name) {
      return absl::StrCat("run ", FormatDate(name.date), " ", name.start_time.value_or(-1), " ",
                          name.trip_id);
    };
    const auto* scheduled = std::get_if<Run>(&run);
    if (scheduled == nullptr) return spell(std::get<AddedRunName>(run));
    const Schedule& schedule = scope_.schedule();
    return spell({scheduled->date, schedule.TripOf(scheduled->start).id,
                  schedule.StartTime(scheduled->start)});
  }

  bool WasDeletedSince(const std::string& subject) const {
    const auto deletion = state_.deletions().find(subject);
    return deletion != state_.deletions().end() && Overtakes(deletion->second, receipt_);
  }

  bool WasUpdatedSince(const RunKey& run) const {
    const Statement* held = state_.Find(run);
    return held != nullptr && Overtakes(held->receipt, receipt_);
  }

  bool IsInOrder(const std::string& entity_id, const RunKey& run, Findings& findings) {
    const bool deleted = !state_.deletions().empty() && (WasDeletedSince(RunSubject(run)) ||
                                                         WasDeletedSince(EntitySubject(entity_id)));
    if (!deleted && !WasUpdatedSince(run)) return true;
    MarkOutdated(findings);
    return false;
  }

  void MarkOutdated(Findings& findings) {
    ++outdated_;
    findings.Refuse(UpdateReason::kOutdated, "a newer message about the same run came first");
  }

  bool IsCurrent(const MatchedUpdate& matched, Findings& findings) {
    if (const Date date = DateOf(matched.run); !IsNear(date, today_)) {
      findings.Refuse(UpdateReason::kDateOutOfRange,
                      absl::StrCat("date ", FormatDate(date), ": must be from ", kMostDaysBack,
                                   " days before the server's, ", FormatDate(today_), ", to ",
                                   kMostDaysAhead, " after"));
      return false;
    }
    if (matched.end >= receipt_.received_at - kFinishedRunRetention) return true;
    // What an earlier message said about the run is overtaken all the same.
    if (!accepted_.contains(matched.run)) state_.Erase(matched.run);
    findings.Refuse(
        UpdateReason::kRunFinished,
        absl::StrCat("the run ended at ", FormatTime(matched.end, scope_.schedule().zone()),
                     ", over ", FormatSeconds(kFinishedRunRetention), " ago"));
    return false;
  }

  bool IsNewest(const RunKey& run, Verdict& update) const {
    const auto other = accepted_.find(run);
    if (other == accepted_.end() || other->second.rank <= update.rank) return true;
    MarkDuplicate(update);
    return false;
  }

  static void MarkDuplicate(Verdict& update) {
    update.findings.Refuse(UpdateReason::kDuplicateUpdate,
                           "the message has a newer or later update about the same run");
  }

  void Hold(Statement statement, Verdict verdict) {
    const RunKey run = statement.matched.run;
    const Time end = statement.matched.end;
    TripDescriptor& trip = statement.update.trip;
    const bool undated =
        trip.start_date.empty() && trip.relationship != TripRelationship::kDuplicated;
    if (undated) trip.start_date = FormatDate(DateOf(run));
    if (!state_.Insert(std::move(statement), verdict.findings)) return Refuse(verdict);
    if (const auto* name = std::get_if<AddedRunName>(&run)) {
      if (undated) EraseUnderOtherDate(*name, end);
      ErasePredecessors(run);
    }
    const auto [other, is_first] = accepted_.try_emplace(run);
    if (!is_first) {
      MarkDuplicate(other->second);
      Refuse(other->second);
    }
    other->second = std::move(verdict);
  }

  // A new run without a date takes that of its first listed call. That date changes at midnight if
  // the source leaves out the calls that have passed, and the run must not then exist twice.
  void EraseUnderOtherDate(const AddedRunName& name, Time end) {
    for (const Date date : {name.date - 1, name.date + 1}) {
      const RunKey other = AddedRunName{date, name.trip_id, name.start_time};
      const Statement* held = state_.Find(other);
      if (held != nullptr && std::abs(held->matched.end - end) < kDay / 2) state_.Erase(other);
    }
  }

  // The GTFS-Realtime migration guide has feeds send a run both as ADDED and as its successor, NEW
  // or DUPLICATED. The two share an id, which for a copy may be its own or its original's.
  static bool Succeeds(const TripUpdate& successor, const TripUpdate& added) {
    return AddsRun(successor) && successor.trip.relationship != TripRelationship::kAdded &&
           added.trip.relationship == TripRelationship::kAdded &&
           MayBeOneRun(OwnNameOf(successor), OwnNameOf(added));
  }

  std::vector<AddedRunName> AddedRunsOf(const std::string& bare_id) const {
    return state_.AddedRunsOf(scope_.FullId(ValidText(bare_id)));
  }

  void IndexCopies() {
    const std::map<RunKey, Statement>& all = state_.statements();
    const auto first_added = all.lower_bound(AddedRunName{Date::min()});
    for (const auto& [run, held] : std::ranges::subrange(first_added, all.end())) {
      if (held.update.trip.relationship != TripRelationship::kDuplicated) continue;
      copies_by_original_[held.update.trip.trip_id].push_back(std::get<AddedRunName>(run));
    }
  }

  bool HasSuccessor(const TripUpdate& added) {
    const auto succeeds = [&](const AddedRunName& name) {
      const Statement* held = state_.Find(name);
      return held != nullptr && Succeeds(held->update, added);
    };
    const auto copies = copies_by_original_.find(added.trip.trip_id);
    return std::ranges::any_of(AddedRunsOf(added.trip.trip_id), succeeds) ||
           (copies != copies_by_original_.end() && std::ranges::any_of(copies->second, succeeds));
  }

  void ErasePredecessors(const RunKey& run) {
    const TripUpdate& successor = state_.Find(run)->update;
    if (!AddsRun(successor) || successor.trip.relationship == TripRelationship::kAdded) return;
    for (const std::string* id : {&successor.trip.trip_id, &successor.properties.trip_id}) {
      for (const AddedRunName& name : AddedRunsOf(*id)) {
        if (Succeeds(successor, state_.Find(name)->update)) state_.Erase(name);
      }
    }
  }

  void Modify(const std::string& id, TripModifications modifications) {
    Verdict verdict{modifications.trip_ids.empty() ? "" : modifications.trip_ids.front()};
    if (WasDetourChangedSince(id) || WasDeletedSince(EntitySubject(id))) {
      MarkOutdated(verdict.findings);
      return Refuse(verdict);
    }
    if (detour_ids_.insert(id).second) state_.EraseDetours(id);
    if (state_.InsertDetour(scope_, id, std::move(modifications), receipt_, verdict.findings)) {
      accepted_detours_.push_back(std::move(verdict));
    } else {
      Refuse(verdict);
    }
  }

  bool WasDetourChangedSince(const std::string& id) const {
    const auto held = state_.detours().find(id);
    return held != state_.detours().end() && Overtakes(held->second.receipt, receipt_);
  }

  // By the run that it names, or else by its id.
  void Delete(const FeedEntity& entity) {
    const std::optional<TripUpdate>& update = entity.trip_update;
    if (!update || (update->trip.trip_id.empty() && update->trip.route_id.empty())) {
      return DeleteEntity(entity.id);
    }
    if (DeleteAddedRuns(*update, /*by_exact_name=*/!AddsRun(*update))) return;
    Findings unreported;
    const std::optional<NamedRun> named =
        AddsRun(*update) ? std::nullopt : FindRun(scope_, *update, receipt_.sent_at, unreported);
    if (named && named->start_offset == 0) DeleteRun(named->run);
  }

  void DeleteEntity(const std::string& id) {
    if (id.empty()) return;
    if (const Statement* held = state_.FindEntity(id)) DeleteRun(RunKey(held->matched.run));
    if (!WasDetourChangedSince(id)) state_.EraseDetours(id);
    state_.NoteDeletion(EntitySubject(id), receipt_);
  }

  void DeleteRun(const RunKey& run) {
    if (WasUpdatedSince(run)) return;
    state_.Erase(run);
    state_.NoteDeletion(RunSubject(run), receipt_);
  }

  // Those of this source's added runs that fit all that the update says. Returns whether any did.
  // An exact name also has the start time of a run that shares its id with a scheduled trip.
  bool DeleteAddedRuns(const TripUpdate& update, bool by_exact_name = false) {
    const TripProperties own = OwnNameOf(update);
    bool deleted = false;
    for (const AddedRunName& name : AddedRunsOf(own.trip_id)) {
      if (!own.start_date.empty() && ParseDate(own.start_date) != name.date) continue;
      const bool time_counts = by_exact_name ? scope_.FindTrip(own.trip_id).has_value()
                                             : !own.start_time.empty() && name.start_time;
      if (time_counts && (!name.start_time || ParseTimeOfDay(own.start_time) != name.start_time)) {
        continue;
      }
      DeleteRun(name);
      deleted = true;
    }
    return deleted;
  }

  void Accept(const Verdict& verdict) {
    ++outcome_.counts.matched;
    outcome_.counts.repaired += verdict.findings.details().empty() ? 0 : 1;
    Record(verdict);
  }

  void Refuse(const Verdict& verdict) {
    ++outcome_.counts.refused;
    Record(verdict);
  }

  // The schedule knows the route and the stop that an update leaves out.
  void Locate(const Verdict& verdict, UpdateProblem& problem) const {
    const BlamedCall blamed = verdict.findings.CallOf(problem.reason);
    std::string_view route_id = verdict.route_id;
    std::string_view stop_id = blamed.stop_id;
    if (const std::optional<TripIndex> index = scope_.FindTrip(verdict.trip_id)) {
      const Feed& feed = scope_.schedule().feed();
      const Trip& trip = feed.trips[*index];
      route_id = scope_.BareId(feed.routes[trip.route].id);
      const auto call = std::ranges::find(trip.calls, blamed.stop_sequence, &Call::sequence);
      if (stop_id.empty() && call != trip.calls.end()) {
        stop_id = scope_.BareId(feed.stops[call->stop].id);
      }
    }
    problem.route_id = Printable(ValidText(route_id));
    problem.stop_id = Printable(ValidText(stop_id));
  }

  void Record(const Verdict& verdict) {
    for (const auto& [reason, detail] : verdict.findings.details()) {
      ++outcome_.problem_counts[reason];
      UpdateProblem problem{Printable(ValidText(verdict.trip_id)), reason, Printable(detail)};
      Locate(verdict, problem);
      if (!problem.route_id.empty()) ++outcome_.problems_by_route[problem.route_id][reason];
      if (!problem.stop_id.empty()) ++outcome_.problems_by_stop[problem.stop_id][reason];
      if (outcome_.problems.size() < kMostProblemsListed) {
        outcome_.problems.push_back(std::move(problem));
      }
    }
  }

  const FeedScope& scope_;
  const Receipt receipt_;
  const Date today_;
  const std::span<const SourceState* const> others_;
  SourceState& state_;

  std::map<RunKey, Verdict> accepted_;
  std::vector<Verdict> accepted_detours_;
  std::set<std::string> detour_ids_;
  std::map<std::string, std::vector<AddedRunName>> copies_by_original_;
  int64_t outdated_ = 0;
  MessageOutcome outcome_;
};

}  // namespace

MessageOutcome TakeMessage(const FeedScope& scope, FeedMessage message, const Delivery& delivery,
                           Time last_received_at, std::span<const SourceState* const> others,
                           SourceState& state) {
  const Receipt receipt{TimestampOf(message.header, delivery.received_at), delivery.received_at};
  const Incrementality incrementality = message.header.incrementality;
  const bool is_full = incrementality == Incrementality::kFullDataset;
  state.MakeWay(receipt, is_full ? KindsOf(message, delivery.channel) : EntityKinds(),
                delivery.channel == Channel::kOpenEndedPoll ? last_received_at - kProofOfAbsence
                                                            : std::numeric_limits<Time>::max());
  Intake intake(scope, receipt, others, state);
  intake.TakeAll(std::move(message.entities));
  return std::move(intake).Finish(incrementality);
}

}  // namespace hubline

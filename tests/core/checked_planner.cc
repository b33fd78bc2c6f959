#include "tests/core/checked_planner.h"

#include <stdexcept>
#include <utility>
#include <variant>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "tests/oracle/brute_force.h"
#include "tests/oracle/check_journey.h"

namespace hubline {
namespace {

template <typename T>
std::shared_ptr<const T> Shared(const std::optional<T>& value) {
  return value ? std::make_shared<const T>(*value) : nullptr;
}

// The legs of a reply take each change's time from the routing stops that the rides name.
absl::Status CheckRoutingStops(const oracle::Model& model, const Timetable& timetable,
                               const Journey& journey) {
  for (size_t i = 1; i < journey.rides.size(); ++i) {
    const Ride& before = journey.rides[i - 1];
    const Ride& after = journey.rides[i];
    if (after.stays_seated) continue;
    const oracle::ExpectedRun arriving = LookUpRun(model, timetable, before.run).value();
    const oracle::ExpectedRun leaving = LookUpRun(model, timetable, after.run).value();
    if (timetable.schedule().walks().changes(model.step_free()).Between(before.to, after.from) !=
        model.ChangeTime(arriving.calls[before.alight_position].stop, arriving.vehicle(),
                         leaving.calls[after.board_position].stop, leaving.vehicle())) {
      return absl::InternalError(absl::StrCat("the routing stops before ride ", i, " are wrong"));
    }
  }
  return absl::OkStatus();
}

template <typename I>
std::string SpellIndices(const std::vector<I>& indices) {
  return absl::StrJoin(indices, ",",
                       [](std::string* out, I index) { absl::StrAppend(out, index.value()); });
}

std::string SpellPlace(const Place& place) {
  if (const auto* stop = std::get_if<StopIndex>(&place)) return absl::StrCat(stop->value());
  if (const auto* point = std::get_if<Coordinates>(&place)) {
    return absl::StrFormat("(%.5f, %.5f)", point->latitude, point->longitude);
  }
  return absl::StrJoin(std::get<StopList>(place), "|", [](std::string* out, ListedStop listed) {
    absl::StrAppend(out, listed.stop.value(), "+", listed.time, "s");
  });
}

std::string SpellRestrictions(const Restrictions& restrictions) {
  return absl::StrFormat(
      "%d modes, no agencies [%s] routes [%s] trips [%s] stops [%s], wheelchair %d, bike %d, "
      "margin %d, via [%s]",
      restrictions.modes.size(), SpellIndices(restrictions.banned_agencies),
      SpellIndices(restrictions.banned_routes), SpellIndices(restrictions.banned_trips),
      SpellIndices(restrictions.banned_stops), static_cast<int>(restrictions.wheelchair),
      static_cast<int>(restrictions.bike), restrictions.change_margin,
      SpellIndices(restrictions.via));
}

}  // namespace

std::unique_ptr<Planner> StartPlanner(std::shared_ptr<const Schedule> schedule, Time now,
                                      PlannerOptions options) {
  options.clock = [now] { return absl::FromUnixSeconds(now); };
  return Planner::Start(std::move(schedule), std::move(options)).value();
}

void CatchUp(const Planner& planner) {
  if (!planner.AwaitLabels(planner.Status().timetable->sequence(), absl::Minutes(5))) {
    throw std::runtime_error("the labels did not catch up");
  }
}

Run RunOf(const Schedule& schedule, const oracle::RunName& name) {
  for (const StartIndex start : schedule.StartsOf(name.trip)) {
    if (schedule.StartTime(start) == name.start_time) return {start, name.date};
  }
  throw std::runtime_error("the trip has no such start");
}

TimetableChanges ChangesOf(const Schedule& schedule, const oracle::Update& update) {
  TimetableChanges changes;
  for (const DelayReport& report : update.reports) {
    changes.delays.push_back(MatchDelay(schedule, report, {}).value());
  }
  for (const auto& [name, prediction] : update.predictions) {
    changes.predictions.emplace_back(RunOf(schedule, name), Shared(prediction));
  }
  for (const auto& [name, run] : update.added_runs) {
    changes.added_runs.emplace_back(name, Shared(run));
  }
  return changes;
}

void AdoptDefaults(const Planner& planner, Limits& limits) {
  const Limits& defaults = planner.default_limits();
  if (limits.max_transfers == Limits().max_transfers) limits.max_transfers = defaults.max_transfers;
  if (limits.max_duration == Limits().max_duration) limits.max_duration = defaults.max_duration;
}

std::string Describe(const Question& question) {
  const Limits& limits = question.limits;
  return absl::StrFormat(
      "kind %d from %s to %s at %d until %d, transfers %d, duration %d%s, horizon %d, slack %d, "
      "radius %g, speed %g, %s",
      static_cast<int>(question.kind), SpellPlace(question.origin),
      SpellPlace(question.destination), question.time, question.until,
      limits.max_transfers.value_or(-1), Seconds{limits.max_duration},
      limits.max_duration.is_automatic() ? " auto" : "", limits.search_horizon, limits.pareto_slack,
      double{question.walking.radius_meters}, question.walking.meters_per_second,
      SpellRestrictions(question.restrictions));
}

absl::Status CheckAnswer(const oracle::Model& model, const Timetable& timetable,
                         const Question& question, const std::vector<Journey>& journeys,
                         LabelKind labels) {
  const bool rides_count = labels == LabelKind::kExtended || IsPareto(question.kind) ||
                           question.kind == QuestionKind::kFullProfile;
  const Question in_force = oracle::WithLimitInForce(model, question);
  std::vector<oracle::Outcome> wanted = oracle::BruteForce(model, in_force, rides_count);
  std::vector<oracle::Outcome> found;
  for (const Journey& journey : journeys) {
    absl::Status status = oracle::CheckJourney(model, timetable, in_force, journey);
    if (status.ok()) status = CheckRoutingStops(model, timetable, journey);
    if (!status.ok()) {
      return absl::InternalError(absl::StrCat(Describe(question), ": ", status.message()));
    }
    found.push_back(oracle::OutcomeOf(journey));
  }
  if (!rides_count) {
    for (oracle::Outcome& outcome : wanted) outcome.rides = 0;
    for (oracle::Outcome& outcome : found) outcome.rides = 0;
  }
  if (found == wanted) return absl::OkStatus();
  return absl::InternalError(absl::StrCat(
      Describe(question), ": wanted ", absl::StrJoin(wanted, "; ", absl::StreamFormatter()),
      " but found ", absl::StrJoin(found, "; ", absl::StreamFormatter())));
}

}  // namespace hubline

#include "core/planner/engine_chooser.h"

#include <algorithm>
#include <cmath>

#include "core/engines/labels/label_query.h"
#include "core/engines/matrix/ride_times.h"
#include "core/engines/raptor/scan.h"
#include "core/journey/full_profile.h"

namespace hubline {
namespace {

JourneysOrNothing AskLabels(const Version& version, const Search& search) {
  const std::optional<Interval> fresh = version.fresh.Around(search.time);
  if (!fresh) return std::nullopt;
  return version.labels->Answer(*version.timetable, *fresh, search);
}

// Labels know no restrictions. But restrictions only take journeys away, so where the best of all
// keep to them, those are the answer. Not so in a profile: a journey after the window, which the
// labels' answer does not show, may be barred and so let in one that it beat.
JourneysOrNothing AllowedJourneysFromLabels(const Version& version, const Search& search) {
  if (IsProfile(search.kind) || search.filter->via_count() > 0) return std::nullopt;
  JourneysOrNothing journeys = AskLabels(version, search);
  const auto allowed = [&](const Journey& journey) {
    return search.filter->Allows(*version.timetable, journey);
  };
  if (journeys && !std::ranges::all_of(*journeys, allowed)) return std::nullopt;
  return journeys;
}

// Where labels suit a search and are fresh for its first hours, yet give no answer, that is often
// because there is no journey. The scan is slow to find that out.
bool IsWorthCheckingFarEnd(const Version& version, const Search& search) {
  const std::optional<Interval> fresh = version.fresh.Around(search.time);
  if (search.filter || !fresh) return false;
  const StopLabels* labels = version.labels->swept();
  if (labels == nullptr || !LabelsSuit(search, labels->kind())) return false;
  return fresh->Contains(
      search.Span(std::min<Seconds>(search.limits.max_duration, labels->max_duration())));
}

JourneysOrNothing FindOnLabels(const Version& version, const Search& search) {
  if (search.filter) return AllowedJourneysFromLabels(version, search);
  if (search.kind != QuestionKind::kFullProfile) return AskLabels(version, search);
  // After an interrupt the scan takes over, and ends at once.
  return FullProfile(search, [&](const Search& part) {
    return IsInterrupted(part.interrupt) ? std::nullopt : AskLabels(version, part);
  });
}

std::vector<Journey> FindByRaptor(const Version& version, const Search& search) {
  const Timetable& timetable = *version.timetable;
  const bool hopeless = IsWorthCheckingFarEnd(version, search) && FarEndIsCutOff(timetable, search);
  return hopeless ? std::vector<Journey>() : Scan(timetable, search, version.guide.get());
}

// Labels may be fresh until the earliest arrival, but not for the slack after it. The scan then
// needs to look only for fewer rides, which is far quicker.
JourneysOrNothing FindParetoByBoth(const Version& version, const Search& search) {
  if (search.kind != QuestionKind::kPareto) return std::nullopt;
  Search part = search;
  part.kind = QuestionKind::kEarliest;
  JourneysOrNothing journeys = FindOnLabels(version, part);
  if (!journeys || journeys->empty() || journeys->front().boardings() == 1) return journeys;
  std::ranges::move(
      ScanFewerRides(*version.timetable, search, journeys->front(), version.guide.get()),
      std::back_inserter(*journeys));
  return journeys;
}

bool IsGuided(const Version& version, const Search& search) {
  return version.guide != nullptr && version.guide->Suits(search);
}

}  // namespace

bool LabelsPay(const Version& version, const Search& search) {
  // In microseconds for each journey, as measured on cities. A profile reads the heads only once.
  const double labels_for_an_end_stop = IsProfile(search.kind) ? 0.4 : 0.7;
  const double scan_for_a_stop = IsGuided(version, search) ? 0.045 : 0.08;
  constexpr size_t kFewEndStops = 100;  // Either engine is then quick on a small network.
  const size_t ends = search.origins.size() + search.destinations.size();
  const auto stops = static_cast<double>(version.timetable->schedule().stop_count());
  return ends <= kFewEndStops ||
         labels_for_an_end_stop * static_cast<double>(ends) <= scan_for_a_stop * stops;
}

JourneysOrNothing EngineChooser::Find(const Search& asked) {
  std::optional<Search> bounded;
  if (IsPareto(asked.kind) && IsGuided(version_, asked)) {
    bounded = asked;
    bounded->ride_bound = version_.guide->BoundRides(asked);
  }
  const Search& search = bounded ? *bounded : asked;

  const bool tries_labels = !may_scan_ || LabelsPay(version_, search);
  JourneysOrNothing journeys = tries_labels ? FindOnLabels(version_, search) : std::nullopt;
  if (journeys || !may_scan_) return journeys;
  slowest_used_ = Engine::kScan;
  if (tries_labels) journeys = FindParetoByBoth(version_, search);
  if (!journeys) journeys = FindByRaptor(version_, search);
  return journeys;
}

std::vector<MatrixEngine> RankMatrixEngines(const MatrixQuestion& question, MatrixEngine choice) {
  if (choice != MatrixEngine::kQuickest) return {choice, MatrixEngine::kScan};
  // Each cost is in scans from one origin at one time, as measured on a city.
  const auto origins = static_cast<double>(question.origins.size());
  const auto destinations = static_cast<double>(question.destinations.size());
  const int departures = question.window ? question.window->departures() : 1;
  const double passes = std::ceil(origins * departures / kSweepLanes);
  const double scan = origins * std::min(departures, 7);
  const double labels = destinations * (4 + passes) / 35;
  const double sweep = 25 + 14 * passes;
  std::vector<MatrixEngine> engines;
  if (labels <= scan) engines.push_back(MatrixEngine::kLabels);
  if (sweep < scan) {
    engines.insert(sweep < labels ? engines.begin() : engines.end(), MatrixEngine::kSweep);
  }
  engines.push_back(MatrixEngine::kScan);
  return engines;
}

}  // namespace hubline

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "bench/common/tiled_country.h"
#include "bench/common/workload.h"
#include "bench/query/query_benches.h"
#include "core/base/status_macros.h"
#include "core/engines/graph/connections.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/engines/raptor/scan.h"
#include "core/engines/sweep/hub_rank.h"
#include "core/engines/sweep/relabel.h"

namespace hubline {
namespace {

constexpr int kRegionQuestions = 300;

struct RegionCost {
  double connections = 0;
  double seconds = 0;
  double bytes = 0;
};

absl::Status CompareWithScan(const Timetable& timetable, const StopLabels& labels, Interval day) {
  RandomQuestions random(timetable, {day.first, day.first + 2 * kHour},
                         {.max_duration = labels.max_duration()});
  for (int i = 0; i < kRegionQuestions; ++i) {
    const Question question = AsKind(random.Next(), QuestionKind::kPareto);
    const Search search = PrepareSearch(timetable.schedule(), question, /*rides_break_ties=*/true);
    const std::optional<HubJoins> joins = QueryLabels(labels, day, search);
    if (joins && !SameAnswer(*joins, Scan(timetable, search), /*rides_count=*/true)) {
      return Disagreement(timetable.schedule(), question);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<RegionCost> LabelRegion(const std::shared_ptr<const Schedule>& schedule) {
  const Timetable timetable(schedule);
  const Time start = ServiceDayStart(BusiestDate(*schedule), schedule->zone());
  const Interval day{start + 8 * kHour, start + 20 * kHour};
  const StopLabels empty(LabelKind::kExtended, ChooseMaxDuration(timetable), RankHubs(timetable));
  absl::StatusOr<StopLabels> labels;
  const Cost cost = Measure([&] { labels = Relabel(empty, timetable, day, day, {}); });
  if (!labels.ok()) return labels.status();
  RETURN_IF_ERROR(CompareWithScan(timetable, *labels, day));
  return RegionCost{static_cast<double>(ConnectionsWithin(timetable, day).hops.size()),
                    cost.cpu_seconds, static_cast<double>(labels->CountBytes())};
}

}  // namespace

absl::StatusOr<Figures> RunRegionBench(std::span<const std::shared_ptr<const Schedule>> cities,
                                       int side) {
  const size_t tiles = static_cast<size_t>(side) * side;
  RegionCost alone;
  for (size_t i = 0; i < std::min(cities.size(), tiles); ++i) {
    ASSIGN_OR_RETURN(const RegionCost city, LabelRegion(cities[i]));
    const size_t whole_copies = (tiles - i + cities.size() - 1) / cities.size();
    const auto copies = static_cast<double>(whole_copies);
    alone = {alone.connections + copies * city.connections, alone.seconds + copies * city.seconds,
             alone.bytes + copies * city.bytes};
  }
  ASSIGN_OR_RETURN(const auto schedule, Schedule::Build(TileCountry(cities, side), {}));
  ASSIGN_OR_RETURN(const RegionCost country, LabelRegion(schedule));

  const auto growth = [&](double RegionCost::* cost) {
    return country.*cost / country.connections / (alone.*cost / alone.connections);
  };
  Figures figures;
  figures.Add("stops", static_cast<double>(schedule->stop_count()), "of the tiled country");
  figures.Add("connections", country.connections, "from 08:00 to 20:00");
  figures.Add("build_us", country.seconds * 1e6 / country.connections, "CPU time for each");
  figures.Add("build_growth", growth(&RegionCost::seconds), "against the cities alone");
  figures.Add("memory_growth", growth(&RegionCost::bytes), "against the cities alone");
  return figures;
}

}  // namespace hubline

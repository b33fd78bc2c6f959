#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "bench/common/linked_cities.h"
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
  double max_duration_hours = 0;
  double microseconds = 0;  // This and the next are for each connection.
  double bytes = 0;
};

absl::Status CompareWithScan(const Timetable& timetable, const StopLabels& labels, Interval day) {
  RandomQuestions random(timetable, {day.first + 3 * kHour, day.first + 13 * kHour},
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

absl::StatusOr<RegionCost> LabelRegion(int cities, const DemoCityOptions& city) {
  ASSIGN_OR_RETURN(Feed feed, MakeLinkedCities(cities, city));
  ASSIGN_OR_RETURN(const auto schedule, Schedule::Build(std::move(feed), {}));
  const Timetable timetable(schedule);
  const Time start = ServiceDayStart(BusiestDate(*schedule), schedule->zone());
  const Interval day{start + 3 * kHour, start + 27 * kHour};
  const StopLabels empty(LabelKind::kExtended, ChooseMaxDuration(timetable), RankHubs(timetable));

  absl::StatusOr<StopLabels> labels;
  const Cost cost = Measure([&] { labels = Relabel(empty, timetable, day, day, {}); });
  if (!labels.ok()) return labels.status();
  RETURN_IF_ERROR(CompareWithScan(timetable, *labels, day));
  const auto connections = static_cast<double>(ConnectionsWithin(timetable, day).hops.size());
  return RegionCost{connections, static_cast<double>(empty.max_duration()) / kHour,
                    cost.cpu_seconds * 1e6 / connections,
                    static_cast<double>(labels->CountBytes()) / connections};
}

}  // namespace

absl::StatusOr<Figures> RunRegionBench(const DemoCityOptions& city) {
  Figures figures;
  std::optional<RegionCost> one;
  for (const int cities : {1, 3, 10}) {
    ASSIGN_OR_RETURN(const RegionCost cost, LabelRegion(cities, city));
    const auto add = [&](const char* key, double value, const char* meaning) {
      figures.Add(absl::StrCat(key, "_", cities), value, meaning);
    };
    add("connections", cost.connections, "from 03:00 to 27:00");
    add("max_duration_hours", cost.max_duration_hours, "the longest journey");
    add("build_us", cost.microseconds, "CPU time for each connection");
    add("label_bytes", cost.bytes, "for each connection");
    if (!one) {
      one = cost;
      continue;
    }
    add("build_growth", cost.microseconds / one->microseconds, "against one city");
    add("memory_growth", cost.bytes / one->bytes, "against one city");
  }
  return figures;
}

}  // namespace hubline

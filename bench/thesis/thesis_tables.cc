#include <functional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "bench/common/figures.h"
#include "bench/thesis/thesis_experiment.h"

namespace hubline {
namespace {

using Cells = std::vector<std::string>;
using Rows = std::vector<Cells>;

template <typename... Values>
Cells Numbers(Values... values) {
  return {FormatFigure(static_cast<double>(values))...};
}

std::string Change(double value, double from) {
  return absl::StrFormat("%+.1f%%", 100 * (value / from - 1));
}

// `rows` gives the cells that follow each result's name. With no `kind`, it is for both flavours.
std::string Table(std::span<const ThesisFigures> results, std::optional<LabelKind> kind,
                  const std::string& title, const Cells& columns,
                  const std::function<Rows(const ThesisFigures&)>& rows) {
  std::string body;
  for (const ThesisFigures& result : results) {
    if (kind && result.kind != *kind) continue;
    const char* flavour = result.kind == LabelKind::kBasic ? ", basic" : ", multi-criteria";
    for (const Cells& row : rows(result)) {
      absl::StrAppend(&body, "| ", result.network, kind ? "" : flavour, " | ",
                      absl::StrJoin(row, " | "), " |\n");
    }
  }
  if (body.empty()) return "";
  return absl::StrCat("**", title, "**\n\n| Network | ", absl::StrJoin(columns, " | "), " |\n|---|",
                      absl::StrJoin(Cells(columns.size(), "--:"), "|"), "|\n", body, "\n");
}

Rows Inputs(const ThesisFigures& r) {
  const DptlStatistics& built = r.before.statistics;
  return {Numbers(r.stops, r.vertices, r.arcs, built.order_seconds, built.label_seconds,
                  built.stop_label_seconds, r.before.event_megabytes, r.before.stop_megabytes,
                  r.batch_build_seconds, r.batch_max_duration / kHour)};
}

double MeanOf(const LabelingFigures& labeling, double DptlStatistics::* total) {
  return labeling.statistics.*total / static_cast<double>(labeling.statistics.updates);
}

// The rebuild is the mean of those before and after the delays. It leaves out the choice of the
// order, which a rebuild could reuse.
Rows Updates(const ThesisFigures& r) {
  const double removal = MeanOf(r.updated, &DptlStatistics::removal_seconds);
  const double insertion = MeanOf(r.updated, &DptlStatistics::insertion_seconds);
  const double stops = MeanOf(r.updated, &DptlStatistics::stop_update_seconds);
  const double labels = (r.before.statistics.label_seconds + r.fresh.statistics.label_seconds) / 2;
  const double stop_labels =
      (r.before.statistics.stop_label_seconds + r.fresh.statistics.stop_label_seconds) / 2;
  return {Numbers(removal, insertion, stops, labels, stop_labels,
                  (labels + stop_labels) / (removal + insertion + stops), r.thesis_delays.batch)};
}

Rows Queries(const ThesisFigures& r) {
  Rows rows;
  for (const QueryFigures& query : r.queries) {
    rows.push_back({query.kind, FormatFigure(query.updated), FormatFigure(query.fresh),
                    Change(query.updated, query.fresh),
                    query.batch > 0 ? FormatFigure(query.batch) : ""});
  }
  return rows;
}

Rows Sizes(const ThesisFigures& r) {
  const auto row = [](const char* name, double updated, double fresh, const std::string& batch) {
    return Cells{name, FormatFigure(updated), FormatFigure(fresh), Change(updated, fresh), batch};
  };
  return {row("event", r.updated.event_megabytes, r.fresh.event_megabytes, ""),
          row("stop", r.updated.stop_megabytes, r.fresh.stop_megabytes,
              FormatFigure(r.batch_megabytes))};
}

Rows Insertions(const ThesisFigures& r) {
  const auto row = [&](const char* name, const LabelingFigures& labeling) {
    return Cells{name, FormatFigure(MeanOf(labeling, &DptlStatistics::insertion_seconds)),
                 FormatFigure(MeanOf(labeling, &DptlStatistics::removal_seconds)),
                 absl::StrFormat("%+.2f%%",
                                 100 * (labeling.event_megabytes / r.before.event_megabytes - 1))};
  };
  return {row("DAG-INCPLL", r.updated), row("INCPLL", r.updated_by_incpll)};
}

Rows Orders(const ThesisFigures& r) {
  return {Numbers(r.sampled_hour.event_megabytes, r.degree_hour.event_megabytes,
                  r.sampled_hour.statistics.label_seconds, r.degree_hour.statistics.label_seconds)};
}

Rows Contests(const ThesisFigures& r) {
  const auto row = [](const char* name, const ContestFigures& contest, const std::string& backlog) {
    return Cells{name, FormatFigure(contest.per_delay), FormatFigure(contest.batch),
                 absl::StrCat(contest.per_delay_wins, " of ", contest.delays), backlog};
  };
  return {row("the thesis's", r.thesis_delays, absl::StrCat(r.largest_backlog_won)),
          row("1 to 10 minutes", r.short_delays, "")};
}

}  // namespace

std::string ThesisTables(std::span<const ThesisFigures> results) {
  constexpr LabelKind kBasic = LabelKind::kBasic;
  constexpr LabelKind kMulti = LabelKind::kExtended;
  const Cells inputs = {"Stops", "Vertices", "Arcs",  "Order s",       "L s",
                        "SL s",  "L MB",     "SL MB", "Batch build s", "Batch hours"};
  const auto updates = [](const char* removal, const char* insertion) {
    return Cells{removal,      insertion,  "SL update",   "L rebuild",
                 "SL rebuild", "Speed-up", "Batch repair"};
  };
  const Cells queries = {"Query", "Updated", "Fresh", "Change", "Batch"};
  const Cells sizes = {"Labels", "Updated", "Fresh", "Change", "Batch"};
  const std::vector<std::string> tables = {
      Table(results, kBasic, "Table 6.1: basic labels", inputs, Inputs),
      Table(results, kMulti, "Table 6.2: multi-criteria labels", inputs, Inputs),
      Table(results, kBasic, "Table 6.3: one basic update, in seconds", updates("DEC-BU", "INC-BU"),
            Updates),
      Table(results, kMulti, "Table 6.4: one multi-criteria update, in seconds",
            updates("DAG-DECPLL", "DAG-INCPLL"), Updates),
      Table(results, kBasic, "Table 6.5: basic queries after the delays, in µs", queries, Queries),
      Table(results, kBasic, "Table 6.6: basic labels after the delays, in MB", sizes, Sizes),
      Table(results, kMulti, "Table 6.7: multi-criteria queries after the delays, in µs", queries,
            Queries),
      Table(results, kMulti, "Table 6.8: multi-criteria labels after the delays, in MB", sizes,
            Sizes),
      Table(results, kMulti, "The two incremental updates, in seconds a delay",
            {"Update", "Insertion", "Removal", "Growth of L"}, Insertions),
      Table(results, std::nullopt, "The two orders, from 08:00 to 09:00",
            {"Sampled MB", "Degree MB", "Sampled s", "Degree s"}, Orders),
      Table(results, std::nullopt, "D-PTL against batch repair",
            {"Delays", "D-PTL s", "Batch s", "D-PTL wins", "Most at once that it wins"}, Contests)};
  return absl::StrJoin(tables, "");
}

}  // namespace hubline

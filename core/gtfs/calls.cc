#include "core/gtfs/calls.h"

#include <algorithm>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/feed/feed_limits.h"
#include "core/gtfs/call_times.h"
#include "core/gtfs/hops.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

using Rows = std::vector<DraftCall>;

bool IsTimed(const DraftCall& row) { return !row.call.interpolated; }

// Of rows with the same stop_sequence, the first in the file stays.
void SortRows(Rows& rows, const DraftTrip& trip, FeedReport& report) {
  const auto order = [](const DraftCall& row) { return std::pair(row.call.sequence, row.line); };
  if (!std::ranges::is_sorted(rows, {}, order)) std::ranges::sort(rows, {}, order);
  size_t kept = 0;
  for (const DraftCall& row : rows) {
    if (kept > 0 && rows[kept - 1].call.sequence == row.call.sequence) {
      report.Add(CallProblem(trip, row, "call dropped: an earlier row has its stop_sequence"));
    } else {
      rows[kept++] = row;
    }
  }
  rows.resize(kept);
}

// From the first timed row to the last. Beyond those there is nothing to interpolate between.
std::span<DraftCall> TimedPart(Rows& rows, const DraftTrip& trip, FeedReport& report) {
  std::span<DraftCall> part = rows;
  constexpr const char* kReason = "call dropped: no time at an end of its trip";
  for (; !part.empty() && !IsTimed(part.front()); part = part.subspan(1)) {
    report.Add(CallProblem(trip, part.front(), kReason));
  }
  for (; !part.empty() && !IsTimed(part.back()); part = part.first(part.size() - 1)) {
    report.Add(CallProblem(trip, part.back(), kReason));
  }
  return part;
}

}  // namespace

std::optional<std::vector<Call>> MakeCalls(DraftTrip& trip, Draft& draft) {
  FeedReport& report = draft.report;
  Rows all_rows = std::move(trip.rows);
  SortRows(all_rows, trip, report);
  const std::span<DraftCall> rows = TimedPart(all_rows, trip, report);
  if (rows.size() < 2) {
    report.Add({"trips.txt", trip.line,
                trip.has_flex_rows ? "not applied: on-demand (flex) trip"
                                   : "trip dropped: fewer than two timed calls",
                absl::StrCat("trip_id ", Quote(trip.id))});
    return std::nullopt;
  }
  if (std::ssize(rows) > kMostCallsPerTrip) {
    report.Add({"trips.txt", trip.line,
                absl::StrCat("trip dropped: over the limit of ", kMostCallsPerTrip, " calls"),
                absl::StrCat("trip_id ", Quote(trip.id))});
    return std::nullopt;
  }
  if (!MendTimes(rows, trip, report)) return std::nullopt;
  InterpolateTimes(rows, trip, draft);
  ReportImplausibleSpeed(rows, trip, draft);
  std::vector<Call> calls(rows.size());
  std::ranges::transform(rows, calls.begin(), &DraftCall::call);
  return calls;
}

}  // namespace hubline

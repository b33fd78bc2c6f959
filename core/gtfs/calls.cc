// From a trip's rows of stop_times.txt to calls in order, each with its times.
#include <algorithm>
#include <span>

#include "core/feed/feed_limits.h"
#include "core/gtfs/draft.h"
#include "core/gtfs/hops.h"
#include "core/gtfs/shape_cutter.h"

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

// A longer step back is a wrong time, and not a dwell that was added or rounded carelessly.
constexpr Seconds kLongestOverlap = 5 * kMinute;

// A clock that falls by more than this is nearer to having gone forward.
constexpr Seconds kHalfDay = kDay / 2;

// Follows a trip's times in order.
class TripClock {
 public:
  explicit TripClock(Seconds start) : now_(start) {}

  // Mends `time` so that it is no earlier than the last. False if that cannot be done.
  bool Advance(Seconds& time, const DraftCall& row) {
    if (time < now_ - kLongestOverlap) {
      time += (now_ - kLongestOverlap - time + kDay - 1) / kDay * kDay;
      if (time - now_ >= kHalfDay) return false;
      if (first_wrap_ == nullptr) first_wrap_ = &row;
    }
    if (time < now_ && first_overlap_ == nullptr) first_overlap_ = &row;
    longest_step_ = std::max(longest_step_, time - now_);
    now_ = time = std::max(time, now_);
    return true;
  }

  const DraftCall* first_wrap() const { return first_wrap_; }
  const DraftCall* first_overlap() const { return first_overlap_; }

  // One mistyped hour, as in 08:00, 23:10, 08:20, also looks like a wrap.
  bool wrap_is_doubtful() const { return first_wrap_ != nullptr && longest_step_ >= kHalfDay; }

 private:
  Seconds now_;
  Seconds longest_step_ = 0;
  const DraftCall* first_wrap_ = nullptr;
  const DraftCall* first_overlap_ = nullptr;
};

// Moves times that wrap at midnight to the next day, and closes small overlaps, reporting each.
// False, and a report, if the trip truly runs backwards. The first and last rows are timed.
bool MendTimes(std::span<DraftCall> rows, const DraftTrip& trip, FeedReport& report) {
  const auto drop = [&](const DraftCall& row, const char* reason) {
    report.Add(CallProblem(trip, row, reason));
    return false;
  };
  constexpr const char* kBackwards = "trip dropped: it runs backwards";
  // Nobody alights at the first stop, so there the departure holds.
  Call& first = rows.front().call;
  const Seconds overlap = first.arrival - first.departure;
  const bool starts_with_overlap = overlap > 0 && overlap <= kLongestOverlap;
  if (starts_with_overlap) first.arrival = first.departure;

  TripClock clock(std::max(first.arrival, first.departure));
  for (DraftCall& row : rows) {
    if (row.call.interpolated) continue;
    const bool arrives = &row == &rows.front() || clock.Advance(row.call.arrival, row);
    if (!arrives || !clock.Advance(row.call.departure, row)) return drop(row, kBackwards);
    if (row.call.departure > kLatestTimeOfDay)
      return drop(row, "trip dropped: it runs past 14 days");
  }
  if (clock.wrap_is_doubtful()) return drop(*clock.first_wrap(), kBackwards);
  // With no time left for the whole trip, there was more wrong than an overlap.
  if (clock.first_overlap() != nullptr && rows.back().call.arrival == first.departure) {
    return drop(*clock.first_overlap(), kBackwards);
  }
  if (const DraftCall* const row = clock.first_wrap()) {
    report.Add(CallProblem(trip, *row, "times moved to the next day: they wrap at midnight"));
  }
  if (const DraftCall* const row = starts_with_overlap ? &rows.front() : clock.first_overlap()) {
    report.Add(CallProblem(trip, *row, "times mended: one is a little before the last"));
  }
  return true;
}

std::vector<HeadsignIndex> HeadsignsOf(std::span<const DraftCall> rows) {
  const auto has_one = [](const DraftCall& row) { return row.headsign != HeadsignIndex(); };
  if (std::ranges::none_of(rows, has_one)) return {};
  std::vector<HeadsignIndex> headsigns(rows.size());
  std::ranges::transform(rows, headsigns.begin(), &DraftCall::headsign);
  return headsigns;
}

}  // namespace

bool MakeCalls(DraftTrip& trip, ShapeCutter& cutter, Draft& draft) {
  FeedReport& report = draft.report;
  Rows all_rows = std::move(trip.rows);
  SortRows(all_rows, trip, report);
  const std::span<DraftCall> rows = TimedPart(all_rows, trip, report);
  if (rows.size() < 2) {
    report.Add({"trips.txt", trip.line,
                trip.has_flex_rows ? "not applied: on-demand (flex) trip"
                                   : "trip dropped: fewer than two timed calls",
                absl::StrCat("trip_id ", Quote(trip.id))});
    return false;
  }
  if (std::ssize(rows) > kMostCallsPerTrip) {
    report.Add({"trips.txt", trip.line,
                absl::StrCat("trip dropped: over the limit of ", kMostCallsPerTrip, " calls"),
                absl::StrCat("trip_id ", Quote(trip.id))});
    return false;
  }
  if (!MendTimes(rows, trip, report)) return false;
  InterpolateTimes(rows, cutter.Cut(trip, rows), trip, draft);
  ReportImplausibleSpeed(rows, trip, draft);
  trip.trip.calls.resize(rows.size());
  std::ranges::transform(rows, trip.trip.calls.begin(), &DraftCall::call);
  trip.trip.call_headsigns = HeadsignsOf(rows);
  return true;
}

}  // namespace hubline

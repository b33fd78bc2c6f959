#include "core/gtfs/call_times.h"

#include <algorithm>

namespace hubline {
namespace {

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

}  // namespace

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

}  // namespace hubline

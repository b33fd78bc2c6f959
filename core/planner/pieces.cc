#include "core/planner/pieces.h"

#include <algorithm>

#include "absl/time/clock.h"
#include "core/engines/graph/connections.h"

namespace hubline {
namespace {

// Each piece sweeps max_duration of fresh time again, which favours long pieces. But its entries
// are held twice until it is merged, and repairs wait for it, which favours short ones.
constexpr Seconds kLongestPiece = 8 * kHour;

// Labels that end sooner than this after now would answer too few questions.
constexpr Seconds kLeastAhead = 90 * kMinute;
constexpr Seconds kAheadStride = 15 * kMinute;
constexpr double kShareOfBudget = 0.8;  // Leaves room for a prediction that is too low.

// With no budget to keep, the coming hours still go first where the whole piece takes this long.
constexpr absl::Duration kSlowPiece = absl::Seconds(10);

// Fixed costs outweigh the connections of a smaller window.
double CountWork(const Timetable& timetable, Interval window) {
  constexpr int64_t kFewest = 20'000;
  return static_cast<double>(std::max(EstimateConnections(timetable, window), kFewest));
}

}  // namespace

Time PieceLength(Time time_before) {
  return std::clamp<Time>(time_before, kFirstExtent, kLongestPiece);
}

Interval PieceCutter::FirstStale(Interval extent, const IntervalSet& fresh) const {
  const IntervalSet stale = StaleParts(extent, fresh);
  Interval piece = stale.intervals().front();
  const Time latest_end = piece.first + PieceLength(piece.first - extent.first);
  // The sweeps of two gaps this close would cover the time between them twice.
  for (const Interval gap : stale.intervals()) {
    if (gap.first - piece.last < max_duration_ && gap.first <= latest_end) piece.last = gap.last;
  }
  piece.last = std::min(piece.last, latest_end);
  return piece;
}

Interval PieceCutter::WindowOf(const Version& version, const Piece& piece) const {
  IntervalSet fresh = version.fresh;
  fresh.Add(piece.interval);
  const Interval bounds = fresh.Around(piece.interval.first).value();
  return {std::max(bounds.first, piece.interval.first - max_duration_),
          std::min(bounds.last, piece.interval.last + (piece.stands_alone ? 0 : max_duration_))};
}

std::optional<Piece> PieceCutter::Next(const LabelPass& pass, const Version& version) const {
  Piece piece{FirstStale(pass.extent, version.fresh)};
  const bool is_nearest = piece.interval.first < pass.now + kLeastAhead;
  const LabelBudget& budget = pass.budget;
  piece.allowed =
      std::max((is_nearest ? budget.nearest_by : budget.rest_by) - absl::Now(), kTrifle);
  if (!budget.asked) piece.allowed = std::min(piece.allowed, kLongestUnaskedWork);
  const auto fits = [&](const Piece& some, absl::Duration time) {
    return Predict(*version.timetable, WindowOf(version, some)) <= time;
  };

  const absl::Duration to_catch_up = budget.catch_up_by - absl::Now();
  if (to_catch_up > piece.allowed && fits(piece, to_catch_up * kShareOfBudget)) {
    piece.allowed = to_catch_up;
    return piece;
  }

  const bool has_budget = piece.allowed != absl::InfiniteDuration();
  const absl::Duration aim = has_budget ? piece.allowed * kShareOfBudget : kSlowPiece;
  if (fits(piece, aim) || (!has_budget && !is_nearest)) return piece;
  if (!is_nearest || !budget.asked) return std::nullopt;

  Piece nearest{{piece.interval.first, WindowOf(version, piece).last}, true, piece.allowed};
  while (nearest.interval.last - kAheadStride >= pass.now + kLeastAhead) {
    nearest.interval.last -= kAheadStride;
    if (fits(nearest, aim)) return nearest;
  }
  return has_budget ? std::nullopt : std::optional(nearest);
}

absl::Duration PieceCutter::Predict(const Timetable& timetable, Interval window) const {
  return absl::Seconds(seconds_each_ * CountWork(timetable, window));
}

void PieceCutter::NoteSample(const Timetable& timetable, Interval window,
                             absl::Duration predicted) {
  least_seconds_each_ = absl::ToDoubleSeconds(predicted) / CountWork(timetable, window);
  seconds_each_ = std::max(seconds_each_, least_seconds_each_);
}

void PieceCutter::NoteTaken(const Timetable& timetable, Interval window, absl::Duration taken) {
  seconds_each_ = absl::ToDoubleSeconds(taken) / CountWork(timetable, window);
}

absl::Duration PieceCutter::PredictBusiestHour(const Timetable& timetable,
                                               Interval interval) const {
  int64_t most = 0;
  for (Time hour = interval.first; hour < std::min(interval.last, interval.first + kDay);
       hour += kHour) {
    most = std::max(most, EstimateConnections(timetable, {hour, hour + kHour - 1}));
  }
  return absl::Seconds(least_seconds_each_ * static_cast<double>(most));
}

}  // namespace hubline

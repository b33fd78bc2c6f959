// --repair=batch: the sweep relabels whatever time is stale, nearest to now first.
#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "absl/time/clock.h"
#include "core/engines/labels/proven_query.h"
#include "core/engines/labels/unpack.h"
#include "core/engines/sweep/hub_rank.h"
#include "core/engines/sweep/relabel.h"
#include "core/planner/labeller.h"

namespace hubline {
namespace {

// How far past the horizon the labels reach: at least the first, and after an advance the second.
constexpr Seconds kLeastLead = 15 * kMinute;
constexpr Seconds kFullLead = 75 * kMinute;

// The labels' start follows the clock in strides, so that not every second makes a new extent.
constexpr Seconds kStartStride = 1024;

// Each piece sweeps max_duration of fresh time again, which favours long pieces. But its entries
// are held twice until it is merged, and repairs wait for it, which favours short ones.
constexpr Seconds kLongestPiece = 8 * kHour;

// Where a piece takes this long, a live feed would leave the coming hour stale for much of the
// time. That hour then gets a piece of its own, which is quick because nothing after it is swept.
constexpr absl::Duration kSlowPiece = absl::Seconds(3);
constexpr Seconds kNearestPiece = kLookBack + kStartStride + 65 * kMinute;

// Pieces grow with their distance from now, so that the nearest hours are labelled first.
Time PieceLength(Time time_before) {
  return std::clamp<Time>(time_before, kFirstExtent, kLongestPiece);
}

class SweptLabels : public LabelIndex {
 public:
  explicit SweptLabels(StopLabels labels)
      : LabelIndex({labels.CountEntries(), labels.CountBytes()}), labels_(std::move(labels)) {}

  std::optional<std::vector<Journey>> Answer(const Timetable& timetable, Interval fresh,
                                             const Search& search) const override {
    const std::optional<HubJoins> joins = QueryAndProve(timetable, labels_, fresh, search);
    if (!joins) return std::nullopt;
    std::vector<Journey> journeys;
    if (joins->empty()) return journeys;
    Interval span{search.time, search.time};
    for (const HubJoin& join : *joins) {
      span = {std::min(span.first, join.departure()), std::max(span.last, join.arrival())};
    }
    const ServiceDays days = timetable.DaysTouching(span);
    journeys.reserve(joins->size());
    for (const HubJoin& join : *joins) {
      if (journeys.size() % 64 == 63 && IsInterrupted(search.interrupt)) return std::nullopt;
      std::optional<Journey> journey = Unpack(timetable.schedule(), days, labels_, join);
      if (!journey) return std::nullopt;
      journeys.push_back(*std::move(journey));
    }
    return journeys;
  }

  const StopLabels* swept() const override { return &labels_; }

 private:
  StopLabels labels_;
};

class BatchLabeller : public Labeller {
 public:
  BatchLabeller(Horizon horizon, StopLabels labels, SweepOptions sweep)
      : horizon_(horizon),
        labels_(std::move(labels)),
        sweep_(std::move(sweep)),
        limit_(sweep_.most_bytes) {}

  Interval NextExtent(Interval extent, Time now) const override {
    const Interval wanted = horizon_.At(now);
    const Time first = wanted.first - wanted.first % kStartStride;
    // The clock may have been set to a time that has nothing to do with the last extent.
    const Time last = extent.Overlaps(wanted) ? extent.last : first;
    if (last >= wanted.last + kLeastLead) {
      return limit_.Cut({first, std::min(last, wanted.last + 2 * kFullLead)});
    }
    return limit_.Cut({first, std::min(last + PieceLength(last - first), wanted.last + kFullLead)});
  }

  absl::Status RunPass(Version version, Interval extent, const Publish& publish) override {
    StopLabels labels = labels_;
    labels.Trim(extent);
    version.cut = limit_.CutAt(extent);
    if (version.cut) labels.TrimClosely(extent);
    version.fresh.Remove({std::numeric_limits<Time>::min() / 2, extent.first - 1});
    version.fresh.Remove({extent.last + 1, std::numeric_limits<Time>::max() / 2});
    const auto step = [&](LabelStep done) {
      version.labels = std::make_shared<SweptLabels>(labels);
      done.version = version;
      labels_ = labels;
      publish(done);
    };

    const std::vector<Interval> pieces = Pieces(extent, version.fresh);
    if (pieces.empty()) step({.finished = true});
    for (const Interval& piece : pieces) {
      // Entries that reach into a later piece need not be right yet: that one renews them.
      version.fresh.Add(piece);
      const absl::Time started = absl::Now();
      absl::StatusOr<StopLabels> swept = Sweep(labels, version, piece);
      slow_ = absl::Now() - started > kSlowPiece;
      if (absl::IsOutOfRange(swept.status())) {
        Shorten(extent, piece);
        return absl::OkStatus();
      }
      if (!swept.ok()) return swept.status();
      labels = *std::move(swept);
      step({.finished = &piece == &pieces.back(),
            .work =
                built_.Contains(piece) ? LabelProgress::Work::kRepair : LabelProgress::Work::kBuild,
            .interval = piece});
    }
    built_ = extent;
    limit_.NoteFit(extent, labels.CountBytes());
    return absl::OkStatus();
  }

 private:
  // Fails with OutOfRange if the result would not fit label_memory.
  absl::StatusOr<StopLabels> Sweep(const StopLabels& labels, const Version& version,
                                   Interval piece) const {
    SweepOptions options = sweep_;
    if (!built_.Overlaps(piece)) options.most_bytes -= labels.CountBytes();
    absl::StatusOr<StopLabels> swept =
        Relabel(labels, *version.timetable, piece, *version.fresh.Around(piece.first), options);
    if (swept.ok() && swept->CountBytes() > limit_.most_bytes()) {
      return absl::OutOfRangeError("the labels would take too much memory");
    }
    return swept;
  }

  void Shorten(Interval extent, Interval piece) {
    if (built_.Contains(piece)) {  // Updates have made the labels grow.
      const Time length = extent.last - extent.first;
      limit_.NoteOverflow(length * 3 / 4 - 1, length);
    } else {
      limit_.NoteOverflow(piece.first - 1 - extent.first, piece.last - extent.first);
    }
  }

  // What to relabel so that all of `extent` is fresh, nearest first.
  std::vector<Interval> Pieces(Interval extent, const IntervalSet& fresh) const {
    const auto latest_end = [&](Time first) {
      const Time nearest_end = extent.first + kNearestPiece;
      if (slow_ && first < nearest_end) return nearest_end;
      return first + PieceLength(first - extent.first);
    };
    const IntervalSet stale = StaleParts(extent, fresh);
    std::vector<Interval> pieces;
    for (Interval gap : stale.intervals()) {
      // The sweeps of two gaps this close would cover the time between them twice.
      if (!pieces.empty() && gap.first - pieces.back().last < horizon_.max_duration &&
          gap.last <= latest_end(pieces.back().first)) {
        pieces.back().last = gap.last;
        continue;
      }
      for (; gap.first <= gap.last; gap.first = pieces.back().last + 1) {
        pieces.push_back({gap.first, std::min(gap.last, latest_end(gap.first))});
      }
    }
    return pieces;
  }

  const Horizon horizon_;
  StopLabels labels_;  // As last published.
  const SweepOptions sweep_;
  ExtentLimit limit_;
  Interval built_;
  bool slow_ = false;  // Of the last piece.
};

}  // namespace

std::unique_ptr<Labeller> MakeBatchLabeller(const PlannerOptions& options, Horizon horizon,
                                            const Timetable& scheduled, std::stop_token stop) {
  StopLabels empty(options.labels, horizon.max_duration, RankHubs(scheduled, stop));
  return std::make_unique<BatchLabeller>(horizon, std::move(empty),
                                         SweepOptions{.threads = options.label_threads,
                                                      .stop = std::move(stop),
                                                      .most_bytes = options.label_memory});
}

}  // namespace hubline

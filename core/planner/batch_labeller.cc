// --repair=batch: the sweep relabels whatever time is stale, nearest to now first.
#include <algorithm>
#include <limits>
#include <map>
#include <utility>
#include <vector>

#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "core/engines/labels/proven_query.h"
#include "core/engines/labels/unpack.h"
#include "core/engines/sweep/hub_rank.h"
#include "core/engines/sweep/relabel.h"
#include "core/planner/labeller.h"
#include "core/planner/pieces.h"

namespace hubline {
namespace {

// How far past the horizon the labels reach: at least the first, and after an advance the second.
constexpr Seconds kLeastLead = 15 * kMinute;
constexpr Seconds kFullLead = 75 * kMinute;

// The labels' start follows the clock in strides, so that not every second makes a new extent.
constexpr Seconds kStartStride = 1024;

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

// Counts the slices that any version still holds, however old.
class SliceCensus {
 public:
  void Add(const StopLabels& labels) {
    labels.ForEachSlice([&](const auto& slice) {
      slices_.try_emplace(slice, static_cast<int64_t>(slice->CountBytes()));
    });
  }

  int64_t CountBytes() {
    std::erase_if(slices_, [](const auto& known) { return known.first.expired(); });
    int64_t bytes = 0;
    for (const auto& [slice, size] : slices_) bytes += size;
    return bytes;
  }

 private:
  std::map<std::weak_ptr<const LabelSlice>, int64_t, std::owner_less<>> slices_;
};

class BatchLabeller : public Labeller {
 public:
  BatchLabeller(const PlannerOptions& options, Horizon horizon, StopLabels labels,
                std::stop_token stop)
      : options_(options),
        horizon_(horizon),
        stop_(std::move(stop)),
        labels_(std::move(labels)),
        limit_(options.label_memory),
        cutter_(horizon.max_duration) {}

  Interval NextExtent(Interval extent, Time now) const override {
    const Interval wanted = horizon_.At(now);
    const Time first = wanted.first - wanted.first % kStartStride;
    if (too_costly_) return {first, first - 1};
    // The clock may have been set to a time that has nothing to do with the last extent.
    const Time last = extent.Overlaps(wanted) ? extent.last : first;
    if (last >= wanted.last + kLeastLead) {
      return limit_.Cut({first, std::min(last, wanted.last + 2 * kFullLead)});
    }
    return limit_.Cut({first, std::min(last + PieceLength(last - first), wanted.last + kFullLead)});
  }

  absl::StatusOr<LabelPause> RunPass(LabelPass pass) override {
    const Interval extent = pass.extent;
    Version& version = pass.version;
    StopLabels labels = labels_;
    labels.Trim(extent);
    version.cut = too_costly_ ? extent.last : limit_.CutAt(extent);
    if (version.cut) labels.TrimClosely(extent);
    version.fresh.Remove({std::numeric_limits<Time>::min() / 2, extent.first - 1});
    version.fresh.Remove({extent.last + 1, std::numeric_limits<Time>::max() / 2});

    const auto is_whole = [&] { return StaleParts(extent, version.fresh).empty(); };
    const auto step = [&](LabelStep done) {
      version.labels = std::make_shared<SweptLabels>(labels);
      done.version = version;
      done.finished = is_whole();
      labels_ = labels;
      census_.Add(labels);
      pass.publish(done);
    };
    if (is_whole()) step({});
    while (!is_whole()) {
      const std::optional<Piece> piece = cutter_.Next(pass, version);
      if (!piece) {
        cutter_.NoteSkip();
        step({});
        return pass.budget.asked ? LabelPause::kFeedTooFast : LabelPause::kNotAsked;
      }
      absl::StatusOr<StopLabels> swept = Sweep(pass, labels, version, *piece);
      if (too_costly_) return LabelPause::kTooCostly;
      if (absl::IsDeadlineExceeded(swept.status())) continue;  // The cutter knows better now.
      if (absl::IsOutOfRange(swept.status())) {
        Shorten(extent, piece->interval);
        return LabelPause::kNone;
      }
      ASSIGN_OR_RETURN(labels, std::move(swept));
      // Entries that reach into a later piece need not be right yet: that one renews them.
      const Interval interval = piece->interval;
      version.fresh.Add(interval);
      if (piece->stands_alone) version.fresh.Remove({interval.last + 1, interval.last + 1});
      const bool is_repair = built_.Contains(interval);
      built_ = {extent.first, std::clamp(built_.last, interval.last, extent.last)};
      step({.work = is_repair ? LabelProgress::Work::kRepair : LabelProgress::Work::kBuild,
            .interval = interval});
    }
    built_ = extent;
    limit_.NoteFit(extent, labels.CountBytes());
    return too_costly_ ? LabelPause::kTooCostly : LabelPause::kNone;
  }

 private:
  // Fails as Relabel does.
  absl::StatusOr<StopLabels> Sweep(const LabelPass& pass, const StopLabels& labels,
                                   const Version& version, const Piece& piece) {
    const Timetable& timetable = *version.timetable;
    const Interval window = cutter_.WindowOf(version, piece);
    const absl::Time started = absl::Now();
    const auto may_take = [&](absl::Duration time) {
      cutter_.NoteSample(timetable, window, time);
      const absl::Duration limit = absl::Seconds(options_.label_time);
      too_costly_ = time > limit / 4 &&  // A small piece says too little about a large one.
                    cutter_.PredictBusiestHour(timetable, horizon_.At(pass.now)) > limit;
      pass.announce(time);
      return !too_costly_ && time <= piece.allowed;
    };
    pass.announce(cutter_.Predict(timetable, window));
    absl::StatusOr<StopLabels> swept = Relabel(
        labels, timetable, piece.interval, window,
        {.threads = options_.label_threads,
         .stop = stop_,
         .most_bytes = options_.label_memory - pass.budget.other_bytes - census_.CountBytes(),
         .may_take = may_take});
    if (swept.ok()) cutter_.NoteTaken(timetable, window, absl::Now() - started);
    return swept;
  }

  void Shorten(Interval extent, Interval piece) {
    if (built_.Contains(piece)) {  // There is no room to repair them.
      const Time length = extent.last - extent.first;
      limit_.NoteOverflow(length * 3 / 4 - 1, length);
    } else {
      limit_.NoteOverflow(piece.first - 1 - extent.first, piece.last - extent.first);
    }
  }

  const PlannerOptions& options_;
  const Horizon horizon_;
  const std::stop_token stop_;
  StopLabels labels_;  // As last published.
  SliceCensus census_;
  ExtentLimit limit_;
  PieceCutter cutter_;
  Interval built_;
  bool too_costly_ = false;
};

}  // namespace

std::unique_ptr<Labeller> MakeBatchLabeller(const PlannerOptions& options, Horizon horizon,
                                            const Timetable& scheduled, std::stop_token stop) {
  StopLabels empty(options.labels, horizon.max_duration,
                   RankHubs(scheduled, options.label_threads, stop));
  return std::make_unique<BatchLabeller>(options, horizon, std::move(empty), std::move(stop));
}

}  // namespace hubline

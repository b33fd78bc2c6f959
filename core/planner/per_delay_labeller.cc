// --repair=per-delay: D-PTL updates event labels one run at a time. They cover a fixed window, so
// the horizon rolls by building them afresh, while questions go on using the old stop labels.
#include <algorithm>
#include <new>
#include <utility>
#include <vector>

#include "core/engines/dptl/dptl.h"
#include "core/engines/raptor/scan.h"
#include "core/planner/labeller.h"

namespace hubline {
namespace {

// A rebuild takes minutes, so it starts early and lasts for hours.
constexpr Seconds kRollEvery = 3 * kHour;
constexpr Seconds kLeadAfterRebuild = kRollEvery + 30 * kMinute;
static_assert(kRollEvery < kFirstExtent);

LabelSize SizeOf(const Dptl& dptl) {
  const int64_t event_entries = dptl.labels().CountEntries();
  return {event_entries + dptl.stop_labels().CountEntries(),
          event_entries * int64_t{sizeof(EventEntry)} + dptl.stop_labels().CountBytes()};
}

class EventHubLabels : public LabelIndex {
 public:
  explicit EventHubLabels(const Dptl& dptl)
      : LabelIndex(SizeOf(dptl)), labels_(dptl.stop_labels()), sighted_(dptl.graph().window()) {
    sighted_.Remove(dptl.graph().BlindSeconds());
  }

  // Stop labels give only a journey's ends. The event labels that could give its rides belong to
  // the label worker, so one short RAPTOR run between those ends finds them.
  std::optional<std::vector<Journey>> Answer(const Timetable& timetable, Interval fresh,
                                             const Search& search) const override {
    const std::optional<Interval> sighted = sighted_.Around(search.time);
    if (!sighted) return std::nullopt;
    const std::optional<HubJoins> joins = QueryLabels(
        labels_, {std::max(fresh.first, sighted->first), std::min(fresh.last, sighted->last)},
        search);
    if (!joins) return std::nullopt;
    std::vector<Journey> journeys;
    for (const HubJoin& join : *joins) {
      const bool is_basic = labels_.kind() == LabelKind::kBasic;
      std::optional<Journey> journey = TraceKnownJourney(
          timetable, join.out.access, join.in.access, {join.departure(), join.arrival()},
          is_basic ? search.limits.max_rides() : join.transfers() + 1);
      if (!journey) return std::nullopt;
      journeys.push_back(*std::move(journey));
    }
    return journeys;
  }

 private:
  EventStopLabels labels_;
  IntervalSet sighted_;  // The time for which the graph holds every journey.
};

class PerDelayLabeller : public Labeller {
 public:
  PerDelayLabeller(const PlannerOptions& options, Horizon horizon, std::stop_token stop)
      : options_(options),
        horizon_(horizon),
        stop_(std::move(stop)),
        limit_(options.label_memory) {}

  Interval NextExtent(Interval extent, Time now) const override {
    const Interval wanted = horizon_.At(now);
    const Interval full = limit_.Cut({wanted.first, wanted.last + kLeadAfterRebuild});
    const Time length = full.last - full.first;
    if (length < 0) return {0, -1};
    const Interval needed{full.first, full.last - std::min<Time>(kRollEvery, length / 2)};
    if (extent.Contains(needed) && limit_.Cut(extent) == extent) return extent;
    return {full.first,
            extent.Overlaps(wanted) ? full.last : std::min(full.last, full.first + kFirstExtent)};
  }

  absl::StatusOr<LabelPause> RunPass(LabelPass pass) override {
    const Version& version = pass.version;
    const Interval extent = pass.extent;
    // Held here while it changes, so that a failure leaves no half-edited labels behind.
    std::unique_ptr<Dptl> dptl = std::move(dptl_);
    LabelStep step{.finished = true, .interval = extent};
    step.version = {
        .timetable = version.timetable, .cut = limit_.CutAt(extent), .guide = version.guide};
    if (extent.last < extent.first) {
      pass.publish(step);
      return LabelPause::kNone;
    }
    if (dptl && dptl->graph().window() == extent && Update(version.timetable, *dptl)) {
      const IntervalSet stale = StaleParts(extent, version.fresh);
      if (!stale.empty()) {
        step.work = LabelProgress::Work::kRepair;
        step.interval = {stale.intervals().front().first, stale.intervals().back().last};
      }
    } else {
      if (stop_.stop_requested()) return absl::CancelledError("labelling was stopped");
      dptl.reset();
      dptl = Build(version.timetable, extent);
      if (stop_.stop_requested()) return absl::CancelledError("labelling was stopped");
      step.work = LabelProgress::Work::kBuild;
    }
    if (!dptl || SizeOf(*dptl).bytes > limit_.most_bytes()) {
      limit_.NoteOverflow(0, extent.last - extent.first);
      return LabelPause::kNone;
    }
    step.version.labels = std::make_shared<EventHubLabels>(*dptl);
    step.version.fresh = IntervalSet(extent);
    dptl_ = std::move(dptl);
    pass.publish(step);
    return LabelPause::kNone;
  }

 private:
  // Null on a stop request, and if the extent is too much for the graph, label_memory or the
  // machine.
  std::unique_ptr<Dptl> Build(std::shared_ptr<const Timetable> timetable, Interval extent) const
      try {
    const BuildLimit limit{stop_, limit_.most_bytes() / int64_t{sizeof(EventEntry)}};
    auto built = Dptl::Build(std::move(timetable), extent, options_.labels, options_.dptl, limit);
    return built.ok() ? std::make_unique<Dptl>(*std::move(built)) : nullptr;
  } catch (const std::bad_alloc&) {
    return nullptr;
  }

  // Returns false, and leaves `dptl` of no use, if it should be built afresh instead.
  bool Update(const std::shared_ptr<const Timetable>& timetable, Dptl& dptl) const {
    const absl::StatusOr<std::vector<RunEvents>> runs = dptl.Follow(timetable);
    if (!runs.ok()) return false;
    for (size_t done = 0; done < runs->size(); ++done) {
      if (stop_.stop_requested() || dptl.CheaperToRebuild(runs->size() - done)) return false;
      dptl.Update((*runs)[done]);
    }
    dptl.UpdateStopLabels();
    return true;
  }

  const PlannerOptions& options_;
  const Horizon horizon_;
  const std::stop_token stop_;
  std::unique_ptr<Dptl> dptl_;
  ExtentLimit limit_;
};

}  // namespace

std::unique_ptr<Labeller> MakePerDelayLabeller(const PlannerOptions& options, Horizon horizon,
                                               std::stop_token stop) {
  return std::make_unique<PerDelayLabeller>(options, horizon, std::move(stop));
}

}  // namespace hubline

#include "bench/thesis/thesis_experiment.h"

#include <algorithm>
#include <iostream>
#include <optional>
#include <random>
#include <utility>

#include "bench/common/figures.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/engines/sweep/hub_rank.h"
#include "core/engines/sweep/relabel.h"

namespace hubline {
namespace {

LabelingFigures FiguresOf(const Dptl& dptl) {
  return {dptl.statistics(),
          static_cast<double>(dptl.labels().CountEntries() * sizeof(EventEntry)) / 1e6,
          static_cast<double>(dptl.stop_labels().CountBytes()) / 1e6};
}

// A connection uniformly at random. The thesis delays it by 5 minutes up to 10 past its stop's last
// departure, which is mostly hours; a short delay is 1 to 10 minutes.
Delay DrawDelay(const Timetable& timetable, const EditableGraph& graph, bool is_short,
                std::mt19937_64& random) {
  VertexIndex vertex;
  do {
    vertex = VertexIndex(random() % graph.dag().size());
  } while (!graph.dag().Has(vertex) || !graph.event(vertex).is_departure());
  const auto& [key, vertices] = *std::ranges::find_if(graph.runs(), [&](const auto& run) {
    return run.second.first <= vertex &&
           vertex.value() < run.second.first.value() + run.second.count;
  });
  const Run run{key.second, key.first};
  const auto position = static_cast<int>((vertex.value() - vertices.first.value()) / 2);

  const Event& event = graph.event(vertex);
  const Time to_last = graph.event(graph.Departures(event.stop).back()).time - event.time;
  const auto minutes =
      static_cast<Seconds>(is_short ? 1 + random() % 10 : 5 + random() % (to_last / kMinute + 6));
  const Seconds late_already =
      timetable.ExpectedTimes(run)[position].departure -
      DelayedTimes(timetable.schedule(), run.start, {})[position].departure;
  return {run, {position, late_already + minutes * kMinute}};
}

// These throw absl::BadStatusOrAccess, which RunThesisExperiment turns back into a status.
class Experiment {
 public:
  Experiment(const std::string& network, const std::shared_ptr<const Schedule>& schedule, Date date,
             LabelKind kind, const ThesisOptions& options)
      : options_(options),
        start_(ServiceDayStart(date, schedule->zone())),
        window_{start_ + options.first_hour * kHour, start_ + options.last_hour * kHour},
        scheduled_(std::make_shared<Timetable>(schedule)),
        figures_{.network = network, .kind = kind} {}

  absl::StatusOr<ThesisFigures> Run() {
    Log("comparing orders");
    const Interval hour{start_ + 8 * kHour, start_ + 9 * kHour};
    figures_.sampled_hour = FiguresOf(Build(scheduled_, hour, VertexOrder::kSampled));
    figures_.degree_hour = FiguresOf(Build(scheduled_, hour, VertexOrder::kDegree));

    Log("building event labels");
    Dptl dptl = Build(scheduled_, window_, VertexOrder::kSampled);
    if (dptl.stop_labels().CountEntries() == 0) {
      return absl::FailedPreconditionError("nothing runs in that part of the day");
    }
    Describe(dptl);
    std::optional<Dptl> by_incpll;
    if (figures_.kind == LabelKind::kExtended) by_incpll = dptl;

    Log("applying delays");
    const std::vector<Step> steps = ApplyDelays(scheduled_, options_.delays, false, dptl);
    const std::shared_ptr<const Timetable> delayed = steps.back().update.timetable;
    figures_.updated = FiguresOf(dptl);
    if (by_incpll) {
      Log("applying them again with INCPLL");
      by_incpll->set_incremental(IncrementalUpdate::kIncPll);
      for (const Step& step : steps) Follow(step.update.timetable, *by_incpll);
      figures_.updated_by_incpll = FiguresOf(*by_incpll);
    }

    Log("repairing in batch");
    figures_.batch_max_duration = ChooseMaxDuration(*scheduled_);
    StopLabels batch(figures_.kind, figures_.batch_max_duration, RankHubs(*scheduled_));
    figures_.batch_build_seconds = Repair(*scheduled_, IntervalSet(window_), batch);
    figures_.largest_backlog_won = LargestBacklogWon(steps, batch);
    figures_.thesis_delays = Contest(steps, batch);
    figures_.batch_megabytes = static_cast<double>(batch.CountBytes()) / 1e6;

    Log("rebuilding event labels");
    const Dptl fresh = Build(delayed, window_, VertexOrder::kSampled);
    figures_.fresh = FiguresOf(fresh);

    Log("asking queries");
    const Labelings labelings{*delayed, dptl, fresh, batch, by_incpll ? &*by_incpll : nullptr};
    const Interval leaving{std::max(window_.first, start_ + 6 * kHour),
                           std::min(window_.last, start_ + 22 * kHour)};
    figures_.queries = CheckAndTimeQueries(labelings, leaving, options_.queries).value();

    Log("applying short delays");
    figures_.short_delays =
        Contest(ApplyDelays(delayed, std::min(options_.delays, kShortDelays), true, dptl), batch);
    return figures_;
  }

 private:
  static constexpr int kShortDelays = 20;

  // One delay, and the CPU seconds that D-PTL took for it.
  struct Step {
    TimetableUpdate update;
    double seconds = 0;
    double stop_label_seconds = 0;  // A part of those.
  };

  void Log(const char* step) const {
    std::cerr << absl::FormatTime("%H:%M:%S ", absl::Now(), absl::LocalTimeZone())
              << figures_.network
              << (figures_.kind == LabelKind::kBasic ? ", basic: " : ", multi-criteria: ") << step
              << '\n';
  }

  Dptl Build(std::shared_ptr<const Timetable> timetable, Interval window, VertexOrder order) const {
    return Dptl::Build(std::move(timetable), window, figures_.kind, {.order = order}).value();
  }

  void Describe(const Dptl& dptl) {
    const EditableGraph& graph = dptl.graph();
    figures_.before = FiguresOf(dptl);
    figures_.arcs = graph.dag().CountArcs();
    for (const VertexIndex vertex : graph.dag().indices()) {
      figures_.vertices += graph.dag().Has(vertex) ? 1 : 0;
    }
    for (const StopIndex stop : graph.schedule().feed().stops.indices()) {
      figures_.stops += graph.Departures(stop).empty() && graph.Arrivals(stop).empty() ? 0 : 1;
    }
  }

  static void Follow(const std::shared_ptr<const Timetable>& timetable, Dptl& dptl) {
    const std::vector<RunEvents> runs = dptl.Follow(timetable).value();
    for (const RunEvents& run : runs) dptl.Update(run);
    dptl.UpdateStopLabels();
  }

  std::vector<Step> ApplyDelays(std::shared_ptr<const Timetable> timetable, int count,
                                bool is_short, Dptl& dptl) {
    std::vector<Step> steps(count);
    for (Step& step : steps) {
      const Delay delay = DrawDelay(*timetable, dptl.graph(), is_short, random_);
      step.update = timetable->WithDelays({&delay, 1}, start_);
      timetable = step.update.timetable;
      const double before = dptl.statistics().stop_update_seconds;
      step.seconds = Measure([&] { Follow(timetable, dptl); }).cpu_seconds;
      step.stop_label_seconds = dptl.statistics().stop_update_seconds - before;
    }
    return steps;
  }

  // As the service does it: intervals closer than the longest duration share a sweep.
  double Repair(const Timetable& timetable, const IntervalSet& changed, StopLabels& labels) const {
    IntervalSet stale = changed;
    for (size_t i = 1; i < changed.intervals().size(); ++i) {
      const Interval between{changed.intervals()[i - 1].last, changed.intervals()[i].first};
      if (between.last - between.first < labels.max_duration()) stale.Add(between);
    }
    IntervalSet fresh(window_);
    fresh.Remove(stale);
    return Measure([&] {
             for (const Interval& interval : stale.intervals()) {
               if (!interval.Overlaps(window_)) continue;
               const Interval piece{std::max(interval.first, window_.first),
                                    std::min(interval.last, window_.last)};
               fresh.Add(piece);
               labels = Relabel(labels, timetable, piece, *fresh.Around(piece.first), {}).value();
             }
           })
        .cpu_seconds;
  }

  ContestFigures Contest(const std::vector<Step>& steps, StopLabels& batch) const {
    ContestFigures contest{.delays = static_cast<int>(steps.size())};
    for (const Step& step : steps) {
      const double seconds = Repair(*step.update.timetable, step.update.changed, batch);
      contest.per_delay_wins += step.seconds < seconds ? 1 : 0;
      contest.per_delay += step.seconds / contest.delays;
      contest.batch += seconds / contest.delays;
    }
    return contest;
  }

  int LargestBacklogWon(const std::vector<Step>& steps, const StopLabels& built) const {
    int won = 0;
    for (int count = 1; count <= std::ssize(steps); count += std::max(1, count / 2)) {
      IntervalSet changed;
      double event_labels = 0;
      double stop_labels = 0;
      for (const Step& step : std::span(steps).first(count)) {
        changed.Add(step.update.changed);
        event_labels += step.seconds - step.stop_label_seconds;
        stop_labels += step.stop_label_seconds;
      }
      // The service updates stop labels once for a backlog, which costs at most their whole build.
      const double per_delay =
          event_labels + std::min(stop_labels, figures_.before.statistics.stop_label_seconds);
      StopLabels labels = built;
      if (per_delay >= Repair(*steps[count - 1].update.timetable, changed, labels)) break;
      won = count;
    }
    return won;
  }

  const ThesisOptions options_;
  const Time start_;
  const Interval window_;
  const std::shared_ptr<const Timetable> scheduled_;
  std::mt19937_64 random_{1};
  ThesisFigures figures_;
};

}  // namespace

absl::StatusOr<ThesisFigures> RunThesisExperiment(const std::string& network,
                                                  const std::shared_ptr<const Schedule>& schedule,
                                                  Date date, LabelKind kind,
                                                  const ThesisOptions& options) try {
  return Experiment(network, schedule, date, kind, options).Run();
} catch (const absl::BadStatusOrAccess& failure) {
  return failure.status();
}

}  // namespace hubline

#include <algorithm>
#include <iterator>
#include <tuple>
#include <vector>

#include "bench/common/workload.h"
#include "bench/query/query_benches.h"
#include "core/engines/sweep/relabel.h"
#include "core/planner/horizon.h"

namespace hubline {
namespace {

constexpr size_t kSingleDelays = 10;

// Where two labellings differ.
struct Difference {
  size_t hubs = 0;   // Summed over in-labels and out-labels.
  Time seconds = 0;  // From the first time of a changed entry to the last, summed over the sides.
};

using SpelledEntry = std::tuple<HubRank, uint8_t, LabelEntry>;

std::vector<SpelledEntry> EntriesAt(const LabelSlice* slice, size_t group) {
  std::vector<SpelledEntry> entries;
  if (slice == nullptr) return entries;
  for (const Bundle& bundle : slice->BundlesOf(group)) {
    for (const LabelEntry& entry : slice->EntriesOf(bundle))
      entries.emplace_back(bundle.hub(), slice->MemberOf(entry), entry);
  }
  std::ranges::sort(entries);
  return entries;
}

Difference CompareLabels(const StopLabels& a, const StopLabels& b, Interval window) {
  Difference difference;
  for (const Direction side : {kInLabels, kOutLabels}) {
    std::vector<bool> hubs(a.hub_count());
    Interval times{window.last, window.first};
    for (int64_t number = SliceNumber(window.first); number <= SliceNumber(window.last); ++number) {
      for (size_t group = 0; group < a.hubs().nearby.CountRuns(kGroupBits); ++group) {
        std::vector<SpelledEntry> changed;
        std::ranges::set_symmetric_difference(EntriesAt(a.Slice(side, number), group),
                                              EntriesAt(b.Slice(side, number), group),
                                              std::back_inserter(changed));
        for (const auto& [hub, member, entry] : changed) {
          hubs[hub] = true;
          const Time stop_time = SliceStart(number) + entry.offset();
          const Time hub_time = stop_time + Time{Sign(side)} * entry.duration();
          times = {std::min({times.first, stop_time, hub_time}),
                   std::max({times.last, stop_time, hub_time})};
        }
      }
    }
    difference.hubs += std::ranges::count(hubs, true);
    difference.seconds += std::max<Time>(0, times.last - times.first);
  }
  return difference;
}

class SweepBench {
 public:
  SweepBench(const LabelledDay& day, Figures& figures)
      : day_(day),
        figures_(figures),
        peak_(day.start + 8 * kHour),
        bounds_{Horizon().At(peak_).first, day.extent.last},
        delays_(DelayAllRunning(day.timetable, peak_)) {}

  absl::Status Run() {
    CompareBuilds();
    if (!delays_.empty()) RepairOneDelay(RepairSnapshot());
    return status_;
  }

 private:
  struct Swept {
    Cost cost;
    StopLabels labels;
    Interval window;
  };

  Swept Sweep(const StopLabels& labels, const Timetable& timetable, Interval interval,
              Interval bounds, const SweepOptions& options, int rounds) {
    absl::StatusOr<StopLabels> result;
    const Cost cost = MedianCost(
        rounds, [&] { result = Relabel(labels, timetable, interval, bounds, options); },
        [&] { result = labels; });  // Frees the last round's.
    status_.Update(result.status());
    return {cost, std::move(result).value_or(labels), SweptWindow(labels, interval, bounds)};
  }

  Cost Build(Interval extent, const SweepOptions& options, int rounds) {
    const StopLabels empty(day_.labels.kind(), day_.labels.max_duration(),
                           std::make_shared<HubOrder>(day_.labels.hubs()));
    return Sweep(empty, day_.timetable, extent, extent, options, rounds).cost;
  }

  void CompareBuilds() {
    const Cost whole = Build(day_.extent, {}, 3);
    figures_.Add("build_two_threads", whole.seconds / Build(day_.extent, {.threads = 2}, 3).seconds,
                 "times faster than one");
    figures_.Add("build_shortcuts",
                 Build(day_.extent, {.plain = true}, 1).cpu_seconds / whole.cpu_seconds,
                 "times faster than wide lanes with all levels");
    const Interval hours{peak_, peak_ + 2 * kHour};
    figures_.Add("build_simd",
                 Build(hours, {.instructions = Instructions::kPortable}, 1).cpu_seconds /
                     Build(hours, {}, 3).cpu_seconds,
                 "times faster than the portable path, from 08:00 to 10:00");
  }

  // As a server does it at 08:00, when its labels start at 07:45.
  Swept Repair(std::span<const Delay> delays, int threads, int rounds) {
    const TimetableUpdate update = day_.timetable.WithDelays(delays, peak_);
    if (update.changed.empty()) return {.labels = day_.labels};
    const Interval changed{std::max(bounds_.first, update.changed.intervals().front().first),
                           std::min(bounds_.last, update.changed.intervals().back().last)};
    return Sweep(day_.labels, *update.timetable, changed, bounds_, {.threads = threads}, rounds);
  }

  Cost RepairSnapshot() {
    const Cost cost = Repair(delays_, 1, 5).cost;
    figures_.Add("repair_runs", delays_.size(), "under way at 08:00, all delayed");
    figures_.Add("repair_seconds", cost.cpu_seconds, "CPU time to repair the labels, one thread");
    figures_.Add("repair_cost", cost.cpu_seconds * 1e6 / day_.unit_us, "in units");
    figures_.Add("repair_two_threads", cost.seconds / Repair(delays_, 2, 5).cost.seconds,
                 "times faster than one");
    return cost;
  }

  void RepairOneDelay(Cost snapshot) {
    const size_t count = std::min(kSingleDelays, delays_.size());
    double time_shares = 0;
    double hub_shares = 0;
    double window_shares = 0;
    for (size_t i = 0; i < count; ++i) {
      const Swept swept = Repair({&delays_[i * delays_.size() / count], 1}, 1, 1);
      const Difference difference = CompareLabels(day_.labels, swept.labels, swept.window);
      time_shares += swept.cost.cpu_seconds / snapshot.cpu_seconds;
      hub_shares +=
          static_cast<double>(difference.hubs) / 2 / static_cast<double>(day_.labels.hub_count());
      window_shares += static_cast<double>(difference.seconds) / 2 /
                       static_cast<double>(swept.window.last - swept.window.first + 1);
    }
    const auto delays = static_cast<double>(count);
    figures_.Add("one_delay_share", time_shares / delays, "of the CPU time of that repair");
    figures_.Add("one_delay_hubs", hub_shares / delays,
                 "the share of hubs whose entries it changes");
    figures_.Add("one_delay_window", window_shares / delays,
                 "the share of its swept time that they span");
  }

  const LabelledDay& day_;
  Figures& figures_;
  const Time peak_;
  const Interval bounds_;
  const std::vector<Delay> delays_;
  absl::Status status_;
};

}  // namespace

absl::Status AddSweepFigures(const LabelledDay& day, Figures& figures) {
  return SweepBench(day, figures).Run();
}

}  // namespace hubline

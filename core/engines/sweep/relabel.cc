#include "core/engines/sweep/relabel.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <future>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/engines/graph/time_ordered_graph.h"
#include "core/engines/sweep/block_ledger.h"
#include "core/engines/sweep/regions.h"

namespace hubline {
namespace {

constexpr std::array kSides = {kInLabels, kOutLabels};

// Keeps a slice's entries countable in 32 bits.
constexpr int64_t kMostFinds = int64_t{1} << 31;

// Calls `work(item, thread)` for each item below `count`, lowest first, with `thread` below
// `threads`. The caller is thread 0, and the others inherit its priority. If memory runs out on
// any of them, the caller gets the exception once all have ended.
template <typename Work>
void ParallelFor(int count, int threads, const Work& work) {
  std::atomic<int> next = 0;
  const auto take_items = [&](int thread) {
    for (int item = next++; item < count; item = next++) work(item, thread);
  };
  std::vector<std::future<void>> others;
  for (int thread = 1; thread < std::min(threads, count); ++thread) {
    others.push_back(std::async(std::launch::async, take_items, thread));
  }
  take_items(0);
  for (std::future<void>& other : others) other.get();
}

// The levels to try first, by hub. Too few cost a second sweep, and too many a slower first.
std::vector<int> GuessLevels(const StopLabels& labels, Direction side, Interval window) {
  std::vector<int> levels(labels.hub_count(), kFewestLevels);
  bool known = true;
  for (int64_t number = SliceNumber(window.first); number <= SliceNumber(window.last); ++number) {
    const LabelSlice* slice = labels.Slice(side, number);
    known = known && slice != nullptr;
    for (HubRank hub = 0; slice != nullptr && hub < levels.size(); ++hub) {
      levels[hub] = std::max(levels[hub], slice->most_transfers[hub] + 2);
    }
  }
  // With no old labels to go by, guess from rank: a lower hub's journeys may change at fewer stops.
  // Out-entries also count the transfer at the hub.
  const double most = side == kOutLabels ? 8.8 : 8.1;
  for (HubRank hub = 0; !known && hub < levels.size(); ++hub) {
    const double place = static_cast<double>(hub) / static_cast<double>(levels.size());
    levels[hub] = std::max(levels[hub], static_cast<int>(most - 5 * place));
  }
  for (int& level : levels) level = std::min(level, kTransferLevels);
  return levels;
}

class Relabeller {
 public:
  Relabeller(const StopLabels& labels, Interval interval, Interval window,
             const SweepOptions& options)
      : labels_(labels),
        interval_(interval),
        window_(window),
        options_(options),
        kernel_(ChooseKernel(options.instructions)),
        stores_(options.threads),
        finds_left_(std::min(options.most_bytes / int64_t{sizeof(Find)}, kMostFinds)) {
    found_.fill(FoundEntries(labels.hub_count()));
  }

  absl::StatusOr<StopLabels> Run(const Timetable& timetable) {
    RETURN_IF_ERROR(PrepareCourses(timetable));
    while (SweepWaitingHubs()) {
    }
    courses_.clear();
    StopLabels result = labels_;
    if (!Halted()) MergeSlices(result);
    if (options_.stop.stop_requested()) return absl::CancelledError("relabelling was stopped");
    if (finds_left_ < 0) return absl::OutOfRangeError("the labels would take too much memory");
    return result;
  }

 private:
  // One region in one direction.
  struct SweepCourse {
    SweepProgram program;
    std::vector<HubNeed> waiting;
    absl::Status status;

    // A forward sweep runs from the hubs to the stops, so it finds in-entries.
    Direction side() const { return Opposite(program.direction); }
  };

  struct Task {
    SweepCourse* course = nullptr;
    HubBlock block;
    std::vector<HubRank> too_deep;
  };

  bool Halted() const { return options_.stop.stop_requested() || finds_left_ < 0; }
  Replacement Replacing(Direction side) const { return {side, interval_, labels_.max_duration()}; }
  FoundEntries& Found(Direction side) { return found_[static_cast<size_t>(side)]; }

  absl::Status PrepareCourses(const Timetable& timetable) {
    Connections connections = ConnectionsWithin(timetable, window_);
    std::vector<Region> regions;
    if (options_.plain) {
      regions.push_back(WholeNetwork(std::move(connections), labels_.hubs()));
    } else {
      regions = SplitIntoRegions(timetable.schedule(), std::move(connections), labels_.hubs());
    }
    const std::array levels = {FirstLevels(kSides[0]), FirstLevels(kSides[1])};
    courses_.resize(regions.size() * kSides.size());
    ParallelFor(static_cast<int>(courses_.size()), options_.threads, [&](int i, int /*thread*/) {
      if (Halted()) return;
      const Region& region = regions[i / kSides.size()];
      const Direction direction = Opposite(kSides[i % kSides.size()]);
      courses_[i].program =
          CompileSweep(BuildGraph(timetable.schedule(), region.connections, direction), direction,
                       labels_.hubs());
      courses_[i].status = ListNeeds(region.hubs, levels[i % kSides.size()], courses_[i]);
    });
    absl::Status status;
    for (const SweepCourse& course : courses_) status.Update(course.status);
    return status;
  }

  std::vector<int> FirstLevels(Direction side) const {
    const bool basic = labels_.kind() == LabelKind::kBasic;
    if (!basic && !options_.plain) return GuessLevels(labels_, side, window_);
    return std::vector<int>(labels_.hub_count(), basic ? 1 : kTransferLevels);
  }

  absl::Status ListNeeds(const std::vector<HubRank>& hubs, const std::vector<int>& levels,
                         SweepCourse& course) const {
    for (const HubRank hub : hubs) {
      const std::vector<Seconds>& times = course.program.hub_times[hub];
      if (times.empty()) continue;
      ASSIGN_OR_RETURN(const LaneWidth width, WidthFor(times, labels_.max_duration()));
      course.waiting.push_back({hub, levels[hub], options_.plain ? LaneWidth::kWide : width});
    }
    return absl::OkStatus();
  }

  // Returns false if no hub was waiting. Hubs that turn out to need more levels are queued again.
  bool SweepWaitingHubs() {
    std::vector<Task> tasks;
    for (SweepCourse& course : courses_) {
      for (HubBlock& block :
           DealHubs(std::exchange(course.waiting, {}), kernel_.narrow_lanes, kernel_.wide_lanes)) {
        tasks.push_back({&course, std::move(block)});
      }
    }
    // The longest first, so that the threads end together.
    std::ranges::stable_sort(tasks, std::greater(), [](const Task& task) {
      return task.course->program.hops.size() * task.block.levels;
    });
    ParallelFor(static_cast<int>(tasks.size()), options_.threads, [&](int i, int thread) {
      if (!Halted()) Sweep(tasks[i], stores_[thread]);
    });
    for (const Task& task : tasks) {
      for (const HubRank hub : task.too_deep) {
        const LaneWidth width =
            *WidthFor(task.course->program.hub_times[hub], labels_.max_duration());
        task.course->waiting.push_back(
            {hub, std::min(task.block.levels + 2, kTransferLevels), width});
      }
    }
    return !tasks.empty();
  }

  void Sweep(Task& task, FindStore& store) {
    const Direction side = task.course->side();
    const SweepJob job{&task.course->program, &labels_.hubs(), Replacing(side), window_.first};
    BlockLedger ledger(job, task.block, store);
    kernel_.sweep(ledger);
    BlockLedger::Outcome outcome = std::move(ledger).Finish(Found(side));
    finds_left_ -= outcome.finds;
    task.too_deep = std::move(outcome.too_deep);
  }

  void MergeSlices(StopLabels& result) {
    struct Merge {
      Direction side;
      int64_t number;
      std::shared_ptr<const LabelSlice> slice;
    };
    std::vector<Merge> merges;
    for (const Direction side : kSides) {
      const Interval times = Replacing(side).StopTimes();
      for (int64_t number = SliceNumber(times.first); number <= SliceNumber(times.last); ++number) {
        merges.push_back({side, number});
      }
    }
    std::ranges::stable_sort(merges, {}, &Merge::number);
    ParallelFor(static_cast<int>(merges.size()), options_.threads, [&](int i, int /*thread*/) {
      if (Halted()) return;
      Merge& merge = merges[i];
      merge.slice = MergeSlice(labels_, Replacing(merge.side), Found(merge.side), merge.number);
    });
    for (Merge& merge : merges) result.SetSlice(merge.side, merge.number, std::move(merge.slice));
  }

  const StopLabels& labels_;
  const Interval interval_;
  const Interval window_;
  const SweepOptions& options_;
  const Kernel kernel_;
  std::vector<SweepCourse> courses_;
  std::vector<FindStore> stores_;                  // By thread.
  std::array<FoundEntries, kSides.size()> found_;  // By side.
  std::atomic<int64_t> finds_left_;
};

}  // namespace

Interval SweptWindow(const StopLabels& labels, Interval interval, Interval bounds) {
  return {std::max(bounds.first, interval.first - labels.max_duration()),
          std::min(bounds.last, interval.last + labels.max_duration())};
}

absl::StatusOr<StopLabels> Relabel(const StopLabels& labels, const Timetable& timetable,
                                   Interval interval, Interval bounds,
                                   const SweepOptions& options) {
  if (labels.hub_count() > Bundle::kMostHubs) {
    return absl::ResourceExhaustedError(
        absl::StrCat("labels hold at most ", Bundle::kMostHubs, " stops"));
  }
  const Interval window = SweptWindow(labels, interval, bounds);
  return Relabeller(labels, interval, window, options).Run(timetable);
}

}  // namespace hubline

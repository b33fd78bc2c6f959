#include "core/engines/sweep/relabel.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <ctime>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/parallel_for.h"
#include "core/base/status_macros.h"
#include "core/engines/graph/time_ordered_graph.h"
#include "core/engines/sweep/block_ledger.h"
#include "core/engines/sweep/regions.h"

namespace hubline {
namespace {

constexpr std::array kSides = {kInLabels, kOutLabels};

// Keeps a slice's entries countable in 32 bits.
constexpr int64_t kMostFinds = int64_t{1} << 31;

// What an entry takes until the end: as a find, and in its slice with a share of its bundle's head.
constexpr int64_t kBytesPerFind = sizeof(Find) + sizeof(LabelEntry) + 2;
// Graphs and programs, for both directions. They are gone before the slices are made.
constexpr int64_t kBytesPerConnection = 300;
// A piece takes this much longer than its sweeps, for its graphs and for merging its slices.
constexpr double kWholeOverSweeps = 1.3;
// And with several areas, this much longer again, for the hubs that need a wider region.
constexpr double kWholeOverOwnAreas = 2;

absl::Duration ThreadTime() {
  timespec used = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return absl::DurationFromTimespec(used);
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
  Relabeller(const StopLabels& labels, const Timetable& timetable, Interval interval,
             Interval window, const SweepOptions& options)
      : labels_(labels),
        schedule_(timetable.schedule()),
        interval_(interval),
        window_(window),
        options_(options),
        kernel_(ChooseKernel(options.instructions)),
        areas_(options.plain ? Areas() : FindAreas(schedule_)),
        cutter_(std::in_place, ConnectionsWithin(timetable, window), areas_),
        stores_(options.threads) {
    found_.fill(FoundEntries(labels.hub_count()));
    for (size_t area = 0; area < areas_.count; ++area) whole_.set(area);
    const int64_t room =
        options.most_bytes -
        std::max(CountBytesToReplace(), kBytesPerConnection * std::ssize(cutter_->all().hops));
    finds_left_ = room < 0 ? -1 : std::min(room / kBytesPerFind, kMostFinds);
  }

  absl::StatusOr<StopLabels> Run() {
    std::vector<Course> courses = FirstCourses();
    for (int ring = 0; !courses.empty() && !Halted(); ++ring) {
      RETURN_IF_ERROR(Prepare(courses));
      std::vector<Task> tasks = DealTasks(courses);
      if (ring == 0 && options_.may_take && !options_.may_take(SweepSample(tasks))) {
        return absl::DeadlineExceededError("the labels would take too long");
      }
      for (; !tasks.empty(); tasks = DealTasks(courses)) SweepAll(tasks);
      courses = WiderCourses(courses, /*to_whole=*/ring > 0);
    }
    cutter_.reset();
    StopLabels result = labels_;
    if (!Halted()) MergeSlices(result);
    if (options_.stop.stop_requested()) return absl::CancelledError("relabelling was stopped");
    if (finds_left_ < 0) return absl::OutOfRangeError("the labels would take too much memory");
    return result;
  }

 private:
  // One region and one side. A forward sweep runs from the hubs to the stops, so it finds
  // in-entries.
  struct Course {
    Direction side = kInLabels;
    Region region;
    std::vector<HubNeed> waiting;
    SweepProgram program;
    absl::Status status;
    std::vector<HubNeed> escaped;  // They have entries in `reached`, outside the region.
    Region reached;
  };

  struct Task {
    Course* course = nullptr;
    HubBlock block;
    std::vector<BlockLedger::Unfinished> unfinished;
    std::optional<absl::Duration> taken;  // Set once it is swept.

    double Work() const { return static_cast<double>(course->program.hops.size()) * block.levels; }
  };

  bool Halted() const { return options_.stop.stop_requested() || finds_left_ < 0; }
  Replacement Replacing(Direction side) const { return {side, interval_, labels_.max_duration()}; }
  FoundEntries& Found(Direction side) { return found_[static_cast<size_t>(side)]; }

  // The new slices are built beside the old ones.
  int64_t CountBytesToReplace() const {
    size_t bytes = 0;
    for (const Direction side : kSides) {
      const Interval times = Replacing(side).StopTimes();
      for (int64_t number = SliceNumber(times.first); number <= SliceNumber(times.last); ++number) {
        const LabelSlice* slice = labels_.Slice(side, number);
        bytes += slice != nullptr ? slice->CountBytes() : 0;
      }
    }
    return static_cast<int64_t>(bytes);
  }

  std::vector<int> FirstLevels(Direction side) const {
    const bool basic = labels_.kind() == LabelKind::kBasic;
    if (!basic && !options_.plain) return GuessLevels(labels_, side, window_);
    return std::vector<int>(labels_.hub_count(), basic ? 1 : kTransferLevels);
  }

  // Each hub starts in its own area.
  std::vector<Course> FirstCourses() const {
    std::vector<Course> courses;
    for (const Direction side : kSides) {
      const size_t first = courses.size();
      for (size_t area = 0; area < areas_.count; ++area)
        courses.push_back({side, Region().set(area)});
      const std::vector<int> levels = FirstLevels(side);
      for (HubRank hub = 0; hub < levels.size(); ++hub) {
        const size_t area =
            areas_.count > 1 ? areas_.of_stop[labels_.hubs().stops[hub]].value() : 0;
        courses[first + area].waiting.push_back({hub, levels[hub]});
      }
    }
    return courses;
  }

  // Hubs that escaped go on with the areas that they reached, unless the whole network is no
  // dearer.
  std::vector<Course> WiderCourses(std::span<const Course> courses, bool to_whole) const {
    constexpr size_t kBlocksForAGraph = 12;  // What it takes to build one, in sweeps of a block.
    std::vector<Course> wider = {{kSides[0], whole_}, {kSides[1], whole_}};
    for (const Course& course : courses) {
      if (course.escaped.empty()) continue;
      const Region region = course.region | course.reached;
      const size_t hubs = course.escaped.size();
      const size_t cost =
          (hubs + kBlocksForAGraph * kernel_.narrow_lanes) * cutter_->CountConnections(region);
      if (to_whole || cost >= hubs * cutter_->all().hops.size()) {
        std::ranges::copy(course.escaped,
                          std::back_inserter(wider[course.side == kSides[0] ? 0 : 1].waiting));
      } else {
        wider.push_back({course.side, region, course.escaped});
      }
    }
    std::erase_if(wider, [](const Course& course) { return course.waiting.empty(); });
    return wider;
  }

  absl::Status Prepare(std::vector<Course>& courses) const {
    ParallelFor(static_cast<int>(courses.size()), options_.threads, [&](int i, int /*thread*/) {
      if (!Halted()) courses[i].status = Prepare(courses[i]);
    });
    absl::Status status;
    for (Course& course : courses) {
      status.Update(course.status);
      if (Halted()) course.waiting.clear();
    }
    return status;
  }

  absl::Status Prepare(Course& course) const {
    const Direction direction = Opposite(course.side);
    const auto compile = [&](const Connections& connections) {
      return CompileSweep(BuildGraph(schedule_, connections, direction), direction,
                          labels_.hubs().ranks);
    };
    course.program = course.region == whole_ ? compile(cutter_->all())
                                             : compile(cutter_->ConnectionsOf(course.region));
    const auto& hub_times = course.program.hub_times;
    std::erase_if(course.waiting, [&](const HubNeed& need) { return hub_times[need.hub].empty(); });
    for (HubNeed& need : course.waiting) {
      ASSIGN_OR_RETURN(need.width, WidthFor(hub_times[need.hub], labels_.max_duration()));
      if (options_.plain) need.width = LaneWidth::kWide;
    }
    return absl::OkStatus();
  }

  // For the hubs that are waiting.
  std::vector<Task> DealTasks(std::vector<Course>& courses) const {
    std::vector<Task> tasks;
    for (Course& course : courses) {
      for (HubBlock& block :
           DealHubs(std::exchange(course.waiting, {}), kernel_.narrow_lanes, kernel_.wide_lanes)) {
        tasks.push_back({&course, std::move(block)});
      }
    }
    // The longest first, so that the threads end together.
    std::ranges::stable_sort(tasks, std::greater(), &Task::Work);
    return tasks;
  }

  // Sweeps a few of the tasks, and returns what SweepOptions::may_take is asked.
  absl::Duration SweepSample(std::vector<Task>& tasks) {
    const size_t count = std::min<size_t>(tasks.size(), std::max(8, options_.threads));
    ParallelFor(static_cast<int>(count), options_.threads, [&](int i, int thread) {
      Sweep(tasks[(2 * i + 1) * tasks.size() / (2 * count)], stores_[thread]);
    });
    absl::Duration taken;
    double done = 1;
    double all = 1;
    for (const Task& task : tasks) {
      taken += task.taken.value_or(absl::ZeroDuration());
      done += task.taken ? task.Work() : 0;
      all += task.Work();
    }
    const double more = kWholeOverSweeps * (areas_.count > 1 ? kWholeOverOwnAreas : 1);
    return taken * (more * all / done / options_.threads);
  }

  void SweepAll(std::vector<Task>& tasks) {
    ParallelFor(static_cast<int>(tasks.size()), options_.threads,
                [&](int i, int thread) { Sweep(tasks[i], stores_[thread]); });
    for (const Task& task : tasks) {
      Course& course = *task.course;
      for (const auto& [hub, too_deep, reached] : task.unfinished) {
        const int levels = std::min(task.block.levels + (too_deep ? 2 : 0), kTransferLevels);
        const LaneWidth width = *WidthFor(course.program.hub_times[hub], labels_.max_duration());
        (reached.any() ? course.escaped : course.waiting).push_back({hub, levels, width});
        course.reached |= reached;
      }
    }
  }

  void Sweep(Task& task, FindStore& store) {
    if (task.taken || Halted()) return;
    const absl::Duration started = ThreadTime();
    const Course& course = *task.course;
    const SweepJob job{&course.program, &labels_.hubs(), Replacing(course.side),
                       window_.first,   &areas_,         course.region};
    BlockLedger ledger(job, task.block, store);
    kernel_.sweep(ledger);
    BlockLedger::Outcome outcome = std::move(ledger).Finish(Found(course.side));
    finds_left_ -= outcome.finds;
    task.unfinished = std::move(outcome.unfinished);
    task.taken = ThreadTime() - started;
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
  const Schedule& schedule_;
  const Interval interval_;
  const Interval window_;
  const SweepOptions& options_;
  const Kernel kernel_;
  const Areas areas_;
  Region whole_;
  std::optional<RegionCutter> cutter_;             // Gone before the slices are made.
  std::vector<FindStore> stores_;                  // By thread.
  std::array<FoundEntries, kSides.size()> found_;  // By side.
  std::atomic<int64_t> finds_left_ = 0;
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
  return Relabeller(labels, timetable, interval, window, options).Run();
}

}  // namespace hubline

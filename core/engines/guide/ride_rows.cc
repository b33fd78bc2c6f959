// Rounds over the lines that run in the window, with no regard to time, find the fewest rides from
// each stop to each of a block of cells.
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/parallel_for.h"
#include "core/engines/guide/cell_lanes.h"
#include "core/engines/guide/guide_rows.h"

namespace hubline {
namespace {

// A pattern, or a stray.
struct RideLine {
  std::span<const PatternCall> calls;
  std::vector<size_t> seated_into;
};

class LineLister {
 public:
  LineLister(const Schedule& schedule, const ServiceDays& days, Interval window) {
    for (const auto& day : days) {
      const auto add = [&](const Convoy& convoy) {
        if (Runs(*day, convoy, window)) AddConvoy(schedule, days, {day.get(), &convoy});
      };
      for (const auto& runs : day->patterns) std::ranges::for_each(runs->convoys, add);
      for (const Convoy* stray : day->Strays()) add(*stray);
    }
  }

  const std::vector<RideLine>& lines() const { return lines_; }

 private:
  static bool Runs(const ServiceDay& day, const Convoy& convoy, Interval window) {
    const int first = CountBelow(convoy.Arrivals(convoy.LastPosition(Direction::kForward)),
                                 static_cast<Seconds>(window.first - day.start));
    return first < convoy.size() && day.start + convoy.Departures(0)[first] <= window.last;
  }

  size_t LineOf(const Convoy& convoy) {
    const auto [known, is_new] = numbers_.try_emplace(convoy.calls().data(), lines_.size());
    if (is_new) lines_.push_back({convoy.calls()});
    return known->second;
  }

  void AddConvoy(const Schedule& schedule, const ServiceDays& days, RunPlace place) {
    const size_t line = LineOf(*place.convoy);
    for (; schedule.has_seat_links() && place.run < place.convoy->size(); ++place.run) {
      for (const RunPlace& next : SeatedRuns(schedule, days, place, Direction::kForward)) {
        const size_t into = LineOf(*next.convoy);
        std::vector<size_t>& known = lines_[line].seated_into;
        if (std::ranges::count(known, into) == 0) known.push_back(into);
      }
    }
  }

  std::vector<RideLine> lines_;
  absl::flat_hash_map<const PatternCall*, size_t> numbers_;
};

// By ordinal: the fewest rides for one who boards there, that one included.
std::vector<CellLanes> CountRides(const Schedule& schedule, const std::vector<RideLine>& lines,
                                  const Guide& guide, size_t first_cell) {
  const SpatialOrder& order = *guide.order;
  const CellLanes unknown = CellLanes::All(Guide::kMostRides);
  std::vector<CellLanes> boarding(order.size(), unknown);
  // These two count further rides: after alighting at a stop, and when seated at a line's start.
  std::vector<CellLanes> alighting(order.size(), unknown);
  std::vector<CellLanes> seated(lines.size(), unknown);
  for (Ordinal stop = 0; stop < order.size(); ++stop) {
    const size_t lane = (stop >> guide.rides.cell_bits) - first_cell;
    if (lane < kCellLanes) alighting[stop].lanes[lane] = 0;
  }
  for (bool falling = true; falling;) {
    falling = false;
    for (size_t i = 0; i < lines.size(); ++i) {
      CellLanes aboard = unknown;
      for (const size_t next : lines[i].seated_into) aboard.Lower(seated[next]);
      for (const PatternCall& call : std::views::reverse(lines[i].calls)) {
        if (call.can_board) boarding[order.OrdinalOf(call.stop)].Lower(aboard, 1);
        if (call.can_alight) aboard.Lower(alighting[order.OrdinalOf(call.stop)]);
      }
      falling |= std::exchange(seated[i], aboard) != aboard;
    }
    for (Ordinal stop = 0; stop < order.size(); ++stop) {
      CellLanes value = alighting[stop];
      for (const Link& change : schedule.changes().At(order.stops()[stop], Direction::kForward)) {
        value.Lower(boarding[order.OrdinalOf(change.stop)]);
      }
      falling |= std::exchange(alighting[stop], value) != value;
    }
  }
  return boarding;
}

}  // namespace

void FillRideRows(const Timetable& timetable, const GuideOptions& options, Guide& guide) {
  const Interval window{guide.start, guide.rides_until};
  const LineLister lister(timetable.schedule(), guide.runs->days(), window);
  const size_t cells = guide.order->CountRuns(guide.rides.cell_bits);
  ParallelFor(static_cast<int>((cells + kCellLanes - 1) / kCellLanes), options.threads,
              [&](int block, int /*thread*/) {
                if (options.stop.stop_requested()) return;
                const size_t first = block * kCellLanes;
                WriteRows(CountRides(timetable.schedule(), lister.lines(), guide, first), 1,
                          std::min(kCellLanes, cells - first),
                          &guide.rides.bytes[first * guide.order->size()]);
              });
}

}  // namespace hubline

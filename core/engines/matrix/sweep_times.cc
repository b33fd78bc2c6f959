// SweptRideTimes of ride_times.h. One pass over the graph in time order carries a bit for each of
// 128 lanes, which says whether the lane can be there. A lane is one origin at one departure time.
#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "core/engines/matrix/ride_times.h"
#include "core/engines/sweep/sweep_program.h"

namespace hubline {
namespace {

// These bound the memory that one matrix takes, and the time in which it cannot be interrupted.
constexpr Seconds kLongestSweep = 12 * kHour;
constexpr size_t kMostSweptConnections = 1'000'000;
constexpr size_t kMostSweptStops = 100'000;

constexpr size_t kBytesPerSweptConnection = 256;  // At the peak, while its graph is compiled.

constexpr size_t kWords = kSweepLanes / 64;
using LaneBits = std::array<uint64_t, kWords>;

constexpr Seconds kNotReached = kNoTravelTime / 2;  // Safe to add a walk to.
using LaneTimes = std::array<Seconds, kSweepLanes>;

// From `ready` on, the lane can board at the stop.
struct LaneStart {
  StopIndex stop;
  Seconds ready = 0;
  uint32_t lane = 0;

  friend auto operator<=>(const LaneStart&, const LaneStart&) = default;
};

// Level k of a vertex has the lanes that get there within k transfers. With one level, transfers
// are not counted.
template <size_t kLevels>
class LaneSweep {
 public:
  // The program's ranks are the stops' own numbers.
  LaneSweep(SweepProgram program, size_t stop_count, size_t last_level)
      : program_(std::move(program)),
        last_level_(last_level),
        slots_(program_.slot_count),
        stops_(stop_count),
        arrivals_(stop_count) {}

  void Run(std::vector<LaneStart> starts, const Interrupt& interrupt) {
    Reset(std::move(starts));
    SweepCursor cursor(program_);
    const Stage* stage = program_.stages.data();
    for (const Epoch& epoch : program_.epochs) {
      if (IsInterrupted(interrupt)) return;
      for (const Stage* const end = stage + epoch.stages; stage != end; ++stage) {
        if (stage->circular) Settle(*stage, cursor);
        RunStage(*stage, cursor);
      }
    }
  }

  // When each lane of the last run first gets off at the stop.
  const LaneTimes& ArrivalsAt(StopIndex stop) const { return arrivals_[stop]; }

 private:
  static constexpr size_t kTransferShift = kLevels > 1 ? kWords : 0;
  using Value = std::array<uint64_t, kLevels * kWords>;

  struct StopLanes {
    LaneBits started{};
    LaneBits arrived{};
    uint32_t next_start = 0;  // In `starts_`, if the one there is this stop's.
  };

  void Reset(std::vector<LaneStart> starts) {
    starts_ = std::move(starts);
    std::ranges::sort(starts_);
    starts_.push_back({.ready = kNotReached});
    std::ranges::fill(stops_, StopLanes{.next_start = static_cast<uint32_t>(starts_.size() - 1)});
    for (auto i = static_cast<uint32_t>(starts_.size() - 1); i-- > 0;) {
      stops_[starts_[i].stop].next_start = i;
    }
    for (LaneTimes& times : arrivals_) times.fill(kNotReached);
  }

  template <size_t kShift>
  void FollowArcs(const Slot*& input, uint32_t count, Value& value) const {
    for (const Slot* const end = input + count; input != end; ++input) {
      const Value& tail = slots_[*input];
      for (size_t i = kShift; i < value.size(); ++i) value[i] |= tail[i - kShift];
    }
  }

  void RunStage(const Stage& stage, SweepCursor& cursor) {
    for (const StopOperation& operation : std::span(cursor.departure, stage.departures)) {
      Value value = slots_[operation.previous];
      FollowArcs<kTransferShift>(cursor.departure_input, operation.inputs, value);
      const LaneBits& started = StartLanes(operation);
      for (size_t i = 0; i < value.size(); ++i) value[i] |= started[i % kWords];
      slots_[operation.slot] = value;
    }
    for (const HopOperation& operation : std::span(cursor.hop, stage.hops)) {
      Value value = slots_[operation.previous];
      const Slot* entering = &operation.entering;
      FollowArcs<0>(entering, 1, value);
      slots_[operation.slot] = value;
    }
    for (const StopOperation& operation : std::span(cursor.arrival, stage.arrivals)) {
      Value value = slots_[operation.previous];
      FollowArcs<0>(cursor.arrival_input, operation.inputs, value);
      slots_[operation.slot] = value;
      NoteArrivals(operation, &slots_[operation.slot][last_level_ * kWords]);
    }
    cursor.departure += stage.departures;
    cursor.hop += stage.hops;
    cursor.arrival += stage.arrivals;
  }

  const LaneBits& StartLanes(const StopOperation& departure) {
    const StopIndex stop(departure.rank);
    StopLanes& lanes = stops_[stop];
    for (const LaneStart* start = &starts_[lanes.next_start];
         start->ready <= departure.time && start->stop == stop; ++start, ++lanes.next_start) {
      lanes.started[start->lane / 64] |= uint64_t{1} << start->lane % 64;
    }
    return lanes.started;
  }

  void NoteArrivals(const StopOperation& arrival, const uint64_t* there) {
    const StopIndex stop(arrival.rank);
    LaneBits& arrived = stops_[stop].arrived;
    for (size_t word = 0; word < kWords; ++word) {
      for (uint64_t news = there[word] & ~arrived[word]; news != 0; news &= news - 1) {
        arrivals_[stop][64 * word + std::countr_zero(news)] = arrival.time;
      }
      arrived[word] |= there[word];
    }
  }

  // Iterates a circular stage to its fixed point. Its arrivals all share one second, so recording
  // them early does no harm.
  void Settle(const Stage& stage, const SweepCursor& start) {
    const std::span arrivals(start.arrival, stage.arrivals);
    for (const StopOperation& operation : arrivals) slots_[operation.slot] = {};
    std::vector<Value> before(arrivals.size());
    for (bool rising = true; rising;) {
      SweepCursor cursor = start;
      RunStage(stage, cursor);
      rising = false;
      for (size_t i = 0; i < arrivals.size(); ++i) {
        const Value& value = slots_[arrivals[i].slot];
        rising |= std::exchange(before[i], value) != value;
      }
    }
  }

  const SweepProgram program_;
  const size_t last_level_;
  std::vector<Value> slots_;
  std::vector<LaneStart> starts_;  // Sorted, and then one that is never ready.
  IndexedVector<StopIndex, StopLanes> stops_;
  IndexedVector<StopIndex, LaneTimes> arrivals_;
};

template <size_t kLevels>
class SweptTimes : public RideTimes {
 public:
  SweptTimes(SweepProgram program, size_t stop_count, const MatrixSearch& search,
             Interrupt interrupt)
      : search_(search),
        interrupt_(std::move(interrupt)),
        sweep_(std::move(program), stop_count, search.max_transfers.value_or(0)) {}

  size_t origins_at_once() const override {
    return std::max<size_t>(1, kSweepLanes / search_.departures);
  }

  void Find(std::span<const Accesses> origins, std::span<Seconds> times) override {
    for (int first = 0; first < search_.departures; first += kSweepLanes) {
      const LaneBlock block{first, std::min<int>(kSweepLanes, search_.departures - first)};
      sweep_.Run(ListStarts(origins, block), interrupt_);
      for (size_t destination = 0; destination < search_.destinations.size(); ++destination) {
        Read(destination, origins.size(), block, times);
      }
    }
  }

 private:
  std::vector<LaneStart> ListStarts(std::span<const Accesses> origins, LaneBlock block) const {
    std::vector<LaneStart> starts;
    uint32_t lane = 0;
    for (const Accesses& origin : origins) {
      for (int i = block.first; i < block.first + block.departures; ++i, ++lane) {
        for (const Access& access : origin) {
          starts.push_back({access.stop, i * search_.step + access.walk, lane});
        }
      }
    }
    return starts;
  }

  void Read(size_t destination, size_t origins, LaneBlock block, std::span<Seconds> times) const {
    LaneTimes best;
    best.fill(kNotReached);
    for (const Access& access : search_.destinations[destination]) {
      const LaneTimes& arrivals = sweep_.ArrivalsAt(access.stop);
      for (size_t lane = 0; lane < kSweepLanes; ++lane) {
        best[lane] = std::min(best[lane], arrivals[lane] + access.walk);
      }
    }
    const size_t stride = search_.destinations.size() * search_.departures;
    const Seconds most = search_.max_travel_time;
    for (int i = 0; i < block.departures; ++i) {
      const Seconds start = (block.first + i) * search_.step;
      Seconds* const column = &times[destination * search_.departures + block.first + i];
      for (size_t origin = 0; origin < origins; ++origin) {
        const Seconds time = best[origin * block.departures + i] - start;
        column[origin * stride] = time <= most ? time : kNoTravelTime;
      }
    }
  }

  const MatrixSearch search_;
  const Interrupt interrupt_;
  LaneSweep<kLevels> sweep_;
};

StopRanks InTheirOwnOrder(const Schedule& schedule) {
  StopRanks ranks(schedule.stop_count());
  std::iota(ranks.begin(), ranks.end(), 0);
  return ranks;
}

}  // namespace

std::unique_ptr<RideTimes> SweptRideTimes(const Timetable& timetable, const MatrixSearch& search,
                                          Interrupt interrupt) {
  const Interval span = search.span();
  const Schedule& schedule = timetable.schedule();
  if (search.filter != nullptr || search.max_transfers.value_or(0) >= kTransferLevels ||
      span.last - span.first > kLongestSweep || schedule.stop_count() > kMostSweptStops) {
    return nullptr;
  }
  // Each try lists more connections, so that a small network never asks for much memory.
  const size_t stop_bytes = 2 * sizeof(LaneTimes) * schedule.stop_count();
  std::optional<Connections> connections;
  for (size_t most = kMostSweptConnections / 16; !connections; most *= 4) {
    if (most > kMostSweptConnections || !search.may_hold(2 * sizeof(Connection) * most)) {
      return nullptr;
    }
    connections = FewConnectionsWithin(timetable, span, most);
  }
  if (!search.may_hold(stop_bytes + kBytesPerSweptConnection * connections->hops.size())) {
    return nullptr;
  }
  SweepProgram program = CompileSweep(BuildGraph(schedule, *connections, Direction::kForward),
                                      Direction::kForward, InTheirOwnOrder(schedule));
  if (!search.max_transfers) {
    return std::make_unique<SweptTimes<1>>(std::move(program), schedule.stop_count(), search,
                                           std::move(interrupt));
  }
  return std::make_unique<SweptTimes<kTransferLevels>>(std::move(program), schedule.stop_count(),
                                                       search, std::move(interrupt));
}

}  // namespace hubline

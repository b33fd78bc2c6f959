#include "core/engines/sweep/sweep_program.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <span>
#include <utility>

namespace hubline {
namespace {

struct StageEnd {
  Seconds time = 0;  // Exclusive.
  bool circular = false;
};

std::vector<StageEnd> CutStages(const TimeOrderedGraph& graph) {
  std::vector<StageEnd> ends;
  Seconds start = std::numeric_limits<Seconds>::min();
  for (const StopVertex& departure : graph.departures.vertices) {
    for (const int32_t tail : graph.departures.Tails(departure)) {
      const Seconds arrival_time = graph.arrivals.vertices[tail].time;
      if (arrival_time < start) continue;
      start = departure.time;
      ends.push_back({start});
      if (arrival_time == departure.time) ends.push_back({++start, /*circular=*/true});
    }
  }
  return ends;
}

// Holds every vertex's time. The graph has a hop.
Interval SpanOf(const TimeOrderedGraph& graph) {
  const std::vector<StopVertex>& arrivals = graph.arrivals.vertices;
  const Seconds last_hop = graph.hops.back().time;
  return {graph.hops.front().time,
          arrivals.empty() ? last_hop : std::max(last_hop, arrivals.back().time)};
}

// The slots of the vertices of one kind, and how many arcs from each are still to be read.
struct Values {
  explicit Values(size_t count) : slots(count, kEmptySlot), readers(count) {}

  void AddReader(int32_t vertex) {
    if (vertex != kNoVertex) ++readers[vertex];
  }

  std::vector<Slot> slots;
  std::vector<int32_t> readers;
};

class Compiler {
 public:
  Compiler(const TimeOrderedGraph& graph, Direction direction, const StopRanks& ranks)
      : graph_(graph),
        ranks_(ranks),
        departures_(graph.departures.vertices.size()),
        hops_(graph.hops.size()),
        arrivals_(graph.arrivals.vertices.size()) {
    program_.direction = direction;
    program_.slot_count = kEmptySlot + 1;
    program_.hub_times.resize(ranks.size());
    program_.departures.reserve(graph.departures.vertices.size() + kLookAhead);
    program_.departure_inputs.reserve(graph.departures.arcs.size() + kLookAhead);
    program_.hops.reserve(graph.hops.size());
    program_.arrivals.reserve(graph.arrivals.vertices.size() + kLookAhead);
    program_.arrival_inputs.reserve(graph.arrivals.arcs.size() + kLookAhead);
    CountReaders(graph.departures, departures_, arrivals_);
    CountReaders(graph.arrivals, arrivals_, hops_);
    for (const HopVertex& hop : graph.hops) {
      hops_.AddReader(hop.previous);
      hops_.AddReader(hop.joining);
      departures_.AddReader(hop.departure);
    }
  }

  SweepProgram Compile() && {
    if (graph_.hops.empty()) return std::move(program_);
    const Interval span = SpanOf(graph_);
    std::vector<StageEnd> ends = CutStages(graph_);
    ends.push_back({static_cast<Seconds>(span.last + 1)});
    program_.epochs.push_back({static_cast<Seconds>(span.first)});
    for (const StageEnd& end : ends) {
      while (EpochEnd() < end.time) {
        AddStage({EpochEnd()});
        program_.epochs.push_back({EpochEnd()});
      }
      AddStage(end);
    }
    for (auto* list : {&program_.departures, &program_.arrivals})
      list->resize(list->size() + kLookAhead);
    for (auto* list : {&program_.departure_inputs, &program_.arrival_inputs}) {
      list->resize(list->size() + kLookAhead);
    }
    return std::move(program_);
  }

 private:
  static void CountReaders(const StopVertices& vertices, Values& own, Values& tails) {
    for (const StopVertex& vertex : vertices.vertices) own.AddReader(vertex.previous);
    for (const int32_t tail : vertices.arcs) tails.AddReader(tail);
  }

  template <typename Vertex>
  static uint32_t CountBefore(const std::vector<Vertex>& vertices, size_t first, Seconds end) {
    size_t last = first;
    while (last < vertices.size() && vertices[last].time < end) ++last;
    return static_cast<uint32_t>(last - first);
  }

  Seconds EpochEnd() const { return program_.epochs.back().start + kEpochLength; }

  void AddStage(const StageEnd& end) {
    const Stage stage{CountBefore(graph_.departures.vertices, program_.departures.size(), end.time),
                      CountBefore(graph_.hops, program_.hops.size(), end.time),
                      CountBefore(graph_.arrivals.vertices, program_.arrivals.size(), end.time),
                      end.circular};
    program_.stages.push_back(stage);
    ++program_.epochs.back().stages;
    circular_ = stage.circular;
    if (circular_) {  // Its departures read its arrivals before those are compiled.
      for (size_t i = 0; i < stage.arrivals; ++i) Write(arrivals_, program_.arrivals.size() + i);
    }
    for (const uint32_t vertex : OrderDepartures(stage.departures)) {
      AddStopOperation(Direction::kForward, vertex);
    }
    for (size_t i = 0; i < stage.hops; ++i) AddHopOperation();
    for (size_t i = 0; i < stage.arrivals; ++i) {
      AddStopOperation(Direction::kBackward, program_.arrivals.size());
    }
    free_.insert(free_.end(), free_after_stage_.begin(), free_after_stage_.end());
    free_after_stage_.clear();
  }

  // The graph's next `count` departures, sorted by number of inputs so that the kernel's inner loop
  // branches predictably. Those of one stop stay in time order.
  std::span<const uint32_t> OrderDepartures(uint32_t count) {
    constexpr uint32_t kInputClasses = 16;
    const auto first = static_cast<int32_t>(program_.departures.size());
    places_.resize(count);
    std::array<uint32_t, kInputClasses + 2> starts{};
    for (uint32_t i = 0; i < count; ++i) {
      const StopVertex& vertex = graph_.departures.vertices[first + i];
      places_[i] = vertex.previous >= first
                       ? kInputClasses  // Last, and in the order of time.
                       : std::min(vertex.end_arc - vertex.first_arc, kInputClasses - 1);
      ++starts[places_[i] + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    order_.resize(count);
    for (uint32_t i = 0; i < count; ++i) order_[starts[places_[i]]++] = first + i;
    return order_;
  }

  // kForward for one of the graph's departures, kBackward for an arrival.
  void AddStopOperation(Direction kind, size_t number) {
    const bool is_departure = kind == Direction::kForward;
    const StopVertices& vertices = is_departure ? graph_.departures : graph_.arrivals;
    auto& operations = is_departure ? program_.departures : program_.arrivals;
    auto& inputs = is_departure ? program_.departure_inputs : program_.arrival_inputs;
    Values& own = is_departure ? departures_ : arrivals_;
    Values& tails = is_departure ? arrivals_ : hops_;

    const StopVertex& vertex = vertices.vertices[number];
    StopOperation operation{.rank = ranks_[vertex.stop],
                            .time = vertex.time,
                            .inputs = vertex.end_arc - vertex.first_arc};
    for (const int32_t tail : vertices.Tails(vertex)) inputs.push_back(Read(tails, tail));
    operation.previous = Read(own, vertex.previous);
    operation.slot = Write(own, number);
    if (kind == program_.direction) {
      std::vector<Seconds>& times = program_.hub_times[operation.rank];
      times.push_back(vertex.time);
      operation.departure = static_cast<uint32_t>(times.size());
    }
    operations.push_back(operation);
  }

  void AddHopOperation() {
    const HopVertex& hop = graph_.hops[program_.hops.size()];
    const Slot entering =
        hop.joining == kNoVertex ? Read(departures_, hop.departure) : Read(hops_, hop.joining);
    const Slot previous = Read(hops_, hop.previous);
    program_.hops.push_back({Write(hops_, program_.hops.size()), previous, entering});
  }

  // An operation reads all of its inputs before it writes, so it may write over one of them.
  Slot Read(Values& values, int32_t vertex) {
    if (vertex == kNoVertex) return kEmptySlot;
    if (--values.readers[vertex] == 0) Release(values.slots[vertex]);
    return values.slots[vertex];
  }

  Slot Write(Values& values, size_t vertex) {
    Slot& slot = values.slots[vertex];
    if (slot != kEmptySlot) return slot;
    if (free_.empty()) free_.push_back(static_cast<Slot>(program_.slot_count++));
    slot = free_.back();
    free_.pop_back();
    if (values.readers[vertex] == 0) Release(slot);
    return slot;
  }

  void Release(Slot slot) { (circular_ ? free_after_stage_ : free_).push_back(slot); }

  const TimeOrderedGraph& graph_;
  const StopRanks& ranks_;
  Values departures_;
  Values hops_;
  Values arrivals_;
  bool circular_ = false;
  std::vector<uint32_t> places_;  // Scratch for OrderDepartures, like the next.
  std::vector<uint32_t> order_;
  std::vector<Slot> free_;
  std::vector<Slot> free_after_stage_;
  SweepProgram program_;
};

}  // namespace

SweepProgram CompileSweep(const TimeOrderedGraph& graph, Direction direction,
                          const StopRanks& ranks) {
  return Compiler(graph, direction, ranks).Compile();
}

}  // namespace hubline

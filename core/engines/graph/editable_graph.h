// The thesis's RED-TE graph, with a departure and an arrival vertex for each connection, in a form
// that D-PTL can edit. With a transfer weight of 1 it is WRED-TE.
//
// Its arcs, between updates:
//  - connection: from a connection's departure to its arrival;
//  - bypass: from an arrival to the same run's next, or to the first of a run that it continues as;
//  - waiting: from a departure to the stop's next;
//  - transfer: from an arrival to the first departure that it can catch, at its own stop and at
//    each that a footpath leads to.
// A departure at which boarding is barred has no vertex, and an arrival at which alighting is
// barred has no transfer arcs. Only the connections that lie wholly inside a window take part.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/engines/graph/dag.h"
#include "core/timetable/timetable.h"

namespace hubline {

// The order of events within one second, which keeps the graph acyclic.
enum class EventKind : uint8_t {
  kArrival,
  kDeparture,
  kInstantArrival,  // Of a connection that takes no time.
};

struct Event {
  Time time = 0;
  EventKind kind = EventKind::kArrival;
  StopIndex stop;
  bool at_platform = true;  // False for an arrival at which alighting is barred.
  uint64_t serial = 0;      // Orders the events that tie otherwise, the same way in every graph.

  // Only at the two ends of a run that has seat links there. The first arrival knows how long ago
  // the run left, since a departure at which boarding is barred has no vertex.
  bool ends_linked_run = false;
  std::optional<Seconds> since_linked_run_left;

  bool is_departure() const { return kind == EventKind::kDeparture; }

  friend bool operator==(const Event&, const Event&) = default;
};

// What a run's vertices should stand for: the departure and the arrival of each connection in turn,
// or nothing where there should be no vertex. They have consecutive indices from `first`.
struct RunEvents {
  VertexIndex first;
  std::vector<std::optional<Event>> events;
  Run run;

  VertexIndex vertex(size_t i) const { return VertexIndex(first.value() + i); }
};

class EditableGraph {
 public:
  using RunKey = std::pair<Date, StartIndex>;

  struct RunVertices {
    VertexIndex first;
    size_t count = 0;
  };

  // Fails with ResourceExhausted if the window holds too many connections.
  static absl::StatusOr<EditableGraph> Build(std::shared_ptr<const Timetable> timetable,
                                             Interval window, int transfer_weight);

  const Schedule& schedule() const { return timetable_->schedule(); }
  Interval window() const { return window_; }
  const Dag& dag() const { return dag_; }
  Dag& dag() { return dag_; }

  // Also valid for a vertex that has been removed.
  const Event& event(VertexIndex vertex) const { return events_[vertex]; }

  // The runs that have, or once had, a connection inside the window.
  const std::map<RunKey, RunVertices>& runs() const { return runs_; }

  // The thesis's DV and AV of a stop, by position.
  std::span<const VertexIndex> Departures(StopIndex stop) const { return departures_[stop]; }
  std::span<const VertexIndex> Arrivals(StopIndex stop) const { return arrivals_[stop]; }

  // Moves on to a later version of the timetable, and returns the runs whose vertices no longer
  // match it. The caller must edit those, or else discard the graph.
  absl::StatusOr<std::vector<RunEvents>> Follow(std::shared_ptr<const Timetable> timetable);

  // The vertex's event, if it is present.
  std::optional<Event> Current(VertexIndex vertex) const;

  uint64_t Position(const Event& event) const;

  // Whether a transfer arc may lead from the one to the other.
  bool Catches(const Event& arrival, Seconds change_time, const Event& departure) const {
    return arrival.time + change_time <= departure.time && Position(arrival) < Position(departure);
  }

  // Whether a bypass arc may lead from the one to the other, if their runs are linked.
  static bool StaysSeated(const Event& last, const Event& first) {
    return last.ends_linked_run && first.since_linked_run_left &&
           last.time <= first.time - *first.since_linked_run_left;
  }

  std::optional<VertexIndex> FirstCaught(const Event& arrival, const Link& change) const;

  // The neighbours of a departure on its stop's chain: the thesis's PRED and SUCC.
  std::optional<VertexIndex> Neighbour(VertexIndex departure, Direction direction) const;

  // The seconds in which a connection that takes no time is followed by a change that takes none.
  // Such changes can form a cycle, so the graph leaves them out, and misses journeys that use them.
  IntervalSet BlindSeconds() const;

  // These keep DV and AV in order, and touch no arc but those of a removed vertex.
  void Insert(VertexIndex vertex, const Event& event);
  void Remove(VertexIndex vertex);
  void Retime(VertexIndex vertex, const Event& event);

  // Adds the bypass arcs between an arrival of `run` and the runs that it is linked to.
  void AddSeatArcs(const Run& run, VertexIndex arrival);

  // Replaces any transfer arc that `arrival` has to the departure's stop.
  void SetTransferArc(VertexIndex arrival, VertexIndex departure);

 private:
  EditableGraph(std::shared_ptr<const Timetable> timetable, Interval window, int transfer_weight);

  using Events = std::vector<std::optional<Event>>;

  // `day` is null if the date has nothing in the window any more.
  void ComparePattern(Date date, PatternIndex pattern, const ServiceDay* day,
                      std::vector<RunEvents>& changed);
  void CompareAddedRuns(Date date, const ServiceDay* day, std::vector<RunEvents>& changed);
  void CompareRun(const Run& run, Events events, std::vector<RunEvents>& changed);
  Events EventsOf(const RunPlace& place) const;
  void AddAllArcs(std::span<const RunEvents> runs);
  std::vector<VertexIndex>* ListOf(const Event& event);
  void AddToStop(VertexIndex vertex);
  void RemoveFromStop(VertexIndex vertex);

  std::shared_ptr<const Timetable> timetable_;
  Interval window_;
  int transfer_weight_;
  std::map<Date, std::shared_ptr<const ServiceDay>> days_;  // As last followed.
  std::map<RunKey, RunVertices> runs_;

  Dag dag_;
  IndexedVector<VertexIndex, Event> events_;
  IndexedVector<StopIndex, std::vector<VertexIndex>> departures_;
  IndexedVector<StopIndex, std::vector<VertexIndex>> arrivals_;
};

}  // namespace hubline

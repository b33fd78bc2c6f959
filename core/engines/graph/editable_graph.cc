#include "core/engines/graph/editable_graph.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/feed_limits.h"

namespace hubline {
namespace {

// Event::serial packs the service date, the start's order and the hop, so that within one second
// every bypass arc leads to a greater serial.
constexpr int kDateBits = 6;
constexpr int kOrderBits = 24;
constexpr int kHopBits = 12;
static_assert(kMostExpandedRuns < int64_t{1} << kOrderBits);
static_assert(kMostCallsPerTrip <= int64_t{1} << kHopBits);

// How many days before the window the dates are counted from.
constexpr int kDaysBefore = kLongestRunSpread / kDay + 3;

}  // namespace

EditableGraph::EditableGraph(std::shared_ptr<const Timetable> timetable, Interval window,
                             int transfer_weight)
    : timetable_(std::move(timetable)),
      window_(window),
      transfer_weight_(transfer_weight),
      departures_(schedule().stop_count()),
      arrivals_(schedule().stop_count()) {}

absl::StatusOr<EditableGraph> EditableGraph::Build(std::shared_ptr<const Timetable> timetable,
                                                   Interval window, int transfer_weight) {
  EditableGraph graph(timetable, window, transfer_weight);
  ASSIGN_OR_RETURN(const std::vector<RunEvents> runs, graph.Follow(std::move(timetable)));
  for (const RunEvents& run : runs) {
    for (size_t i = 0; i < run.events.size(); ++i) {
      if (run.events[i]) graph.Insert(run.vertex(i), *run.events[i]);
    }
  }
  graph.AddAllArcs(runs);
  graph.dag_.TakeEdits();
  return graph;
}

void EditableGraph::AddAllArcs(std::span<const RunEvents> runs) {
  for (const RunEvents& run : runs) {
    for (size_t i = 1; i < run.events.size(); i += 2) {
      if (!run.events[i]) continue;
      if (run.events[i - 1]) dag_.AddArc(run.vertex(i - 1), run.vertex(i), 0);
      if (i > 1 && run.events[i - 2]) dag_.AddArc(run.vertex(i - 2), run.vertex(i), 0);
      AddSeatArcs(run.run, run.vertex(i));
    }
  }
  for (const StopIndex stop : departures_.indices()) {
    const std::vector<VertexIndex>& chain = departures_[stop];
    for (size_t i = 1; i < chain.size(); ++i) dag_.AddArc(chain[i - 1], chain[i], 0);
    for (const VertexIndex arrival : arrivals_[stop]) {
      for (const Link& change : schedule().changes().At(stop, Direction::kForward)) {
        if (const auto caught = FirstCaught(events_[arrival], change)) {
          dag_.AddArc(arrival, *caught, transfer_weight_);
        }
      }
    }
  }
}

absl::StatusOr<std::vector<RunEvents>> EditableGraph::Follow(
    std::shared_ptr<const Timetable> timetable) {
  timetable_ = std::move(timetable);
  auto before = std::exchange(days_, {});
  for (auto& day : timetable_->DaysTouching(window_)) {
    before.try_emplace(day->date);
    days_[day->date] = std::move(day);
  }

  // Versions share the runs of a pattern that no update touched.
  std::vector<RunEvents> changed;
  for (const auto& [date, old_day] : before) {
    const ServiceDay* day = days_.contains(date) ? days_[date].get() : nullptr;
    CompareAddedRuns(date, day, changed);
    for (const PatternIndex pattern : schedule().patterns().indices()) {
      if (old_day && day != nullptr && old_day->patterns[pattern] == day->patterns[pattern])
        continue;
      ComparePattern(date, pattern, day, changed);
      if (dag_.size() > kMostVertices) {
        return absl::ResourceExhaustedError(absl::StrCat(
            "event labels hold at most ", kMostVertices / 2, " connections in their horizon"));
      }
    }
  }
  return changed;
}

void EditableGraph::ComparePattern(Date date, PatternIndex pattern, const ServiceDay* day,
                                   std::vector<RunEvents>& changed) {
  std::map<StartIndex, Events> wanted;
  const auto add = [&](const std::vector<Convoy>& convoys) {
    for (const Convoy& convoy : convoys) {
      for (int run = 0; run < convoy.size(); ++run) {
        wanted[convoy.start(run)] = EventsOf({day, &convoy, run});
      }
    }
  };
  if (day != nullptr) {
    add(day->patterns[pattern]->convoys);
    add(day->patterns[pattern]->strays);
  }
  for (const StartIndex start : schedule().patterns()[pattern].starts) {
    CompareRun({start, date}, std::move(wanted[start]), changed);
  }
}

void EditableGraph::CompareAddedRuns(Date date, const ServiceDay* day,
                                     std::vector<RunEvents>& changed) {
  std::map<StartIndex, Events> wanted;
  for (auto known = runs_.lower_bound({date, StartIndex(schedule().starts().size())});
       known != runs_.end() && known->first.first == date; ++known) {
    wanted.try_emplace(known->first.second);
  }
  if (day != nullptr) {
    for (const auto& [start, entry] : day->added->by_start) {
      wanted[start] = EventsOf({day, &entry->convoy, 0});
    }
  }
  for (auto& [start, events] : wanted) CompareRun({start, date}, std::move(events), changed);
}

void EditableGraph::CompareRun(const Run& run, Events events, std::vector<RunEvents>& changed) {
  const RunKey key{run.date, run.start};
  if (std::ranges::none_of(events, &std::optional<Event>::has_value)) events.clear();
  const auto known = runs_.find(key);
  if (known == runs_.end() && events.empty()) return;
  if (known == runs_.end() || known->second.count < events.size()) {
    CompareRun(run, {}, changed);  // One that has grown gives up its old vertices first.
    runs_[key] = {VertexIndex(dag_.size()), events.size()};
    for (size_t i = 0; i < events.size(); ++i) {
      dag_.NewIndex();
      events_.Add({});
    }
  }
  const RunVertices& vertices = runs_[key];
  events.resize(vertices.count);  // A run that is gone has no events.
  RunEvents wanted{vertices.first, std::move(events), run};
  const auto differs = [&](size_t i) { return Current(wanted.vertex(i)) != wanted.events[i]; };
  if (std::ranges::any_of(std::views::iota(size_t{0}, wanted.events.size()), differs)) {
    changed.push_back(std::move(wanted));
  }
}

EditableGraph::Events EditableGraph::EventsOf(const RunPlace& place) const {
  const auto& [day, convoy, run] = place;
  const StartIndex start = convoy->start(run);
  const std::span<const PatternCall> calls = convoy->calls();
  const Date first_date = LocalDate(window_.first, schedule().zone()) - kDaysBefore;
  const auto date_bits = static_cast<uint64_t>(day->date - first_date) % (1 << kDateBits);
  const auto& starts = schedule().starts();
  const uint32_t order = starts.Has(start) ? starts[start].order : start.value();
  const uint64_t first_serial = (date_bits << kOrderBits | order) << kHopBits;

  Events events(2 * (calls.size() - 1));
  for (int hop = 0; hop + 1 < std::ssize(calls); ++hop) {
    const Time departure = day->start + convoy->Departures(hop)[run];
    const Time arrival = day->start + convoy->Arrivals(hop + 1)[run];
    if (!window_.Contains(Interval{departure, arrival})) continue;
    if (calls[hop].can_board) {
      events[2 * hop] = {departure, EventKind::kDeparture, calls[hop].stop, true,
                         first_serial + hop};
    }
    events[2 * hop + 1] = {arrival,
                           arrival == departure ? EventKind::kInstantArrival : EventKind::kArrival,
                           calls[hop + 1].stop, calls[hop + 1].can_alight, first_serial + hop};
  }
  if (events[1] && !schedule().Continuations(start, Direction::kBackward).empty()) {
    events[1]->since_linked_run_left = convoy->Arrivals(1)[run] - convoy->Departures(0)[run];
  }
  if (events.back() && !schedule().Continuations(start, Direction::kForward).empty()) {
    events.back()->ends_linked_run = true;
  }
  return events;
}

std::optional<Event> EditableGraph::Current(VertexIndex vertex) const {
  return dag_.Has(vertex) ? std::optional(events_[vertex]) : std::nullopt;
}

uint64_t EditableGraph::Position(const Event& event) const {
  const auto moment =
      static_cast<uint64_t>(event.time - window_.first) << 2 | static_cast<uint64_t>(event.kind);
  return moment << (kDateBits + kOrderBits + kHopBits) | event.serial;
}

std::optional<VertexIndex> EditableGraph::FirstCaught(const Event& arrival,
                                                      const Link& change) const {
  const std::vector<VertexIndex>& chain = departures_[change.stop];
  const auto caught = std::ranges::partition_point(chain, [&](VertexIndex departure) {
    return !Catches(arrival, change.time, events_[departure]);
  });
  return caught == chain.end() ? std::nullopt : std::optional(*caught);
}

std::optional<VertexIndex> EditableGraph::Neighbour(VertexIndex departure,
                                                    Direction direction) const {
  const std::vector<VertexIndex>& chain = departures_[events_[departure].stop];
  const auto place = std::ranges::find(chain, departure) - chain.begin() + Sign(direction);
  return place < 0 || place >= std::ssize(chain) ? std::nullopt : std::optional(chain[place]);
}

IntervalSet EditableGraph::BlindSeconds() const {
  IntervalSet blind;
  for (const StopIndex stop : arrivals_.indices()) {
    for (const Link& change : schedule().changes().At(stop, Direction::kForward)) {
      if (change.time > 0) continue;
      for (const VertexIndex vertex : arrivals_[stop]) {
        const Event& arrival = events_[vertex];
        const auto time_of = [&](VertexIndex departure) { return events_[departure].time; };
        if (arrival.kind == EventKind::kInstantArrival &&
            std::ranges::binary_search(departures_[change.stop], arrival.time, {}, time_of)) {
          blind.Add({arrival.time, arrival.time});
        }
      }
    }
  }
  return blind;
}

std::vector<VertexIndex>* EditableGraph::ListOf(const Event& event) {
  if (!event.at_platform) return nullptr;
  return event.is_departure() ? &departures_[event.stop] : &arrivals_[event.stop];
}

void EditableGraph::AddToStop(VertexIndex vertex) {
  std::vector<VertexIndex>* list = ListOf(events_[vertex]);
  if (list == nullptr) return;
  const auto position = [&](VertexIndex other) { return dag_.position(other); };
  list->insert(std::ranges::lower_bound(*list, position(vertex), {}, position), vertex);
}

void EditableGraph::RemoveFromStop(VertexIndex vertex) {
  if (std::vector<VertexIndex>* list = ListOf(events_[vertex])) std::erase(*list, vertex);
}

void EditableGraph::Insert(VertexIndex vertex, const Event& event) {
  events_[vertex] = event;
  dag_.Insert(vertex, Position(event));
  AddToStop(vertex);
}

void EditableGraph::Remove(VertexIndex vertex) {
  RemoveFromStop(vertex);
  dag_.Remove(vertex);
}

void EditableGraph::Retime(VertexIndex vertex, const Event& event) {
  RemoveFromStop(vertex);
  events_[vertex] = event;
  dag_.SetPosition(vertex, Position(event));
  AddToStop(vertex);
}

void EditableGraph::AddSeatArcs(const Run& run, VertexIndex arrival) {
  const auto add_arcs = [&](Direction direction) {
    for (const Continuation& link : schedule().Continuations(run.start, direction)) {
      const auto other = runs_.find({run.date + link.days, link.start});
      if (other == runs_.end()) continue;
      for (size_t i = 1; i < other->second.count; i += 2) {
        VertexIndex tail = arrival;
        VertexIndex head(other->second.first.value() + i);
        if (!dag_.Has(head)) continue;
        if (direction == Direction::kBackward) std::swap(tail, head);
        if (StaysSeated(events_[tail], events_[head])) dag_.AddArc(tail, head, 0);
      }
    }
  };
  if (events_[arrival].ends_linked_run) add_arcs(Direction::kForward);
  if (events_[arrival].since_linked_run_left) add_arcs(Direction::kBackward);
}

void EditableGraph::SetTransferArc(VertexIndex arrival, VertexIndex departure) {
  for (const Arc arc : dag_.Arcs(arrival, Direction::kForward)) {
    const Event& head = events_[arc.other_end()];
    if (!head.is_departure() || head.stop != events_[departure].stop) continue;
    if (arc.other_end() != departure) dag_.RemoveArc(arrival, arc.other_end());
    break;
  }
  dag_.AddArc(arrival, departure, transfer_weight_);
}

}  // namespace hubline

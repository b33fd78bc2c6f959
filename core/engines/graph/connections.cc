#include "core/engines/graph/connections.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace hubline {
namespace {

class Lister {
 public:
  Lister(const Timetable& timetable, Interval window, size_t enough)
      : schedule_(timetable.schedule()),
        window_(window),
        enough_(enough),
        days_(timetable.DaysTouching(window)) {}

  Connections List() && {
    for (const auto& day : days_) {
      for (const auto& runs : day->patterns) {
        for (const Convoy& convoy : runs->convoys) AddConvoy(*day, convoy);
      }
      for (const Convoy* stray : day->Strays()) AddConvoy(*day, *stray);
    }
    AddLinkedRuns();
    return std::move(connections_);
  }

 private:
  void AddConvoy(const ServiceDay& day, const Convoy& convoy) {
    for (int run = 0; run < convoy.size(); ++run) {
      if (schedule_.Continuations(convoy.start(run), Direction::kForward).empty() &&
          schedule_.Continuations(convoy.start(run), Direction::kBackward).empty()) {
        AddRun({&day, &convoy, run});
      } else {
        linked_.push_back({&day, &convoy, run});
      }
    }
  }

  // Adds the runs with seat links, each after those that it continues.
  void AddLinkedRuns() {
    std::ranges::sort(linked_, {}, [&](const RunPlace& place) {
      return std::pair(place.day->date, schedule_.starts()[place.convoy->start(place.run)].order);
    });
    absl::flat_hash_map<std::pair<const ServiceDay*, StartIndex>, int32_t> last_hops;
    const auto key = [](const RunPlace& place) {
      return std::pair(place.day, place.convoy->start(place.run));
    };
    for (const RunPlace& place : linked_) {
      const auto first = static_cast<int32_t>(connections_.hops.size());
      AddRun(place);
      const auto end = static_cast<int32_t>(connections_.hops.size());
      if (first == end) continue;
      last_hops[key(place)] = end - 1;
      // If both runs have a hop in the window, then the two hops at their seam are in it.
      for (const RunPlace& before : SeatedRuns(schedule_, days_, place, Direction::kBackward)) {
        const auto last_hop = last_hops.find(key(before));
        if (last_hop != last_hops.end()) connections_.seams.push_back({first, last_hop->second});
      }
    }
    std::ranges::sort(connections_.seams);
  }

  void AddRun(const RunPlace& place) {
    const Convoy& convoy = *place.convoy;
    const auto offset = static_cast<Seconds>(place.day->start - window_.first);
    const auto length = static_cast<Seconds>(window_.last - window_.first);
    const int last = convoy.LastPosition(Direction::kForward);
    if (offset + convoy.Arrivals(last)[place.run] < 0 || connections_.hops.size() > enough_) return;
    bool continues = false;
    for (int position = 0; position < last; ++position) {
      const Seconds departure = offset + convoy.Departures(position)[place.run];
      if (departure < 0) continue;
      if (departure > length) break;
      const Seconds arrival = offset + convoy.Arrivals(position + 1)[place.run];
      const PatternCall& from = convoy.calls()[position];
      const PatternCall& to = convoy.calls()[position + 1];
      connections_.hops.push_back({from.stop, to.stop, departure, arrival, from.can_board,
                                   to.can_alight && arrival <= length,
                                   std::exchange(continues, true)});
    }
  }

  const Schedule& schedule_;
  const Interval window_;
  const size_t enough_;  // With more hops than this, the list is left unfinished.
  const ServiceDays days_;
  std::vector<RunPlace> linked_;
  Connections connections_;
};

}  // namespace

Connections ConnectionsWithin(const Timetable& timetable, Interval window) {
  return Lister(timetable, window, std::numeric_limits<size_t>::max()).List();
}

std::optional<Connections> FewConnectionsWithin(const Timetable& timetable, Interval window,
                                                size_t most) {
  Connections connections = Lister(timetable, window, most).List();
  if (connections.hops.size() > most) return std::nullopt;
  return connections;
}

int64_t EstimateConnections(const Timetable& timetable, Interval window) {
  int64_t count = 0;
  for (const auto& day : timetable.DaysTouching(window)) {
    for (const auto& runs : day->patterns) {
      for (const Convoy& convoy : runs->convoys) {
        const int hops = convoy.LastPosition(Direction::kForward);
        const auto before = [&](Time time) {
          return CountBelow(convoy.Departures(hops / 2), static_cast<Seconds>(time - day->start));
        };
        count += int64_t{hops} * (before(window.last + 1) - before(window.first));
      }
    }
  }
  return count;
}

Connections Mirrored(Connections connections) {
  std::ranges::reverse(connections.hops);
  bool continues = false;
  for (Connection& hop : connections.hops) {
    const Connection real = hop;
    hop = {real.to,         real.from,      -real.arrival, -real.departure,
           real.can_alight, real.can_board, continues};
    continues = real.continues;
  }
  const auto last = static_cast<int32_t>(connections.hops.size()) - 1;
  for (Seam& seam : connections.seams) seam = {.to = last - seam.from, .from = last - seam.to};
  std::ranges::sort(connections.seams);
  return connections;
}

}  // namespace hubline

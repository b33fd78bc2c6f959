// The timetable as the thesis states it: a list of elementary connections.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/timetable/timetable.h"

namespace hubline {

// One run's hop from one call to the next. Times count from the start of some window.
struct Connection {
  StopIndex from;
  StopIndex to;
  Seconds departure = 0;
  Seconds arrival = 0;
  bool can_board = false;
  bool can_alight = false;
  bool continues = false;  // The previous item in the list is this run's previous hop.
};

// Staying seated from the last hop of one run into the first of another, by their places in the
// list.
struct Seam {
  int32_t to = 0;
  int32_t from = 0;  // Always the lesser.

  friend auto operator<=>(const Seam&, const Seam&) = default;
};

struct Connections {
  std::vector<Connection> hops;  // Run by run.
  std::vector<Seam> seams;       // Sorted.
};

// The connections that leave within `window`, with times counted from its start. One that arrives
// after the window cannot be alighted from.
Connections ConnectionsWithin(const Timetable& timetable, Interval window);

// The same, or nothing if there are more than `most`. It gives up early, which bounds its memory.
std::optional<Connections> FewConnectionsWithin(const Timetable& timetable, Interval window,
                                                size_t most);

// About as many as ConnectionsWithin gives, and far quicker: a run counts where its middle lies.
int64_t EstimateConnections(const Timetable& timetable, Interval window);

// The same connections as seen by a search against time: each from its end to its start, with times
// negated. Searching these forwards is searching the real ones backwards.
Connections Mirrored(Connections connections);

}  // namespace hubline

// The demo city's map: a rough grid of places, each with its stops.
//
// A bus runs along every row, a tram along every fourth column, and a metro along every twelfth row
// and column, counted from the centre. All lengths are whole metres, so that no result depends on
// how a platform rounds.
#pragma once

#include <optional>
#include <vector>

#include "core/demo/random.h"
#include "core/feed/feed.h"

namespace hubline {

// Metres from the centre.
struct Point {
  int east = 0;
  int north = 0;
};

Coordinates ToCoordinates(Point point);

struct Place {
  Point point;
  StopIndex street;                    // For buses and trams.
  std::optional<StopIndex> westbound;  // For buses, where that direction has a stop of its own.
  std::optional<StopIndex> row_metro;  // A place with a metro platform is a station.
  std::optional<StopIndex> column_metro;
};

// The grid's rows or its columns.
struct Axis {
  int size = 0;

  int centre() const { return size / 2; }
  bool HasMetroLine(int position) const { return (position - centre()) % 12 == 0; }
  // Whether a metro that runs along this axis calls at `position`.
  bool HasMetroStop(int position) const {
    return (position - centre()) % 2 == 0 || position == 0 || position == size - 1;
  }
};

struct StreetGrid {
  Axis rows;     // From the south.
  Axis columns;  // From the west.
  std::vector<Place> places;
  Place airport;  // Beyond the east end of the centre row.
  IndexedVector<StopIndex, Stop> stops;

  const Place& At(int row, int column) const { return places[row * columns.size + column]; }
  bool HasTram(int column) const {
    return columns.size < 4 ? column == 0 : (column - columns.centre() + 2) % 4 == 0;
  }
};

// With exactly that many platforms.
StreetGrid MakeStreetGrid(int platforms, PortableRandom& random);

}  // namespace hubline

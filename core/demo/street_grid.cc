#include "core/demo/street_grid.h"

#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/demo/place_names.h"

namespace hubline {
namespace {

constexpr int kBlockMeters = 480;
constexpr int kJitterMeters = 70;
constexpr int kAirportMeters = 8000;

int CountMetroPlatforms(const Axis& across, const Axis& along) {
  int lines = 0;
  int stops = 0;
  for (int position = 0; position < across.size; ++position) lines += across.HasMetroLine(position);
  for (int position = 0; position < along.size; ++position) stops += along.HasMetroStop(position);
  return lines * stops;
}

// With the airport, and without the westbound bus stops.
int CountPlatforms(const Axis& rows, const Axis& columns) {
  return rows.size * columns.size + CountMetroPlatforms(rows, columns) +
         CountMetroPlatforms(columns, rows) + 1;
}

// The largest grid that leaves some platforms over for westbound bus stops.
StreetGrid ChooseSize(int platforms) {
  StreetGrid grid{.rows = {3}, .columns = {3}};
  while (true) {
    Axis rows = grid.rows;
    Axis columns = grid.columns;
    ++(columns.size > rows.size ? rows : columns).size;
    if (CountPlatforms(rows, columns) * 100 > platforms * 92) return grid;
    grid.rows = rows;
    grid.columns = columns;
  }
}

StopIndex AddStop(StreetGrid& grid, std::string id, std::string name, Point point) {
  return grid.stops.Add({std::move(id), std::move(name), ToCoordinates(point)});
}

Place AddPlace(StreetGrid& grid, int row, int column, const std::string& usual_name,
               PortableRandom& random) {
  Place place;
  place.point.east = (column - grid.columns.centre()) * kBlockMeters +
                     random.Between(-kJitterMeters, kJitterMeters);
  place.point.north =
      (row - grid.rows.centre()) * kBlockMeters + random.Between(-kJitterMeters, kJitterMeters);
  const bool is_centre = row == grid.rows.centre() && column == grid.columns.centre();
  const std::string id = is_centre ? "central" : absl::StrCat("s", grid.places.size() + 1);
  const std::string name = is_centre ? "Central Station" : usual_name;
  place.street = AddStop(grid, id, name, place.point);

  const bool on_row = grid.rows.HasMetroLine(row) && grid.columns.HasMetroStop(column);
  const bool on_column = grid.columns.HasMetroLine(column) && grid.rows.HasMetroStop(row);
  if (!on_row && !on_column) return place;

  // The place's id passes to the station, and the street stop becomes its platform A.
  const StopIndex station = place.street;
  grid.stops[station].kind = StopKind::kStation;
  const auto add_platform = [&](const char* code, int east, int north) {
    const StopIndex platform = AddStop(grid, absl::StrCat(id, "-", code), name,
                                       {place.point.east + east, place.point.north + north});
    grid.stops[platform].parent = station;
    grid.stops[platform].platform_code = code;
    return platform;
  };
  place.street = add_platform("A", 0, -30);
  if (on_row) place.row_metro = add_platform("1", 0, 20);
  if (on_column) place.column_metro = add_platform("2", 40, 0);
  return place;
}

void AddWestboundStops(StreetGrid& grid, int count, PortableRandom& random) {
  std::vector<Place*> plain;
  for (Place& place : grid.places) {
    if (!place.row_metro && !place.column_metro) plain.push_back(&place);
  }
  random.Shuffle(plain);
  for (int added = 0; added < count; ++added) {
    Place& place = *plain.at(added);
    const Point point{place.point.east + random.Between(30, 160), place.point.north + 20};
    const Stop& eastbound = grid.stops[place.street];
    place.westbound = AddStop(grid, eastbound.id + "w", eastbound.name + " (westbound)", point);
  }
}

}  // namespace

// The centre lies at 52° N, 10° E, where a metre is about 9 millionths of a degree of latitude.
Coordinates ToCoordinates(Point point) {
  const int latitude = 52'000'000 + point.north * 9;
  const int longitude = 10'000'000 + point.east * 146 / 10;
  return {latitude / 1e6, longitude / 1e6};
}

StreetGrid MakeStreetGrid(int platforms, PortableRandom& random) {
  StreetGrid grid = ChooseSize(platforms);
  const std::vector<std::string> names = MakePlaceNames(grid.rows.size * grid.columns.size, random);
  for (int row = 0; row < grid.rows.size; ++row) {
    for (int column = 0; column < grid.columns.size; ++column) {
      grid.places.push_back(AddPlace(grid, row, column, names[grid.places.size()], random));
    }
  }
  grid.airport.point = grid.At(grid.rows.centre(), grid.columns.size - 1).point;
  grid.airport.point.east += kAirportMeters;
  grid.airport.street = AddStop(grid, "airport", "Airport", grid.airport.point);
  AddWestboundStops(grid, platforms - CountPlatforms(grid.rows, grid.columns), random);
  return grid;
}

}  // namespace hubline

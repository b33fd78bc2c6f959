#include "core/demo/demo_streets.h"

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/feed/geometry.h"

namespace hubline {

Streets MakeDemoStreets(const StreetGrid& grid) {
  constexpr int kRowsPerBridge = 4;
  Streets streets;
  for (const Place& place : grid.places) streets.nodes.Add(NodeAt(ToCoordinates(place.point)));
  const auto node_at = [&](int row, int column) {
    return StreetNodeIndex(row * grid.columns.size + column);
  };
  const auto add = [&](std::string name, const std::vector<StreetNodeIndex>& through) {
    if (through.size() < 2) return;
    streets.Add({.name = static_cast<uint32_t>(streets.names.size())}, through);
    streets.names.push_back(std::move(name));
  };

  for (int row = 0; row < grid.rows.size; ++row) {
    const std::string name = absl::StrCat("Street ", row + 1);
    const bool has_bridge = (row - grid.rows.centre()) % kRowsPerBridge == 0;
    std::vector<StreetNodeIndex> through;
    for (int column = 0; column < grid.columns.size; ++column) {
      if (column == grid.columns.centre() && !has_bridge) add(name, std::exchange(through, {}));
      through.push_back(node_at(row, column));
    }
    add(name, through);
  }
  for (int column = 0; column < grid.columns.size; ++column) {
    std::vector<StreetNodeIndex> through(grid.rows.size);
    for (int row = 0; row < grid.rows.size; ++row) through[row] = node_at(row, column);
    add(absl::StrCat("Avenue ", column + 1), through);
  }
  add("Airport Road", {node_at(grid.rows.centre(), grid.columns.size - 1),
                       streets.nodes.Add(NodeAt(ToCoordinates(grid.airport.point)))});
  return streets;
}

}  // namespace hubline

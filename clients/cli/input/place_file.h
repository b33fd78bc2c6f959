// A CSV file of places: each row is a stop or a point.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "clients/cli/input/csv_input.h"
#include "clients/cli/input/place_reader.h"

namespace hubline::cli {

struct NamedPlace {
  std::string name;  // The row's id, or else the stop's, or else its position from 1.
  v1::Place place;
};

// Adds the rows to `read`. Each also goes to `read_more`, for the `more_columns`, which the file
// must have. Errors name the file and the line.
absl::Status ReadPlaceFile(const std::string& path, PlaceReader& places,
                           std::vector<NamedPlace>& read,
                           const std::vector<const char*>& more_columns = {},
                           const std::function<absl::Status(const CsvInput&)>& read_more = {});

// Whether the file, or its current row, looks like one from a country that writes 1,5.
bool HasDecimalCommas(const CsvInput& input);

}  // namespace hubline::cli

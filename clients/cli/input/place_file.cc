#include "clients/cli/input/place_file.h"

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "absl/strings/str_cat.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/safe_text.h"
#include "core/base/status_macros.h"
#include "core/csv/fields.h"

namespace hubline::cli {
namespace {

// A map's X runs east, and its Y north.
constexpr std::array kLatitudeColumns = {"lat", "latitude", "stop_lat", "y"};
constexpr std::array kLongitudeColumns = {"lon", "lng", "long", "longitude", "stop_lon", "x"};

// The first of these columns that the row fills.
std::string FirstFilled(const CsvInput& input, std::span<const char* const> columns) {
  for (const char* column : columns) {
    if (std::string field = input.Field(column); !field.empty()) return field;
  }
  return "";
}

// Accepts a decimal comma, as many spreadsheets write. In an angle it cannot separate thousands.
absl::StatusOr<double> ReadDegrees(const char* name, std::string text, int most) {
  const std::string subject = absl::StrCat(name, " ", Quoted(text));
  std::ranges::replace(text, ',', '.');
  const std::optional<double> degrees = ParseDecimal(text);
  if (degrees && *degrees >= -most && *degrees <= most) return *degrees;
  return absl::InvalidArgumentError(absl::StrCat(subject, " is not a number from -", most, " to ",
                                                 most, "; give WGS 84 degrees"));
}

absl::Status AddPlaceOfRow(const CsvInput& input, PlaceReader& places,
                           std::vector<NamedPlace>& read) {
  RETURN_IF_ERROR(input.rows.row_status());
  auto& [name, place] = read.emplace_back(input.Field("id"));
  const std::string latitude_text = FirstFilled(input, kLatitudeColumns);
  if (const std::string stop = input.Field("stop_id");
      !stop.empty() || (latitude_text.empty() && input.columns.contains("stop_id"))) {
    ASSIGN_OR_RETURN(*place.mutable_stop_id(), places.ReadStop("stop_id", stop));
  } else {
    ASSIGN_OR_RETURN(const double latitude, ReadDegrees("lat", latitude_text, 90));
    ASSIGN_OR_RETURN(const double longitude,
                     ReadDegrees("lon", FirstFilled(input, kLongitudeColumns), 180));
    place.mutable_coordinates()->set_latitude(latitude);
    place.mutable_coordinates()->set_longitude(longitude);
  }
  if (name.empty()) name = place.has_stop_id() ? place.stop_id() : absl::StrCat(read.size());
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadPlaceFile(const std::string& path, PlaceReader& places,
                           std::vector<NamedPlace>& read,
                           const std::vector<const char*>& more_columns,
                           const std::function<absl::Status(const CsvInput&)>& read_more) {
  std::vector<const char*> columns = {"id", "stop_id"};
  columns.insert(columns.end(), kLatitudeColumns.begin(), kLatitudeColumns.end());
  columns.insert(columns.end(), kLongitudeColumns.begin(), kLongitudeColumns.end());
  ASSIGN_OR_RETURN(CsvInput input, CsvInput::Open(path, more_columns, columns));
  const auto has = [&input](const char* column) { return input.columns.contains(column); };
  if (!has("stop_id") && std::ranges::none_of(kLatitudeColumns, has)) {
    return absl::InvalidArgumentError(
        input.name + R"(: no column "stop_id", or "lat" and "lon", or "X" and "Y")");
  }
  ProgressLine progress;
  while (input.rows.Next()) {
    absl::Status status = AddPlaceOfRow(input, places, read);
    if (status.ok() && read_more) status = read_more(input);
    if (!status.ok()) return At(input.Place(), status);
    if (read.size() % 100 == 0) progress.Show(absl::StrCat("Place ", read.size()));
  }
  return read.empty() ? absl::InvalidArgumentError(path + ": it has no rows") : absl::OkStatus();
}

bool HasDecimalCommas(const CsvInput& input) {
  return input.rows.separator() == ';' ||
         FirstFilled(input, kLatitudeColumns).find(',') != std::string::npos;
}

}  // namespace hubline::cli

// `hubline matrix`.

#include <unistd.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/ask.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/csv_input.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"
#include "core/csv/fields.h"
#include "core/feed/time.h"

namespace hubline::cli {
namespace {

// The origins or the destinations.
struct MatrixSide {
  google::protobuf::RepeatedPtrField<v1::Place> places;
  std::vector<std::string> labels;  // As CSV fields.

  void Add(v1::Place place, const std::string& label) {
    labels.push_back(CsvField(label.empty() ? place.stop_id() : label));
    *places.Add() = std::move(place);
  }
};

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

absl::Status AddPlaceOfRow(const CsvInput& input, PlaceReader& places, MatrixSide& side) {
  RETURN_IF_ERROR(input.rows.row_status());
  v1::Place place;
  std::string label = input.Field("id");
  const std::string latitude_text = FirstFilled(input, kLatitudeColumns);
  if (const std::string stop = input.Field("stop_id"); !stop.empty() || latitude_text.empty()) {
    ASSIGN_OR_RETURN(*place.mutable_stop_id(), places.ReadStop("stop_id", stop));
  } else {
    ASSIGN_OR_RETURN(const double latitude, ReadDegrees("lat", latitude_text, 90));
    ASSIGN_OR_RETURN(const double longitude,
                     ReadDegrees("lon", FirstFilled(input, kLongitudeColumns), 180));
    place.mutable_coordinates()->set_latitude(latitude);
    place.mutable_coordinates()->set_longitude(longitude);
    if (label.empty()) label = absl::StrCat(side.labels.size() + 1);
  }
  side.Add(std::move(place), label);
  return absl::OkStatus();
}

absl::Status ReadPlaceFile(const std::string& path, PlaceReader& places, MatrixSide& side) {
  std::vector<const char*> columns = {"id", "stop_id"};
  columns.insert(columns.end(), kLatitudeColumns.begin(), kLatitudeColumns.end());
  columns.insert(columns.end(), kLongitudeColumns.begin(), kLongitudeColumns.end());
  ASSIGN_OR_RETURN(CsvInput input, CsvInput::Open(path, {}, columns));
  const auto has = [&input](const char* column) { return input.columns.contains(column); };
  if (!has("stop_id") && std::ranges::none_of(kLatitudeColumns, has)) {
    return absl::InvalidArgumentError(
        input.name + R"(: no column "stop_id", or "lat" and "lon", or "X" and "Y")");
  }
  ProgressLine progress;
  while (input.rows.Next()) {
    const absl::Status status = AddPlaceOfRow(input, places, side);
    if (!status.ok()) return At(input.Place(), status);
    if (side.labels.size() % 100 == 0) progress.Show(absl::StrCat("Place ", side.labels.size()));
  }
  return absl::OkStatus();
}

absl::StatusOr<MatrixSide> ReadMatrixSide(const char* flag, const MatrixSideFlags& flags,
                                          PlaceReader& places) {
  MatrixSide side;
  for (const std::string& text : flags.stops) {
    v1::Place place;
    ASSIGN_OR_RETURN(*place.mutable_stop_id(), places.ReadStop(flag, text));
    side.Add(std::move(place), "");
  }
  if (flags.file) {
    RETURN_IF_ERROR(ReadPlaceFile(*flags.file, places, side));
    if (side.places.empty()) return absl::InvalidArgumentError(*flags.file + ": it has no rows");
  }
  return side;
}

class MatrixPrinter {
 public:
  // The arguments must outlive this.
  MatrixPrinter(const v1::GetTravelTimeMatrixRequest& request, const MatrixSide& from,
                const MatrixSide& to)
      : request_(request), from_(from), to_(to) {}

  // The client library has checked the size of each row.
  void Print(const v1::GetTravelTimeMatrixResponse& part) {
    if (!zone_) {
      zone_ = ZoneOrUtc(part.info().time_zone());
      PrintHeader();
    }
    for (const v1::MatrixRow& row : part.rows()) PrintRow(row);
    rows_ += part.rows_size();
    // On a terminal the rows are progress enough, and a progress line would tear them.
    if (show_progress_) progress_.Show("Origins " + ProgressBar(rows_, std::ssize(from_.labels)));
  }

 private:
  void PrintHeader() const {
    std::cout << "from,to" << (request_.has_window() ? "" : ",arrival,travel_seconds");
    for (const int percentile : request_.window().percentiles()) {
      std::cout << ",p" << percentile << "_seconds";
    }
    std::cout << '\n';
  }

  void PrintRow(const v1::MatrixRow& row) const {
    const int per_cell = std::max(1, request_.window().percentiles_size());
    std::string text;
    int next = 0;
    for (const std::string& destination : to_.labels) {
      absl::StrAppend(&text, from_.labels[row.origin_index()], ",", destination);
      for (int i = 0; i < per_cell; ++i) AppendTime(row.travel_seconds(next++), text);
      text += '\n';
    }
    std::cout << text;
  }

  void AppendTime(int32_t seconds, std::string& text) const {
    if (!request_.has_window()) {
      text += ',';
      if (seconds >= 0) text += FormatTime(request_.departure_time().seconds() + seconds, *zone_);
    }
    text += ',';
    if (seconds >= 0) absl::StrAppend(&text, seconds);
  }

  const v1::GetTravelTimeMatrixRequest& request_;
  const MatrixSide& from_;
  const MatrixSide& to_;
  const bool show_progress_ = isatty(STDOUT_FILENO) == 0;
  std::optional<absl::TimeZone> zone_;
  ProgressLine progress_;
  int64_t rows_ = 0;
};

void SetMatrixTimes(const MatrixFlags& flags, absl::Time time,
                    v1::GetTravelTimeMatrixRequest& request) {
  // Rounded as the server would, since arrivals are counted from it.
  const absl::Duration since_epoch = absl::Ceil(time - absl::UnixEpoch(), absl::Seconds(1));
  *request.mutable_departure_time() = ToProto(absl::UnixEpoch() + since_epoch);
  if (flags.max_travel_time) *request.mutable_max_travel_time() = ToProto(*flags.max_travel_time);
  if (!flags.window) return;
  v1::DepartureWindow& window = *request.mutable_window();
  *window.mutable_length() = ToProto(*flags.window);
  if (flags.step) *window.mutable_step() = ToProto(*flags.step);
  for (const int percentile : flags.percentiles) window.add_percentiles(percentile);
  if (flags.percentiles.empty()) window.add_percentiles(50);
}

}  // namespace

absl::Status RunMatrix(const Client& client, const MatrixFlags& flags,
                       std::optional<absl::Duration> timeout) {
  ASSIGN_OR_RETURN(const absl::Time time,
                   TimeReader(client).ReadAndCheckDate("--time", flags.time));
  PlaceReader places(client, Names::kWhole);
  ASSIGN_OR_RETURN(const MatrixSide from, ReadMatrixSide("--from", flags.from, places));
  MatrixSide to = from;  // Equal sides are read once, since standard input cannot be read again.
  if (flags.to != flags.from) {
    ASSIGN_OR_RETURN(to, ReadMatrixSide("--to", flags.to, places));
  }

  v1::GetTravelTimeMatrixRequest request;
  ASSIGN_OR_RETURN(*request.mutable_options(), ReadOptions(flags.options, places));
  *request.mutable_origins() = from.places;
  *request.mutable_destinations() = to.places;
  SetMatrixTimes(flags, time, request);
  MatrixPrinter printer(request, from, to);
  const auto print = [&printer](const v1::GetTravelTimeMatrixResponse& part) {
    printer.Print(part);
    return std::cout.good();
  };
  return client.WithTimeout(timeout.value_or(absl::InfiniteDuration()))
      .GetTravelTimeMatrix(request, print);
}

}  // namespace hubline::cli

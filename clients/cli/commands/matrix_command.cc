// `hubline matrix`.

#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/ask.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/travel_times.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/place_file.h"
#include "clients/cli/input/time_reader.h"
#include "core/base/status_macros.h"
#include "core/feed/time.h"

namespace hubline::cli {
namespace {

// The origins or the destinations.
struct MatrixSide {
  google::protobuf::RepeatedPtrField<v1::Place> places;
  std::vector<std::string> labels;  // As CSV fields.
};

absl::StatusOr<MatrixSide> ReadMatrixSide(const char* flag, const MatrixSideFlags& flags,
                                          PlaceReader& places) {
  std::vector<NamedPlace> read;
  for (const std::string& text : flags.stops) {
    ASSIGN_OR_RETURN(const std::string id, places.ReadStop(flag, text));
    read.emplace_back(id).place.set_stop_id(id);
  }
  if (flags.file) RETURN_IF_ERROR(ReadPlaceFile(*flags.file, places, read));
  MatrixSide side;
  for (NamedPlace& each : read) {
    side.labels.push_back(CsvField(each.name));
    *side.places.Add() = std::move(each.place);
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

  void EndProgress() { progress_.Clear(); }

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
  SetDepartures(time, flags.window, request);
  if (flags.max_travel_time) *request.mutable_max_travel_time() = ToProto(*flags.max_travel_time);
  MatrixPrinter printer(request, from, to);
  int64_t origins_without_stop = 0;
  int64_t destinations_without_stop = 0;
  const auto print = [&](const v1::GetTravelTimeMatrixResponse& part) {
    printer.Print(part);
    origins_without_stop += std::ranges::count_if(part.rows(), &v1::MatrixRow::without_stop);
    destinations_without_stop = part.destinations_without_stop();
    return std::cout.good();
  };
  RETURN_IF_ERROR(client.WithTimeout(timeout.value_or(absl::InfiniteDuration()))
                      .GetTravelTimeMatrix(request, print));
  printer.EndProgress();
  TellOfPlacesWithoutStop(origins_without_stop, request.origins_size(), "origin");
  TellOfPlacesWithoutStop(destinations_without_stop, request.destinations_size(), "destination");
  return absl::OkStatus();
}

}  // namespace hubline::cli

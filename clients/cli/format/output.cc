#include "clients/cli/format/output.h"

#include <unistd.h>

#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "clients/cli/format/safe_text.h"
#include "core/text/printable.h"
#include "google/protobuf/util/json_util.h"

namespace hubline::cli {
namespace {

constexpr char kWipeLine[] = "\r\x1b[K";
// Wrapping is off while progress is drawn, since kWipeLine clears only one row.
constexpr char kWrapOff[] = "\x1b[?7l";
constexpr char kWrapOn[] = "\x1b[?7h";

}  // namespace

void Complain(std::string_view message) { std::cerr << "hubline: " + Printable(message) + "\n"; }

void PrintFact(const char* name, const std::string& value) {
  std::cout << absl::StrFormat("%-10s %s\n", name, Printable(value));
}

void PrintOutcome(const std::string& outcome, const v1::TimetableVersion& version) {
  std::cout << outcome << "; the timetable is at " << DescribeVersion(version) << ".\n";
}

absl::Status PrintJson(const google::protobuf::Message& message, JsonLayout layout) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = layout == JsonLayout::kIndented;
  // A script should find "current": false and "rides": 0, not a missing key.
  options.always_print_primitive_fields = true;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (!status.ok()) {
    return absl::InternalError("cannot write the reply as JSON: " + status.ToString());
  }
  std::cout << json << (options.add_whitespace ? "" : "\n");
  return absl::OkStatus();
}

std::string MessageOf(const absl::Status& status) {
  return status.message().empty() ? absl::StatusCodeToString(status.code())
                                  : std::string(status.message());
}

absl::Status At(const std::string& place, const absl::Status& status) {
  return {status.code(), absl::StrCat(place, ": ", MessageOf(status))};
}

std::string Count(int64_t count, const std::string& noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

std::string DescribeVersion(const v1::TimetableVersion& version) {
  return absl::StrCat("version ", version.sequence(), " of schedule ",
                      Printable(version.schedule_fingerprint()));
}

std::string EnumWord(const std::string& name, const std::string& prefix) {
  // A value added by a newer server has no name here.
  return name.empty() ? "unknown" : absl::AsciiStrToLower(absl::StripPrefix(name, prefix));
}

absl::TimeZone ZoneOrUtc(const std::string& name) {
  absl::TimeZone zone;
  return absl::LoadTimeZone(name, &zone) ? zone : absl::UTCTimeZone();
}

std::string Degrees(double degrees) { return absl::StrFormat("%.10g", degrees); }

std::string StopFields(const v1::Stop& stop) {
  const v1::Coordinates& point = stop.coordinates();
  const std::string position =
      stop.has_coordinates() ? Degrees(point.latitude()) + "," + Degrees(point.longitude()) : ",";
  return absl::StrCat(CsvField(stop.id()), ",", CsvField(stop.name()), ",", position);
}

std::string ProgressBar(int64_t done, int64_t total) {
  constexpr int64_t kWidth = 20;
  const int64_t filled = done >= total ? kWidth : done * kWidth / total;
  return absl::StrCat("[", std::string(filled, '#'), std::string(kWidth - filled, '-'), "] ", done,
                      "/", total);
}

void ProgressLine::Show(const std::string& text) {
  static const bool terminal = isatty(STDERR_FILENO) != 0;
  if (!terminal || text == shown_) return;
  shown_ = text;
  std::cerr << absl::StrCat(kWipeLine, kWrapOff, Printable(text), kWrapOn);
}

void ProgressLine::Clear() {
  if (!shown_.empty()) std::cerr << kWipeLine;
  shown_.clear();
}

}  // namespace hubline::cli

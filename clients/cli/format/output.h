// What the output of all commands has in common.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "google/protobuf/message.h"
#include "hubline/v1/place.pb.h"
#include "hubline/v1/version.pb.h"

namespace hubline::cli {

// Writes one line on standard error.
void Complain(std::string_view message);

// Writes a name and its value on standard output, in two columns.
void PrintFact(const char* name, const std::string& value);

// Writes what an update did on standard output, with the version that it led to.
void PrintOutcome(const std::string& outcome, const v1::TimetableVersion& version);

enum class JsonLayout : uint8_t { kIndented, kOneLine };

// Writes Protobuf's standard JSON form on standard output.
absl::Status PrintJson(const google::protobuf::Message& message,
                       JsonLayout layout = JsonLayout::kIndented);

std::string MessageOf(const absl::Status& status);

// The same failure, with its message after "place: ".
absl::Status At(const std::string& place, const absl::Status& status);

// "1 ride" or "2 rides".
std::string Count(int64_t count, const std::string& noun);

// "version 3 of schedule 9f2c...".
std::string DescribeVersion(const v1::TimetableVersion& version);

// An enum value's name in lower case, without its prefix.
std::string EnumWord(const std::string& name, const std::string& prefix);

// UTC where this machine does not know the zone. Times printed in it are still right, since they
// come with the zone's name or offset.
absl::TimeZone ZoneOrUtc(const std::string& name);

// To about a centimetre.
std::string Degrees(double degrees);

// A stop as CSV, under the names of stops.txt.
inline constexpr char kStopColumns[] = "stop_id,stop_name,stop_lat,stop_lon";
std::string StopFields(const v1::Stop& stop);

// "[######--------------] 3/10".
std::string ProgressBar(int64_t done, int64_t total);

// A line on standard error that is rewritten as work goes on, and wiped at the end. It shows only
// on a terminal, and is cut to its width.
class ProgressLine {
 public:
  ProgressLine() = default;
  ~ProgressLine() { Clear(); }

  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void Show(const std::string& text);
  void Clear();

 private:
  std::string shown_;
};

}  // namespace hubline::cli

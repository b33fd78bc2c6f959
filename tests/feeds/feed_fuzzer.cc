// From bytes to a Schedule. An input is a zip, or else a feed's files one after another, each after
// a line such as "#stops.txt". The whole input is also read as one CSV file.
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "core/csv/csv_reader.h"
#include "core/gtfs/load_feed.h"
#include "core/gtfs/merge_feeds.h"
#include "core/text/decode_text.h"
#include "core/text/printable.h"
#include "core/timetable/schedule.h"
#include "tests/feeds/zip_bytes.h"
#include "tests/fuzz/require.h"

namespace hubline {
namespace {

void RequireOneLine(const std::string& text) {
  Require(IsUtf8(text), "a message is UTF-8");
  Require(text.find_first_of("\r\n\x1B") == std::string::npos, "a message is one plain line");
}

void ReadCsv(std::string_view bytes) {
  constexpr std::array<std::string_view, 2> kColumns = {"stop_id", "trip_id"};
  absl::StatusOr<CsvReader> reader = CsvReader::Open(DecodeText(std::string(bytes)).utf8, kColumns);
  if (!reader.ok()) return;
  for (int64_t line = reader->line(); reader->Next(); line = reader->line()) {
    Require(reader->line() > line, "line numbers rise");
    for (int column = 0; column < 16; ++column) {
      Require(IsUtf8(reader->Field(column)), "a field is UTF-8");
    }
  }
}

std::string AsZip(std::string_view input) {
  if (input.starts_with("PK")) return std::string(input);
  std::map<std::string, std::string> files;
  while (!input.empty()) {
    const std::string_view file = input.substr(0, input.find("\n#"));
    input.remove_prefix(std::min(file.size() + 1, input.size()));
    const size_t line_end = file.find('\n');
    const std::string_view name = file.substr(0, line_end);
    if (line_end == std::string_view::npos || !name.starts_with('#') || !name.ends_with(".txt") ||
        name.find('\0') != std::string_view::npos) {
      continue;
    }
    files[std::string(name.substr(1))] = file.substr(line_end + 1);
  }
  return files.empty() ? "" : ZipBytes(files, Packing::kStored);
}

// A few bytes can rightly ask for a million runs, which would only slow the search down.
bool IsQuickToBuild(const Feed& feed) {
  int64_t runs = 0;
  for (const Trip& trip : feed.trips) {
    for (const Frequency& row : trip.frequencies) runs += (row.end - row.start) / row.headway;
  }
  return runs < 5'000;
}

void Build(Feed feed) {
  const absl::Status status = Schedule::Build(std::move(feed), {}).status();
  Require(status.ok() || absl::IsResourceExhausted(status),
          "a loaded feed makes a schedule: " + status.ToString());
}

void Load(std::string_view input) {
  const absl::StatusOr<LoadedFeed> loaded =
      LoadFeedFromZipBytes(AsZip(input), "input", {.link_blocks = true});
  if (!loaded.ok()) return RequireOneLine(std::string(loaded.status().message()));
  for (const ProblemGroup& group : loaded->report.groups()) {
    for (const FeedProblem& problem : group.examples) RequireOneLine(Describe(problem));
  }
  if (!IsQuickToBuild(loaded->feed)) return;
  Build(loaded->feed);
  Build(MergeFeeds({{"a", loaded->feed}, {"b", loaded->feed}}).value());
}

}  // namespace
}  // namespace hubline

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  hubline::ReadCsv(input);
  hubline::Load(input);
  return 0;
}

#include "core/gtfs/load_feed.h"

#include <algorithm>
#include <functional>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/csv/encoding.h"
#include "core/gtfs/archive.h"
#include "core/gtfs/draft.h"
#include "core/timetable/calendar.h"
#include "core/timetable/quote.h"

namespace hubline {
namespace {

enum class Need : uint8_t {
  kRequired,
  kOptional,
  kIncidental,  // Optional, and so are its columns: to lack them is no problem.
};

struct TableSpec {
  std::string file;
  Need need;
  std::vector<std::string> columns;  // Those without which no row can be used.
  void (*read)(Table&, Draft&);
  int row_allowance = 1;  // Times FeedLimits::max_rows.
};

// Each table refers only to those before it.
std::vector<TableSpec> TimetableSpecs() {
  return {
      {"feed_info.txt",
       Need::kIncidental,
       {"feed_version", "feed_start_date", "feed_end_date"},
       ReadFeedInfo},
      {"agency.txt", Need::kRequired, {"agency_timezone"}, ReadAgencies},
      {"routes.txt", Need::kRequired, {"route_id"}, ReadRoutes},
      {"stops.txt", Need::kRequired, {"stop_id"}, ReadStops},
      {"calendar.txt",
       Need::kOptional,
       {"service_id", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
        "start_date", "end_date"},
       ReadCalendar},
      {"calendar_dates.txt",
       Need::kOptional,
       {"service_id", "date", "exception_type"},
       ReadCalendarDates,
       10},
      {"trips.txt", Need::kRequired, {"trip_id", "route_id", "service_id"}, ReadTrips},
      {"stop_times.txt",
       Need::kRequired,
       {"trip_id", "stop_id", "stop_sequence"},
       ReadStopTimes,
       10},
      {"frequencies.txt", Need::kOptional, {"trip_id"}, ReadFrequencies},
  };
}

// These are read once it is known which trips are sound.
std::vector<TableSpec> LinkSpecs() {
  return {
      {"transfers.txt", Need::kOptional, {"transfer_type"}, ReadTransfers},
      {"pathways.txt", Need::kOptional, {"from_stop_id", "to_stop_id"}, ReadPathways},
  };
}

// Before anything is unpacked, so that the refusal is quick.
absl::Status CheckSizes(const Archive& archive, const FeedLimits& limits) {
  uint64_t total = 0;
  for (const std::vector<TableSpec>& specs : {TimetableSpecs(), LinkSpecs()}) {
    for (const TableSpec& spec : specs) {
      const uint64_t size = archive.SizeOf(spec.file);
      if (size > limits.max_file_bytes) {
        return absl::ResourceExhaustedError(absl::StrCat(
            spec.file, " unpacks to ", size, " bytes, over the limit of ", limits.max_file_bytes));
      }
      total += size;
    }
  }
  if (total <= limits.max_total_bytes) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat(
      "its tables unpack to ", total, " bytes in all, over the limit of ", limits.max_total_bytes));
}

absl::Status CheckHeader(const CsvReader& reader, const TableSpec& spec) {
  const auto has = [&](const std::string& column) { return reader.Column(column).has_value(); };
  if (spec.need == Need::kIncidental && std::ranges::any_of(spec.columns, has)) {
    return absl::OkStatus();
  }
  for (const std::string& column : spec.columns) {
    if (reader.Column(column)) continue;
    const std::vector<std::string> names(reader.header().begin(), reader.header().end());
    return absl::InvalidArgumentError(absl::StrCat("no column ", column, " in the header on line ",
                                                   reader.line(), ", ",
                                                   Quote(absl::StrJoin(names, ","))));
  }
  return absl::OkStatus();
}

// The header is the first row that names the columns needed. A title or notes may stand above it.
absl::StatusOr<CsvReader> OpenTable(std::string bytes, const TableSpec& spec, FeedReport& report) {
  constexpr int kMostTitleRows = 10;
  absl::StatusOr<CsvReader> reader = CsvReader::Open(std::move(bytes));
  if (!reader.ok()) return reader;
  absl::Status first_row = CheckHeader(*reader, spec);
  if (first_row.ok()) return reader;
  const int64_t first_line = reader->line();
  for (int row = 0; row < kMostTitleRows && reader->ReadHeader().ok(); ++row) {
    if (!CheckHeader(*reader, spec).ok()) continue;
    report.Add({spec.file, first_line, "rows ignored: they stand above the header",
                absl::StrCat("the header is on line ", reader->line())});
    return reader;
  }
  return first_row;
}

absl::Status ReadTable(const Archive& archive, const TableSpec& spec, const FeedLimits& limits,
                       Draft& draft) {
  if (spec.need != Need::kRequired && !archive.Has(spec.file)) return absl::OkStatus();
  absl::StatusOr<std::string> bytes = archive.Read(spec.file);
  if (!bytes.ok()) return bytes.status();
  absl::StatusOr<CsvReader> reader = OpenTable(*std::move(bytes), spec, draft.report);
  if (reader.ok()) {
    Table table(spec.file, *std::move(reader), limits.max_rows * spec.row_allowance, draft.report);
    spec.read(table, draft);
    return table.status();
  }
  const std::string cause = absl::StrCat(spec.file, ": ", reader.status().message());
  if (absl::IsResourceExhausted(reader.status())) {
    return absl::ResourceExhaustedError(absl::StrCat(cause, ", which is the limit"));
  }
  if (spec.need == Need::kRequired) return absl::InvalidArgumentError(cause);
  if (absl::IsNotFound(reader.status())) {
    draft.report.Add({spec.file, 0, "file ignored: it is empty", ""});
  } else if (spec.need == Need::kOptional) {
    draft.report.Add(
        {spec.file, 0, "file dropped: unusable header", std::string(reader.status().message())});
  }
  return absl::OkStatus();
}

// One fault causes others in the tables read after it, so the first thing dropped is the best clue.
absl::Status NoTripError(const FeedReport& report) {
  const auto& groups = report.groups();
  auto clue = std::ranges::find_if(groups, [](const ProblemGroup& group) {
    return group.reason.find(" dropped: ") != std::string::npos;
  });
  if (clue == groups.end()) clue = groups.begin();
  if (clue == groups.end()) return absl::InvalidArgumentError("trips.txt lists no trip");
  return absl::InvalidArgumentError(
      absl::StrCat("no trip is usable; the first problem: ", Describe(clue->examples.front())));
}

absl::Status NoZoneError(const FeedReport& report) {
  for (const ProblemGroup& group : report.groups()) {
    if (group.file != "agency.txt" || !group.reason.starts_with("time zone")) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("agency.txt: ", group.examples.front().detail,
                     " is not a name from the tz database, such as Europe/Berlin"));
  }
  return absl::InvalidArgumentError("agency.txt has no usable row, so the time zone is unknown");
}

bool AnyTripRuns(const Feed& feed) {
  IndexedVector<ServiceIndex, bool> tried(feed.services.size(), false);
  for (const Trip& trip : feed.trips) {
    if (tried[trip.service]) continue;
    if (OutermostDate(feed.services[trip.service], Direction::kForward)) return true;
    tried[trip.service] = true;
  }
  return false;
}

absl::Status ReadTimetable(const Archive& archive, const FeedLimits& limits, Draft& draft) {
  if (!archive.Has("calendar.txt") && !archive.Has("calendar_dates.txt")) {
    return absl::NotFoundError("calendar.txt and calendar_dates.txt are both missing");
  }
  for (const TableSpec& spec : TimetableSpecs()) {
    if (absl::Status status = ReadTable(archive, spec, limits, draft); !status.ok()) return status;
  }
  if (!draft.zone) return NoZoneError(draft.report);
  draft.feed.zone = *draft.zone;
  FinishTrips(draft);
  if (draft.feed.trips.empty()) return NoTripError(draft.report);
  if (!AnyTripRuns(draft.feed)) return absl::InvalidArgumentError("no trip runs on any date");
  return absl::OkStatus();
}

absl::Status ReadLinks(const Archive& archive, const LoadOptions& options, Draft& draft) {
  const FeedLimits& limits = options.limits;
  for (const TableSpec& spec : LinkSpecs()) {
    if (absl::Status status = ReadTable(archive, spec, limits, draft); !status.ok()) return status;
  }
  Feed& feed = draft.feed;
  absl::StatusOr<std::vector<StationWalk>> walks =
      FindStationWalks(feed, draft.pathways, limits.max_pathway_steps);
  if (!walks.ok()) return walks.status();
  feed.station_walks = *std::move(walks);
  if (options.link_blocks) {
    if (absl::Status status = LinkBlocks(draft, limits.max_block_steps); !status.ok())
      return status;
  }
  std::erase_if(feed.seat_links,
                [&](const SeatLink& link) { return draft.barred_links.contains(link); });
  std::ranges::sort(feed.seat_links);
  const auto repeats = std::ranges::unique(feed.seat_links);
  feed.seat_links.erase(repeats.begin(), repeats.end());
  return absl::OkStatus();
}

absl::StatusOr<LoadedFeed> Load(const absl::StatusOr<Archive>& archive,
                                const LoadOptions& options) {
  if (!archive.ok()) return archive.status();
  Draft draft{.report = FeedReport(options.examples_per_group)};
  draft.feed.parts.emplace_back();
  absl::Status status = CheckSizes(*archive, options.limits);
  if (status.ok()) status = ReadTimetable(*archive, options.limits, draft);
  if (status.ok()) status = ReadLinks(*archive, options, draft);
  if (!status.ok()) return status;
  return LoadedFeed{std::move(draft.feed), std::move(draft.report)};
}

// Puts `name` in front of any error.
absl::StatusOr<LoadedFeed> LoadNamed(std::string name,
                                     const std::function<absl::StatusOr<Archive>()>& open,
                                     const LoadOptions& options) {
  absl::Status error;
  try {
    absl::StatusOr<LoadedFeed> loaded = Load(open(), options);
    if (loaded.ok()) return loaded;
    error = loaded.status();
  } catch (const std::bad_alloc&) {
    error = absl::ResourceExhaustedError("there is not enough memory to read it");
  }
  name = absl::Utf8SafeCEscape(ToUtf8(std::move(name)));
  return absl::Status(error.code(), absl::StrCat("feed \"", name, "\": ", error.message()));
}

}  // namespace

absl::StatusOr<LoadedFeed> LoadFeed(const std::filesystem::path& zip_or_folder,
                                    const LoadOptions& options) {
  return LoadNamed(zip_or_folder.string(), [&] { return Archive::Open(zip_or_folder); }, options);
}

absl::StatusOr<LoadedFeed> LoadFeedFromZipBytes(std::string bytes, std::string_view name_for_errors,
                                                const LoadOptions& options) {
  const auto open = [&] { return Archive::OpenZipBytes(std::move(bytes)); };
  return LoadNamed(std::string(name_for_errors), open, options);
}

}  // namespace hubline

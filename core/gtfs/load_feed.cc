#include "core/gtfs/load_feed.h"

#include <algorithm>
#include <functional>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/gtfs/archive.h"
#include "core/gtfs/draft.h"
#include "core/gtfs/table_opener.h"
#include "core/text/decode_text.h"
#include "core/timetable/calendar.h"
#include "core/timetable/quote.h"

namespace hubline {
namespace {

enum class Need : uint8_t {
  kRequired,
  kDecisive,  // May be absent or empty. It decides what runs, so if it has rows they must be read.
  kIncidental,  // The feed is sound without it.
};

struct TableSpec {
  std::string file;
  Need need;
  TableColumns columns;
  void (*read)(Table&, Draft&);
  int row_allowance = 1;  // Times FeedLimits::max_rows.
};

// Each table refers only to those before it.
std::vector<TableSpec> TimetableSpecs() {
  return {
      {"feed_info.txt",
       Need::kIncidental,
       {.usual = {"feed_version", "feed_start_date", "feed_end_date", "feed_lang"}},
       ReadFeedInfo},
      {"agency.txt",
       Need::kRequired,
       {{"agency_timezone"}, {"agency_id", "agency_name"}},
       ReadAgencies},
      {"routes.txt",
       Need::kRequired,
       {{"route_id"}, {"agency_id", "route_short_name", "route_long_name", "route_type"}},
       ReadRoutes},
      {"stops.txt",
       Need::kRequired,
       {{"stop_id"}, {"stop_name", "stop_lat", "stop_lon"}},
       ReadStops},
      {"calendar.txt",
       Need::kDecisive,
       {{"service_id", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
         "start_date", "end_date"}},
       ReadCalendar},
      {"calendar_dates.txt",
       Need::kDecisive,
       {{"service_id", "date", "exception_type"}},
       ReadCalendarDates,
       10},
      {"trips.txt", Need::kRequired, {{"trip_id", "route_id", "service_id"}}, ReadTrips},
      {"stop_times.txt",
       Need::kRequired,
       {{"trip_id", "stop_id", "stop_sequence"}, {"arrival_time", "departure_time"}},
       ReadStopTimes,
       10},
      {"frequencies.txt",
       Need::kDecisive,
       {{"trip_id", "start_time", "end_time", "headway_secs"}},
       ReadFrequencies},
  };
}

// These are read once it is known which trips are sound.
std::vector<TableSpec> LinkSpecs() {
  return {
      {"transfers.txt",
       Need::kDecisive,
       {{"transfer_type"}, {"from_stop_id", "to_stop_id", "min_transfer_time"}},
       ReadTransfers},
      {"pathways.txt",
       Need::kIncidental,
       {{"from_stop_id", "to_stop_id"}, {"pathway_id", "is_bidirectional"}},
       ReadPathways},
  };
}

std::vector<std::string> TableNames() {
  std::vector<std::string> names;
  for (const std::vector<TableSpec>& specs : {TimetableSpecs(), LinkSpecs()}) {
    for (const TableSpec& spec : specs) names.push_back(spec.file);
  }
  return names;
}

// Before any table is unpacked, so that the refusal is quick.
absl::Status CheckSizes(const Archive& archive, const FeedLimits& limits) {
  uint64_t total = 0;
  for (const std::string& file : TableNames()) {
    const uint64_t size = archive.SizeOf(file);
    if (size > limits.max_file_bytes) {
      return absl::ResourceExhaustedError(absl::StrCat(
          file, " unpacks to ", size, " bytes, over the limit of ", limits.max_file_bytes));
    }
    total += size;
  }
  if (total <= limits.max_total_bytes) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat(
      "its tables unpack to ", total, " bytes in all, over the limit of ", limits.max_total_bytes));
}

// Reads tables into a draft.
class TableLoader {
 public:
  // All three outlive this.
  TableLoader(const Archive& archive, const FeedLimits& limits, Draft& draft)
      : archive_(archive),
        limits_(limits),
        draft_(draft),
        opener_(archive, TableNames(), draft.report) {}

  absl::Status Read(const std::vector<TableSpec>& specs) {
    for (const TableSpec& spec : specs) {
      if (absl::Status status = ReadTable(spec); !status.ok()) return status;
    }
    return absl::OkStatus();
  }

 private:
  absl::Status ReadTable(const TableSpec& spec) {
    if (spec.need != Need::kRequired && !archive_.Has(spec.file)) {
      if (const std::optional<std::string> hint = archive_.HintFor(spec.file)) {
        draft_.report.Add({spec.file, 0, "file ignored: not .txt or .csv", *hint});
      }
      return absl::OkStatus();
    }
    absl::StatusOr<std::string> bytes = archive_.Read(spec.file);
    if (!bytes.ok()) return bytes.status();
    absl::StatusOr<CsvReader> reader = opener_.Open(spec.file, *std::move(bytes), spec.columns);
    if (!reader.ok()) return DoWithout(spec, reader.status());
    Table table(spec.file, *std::move(reader), limits_.max_rows * spec.row_allowance,
                draft_.report);
    spec.read(table, draft_);
    return table.status();
  }

  // Fails unless the feed can do without a table that could not be opened.
  absl::Status DoWithout(const TableSpec& spec, const absl::Status& cause) {
    const std::string message = absl::StrCat(spec.file, ": ", cause.message());
    if (absl::IsResourceExhausted(cause)) {
      return absl::ResourceExhaustedError(absl::StrCat(message, ", which is the limit"));
    }
    if (absl::IsNotFound(cause) && spec.need != Need::kRequired) {
      draft_.report.Add({spec.file, 0, "file ignored: it is empty", ""});
    } else if (spec.need == Need::kIncidental) {
      draft_.report.Add(
          {spec.file, 0, "file dropped: unusable header", std::string(cause.message())});
    } else {
      return absl::InvalidArgumentError(message);
    }
    return absl::OkStatus();
  }

  const Archive& archive_;
  const FeedLimits& limits_;
  Draft& draft_;
  TableOpener opener_;
};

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

absl::Status NoDateError(const FeedReport& report) {
  std::string message = "no trip runs on any date";
  const auto clue = std::ranges::find_if(report.groups(), [](const ProblemGroup& group) {
    return group.file.starts_with("calendar");
  });
  if (clue != report.groups().end()) {
    absl::StrAppend(&message, "; the first problem: ", Describe(clue->examples.front()));
  }
  return absl::InvalidArgumentError(message);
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

absl::Status CheckCalendars(const Archive& archive) {
  if (archive.Has("calendar.txt") || archive.Has("calendar_dates.txt")) return absl::OkStatus();
  std::string message = "calendar.txt and calendar_dates.txt are both missing";
  for (const char* file : {"calendar.txt", "calendar_dates.txt"}) {
    if (const auto hint = archive.HintFor(file)) absl::StrAppend(&message, "; ", *hint);
  }
  return absl::NotFoundError(message);
}

absl::Status ReadTimetable(TableLoader& tables, Draft& draft) {
  if (absl::Status status = tables.Read(TimetableSpecs()); !status.ok()) return status;
  if (!draft.zone) return NoZoneError(draft.report);
  draft.feed.zone = *draft.zone;
  FinishTrips(draft);
  if (draft.feed.trips.empty()) return NoTripError(draft.report);
  ReportUnusedServices(draft);
  return AnyTripRuns(draft.feed) ? absl::OkStatus() : NoDateError(draft.report);
}

absl::Status ReadLinks(TableLoader& tables, const LoadOptions& options, Draft& draft) {
  if (absl::Status status = tables.Read(LinkSpecs()); !status.ok()) return status;
  const FeedLimits& limits = options.limits;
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
  TableLoader tables(*archive, options.limits, draft);
  absl::Status status = CheckSizes(*archive, options.limits);
  if (status.ok()) status = CheckCalendars(*archive);
  if (status.ok()) status = ReadTimetable(tables, draft);
  if (status.ok()) status = ReadLinks(tables, options, draft);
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
  name = absl::Utf8SafeCEscape(DecodeText(std::move(name)).utf8);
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

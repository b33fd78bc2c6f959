#include "core/gtfs/load_feed.h"

#include <algorithm>
#include <functional>
#include <new>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/csv/csv_reader.h"
#include "core/feed/calendar.h"
#include "core/gtfs/archive.h"
#include "core/gtfs/draft.h"
#include "core/gtfs/table.h"
#include "core/text/decode_text.h"
#include "core/text/lines.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

enum class Need : uint8_t {
  kRequired,
  kDecisive,  // May be absent or empty. It decides what runs, so if it has rows they must be read.
  kIncidental,  // The feed is sound without it.
};

struct TableColumns {
  std::vector<std::string_view> required;  // Those without which no row can be used.
  std::vector<std::string_view> usual;     // Others, which help to tell the header from a title.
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

std::vector<TableSpec> FaresV1Specs() {
  return {
      {"fare_attributes.txt",
       Need::kIncidental,
       {{"fare_id", "price", "currency_type"}, {"transfers"}},
       ReadFareAttributes},
      {"fare_rules.txt",
       Need::kIncidental,
       {{"fare_id"}, {"route_id", "origin_id", "destination_id", "contains_id"}},
       ReadFareRules},
  };
}

std::vector<TableSpec> FaresV2Specs() {
  constexpr Need kNeed = Need::kIncidental;
  return {
      {"networks.txt", kNeed, {{"network_id"}, {"network_name"}}, ReadNetworks},
      {"route_networks.txt", kNeed, {{"network_id", "route_id"}}, ReadRouteNetworks},
      {"areas.txt", kNeed, {{"area_id"}, {"area_name"}}, ReadAreas},
      {"stop_areas.txt", kNeed, {{"area_id", "stop_id"}}, ReadStopAreas},
      {"timeframes.txt", kNeed, {{"timeframe_group_id", "service_id"}}, ReadTimeframes},
      {"fare_media.txt", kNeed, {{"fare_media_id"}, {"fare_media_name"}}, ReadFareMedia},
      {"rider_categories.txt",
       kNeed,
       {{"rider_category_id"}, {"rider_category_name"}},
       ReadRiderCategories},
      {"fare_products.txt", kNeed, {{"fare_product_id", "amount", "currency"}}, ReadFareProducts},
      {"fare_leg_rules.txt",
       kNeed,
       {{"fare_product_id"}, {"leg_group_id", "network_id", "from_area_id", "to_area_id"}},
       ReadFareLegRules},
      {"fare_leg_join_rules.txt",
       kNeed,
       {{"from_network_id", "to_network_id"}},
       ReadFareLegJoinRules},
      {"fare_transfer_rules.txt",
       kNeed,
       {{"fare_transfer_type"}, {"from_leg_group_id", "to_leg_group_id"}},
       ReadFareTransferRules},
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

// Apart from the others, since no fault or size of it may refuse a feed.
TableSpec ShapesSpec() {
  return {"shapes.txt",
          Need::kIncidental,
          {{"shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"}},
          ReadShapes,
          2};
}

std::vector<std::string> TableNames() {
  std::vector<std::string> names;
  for (const std::vector<TableSpec>& specs :
       {TimetableSpecs(), LinkSpecs(), FaresV1Specs(), FaresV2Specs()}) {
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
      : archive_(archive), limits_(limits), draft_(draft) {}

  absl::Status Read(const std::vector<TableSpec>& specs) {
    for (const TableSpec& spec : specs) RETURN_IF_ERROR(ReadTable(spec));
    return absl::OkStatus();
  }

  // Whatever goes wrong is reported, and leaves the trips without shapes.
  void ReadShapesIfAble() {
    if (draft_.shapes.empty()) return;
    const TableSpec spec = ShapesSpec();
    const absl::Status status = TryShapes(spec);
    if (status.ok()) return;
    for (DraftShape& shape : draft_.shapes) shape = DraftShape();
    draft_.report.Add({spec.file, 0, "trips drawn straight: the file cannot be used",
                       std::string(status.message())});
  }
  // Also of a file in a form that cannot be read, which Read then reports.
  bool Has(const std::string& file) const { return archive_.Has(file) || archive_.HintFor(file); }

 private:
  absl::Status TryShapes(const TableSpec& spec) try {
    if (!archive_.Has(spec.file)) return archive_.Read(spec.file).status();
    const uint64_t size = archive_.SizeOf(spec.file);
    const uint64_t limit = std::min(limits_.max_shape_bytes, limits_.max_file_bytes);
    if (size <= limit) return ReadTable(spec);
    return absl::ResourceExhaustedError(
        absl::StrCat("it unpacks to ", size, " bytes, over the limit of ", limit));
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("there is not enough memory to read it");
  }

  absl::Status ReadTable(const TableSpec& spec) {
    if (spec.need != Need::kRequired && !archive_.Has(spec.file)) {
      if (const std::optional<std::string> hint = archive_.HintFor(spec.file)) {
        draft_.report.Add({spec.file, 0, "file ignored: not .txt or .csv", *hint});
        draft_.files_with_lost_rows.insert(spec.file);
      }
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(std::string bytes, archive_.Read(spec.file));
    absl::StatusOr<CsvReader> reader = Open(spec.file, std::move(bytes), spec.columns);
    if (!reader.ok()) return DoWithout(spec, reader.status());
    Table table(spec.file, *std::move(reader), limits_.max_rows * spec.row_allowance,
                draft_.report);
    spec.read(table, draft_);
    if (table.has_lost_rows()) draft_.files_with_lost_rows.insert(spec.file);
    return table.status();
  }

  // Reports an encoding other than UTF-8, and any rows above the header. Fails as CsvReader::Open
  // does, and with InvalidArgument if a required column is absent.
  absl::StatusOr<CsvReader> Open(const std::string& file, std::string bytes,
                                 const TableColumns& columns) {
    std::vector<std::string_view> known = columns.required;
    known.insert(known.end(), columns.usual.begin(), columns.usual.end());
    absl::StatusOr<CsvReader> reader = CsvReader::Open(Decode(file, std::move(bytes)), known);
    if (!reader.ok()) return reader;
    for (const std::string_view column : columns.required) {
      if (!reader->Column(column)) return absl::InvalidArgumentError(NoColumn(*reader, column));
    }
    if (const std::optional<int64_t> title = reader->title_line()) {
      draft_.report.Add({file, *title, "rows ignored: they stand above the header",
                         absl::StrCat("the header is on line ", reader->header_line())});
    }
    return reader;
  }

  std::string Decode(const std::string& file, std::string bytes) {
    Text text = DecodeText(std::move(bytes), [this] { return Sample(); });
    const std::string detail = "read as " + text.encoding;
    if (!text.IsUtf8()) {
      draft_.report.Add({file, 0, "text converted: the file is not UTF-8", detail});
    }
    if (text.has_stray_bytes) {
      const std::string_view all = text.utf8;
      const int64_t line = 1 + CountLineBreaks(all.substr(0, all.find(kReplacementCharacter)));
      draft_.report.Add({file, line, "characters lost: some bytes are not UTF-8", detail});
    }
    return std::move(text.utf8);
  }

  // One code page serves the whole feed, or an id could be read one way in one table and another
  // way in the next.
  const std::string& Sample() {
    if (sample_) return *sample_;
    sample_.emplace();
    for (const std::string& file : TableNames()) {
      // A table that cannot be read fails in its own turn.
      const absl::StatusOr<std::string> bytes = archive_.Read(file);
      if (bytes.ok()) *sample_ += CodePageSample(*bytes);
    }
    return *sample_;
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
      draft_.files_with_lost_rows.insert(spec.file);
    } else {
      return absl::InvalidArgumentError(message);
    }
    return absl::OkStatus();
  }

  const Archive& archive_;
  const FeedLimits& limits_;
  Draft& draft_;
  std::optional<std::string> sample_;
};

// With the first problem of the first table whose name starts with one of `suspects`.
absl::Status ErrorWithClue(std::string message, const FeedReport& report,
                           std::initializer_list<const char*> suspects) {
  const auto clue = std::ranges::find_if(report.groups(), [&](const ProblemGroup& group) {
    return std::ranges::any_of(suspects,
                               [&](const char* name) { return group.file.starts_with(name); });
  });
  if (clue != report.groups().end()) {
    absl::StrAppend(&message, "; the first problem: ", Describe(clue->examples.front()));
  }
  return absl::InvalidArgumentError(message);
}

// One fault causes others in the tables read after it, so the first that came out empty is to
// blame.
absl::Status NoTripError(const Draft& draft) {
  const auto blame = [&](std::initializer_list<const char*> suspects) {
    return ErrorWithClue("no trip is usable", draft.report, suspects);
  };
  if (draft.feed.routes.empty()) return blame({"routes", "trips"});
  if (draft.feed.stops.empty()) return blame({"stops", "stop_times"});
  if (draft.feed.services.empty()) return blame({"calendar", "trips"});
  if (draft.trips.empty()) return ErrorWithClue("trips.txt lists no trip", draft.report, {"trips"});
  return blame({"trips", "stop_times", "frequencies"});
}

absl::Status NoZoneError(const Draft& draft) {
  if (!draft.unknown_zone)
    return absl::InvalidArgumentError("agency.txt has no usable row, so the time zone is unknown");
  return absl::InvalidArgumentError(
      absl::StrCat("agency.txt: agency_timezone ", Quote(*draft.unknown_zone),
                   " is not a name from the tz database, such as Europe/Berlin"));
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

// Fares v2 if it has any leg rule, and else v1.
absl::Status ReadFares(TableLoader& tables, Draft& draft) {
  if (tables.Has("fare_leg_rules.txt")) {
    RETURN_IF_ERROR(tables.Read(FaresV2Specs()));
    FinishFaresV2(draft);
  }
  if (draft.feed.fares) return absl::OkStatus();
  RETURN_IF_ERROR(tables.Read(FaresV1Specs()));
  FinishFaresV1(draft);
  return absl::OkStatus();
}

absl::Status ReadTimetable(TableLoader& tables, const FeedLimits& limits, Draft& draft) {
  RETURN_IF_ERROR(tables.Read(TimetableSpecs()));
  if (!draft.zone) return NoZoneError(draft);
  draft.feed.zone = *draft.zone;
  tables.ReadShapesIfAble();
  FinishTrips(draft, limits.max_shape_steps);
  if (draft.feed.trips.empty()) return NoTripError(draft);
  RETURN_IF_ERROR(ReadFares(tables, draft));
  ReportUnusedServices(draft);
  return AnyTripRuns(draft.feed)
             ? absl::OkStatus()
             : ErrorWithClue("no trip runs on any date", draft.report, {"calendar"});
}

absl::Status ReadLinks(TableLoader& tables, const LoadOptions& options, Draft& draft) {
  RETURN_IF_ERROR(tables.Read(LinkSpecs()));
  const FeedLimits& limits = options.limits;
  Feed& feed = draft.feed;
  RETURN_IF_ERROR(FindStationWalks(draft.pathways, limits.max_pathway_steps, feed));
  if (options.link_blocks) RETURN_IF_ERROR(LinkBlocks(draft, limits.max_block_steps));
  std::erase_if(feed.seat_links,
                [&](const SeatLink& link) { return draft.barred_links.contains(link); });
  std::ranges::sort(feed.seat_links);
  feed.seat_links.erase(std::ranges::unique(feed.seat_links).begin(), feed.seat_links.end());
  return absl::OkStatus();
}

absl::StatusOr<LoadedFeed> Load(const absl::StatusOr<Archive>& archive,
                                const LoadOptions& options) {
  RETURN_IF_ERROR(archive.status());
  Draft draft{.report = FeedReport(options.examples_per_group)};
  draft.feed.parts.emplace_back();
  TableLoader tables(*archive, options.limits, draft);
  RETURN_IF_ERROR(CheckSizes(*archive, options.limits));
  RETURN_IF_ERROR(CheckCalendars(*archive));
  RETURN_IF_ERROR(ReadTimetable(tables, options.limits, draft));
  RETURN_IF_ERROR(ReadLinks(tables, options, draft));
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

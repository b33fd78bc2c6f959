// hubline-bench: docs/performance.md explains its figures.
#include <CLI/CLI.hpp>
#include <exception>
#include <filesystem>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "bench/common/tiled_country.h"
#include "bench/live/live_benches.h"
#include "bench/load/gtfs_writer.h"
#include "bench/load/load_bench.h"
#include "bench/query/query_benches.h"
#include "bench/shapes/shape_bench.h"
#include "bench/streets/street_bench.h"
#include "bench/thesis/thesis_experiment.h"
#include "core/base/status_macros.h"
#include "core/demo/demo_city.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/gtfs/load_feed.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

struct Flags {
  std::string gtfs;
  std::string osm;
  DemoCityOptions demo;
  ChangeOptions changes;
  std::string now;
  std::string labels = "extended";
  int max_duration_hours = 0;
  bool json = false;

  int street_blocks = 200;
  int verify_questions = 2000;
  int label_hours = 24;
  int64_t label_megabytes = 0;
  int label_threads = 0;

  std::vector<std::string> thesis_feeds;
  std::vector<std::string> thesis_labels = {"basic", "extended"};
  std::vector<std::string> tiled_feeds;
  std::string tiled_zip;
  int tiles_a_side = 4;
  ThesisOptions thesis;

  LabelBenchOptions label_bench;
  LiveBenchOptions live;
  LoadBenchOptions load;
  SoakOptions soak;
};

absl::StatusOr<Feed> ReadFeed(const std::string& gtfs, const DemoCityOptions& demo) {
  if (gtfs.empty()) return MakeDemoCity(demo);
  ASSIGN_OR_RETURN(LoadedFeed loaded, LoadFeed(gtfs));
  return std::move(loaded.feed);
}

absl::StatusOr<std::shared_ptr<const Schedule>> LoadSchedule(const std::string& gtfs,
                                                             const Flags& flags) {
  ASSIGN_OR_RETURN(Feed feed, ReadFeed(gtfs, flags.demo));
  return Schedule::Build(std::move(feed), flags.changes);
}

absl::StatusOr<absl::Time> ParseNow(const std::string& now) {
  absl::Time time;
  if (absl::ParseTime(absl::RFC3339_full, now, &time, nullptr)) return time;
  return absl::InvalidArgumentError(
      absl::StrCat("--now ", Quote(now), ": must be like 2014-09-22T08:00:00+02:00"));
}

LabelKind KindNamed(const std::string& name) {
  return name == "basic" ? LabelKind::kBasic : LabelKind::kExtended;
}

absl::StatusOr<BenchDay> LoadDay(const Flags& flags) {
  BenchDay day{.planner = {.labels = KindNamed(flags.labels),
                           .label_horizon = flags.label_hours * kHour,
                           .label_threads = flags.label_threads}};
  if (flags.max_duration_hours > 0) day.planner.max_duration = flags.max_duration_hours * kHour;
  if (flags.label_megabytes > 0) day.planner.label_memory = flags.label_megabytes * 1'000'000;
  ASSIGN_OR_RETURN(day.schedule, LoadSchedule(flags.gtfs, flags));
  if (flags.now.empty()) {
    day.date = BusiestDate(*day.schedule);
  } else {
    ASSIGN_OR_RETURN(const absl::Time now, ParseNow(flags.now));
    day.date = absl::ToCivilDay(now, day.schedule->zone());
  }
  day.planner.clock = [peak = day.peak()] { return absl::FromUnixSeconds(peak); };
  return day;
}

absl::Status RunThesis(Flags flags) {
  const ThesisOptions& options = flags.thesis;
  if (options.first_hour >= options.last_hour) {
    return absl::InvalidArgumentError("--first_hour must be before --last_hour");
  }
  if (flags.thesis_feeds.empty()) flags.thesis_feeds = {""};
  std::vector<ThesisFigures> results;
  for (const std::string& feed : flags.thesis_feeds) {
    ASSIGN_OR_RETURN(const auto schedule, LoadSchedule(feed, flags));
    const std::string name = feed.empty() ? "demo" : std::filesystem::path(feed).stem().string();
    const Date date = BusiestDate(*schedule);
    std::cout << name << ": " << absl::FormatCivilTime(date) << ", hours " << options.first_hour
              << " to " << options.last_hour << ", " << options.delays << " delays, "
              << options.queries << " queries of each kind\n";
    for (const std::string& labels : flags.thesis_labels) {
      ASSIGN_OR_RETURN(auto result,
                       RunThesisExperiment(name, schedule, date, KindNamed(labels), options));
      results.push_back(std::move(result));
      std::cerr << ThesisTables({&results.back(), 1});  // A later failure must not lose them.
    }
  }
  std::cout << "All answers agree.\n\n" << ThesisTables(results);
  return absl::OkStatus();
}

absl::StatusOr<std::vector<std::shared_ptr<const Schedule>>> LoadCities(Flags flags) {
  if (flags.tiled_feeds.empty()) flags.tiled_feeds = {""};
  std::vector<std::shared_ptr<const Schedule>> cities;
  for (const std::string& feed : flags.tiled_feeds) {
    ASSIGN_OR_RETURN(cities.emplace_back(), LoadSchedule(feed, flags));
  }
  return cities;
}

absl::Status WriteTiledCountry(const Flags& flags) {
  ASSIGN_OR_RETURN(const auto cities, LoadCities(flags));
  return WriteGtfsZip(TileCountry(cities, flags.tiles_a_side), flags.tiled_zip);
}

// Runs any command but `thesis` and `tile`. The empty name stands for the label benchmark.
absl::StatusOr<Figures> MeasureFigures(const std::string& command, Flags flags) {
  if (command == "regions") {
    ASSIGN_OR_RETURN(const auto cities, LoadCities(flags));
    return RunRegionBench(cities, flags.tiles_a_side);
  }
  if (command == "streets") {
    ASSIGN_OR_RETURN(Feed feed, ReadFeed(flags.gtfs, flags.demo));
    return RunStreetBench(std::move(feed), flags.osm, flags.street_blocks);
  }
  if (command == "shapes") return RunShapeBench(flags.gtfs);
  if (command == "load") {
    flags.load.zip = flags.gtfs;
    if (!flags.now.empty()) {
      ASSIGN_OR_RETURN(flags.load.now, ParseNow(flags.now));
    }
    return RunLoadBench(flags.load);
  }
  if (command == "soak" && (!flags.gtfs.empty() || !flags.now.empty())) {
    return absl::InvalidArgumentError(
        "soak takes no --gtfs or --now: it compares days of the demo city, which are all alike");
  }
  ASSIGN_OR_RETURN(const BenchDay day, LoadDay(flags));
  if (command == "soak") return RunSoakBench(day.schedule, flags.soak);
  if (command == "verify") return CheckAgreement(day, flags.verify_questions);
  if (command == "live") return RunLiveBench(day, flags.live);
  if (command == "door") return RunDoorBench(day, flags.live.door);
  if (command == "matrix") return RunMatrixBench(day);
  return RunLabelBench(day, flags.label_bench);
}

absl::Status RunCommand(const std::string& command, const Flags& flags) {
  if (command == "thesis") return RunThesis(flags);
  if (command == "tile") return WriteTiledCountry(flags);
  ASSIGN_OR_RETURN(const Figures figures, MeasureFigures(command, flags));
  std::cout << (flags.json ? figures.AsJson() : figures.AsTable());
  return figures.verdict();
}

void AddPlannerOptions(CLI::App& command, Flags& flags) {
  command.add_option("--label_hours", flags.label_hours, "The label horizon")
      ->check(CLI::Range(1, 168));
  command.add_option("--label_megabytes", flags.label_megabytes, "The most that labels may take")
      ->check(CLI::Range(1, 1'000'000));
  command.add_option("--label_threads", flags.label_threads, "(default: one for each core)")
      ->check(CLI::Range(1, 1024));
}

void AddDoorOptions(CLI::App& command, Flags& flags) {
  command.add_option("--questions", flags.live.door.questions, "How many pairs of points")
      ->check(CLI::Range(1, 1'000'000));
  command
      .add_option("--window_minutes", flags.live.door.window_minutes,
                  "How far from 08:00 the yardstick looks")
      ->check(CLI::Range(30, 24 * 60));
  AddPlannerOptions(command, flags);
}

void AddCountryCommands(CLI::App& app, Flags& flags) {
  CLI::App* tile = app.add_subcommand("tile", "Writes a country of cities, tiled and linked");
  tile->add_option("--out", flags.tiled_zip, "The zip to write")->required();
  for (CLI::App* command :
       {tile, app.add_subcommand("regions", "Labels such a country, and its cities alone")}) {
    command->add_option("feeds", flags.tiled_feeds,
                        "GTFS zips or folders (default: the demo city)");
    command->add_option("--side", flags.tiles_a_side, "Cities in a row")->check(CLI::Range(1, 10));
  }
}

void AddLiveCommand(CLI::App& app, Flags& flags) {
  CLI::App* live = app.add_subcommand(
      "live", "Delays every running vehicle again and again, and times door-to-door questions");
  live->add_option("--snapshots", flags.live.snapshots, "How many")->check(CLI::Range(1, 1000));
  live->add_option("--snapshot_seconds", flags.live.snapshot_interval, "The time between them")
      ->check(CLI::Range(1, kHour));
  AddDoorOptions(*live, flags);
}

void AddVerifyCommand(CLI::App& app, Flags& flags) {
  CLI::App* verify =
      app.add_subcommand("verify", "Holds the labels to the scan, from 08:00 on the day");
  verify->add_option("--questions", flags.verify_questions, "How many of each kind")
      ->check(CLI::Range(1, 1'000'000));
  AddPlannerOptions(*verify, flags);
}

void AddLoadCommand(CLI::App& app, Flags& flags) {
  CLI::App* load = app.add_subcommand(
      "load", "Times the first answer against unzip, and the loading of feeds of two sizes");
  load->add_option("--generated_stops", flags.load.generated_stops, "The size of the smaller feed")
      ->check(CLI::Range(kFewestDemoStops, kMostDemoStops / 10));
  load->add_option("--rounds", flags.load.rounds, "How many to take the median of")
      ->check(CLI::Range(1, 100));
}

void AddStreetsCommand(CLI::App& app, Flags& flags) {
  CLI::App* streets = app.add_subcommand(
      "streets", "Times the import of a map, and finding the stops near a point");
  streets->add_option("--osm", flags.osm, "An .osm.pbf file (default: the demo city's streets)");
  streets->add_option("--blocks", flags.street_blocks, "The side of the smaller generated map")
      ->check(CLI::Range(10, 1000));
}

void AddSoakCommand(CLI::App& app, Flags& flags) {
  CLI::App* soak = app.add_subcommand(
      "soak", "Plays three days of delays into the demo city, and compares memory and latency");
  soak->add_option("--snapshot_seconds", flags.soak.snapshot_interval, "The time between snapshots")
      ->check(CLI::Range(1, kHour));
  soak->add_option("--most_growth_percent", flags.soak.most_growth_percent,
                   "Fails if any figure of the third day is further above the second's");
}

void AddThesisCommand(CLI::App& app, Flags& flags) {
  CLI::App* thesis =
      app.add_subcommand("thesis", "Reruns the D-PTL experiments, on each feed's busiest day");
  thesis->add_option("feeds", flags.thesis_feeds, "GTFS zips or folders (default: the demo city)");
  thesis->add_option("--labels", flags.thesis_labels, "One flavour alone")
      ->allow_extra_args(false)
      ->check(CLI::IsMember({"extended", "basic"}));
  thesis
      ->add_option("--first_hour", flags.thesis.first_hour,
                   "Where the labelled part of the day starts")
      ->check(CLI::Range(0, 21));
  thesis->add_option("--last_hour", flags.thesis.last_hour, "Where it ends")
      ->check(CLI::Range(7, 30));
  thesis->add_option("--delays", flags.thesis.delays, "How many to apply")
      ->check(CLI::Range(1, 10'000));
  thesis->add_option("--queries", flags.thesis.queries, "How many of each kind to check and time")
      ->check(CLI::Range(1, 1'000'000));
}

int Main(int argc, char** argv) {
  Flags flags;
  CLI::App app("Measures Hubline's labels against a Connection Scan, on one service day.");
  app.add_option("--gtfs", flags.gtfs, "A GTFS zip or folder (default: the demo city)");
  app.add_option("--demo_stops", flags.demo.stops, "The size of the demo city");
  app.add_option("--now", flags.now, "An RFC 3339 time on the day (default: the busiest day)");
  app.add_option("--walk_detour", flags.changes.detour, "As for the server")
      ->check(CLI::Range(1.0, 3.0));
  app.add_option("--link_radius_m", flags.changes.link_radius_meters, "As for the server")
      ->check(CLI::Range(0.0, 2000.0));
  app.add_option("--labels", flags.labels, "Which labels to build")
      ->check(CLI::IsMember({"extended", "basic"}));
  app.add_option("--max_duration_hours", flags.max_duration_hours,
                 "The longest journey (default: as the server chooses it)")
      ->check(CLI::Range(1, 18));
  app.add_option("--questions", flags.label_bench.questions, "How many to time")
      ->check(CLI::Range(1, 1'000'000));
  app.add_flag("--queries_only", flags.label_bench.queries_only,
               "Leave out repairs and repeated builds");
  app.add_flag("--json", flags.json, "Print JSON");
  app.fallthrough();  // Commands inherit this, so the flags above may also follow a command.
  AddThesisCommand(app, flags);
  AddVerifyCommand(app, flags);
  AddLoadCommand(app, flags);
  AddSoakCommand(app, flags);
  AddStreetsCommand(app, flags);
  AddLiveCommand(app, flags);
  AddCountryCommands(app, flags);
  AddDoorOptions(*app.add_subcommand("door", "Times door-to-door questions against a plain RAPTOR"),
                 flags);
  app.add_subcommand("matrix", "Times matrices from labels and by the scan, at 08:00");
  app.add_subcommand("shapes", "Checks the lines of random rides, and what shapes add to loading");
  CLI11_PARSE(app, argc, argv);

  const auto given = app.get_subcommands([](const CLI::App* command) { return command->parsed(); });
  const absl::Status status = RunCommand(given.empty() ? "" : given.back()->get_name(), flags);
  if (!status.ok()) std::cerr << "hubline-bench: " << status.message() << '\n';
  return status.ok() ? 0 : 1;
}

}  // namespace
}  // namespace hubline

int main(int argc, char** argv) try {
  return hubline::Main(argc, argv);
} catch (const std::exception& error) {
  std::cerr << "hubline-bench: " << error.what() << '\n';
  return 1;
}

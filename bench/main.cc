// hubline-bench: docs/performance.md explains its figures.
#include <CLI/CLI.hpp>
#include <exception>
#include <filesystem>
#include <functional>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "bench/common/agreement.h"
#include "bench/live/live_bench.h"
#include "bench/live/soak.h"
#include "bench/load/load_bench.h"
#include "bench/query/label_bench.h"
#include "bench/query/matrix_bench.h"
#include "bench/query/region_bench.h"
#include "bench/thesis/thesis_tables.h"
#include "core/base/status_macros.h"
#include "core/demo/demo_city.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/gtfs/load_feed.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

struct Flags {
  std::string gtfs;
  DemoCityOptions demo;
  std::string now;
  std::string labels = "extended";
  int max_duration_hours = 0;
  int questions = LabelBenchOptions().questions;
  bool queries_only = false;
  bool json = false;

  int verify_questions = AgreementOptions().questions;
  int label_hours = 24;
  int64_t label_megabytes = 0;
  int label_threads = 0;

  std::vector<std::string> thesis_feeds;
  std::vector<std::string> thesis_labels = {"basic", "extended"};
  ThesisOptions thesis;

  LiveBenchOptions live;
  LoadBenchOptions load;
  SoakOptions soak;
};

absl::StatusOr<std::shared_ptr<const Schedule>> LoadSchedule(const std::string& gtfs,
                                                             const DemoCityOptions& demo) {
  if (gtfs.empty()) {
    ASSIGN_OR_RETURN(Feed city, MakeDemoCity(demo));
    return Schedule::Build(std::move(city), {});
  }
  ASSIGN_OR_RETURN(LoadedFeed loaded, LoadFeed(gtfs));
  return Schedule::Build(std::move(loaded.feed), {});
}

absl::StatusOr<absl::Time> ParseNow(const std::string& now) {
  absl::Time time;
  if (absl::ParseTime(absl::RFC3339_full, now, &time, nullptr)) return time;
  return absl::InvalidArgumentError(
      absl::StrCat("--now ", Quote(now), ": must be like 2014-09-22T08:00:00+02:00"));
}

absl::StatusOr<Date> ChooseDate(const Schedule& schedule, const std::string& now) {
  if (now.empty()) return BusiestDate(schedule);
  ASSIGN_OR_RETURN(const absl::Time time, ParseNow(now));
  return absl::ToCivilDay(time, schedule.zone());
}

LabelKind KindNamed(const std::string& name) {
  return name == "basic" ? LabelKind::kBasic : LabelKind::kExtended;
}

PlannerOptions PlannerOptionsOf(const Flags& flags) {
  PlannerOptions options{.labels = KindNamed(flags.labels),
                         .label_horizon = flags.label_hours * kHour,
                         .label_threads = flags.label_threads};
  if (flags.max_duration_hours > 0) options.max_duration = flags.max_duration_hours * kHour;
  if (flags.label_megabytes > 0) options.label_memory = flags.label_megabytes * 1'000'000;
  return options;
}

absl::Status Print(const Flags& flags, const absl::StatusOr<Figures>& figures) {
  if (figures.ok()) std::cout << (flags.json ? figures->AsJson() : figures->AsTable());
  return figures.ok() ? figures->verdict() : figures.status();
}

absl::Status RunLabels(const Flags& flags) {
  ASSIGN_OR_RETURN(const auto schedule, LoadSchedule(flags.gtfs, flags.demo));
  ASSIGN_OR_RETURN(const Date date, ChooseDate(*schedule, flags.now));
  LabelBenchOptions options{.date = date,
                            .labels = KindNamed(flags.labels),
                            .questions = flags.questions,
                            .queries_only = flags.queries_only};
  if (flags.max_duration_hours > 0) options.max_duration = flags.max_duration_hours * kHour;
  return Print(flags, RunLabelBench(schedule, options));
}

absl::Status RunVerify(const Flags& flags) {
  ASSIGN_OR_RETURN(const auto schedule, LoadSchedule(flags.gtfs, flags.demo));
  ASSIGN_OR_RETURN(const Date date, ChooseDate(*schedule, flags.now));
  const AgreementOptions options{.now = ServiceDayStart(date, schedule->zone()) + 8 * kHour,
                                 .planner = PlannerOptionsOf(flags),
                                 .questions = flags.verify_questions};
  return Print(flags, CheckAgreement(schedule, options));
}

absl::Status RunLive(Flags flags) {
  ASSIGN_OR_RETURN(const auto schedule, LoadSchedule(flags.gtfs, flags.demo));
  ASSIGN_OR_RETURN(const Date date, ChooseDate(*schedule, flags.now));
  flags.live.date = date;
  flags.live.planner = PlannerOptionsOf(flags);
  return Print(flags, RunLiveBench(schedule, flags.live));
}

absl::Status RunRegions(const Flags& flags) { return Print(flags, RunRegionBench(flags.demo)); }

void AddPlannerOptions(CLI::App& command, Flags& flags) {
  command.add_option("--label_hours", flags.label_hours, "The label horizon")
      ->check(CLI::Range(1, 168));
  command.add_option("--label_megabytes", flags.label_megabytes, "The most that labels may take")
      ->check(CLI::Range(1, 1'000'000));
  command.add_option("--label_threads", flags.label_threads, "(default: one for each core)")
      ->check(CLI::Range(1, 1024));
}

CLI::App* AddLiveCommand(CLI::App& app, Flags& flags) {
  CLI::App* live = app.add_subcommand(
      "live", "Delays every running vehicle again and again, and sees how the labels keep up");
  live->fallthrough();
  live->add_option("--snapshots", flags.live.snapshots, "How many")->check(CLI::Range(1, 1000));
  live->add_option("--snapshot_seconds", flags.live.snapshot_interval, "The time between them")
      ->check(CLI::Range(1, kHour));
  AddPlannerOptions(*live, flags);
  return live;
}

CLI::App* AddVerifyCommand(CLI::App& app, Flags& flags) {
  CLI::App* verify =
      app.add_subcommand("verify", "Holds the labels to the scan, from 08:00 on the day");
  verify->fallthrough();
  verify->add_option("--questions", flags.verify_questions, "How many of each kind")
      ->check(CLI::Range(1, 1'000'000));
  AddPlannerOptions(*verify, flags);
  return verify;
}

absl::Status RunMatrix(const Flags& flags) {
  ASSIGN_OR_RETURN(const auto schedule, LoadSchedule(flags.gtfs, flags.demo));
  ASSIGN_OR_RETURN(const Date date, ChooseDate(*schedule, flags.now));
  MatrixBenchOptions options{.time = ServiceDayStart(date, schedule->zone()) + 8 * kHour,
                             .planner = {.labels = KindNamed(flags.labels)}};
  if (flags.max_duration_hours > 0) options.planner.max_duration = flags.max_duration_hours * kHour;
  return Print(flags, RunMatrixBench(schedule, options));
}

absl::Status RunThesis(Flags flags) {
  const ThesisOptions& options = flags.thesis;
  if (options.first_hour >= options.last_hour) {
    return absl::InvalidArgumentError("--first_hour must be before --last_hour");
  }
  if (flags.thesis_feeds.empty()) flags.thesis_feeds = {""};
  std::vector<ThesisFigures> results;
  for (const std::string& feed : flags.thesis_feeds) {
    ASSIGN_OR_RETURN(const auto schedule, LoadSchedule(feed, flags.demo));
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

absl::Status RunLoad(Flags flags) {
  flags.load.zip = flags.gtfs;
  if (!flags.now.empty()) {
    ASSIGN_OR_RETURN(const absl::Time now, ParseNow(flags.now));
    flags.load.now = now;
  }
  return Print(flags, RunLoadBench(flags.load));
}

CLI::App* AddLoadCommand(CLI::App& app, Flags& flags) {
  CLI::App* load = app.add_subcommand(
      "load", "Times the first answer against unzip, and the loading of feeds of two sizes");
  load->fallthrough();
  load->add_option("--generated_stops", flags.load.generated_stops, "The size of the smaller feed")
      ->check(CLI::Range(kFewestDemoStops, kMostDemoStops / 10));
  load->add_option("--rounds", flags.load.rounds, "How many to take the median of")
      ->check(CLI::Range(1, 100));
  return load;
}

absl::Status RunSoak(const Flags& flags) {
  if (!flags.gtfs.empty() || !flags.now.empty()) {
    return absl::InvalidArgumentError(
        "soak takes no --gtfs or --now: it compares days of the demo city, which are all alike");
  }
  ASSIGN_OR_RETURN(const auto schedule, LoadSchedule("", flags.demo));
  return Print(flags, RunSoakBench(schedule, flags.soak));
}

CLI::App* AddSoakCommand(CLI::App& app, Flags& flags) {
  CLI::App* soak = app.add_subcommand(
      "soak", "Plays three days of delays into the demo city, and compares memory and latency");
  soak->fallthrough();
  soak->add_option("--snapshot_seconds", flags.soak.snapshot_interval, "The time between snapshots")
      ->check(CLI::Range(1, kHour));
  soak->add_option("--most_growth_percent", flags.soak.most_growth_percent,
                   "Fails if any figure of the third day is further above the second's");
  return soak;
}

CLI::App* AddThesisCommand(CLI::App& app, Flags& flags) {
  CLI::App* thesis =
      app.add_subcommand("thesis", "Reruns the D-PTL experiments, on each feed's busiest day");
  thesis->fallthrough();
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
  return thesis;
}

int Main(int argc, char** argv) {
  Flags flags;
  CLI::App app("Measures Hubline's labels against a Connection Scan, on one service day.");
  app.add_option("--gtfs", flags.gtfs, "A GTFS zip or folder (default: the demo city)");
  app.add_option("--demo_stops", flags.demo.stops, "The size of the demo city");
  app.add_option("--now", flags.now, "An RFC 3339 time on the day (default: the busiest day)");
  app.add_option("--labels", flags.labels, "Which labels to build")
      ->check(CLI::IsMember({"extended", "basic"}));
  app.add_option("--max_duration_hours", flags.max_duration_hours,
                 "The longest journey (default: as the server chooses it)")
      ->check(CLI::Range(1, 18));
  app.add_option("--questions", flags.questions, "How many to time")
      ->check(CLI::Range(1, 1'000'000));
  app.add_flag("--queries_only", flags.queries_only, "Leave out repairs and repeated builds");
  app.add_flag("--json", flags.json, "Print JSON");
  const CLI::App* thesis = AddThesisCommand(app, flags);
  const CLI::App* verify = AddVerifyCommand(app, flags);
  const CLI::App* load = AddLoadCommand(app, flags);
  const CLI::App* soak = AddSoakCommand(app, flags);
  const CLI::App* live = AddLiveCommand(app, flags);
  const CLI::App* regions =
      app.add_subcommand("regions", "Labels 1, 3 and 10 linked demo cities")->fallthrough();
  const CLI::App* matrix =
      app.add_subcommand("matrix", "Times matrices from labels and by the scan, at 08:00")
          ->fallthrough();
  CLI11_PARSE(app, argc, argv);

  std::function<absl::Status(const Flags&)> run = RunLabels;
  if (thesis->parsed()) run = RunThesis;
  if (verify->parsed()) run = RunVerify;
  if (load->parsed()) run = RunLoad;
  if (soak->parsed()) run = RunSoak;
  if (live->parsed()) run = RunLive;
  if (regions->parsed()) run = RunRegions;
  if (matrix->parsed()) run = RunMatrix;
  const absl::Status status = run(flags);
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

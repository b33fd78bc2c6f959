#include "bench/load/load_bench.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <iostream>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "bench/load/gtfs_writer.h"
#include "core/base/status_macros.h"
#include "core/demo/demo_city.h"
#include "core/engines/raptor/journey_sample.h"
#include "core/feed/calendar.h"
#include "core/gtfs/load_feed.h"
#include "core/planner/planner.h"

namespace hubline {
namespace {

// What one process measured. Times are in milliseconds.
struct Round {
  double read = 0;
  double build = 0;
  double start = 0;
  double plan = 0;
  double total = 0;
  double calls = 0;
  double peak_megabytes = 0;
};

using Work = std::function<absl::Status(Round&)>;

class Stopwatch {
 public:
  double Lap() {
    const absl::Time last = std::exchange(lap_started_, absl::Now());
    return absl::ToDoubleMilliseconds(lap_started_ - last);
  }

 private:
  absl::Time lap_started_ = absl::Now();
};

// Unless `work` sets the total, that is the life of the process.
absl::StatusOr<Round> InNewProcess(const Work& work) {
  void* const shared =
      mmap(nullptr, sizeof(Round), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) return absl::ResourceExhaustedError("cannot map shared memory");
  const absl::Cleanup unmap = [shared] { munmap(shared, sizeof(Round)); };
  Round& round = *new (shared) Round();
  Stopwatch watch;
  const pid_t child = fork();
  if (child == 0) {
    const absl::Status status = work(round);
    if (!status.ok()) std::cerr << "hubline-bench: " << status.message() << '\n';
    _exit(status.ok() ? 0 : 1);
  }
  int outcome = 0;
  rusage usage{};
  if (child < 0 || wait4(child, &outcome, 0, &usage) != child || outcome != 0) {
    return absl::InternalError("a measuring process failed");
  }
  if (round.total == 0) round.total = watch.Lap();
  round.peak_megabytes = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
  return round;
}

absl::Status Unzip(const std::string& zip) {
  const std::string path = std::filesystem::absolute(zip);
  if (dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO) >= 0) {
    execlp("unzip", "unzip", "-p", path.c_str(), nullptr);
  }
  return absl::FailedPreconditionError("cannot run unzip; is it installed?");
}

absl::StatusOr<std::shared_ptr<const Schedule>> Load(const std::string& zip, Round& round) {
  Stopwatch watch;
  ASSIGN_OR_RETURN(LoadedFeed loaded, LoadFeed(zip));
  round.read = watch.Lap();
  for (const Trip& trip : loaded.feed.trips) round.calls += trip.calls.size();
  auto schedule = Schedule::Build(std::move(loaded.feed), {});
  round.build = watch.Lap();
  round.total = round.read + round.build;
  return schedule;
}

// From where the date's first trip in the feed starts to where its last one ends, which in most
// feeds are on different lines.
absl::StatusOr<Question> AcrossTown(const Schedule& schedule, Time time, const Limits& limits) {
  const Feed& feed = schedule.feed();
  const Date date = LocalDate(time, schedule.zone());
  const auto runs = [&](const Trip& trip) { return RunsOn(feed.services[trip.service], date); };
  const auto first = std::ranges::find_if(feed.trips, runs);
  if (first == feed.trips.end()) return absl::InvalidArgumentError("no trip runs on that date");
  const auto last = std::ranges::find_if(std::views::reverse(feed.trips), runs);
  return Question{.origin = first->calls.front().stop,
                  .destination = last->calls.back().stop,
                  .time = time,
                  .limits = limits};
}

absl::Status AnswerOnce(const std::string& zip, std::optional<absl::Time> now, Round& round) {
  ASSIGN_OR_RETURN(const auto loaded, Load(zip, round));
  const Schedule& schedule = *loaded;
  Stopwatch watch;
  const Time time = now ? absl::ToUnixSeconds(*now)
                        : ServiceDayStart(BusiestDate(schedule), schedule.zone()) + 8 * kHour;
  const auto clock = [time] { return absl::FromUnixSeconds(time); };
  ASSIGN_OR_RETURN(const auto planner, Planner::Start(loaded, {.clock = clock}));
  round.start = watch.Lap();
  ASSIGN_OR_RETURN(const Question question, AcrossTown(schedule, time, planner->default_limits()));
  ASSIGN_OR_RETURN(const Answer answer, planner->Plan(question));
  round.plan = watch.Lap();
  round.total += round.start + round.plan;
  return answer.journeys.empty() ? absl::NotFoundError("the first question has no journey")
                                 : absl::OkStatus();
}

// The two take turns, so that a change in the machine's load falls on both.
absl::StatusOr<std::array<Round, 2>> Compare(const std::array<Work, 2>& works, int rounds) {
  std::array<std::vector<Round>, 2> results;
  for (int turn = 0; turn < 2 * rounds; ++turn) {
    ASSIGN_OR_RETURN(const Round round, InNewProcess(works[turn % 2]));
    results[turn % 2].push_back(round);
  }
  for (std::vector<Round>& result : results) std::ranges::sort(result, {}, &Round::total);
  return std::array{results[0][rounds / 2], results[1][rounds / 2]};
}

absl::Status Generate(int stops, const std::string& zip) {
  const auto write = [&](Round&) {
    const absl::StatusOr<Feed> city = MakeDemoCity({.stops = stops});
    return city.ok() ? WriteGtfsZip(*city, zip) : city.status();
  };
  return InNewProcess(write).status();
}

absl::Status AddFirstAnswer(const std::string& zip, const LoadBenchOptions& options,
                            Figures& figures) {
  const Work answer = [&](Round& round) { return AnswerOnce(zip, options.now, round); };
  const Work unpack = [&](Round&) { return Unzip(zip); };
  ASSIGN_OR_RETURN(const auto rounds, Compare({answer, unpack}, options.rounds));
  const auto& [own, unzip] = rounds;
  figures.Add("read_ms", own.read, "Unpacking and reading the feed");
  figures.Add("build_ms", own.build, "Checking and indexing it");
  figures.Add("start_ms", own.start, "Starting a planner, which chooses the longest duration");
  figures.Add("plan_ms", own.plan, "The first question");
  figures.Add("first_answer_ms", own.total, "All four");
  figures.Add("unzip_ms", unzip.total, "unzip -p of the same zip");
  figures.Add("first_answer_to_unzip", own.total / unzip.total, "Their ratio");
  return absl::OkStatus();
}

absl::Status AddGrowth(const std::array<std::string, 2>& zips, int count, Figures& figures) {
  const Work load_small = [&](Round& round) { return Load(zips[0], round).status(); };
  const Work load_large = [&](Round& round) { return Load(zips[1], round).status(); };
  ASSIGN_OR_RETURN(const auto rounds, Compare({load_small, load_large}, count));
  const auto& [small, large] = rounds;
  const auto add = [&](const char* key, double of_small, double of_large, const char* meaning) {
    figures.Add(absl::StrCat("small_", key), of_small, absl::StrCat(meaning, " a generated feed"));
    figures.Add(absl::StrCat("large_", key), of_large, "The same with ten times the stops");
    figures.Add(absl::StrCat(key, "_growth"), of_large / of_small, "Their ratio");
  };
  add("calls", small.calls, large.calls, "Rows of stop_times.txt in");
  add("load_ms", small.total, large.total, "Reading and indexing");
  add("peak_mb", small.peak_megabytes, large.peak_megabytes, "Peak memory in loading");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Figures> RunLoadBench(const LoadBenchOptions& options) {
  if (std::filesystem::is_directory(options.zip)) {
    return absl::InvalidArgumentError("--gtfs must be a zip, to compare with unzip");
  }
  std::string folder = std::filesystem::temp_directory_path() / "hubline-bench-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) {
    return absl::UnavailableError(absl::StrCat("cannot create ", folder));
  }
  const absl::Cleanup remove = [&folder] {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  };
  const std::array<std::string, 2> zips = {folder + "/small.zip", folder + "/large.zip"};
  Figures figures;
  RETURN_IF_ERROR(Generate(options.generated_stops, zips[0]));
  RETURN_IF_ERROR(AddFirstAnswer(options.zip.empty() ? zips[0] : options.zip, options, figures));
  RETURN_IF_ERROR(Generate(10 * options.generated_stops, zips[1]));
  RETURN_IF_ERROR(AddGrowth(zips, options.rounds, figures));
  return figures;
}

}  // namespace hubline

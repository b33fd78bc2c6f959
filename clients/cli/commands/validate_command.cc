// `hubline validate`. It takes each step that a server takes before it serves a feed.

#include <algorithm>
#include <iostream>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/feed_text.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/realtime_text.h"
#include "clients/cli/input/input.h"
#include "clients/cli/input/message_input.h"
#include "core/base/status_macros.h"
#include "core/notices/notice_sources.h"
#include "core/realtime/stated.h"
#include "core/text/printable.h"
#include "core/timetable/schedule.h"
#include "io/feeds/feed_source.h"
#include "io/feeds/feed_summary.h"
#include "io/feeds/realtime_summary.h"

namespace hubline::cli {
namespace {

// For each kind of problem, with --all. A feed can have a problem in each of a hundred million
// rows.
constexpr size_t kMostListedProblems = 100'000;

// Takes the files as pushes of one source, each received at its own timestamp.
absl::Status ExamineRealtime(const std::shared_ptr<const Schedule>& schedule,
                             const ValidateFlags& flags, v1::FeedReport& report) {
  LiveSources updates(schedule, DelayBounds());
  NoticeSources notices(schedule, updates, /*alerts_close=*/true);
  Time now = 0;
  for (const std::string& path : flags.realtime) {
    absl::StatusOr<FeedMessage> message = ReadMessage(path);
    if (!message.ok()) return At(InputName(path), message.status());
    const auto stamp = static_cast<Time>(message->header.timestamp);
    const Time received_at = IsPlausible(stamp) ? stamp : absl::ToUnixSeconds(absl::Now());
    now = std::max(now, received_at);
    const absl::StatusOr<MessageOutcome> outcome =
        notices.Push({.source = "file", .received_at = received_at}, *std::move(message));
    if (!outcome.ok()) return At(InputName(path), outcome.status());
    if (outcome->ignored) {
      return At(InputName(path), absl::InvalidArgumentError("it is older than a file before it"));
    }
    *report.add_realtime() = SummarizeMessage(*outcome);
  }
  TimetableChanges changes = updates.TakeChanges();
  changes.closures = notices.TakeClosures();
  const Timetable bare(schedule);
  const std::shared_ptr<const Timetable> live = bare.With(changes, now).timetable;
  *report.mutable_coverage() = SummarizeCoverage(live ? *live : bare, now, /*by_route=*/true);
  return absl::OkStatus();
}

// A vehicle on no run is no fault: it may be on its way to the depot.
absl::Status CheckNoRealtimeProblems(const v1::FeedReport& report) {
  const bool is_clean = std::ranges::all_of(report.realtime(), [](const v1::RealtimeReport& each) {
    return each.problem_counts().empty() && each.alerts().unmatched().empty();
  });
  if (is_clean) return absl::OkStatus();
  return absl::InvalidArgumentError("a trip update or an alert has a problem, and --strict is set");
}

void PrintRealtime(const v1::FeedReport& report, const ValidateFlags& flags) {
  for (int i = 0; i < report.realtime_size(); ++i) {
    const v1::RealtimeReport& message = report.realtime(i);
    PrintFact("Realtime", InputName(flags.realtime[i]));
    const bool has_updates = message.matched_updates() + message.refused_updates() > 0;
    if (has_updates || (!message.has_alerts() && !message.has_vehicles())) {
      PrintFact("  Accepted", DescribeMatches(message));
    }
    PrintNoticeCounts(message);
    PrintProblemGroups(message, flags.all);
    if (flags.all) std::cout << ProblemLines(message, "    ");
  }
  if (report.has_coverage()) PrintCoverage(report.coverage(), flags.all);
}

// Fills in `report` if the feed can be read, even where it then fails.
absl::Status Examine(FeedSource& source, const ValidateFlags& flags, v1::FeedReport& report) {
  ProgressLine progress;
  progress.Show("Reading " + report.source());
  RETURN_IF_ERROR(source.Refresh().status());
  LoadOptions options{.link_blocks = flags.link_blocks};
  if (flags.all) options.examples_per_group = kMostListedProblems;
  ASSIGN_OR_RETURN(LoadedFeed loaded, source.Load(options));
  report = SummarizeFeed(source.location(), loaded);

  ChangeOptions changes;
  changes.walk_radius_meters = flags.walk_radius_meters.value_or(changes.walk_radius_meters);
  const auto schedule = Schedule::Build(std::move(loaded.feed), changes);
  if (!schedule.ok()) return source.Blame(schedule.status());
  if (!flags.realtime.empty()) RETURN_IF_ERROR(ExamineRealtime(*schedule, flags, report));
  if (!flags.strict) return absl::OkStatus();
  const absl::Status verdict = CheckNoProblems(report);
  return verdict.ok() ? CheckNoRealtimeProblems(report) : source.Blame(verdict);
}

}  // namespace

absl::Status RunValidate(const ValidateFlags& flags, std::optional<absl::Duration> timeout) {
  absl::StatusOr<FeedLocation> location = ParseFeedLocation(flags.feed);
  if (!location.ok()) {
    return absl::InvalidArgumentError(absl::StrCat("FEED must be ", location.status().message()));
  }
  v1::FeedReport report = StartReport(*location);
  FeedSource source(*std::move(location), timeout.value_or(kFeedDownloadTimeout));
  const absl::Status verdict = Examine(source, flags, report);
  if (!verdict.ok()) report.set_refusal(Printable(MessageOf(verdict)));

  if (flags.json) {
    RETURN_IF_ERROR(PrintJson(report));
  } else if (report.trips() > 0) {
    PrintFeed(report, absl::Now());
    PrintRealtime(report, flags);
  }
  // Always Aborted: an unreachable feed host must not give the exit code for an unreachable server.
  return verdict.ok() ? verdict : absl::AbortedError(report.refusal());
}

}  // namespace hubline::cli

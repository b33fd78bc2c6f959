// `hubline validate`. It takes each step that a server takes before it serves a feed.

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/feed_text.h"
#include "clients/cli/format/output.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "core/timetable/schedule.h"
#include "io/feeds/feed_source.h"
#include "io/feeds/feed_summary.h"

namespace hubline::cli {
namespace {

// For each kind of problem, with --all. A feed can have a problem in each of a hundred million
// rows.
constexpr size_t kMostListedProblems = 100'000;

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
  absl::Status verdict = Schedule::Build(std::move(loaded.feed), changes).status();
  if (flags.strict) verdict.Update(CheckNoProblems(report));
  return verdict.ok() ? verdict : source.Blame(verdict);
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
  }
  // Always Aborted: an unreachable feed host must not give the exit code for an unreachable server.
  return verdict.ok() ? verdict : absl::AbortedError(report.refusal());
}

}  // namespace hubline::cli

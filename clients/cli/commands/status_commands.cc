// `hubline status`, `hubline wait`, `hubline health` and `hubline reload`.

#include <algorithm>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/feed_text.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"
#include "clients/cli/format/realtime_text.h"
#include "core/base/status_macros.h"
#include "core/feed/time.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

int64_t SecondsIn(const v1::TimeRange& range) {
  return range.last().seconds() - range.first().seconds() + 1;
}

// Rounded down, so that 100 means all.
int64_t PercentLabelled(const v1::LabelStatus& labels) {
  const int64_t whole = std::max<int64_t>(SecondsIn(labels.horizon()), 1);
  int64_t labelled = whole;
  for (const v1::TimeRange& range : labels.stale()) labelled -= SecondsIn(range);
  return std::max<int64_t>(labelled, 0) * 100 / whole;
}

std::string DescribeProgress(const v1::GetStatusResponse& status) {
  if (!status.has_labels()) return "loading the feed";
  if (status.labels().pause() == v1::LABEL_PAUSE_TOO_COSTLY) {
    return "none, since they would take longer than --label_time; the scan answers";
  }
  if (status.labels().current()) return "current";
  if (status.labels().pause() == v1::LABEL_PAUSE_FEED_TOO_FAST) {
    return absl::StrCat(PercentLabelled(status.labels()),
                        "% of the horizon; updates outpace the rest, and the scan answers there");
  }
  return absl::StrCat("labelling, ", PercentLabelled(status.labels()), "% of the horizon done");
}

std::string DescribeRange(const v1::TimeRange& range, absl::TimeZone zone) {
  return absl::StrCat(FormatTime(range.first().seconds(), zone), " to ",
                      FormatTime(range.last().seconds(), zone));
}

void PrintSchedule(const v1::GetStatusResponse& status) {
  const v1::ScheduleStatus& schedule = status.schedule();
  PrintFact(
      "Schedule",
      absl::StrCat(Count(schedule.stops(), "stop"), ", ", Count(schedule.routes(), "route"), ", ",
                   Count(schedule.trips(), "trip"), ", ", Count(schedule.footpaths(), "footpath")));
  if (const v1::StreetStatus& streets = schedule.streets(); schedule.has_streets()) {
    PrintFact(
        "Streets",
        absl::StrCat(Count(streets.edges(), "edge"), ", ", Count(streets.linked_stops(), "stop"),
                     " linked, ", streets.unlinked_stops(), " off the map",
                     streets.credit().empty() ? "" : "; ", Printable(streets.credit())));
  }
  PrintFact("Dates", absl::StrCat(schedule.first_service_date(), " to ",
                                  schedule.last_service_date(), " in ", schedule.time_zone()));
  if (schedule.feeds_without_service() > 0) {
    PrintFact("Warning", "no service today in " + Count(schedule.feeds_without_service(), "feed"));
  }
  const int64_t added = status.added_runs();
  if (!status.has_version()) return;
  PrintFact("Timetable", absl::StrCat(DescribeVersion(status.version()), ", ",
                                      Count(status.delayed_runs(), "delayed run"), ", ",
                                      Count(status.cancelled_runs(), "cancelled run"),
                                      added > 0 ? ", " + Count(added, "added run") : ""));
  PrintFact("Limits", DescribeLimits(status.default_limits()));
}

void PrintLabels(const v1::GetStatusResponse& status, absl::TimeZone zone) {
  const v1::LabelStatus& labels = status.labels();
  PrintFact("Labels", DescribeProgress(status));
  PrintFact(
      "  Kind",
      absl::StrCat(EnumWord(v1::LabelKind_Name(labels.kind()), "LABEL_KIND_"),
                   labels.instruction_set().empty() ? "" : ", built with ",
                   labels.instruction_set(), ", ",
                   EnumWord(v1::RepairMode_Name(labels.repair_mode()), "REPAIR_MODE_"), " repair"));
  PrintFact("  Guide", absl::StrFormat("%.1f MB", static_cast<double>(labels.guide_bytes()) / 1e6));
  PrintFact("  Size", absl::StrFormat("%d entries, %.1f of at most %.0f MB", labels.entries(),
                                      static_cast<double>(labels.bytes()) / 1e6,
                                      static_cast<double>(labels.memory_limit_bytes()) / 1e6));
  PrintFact("  Horizon",
            DescribeRange(labels.horizon(), zone) +
                (labels.horizon_shortened() ? ", shortened to fit --label_memory" : ""));
  for (const v1::TimeRange& range : labels.stale())
    PrintFact("  Stale", DescribeRange(range, zone));
  const absl::Duration lag = absl::Trunc(FromProto(labels.lag()), absl::Milliseconds(1));
  if (lag > absl::ZeroDuration()) {
    PrintFact("  Lag", absl::StrCat(absl::FormatDuration(lag), ", last fully labelled at version ",
                                    labels.labelled_sequence()));
  }
}

void PrintReload(const v1::ReloadStatus& reload, absl::TimeZone zone) {
  std::string text = FormatTime(reload.load_time().seconds(), zone);
  if (reload.has_interval()) {
    absl::StrAppend(&text, ", checked for changes every ",
                    FormatSeconds(reload.interval().seconds()));
  }
  PrintFact("Loaded", text + (reload.in_progress() ? ", reloading now" : ""));
  if (reload.error().empty()) return;
  PrintFact("  Reload",
            absl::StrCat("failed at ", FormatTime(reload.last_attempt_time().seconds(), zone), ": ",
                         reload.error()));
}

void PrintDelayLog(const v1::DelayLogStatus& log) {
  PrintFact("Delay log", log.durable()
                             ? absl::StrCat(Count(log.bytes(), "byte"), ", ",
                                            Count(log.replayed_records(), "record"),
                                            " replayed and ", log.appended_records(), " appended")
                             : "none, so a restart forgets all updates");
  if (log.dropped_reports() > 0) {
    PrintFact("  Dropped", Count(log.dropped_reports(), "report") + " that the schedule lacks");
  }
  if (!log.error().empty()) PrintFact("  Failing", log.error());
}

void PrintReplica(const v1::ReplicaStatus& replica) {
  PrintFact("Replica",
            absl::StrCat(replica.poller() ? "the poller" : "not the poller", ", at message ",
                         replica.position(), " with ", replica.lag_messages(), " to read"));
  if (!replica.connected()) PrintFact("  No broker", replica.broker_error());
  if (!replica.in_step()) PrintFact("  No state", replica.step_error());
}

// A server with no live data has nothing to say here.
void PrintLiveCounts(const v1::GetStatusResponse& status) {
  if (!status.realtime_sources().empty() || status.coverage().predicted_runs() > 0) {
    PrintCoverage(status.coverage(), /*all=*/true);
  }
  const v1::ClosureStatus& closed = status.closures();
  if (closed.stops() + closed.trips() == 0) return;
  PrintFact("Closed", absl::StrCat(Count(closed.stops(), "platform"), " and ",
                                   Count(closed.trips(), "trip"), ", by alerts"));
}

void PrintCarriedOver(int64_t kept, int64_t dropped, const char* noun) {
  if (kept + dropped <= 0) return;
  std::cout << "Carried over " << kept << " of " << Count(kept + dropped, noun) << ".\n";
}

}  // namespace

absl::Status RunStatus(const Client& client, const StatusFlags& flags) {
  v1::GetStatusRequest request;
  request.set_include_realtime_problems(flags.problems);
  ASSIGN_OR_RETURN(const v1::GetStatusResponse status, client.GetStatus(request));
  if (flags.json) return PrintJson(status);
  const absl::TimeZone zone = ZoneOrUtc(status.schedule().time_zone());
  PrintFact("Server", absl::StrCat(client.address(), ", ",
                                   EnumWord(v1::ServerState_Name(status.state()), "SERVER_STATE_"),
                                   ", Hubline ", status.server_version(), ", up ",
                                   FormatSeconds(status.uptime().seconds())));
  PrintFact("Now", FormatTime(status.now().seconds(), zone));
  if (status.has_schedule()) PrintSchedule(status);
  if (status.has_labels()) PrintLabels(status, zone);
  if (status.has_delay_log()) PrintDelayLog(status.delay_log());
  if (status.has_replica()) PrintReplica(status.replica());
  if (status.watches() > 0) PrintFact("Watches", absl::StrCat(status.watches()));
  PrintLiveCounts(status);
  for (const v1::RealtimeSourceStatus& source : status.realtime_sources()) {
    PrintSource(source, zone);
  }
  if (status.has_reload()) PrintReload(status.reload(), zone);
  for (const v1::FeedReport& feed : status.feeds()) PrintFeed(feed, FromProto(status.now()));
  // The server omits these for callers without the role. Say so, or it looks as if all were well.
  if (status.has_schedule() && !status.has_reload()) {
    PrintFact("Hidden", "feeds, sources, reloads, delay log and replica need the admin role");
  }
  return absl::OkStatus();
}

absl::Status RunHealth(const Client& client, bool liveness) {
  const absl::Status health = liveness ? client.CheckLiveness() : client.CheckHealth();
  if (!health.ok()) return absl::FailedPreconditionError(health.message());
  std::cout << (liveness ? "alive\n" : "ready\n");
  return absl::OkStatus();
}

absl::Status RunReload(const Client& client, bool json) {
  ProgressLine progress;
  progress.Show("Reloading");
  const absl::StatusOr<v1::ReloadScheduleResponse> reply = client.ReloadSchedule();
  progress.Clear();
  if (!reply.ok()) return reply.status();
  if (json) return PrintJson(*reply);
  PrintOutcome(reply->changed() ? "Reloaded" : "The schedule has not changed", reply->version());
  PrintCarriedOver(reply->kept_reports(), reply->dropped_reports(), "delay report");
  PrintCarriedOver(reply->kept_trip_updates(), reply->dropped_trip_updates(), "trip update");
  return absl::OkStatus();
}

absl::Status RunWait(const Client& client, std::optional<absl::Duration> timeout) {
  const absl::Time deadline = absl::Now() + timeout.value_or(absl::InfiniteDuration());
  ProgressLine progress;
  progress.Show("Waiting: connecting to " + client.address());
  RETURN_IF_ERROR(client.WithTimeout(timeout.value_or(kStartUpGrace)).AwaitConnection());

  // Most repairs end within moments, and a first build can take minutes.
  absl::Duration pause = absl::Milliseconds(5);
  std::string stage = "not answering";
  for (absl::Duration left = deadline - absl::Now(); left > absl::ZeroDuration();
       left = deadline - absl::Now()) {
    const auto status = client.WithTimeout(std::min(left, client.timeout())).GetStatus();
    if (timeout && absl::IsDeadlineExceeded(status.status())) break;
    if (!status.ok()) return status.status();
    const v1::LabelStatus& labels = status->labels();
    if (labels.current() || labels.pause() == v1::LABEL_PAUSE_FEED_TOO_FAST)
      return absl::OkStatus();
    stage = DescribeProgress(*status);
    progress.Show("Waiting: " + stage);
    absl::SleepFor(std::min(pause, left));
    pause = std::min(2 * pause, absl::Milliseconds(200));
  }
  return absl::DeadlineExceededError(
      absl::StrCat("the server at ", client.address(), " is not ready after ",
                   absl::FormatDuration(timeout.value_or(absl::InfiniteDuration())), ": ", stage));
}

}  // namespace hubline::cli

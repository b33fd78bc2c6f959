#include "server/state/schedule/schedule_log.h"

#include <algorithm>
#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/text/printable.h"
#include "io/feeds/feed_summary.h"
#include "server/base/byte_size.h"
#include "server/monitoring/logging.h"
#include "spdlog/spdlog.h"

namespace hubline {
namespace {

using Feeds = std::vector<v1::FeedReport>;

Date FirstDate(const v1::FeedReport& feed) {
  return ParseDate(feed.first_service_date()).value_or(Date());
}

Date LastDate(const v1::FeedReport& feed) {
  return ParseDate(feed.last_service_date()).value_or(Date());
}

std::string DescribeDates(Date first, Date last, absl::TimeZone zone) {
  return absl::StrCat("service from ", absl::FormatCivilTime(first), " to ",
                      absl::FormatCivilTime(last), " in ", Printable(zone.name()));
}

void LogTotals(const LoadedSchedule& loaded) {
  const Schedule& schedule = *loaded.schedule;
  const v1::ScheduleStatus counts = SummarizeSchedule(schedule);
  spdlog::info("loaded {} in {:.2f} s: {} stops, {} routes, {} trips, {} footpaths; {}",
               loaded.feeds.size() == 1 ? loaded.feeds.front().source()
                                        : absl::StrCat(loaded.feeds.size(), " feeds"),
               absl::ToDoubleSeconds(loaded.elapsed), counts.stops(), counts.routes(),
               counts.trips(), counts.footpaths(),
               DescribeDates(schedule.first_date(), schedule.last_date(), schedule.zone()));
  if (!counts.has_streets()) return;
  const v1::StreetStatus& streets = counts.streets();
  spdlog::log(
      streets.linked_stops() > 0 ? spdlog::level::info : spdlog::level::warn,
      "{} stops are linked to {} street edges, and {} lie off the map and walk in straight lines",
      streets.linked_stops(), streets.edges(), streets.unlinked_stops());
}

void LogOneOfSeveral(const v1::FeedReport& feed) {
  spdlog::info("feed {0} is {1}, with ids as {0}:ID: {2} stops, {3} routes, {4} trips; {5}",
               feed.name(), feed.source(), feed.stops(), feed.routes(), feed.trips(),
               DescribeDates(FirstDate(feed), LastDate(feed), ZoneOf(feed)));
}

// The first date that all feeds cover, if there is one, and otherwise this feed's own first.
Date DateToReplay(const v1::FeedReport& feed, const Feeds& feeds) {
  const Date first = FirstDate(*std::ranges::max_element(feeds, {}, FirstDate));
  const Date last = LastDate(*std::ranges::min_element(feeds, {}, LastDate));
  return first <= last ? first : FirstDate(feed);
}

void WarnNotCovered(const v1::FeedReport& feed, const Feeds& feeds, absl::Time now) {
  const absl::TimeZone zone = ZoneOf(feed);
  const Time morning = ServiceDayStart(DateToReplay(feed, feeds), zone) + 8 * kHour;
  spdlog::warn("{} does not cover today, {}; to replay it, set the clock, as with --now={}",
               feeds.size() == 1 ? "the feed" : "feed " + feed.name(),
               absl::FormatCivilTime(absl::ToCivilDay(now, zone)), FormatTime(morning, zone));
}

void LogStep(const LabelProgress& progress, absl::TimeZone zone) {
  const bool build = progress.work == LabelProgress::Work::kBuild;
  const std::string span = absl::StrCat(FormatTime(progress.interval.first, zone), " to ",
                                        FormatTime(progress.interval.last, zone));
  if (!progress.status.ok()) {
    spdlog::error("cannot {} the labels from {}, so the scan answers there: {}",
                  build ? "build" : "repair", span, ReasonOf(progress.status));
    return;
  }
  spdlog::log(build ? spdlog::level::info : spdlog::level::debug,
              "{} labels from {} in {:.2f} s: {}% of the horizon is current, {} entries, {:.1f} MB",
              build ? "built" : "repaired", span, absl::ToDoubleSeconds(progress.elapsed),
              static_cast<int>(100 * progress.share_current), progress.entries,
              static_cast<double>(progress.bytes) / 1e6);
}

}  // namespace

v1::ScheduleStatus SummarizeSchedule(const Schedule& schedule) {
  const Feed& feed = schedule.feed();
  v1::ScheduleStatus summary;
  summary.set_time_zone(schedule.zone().name());
  summary.set_first_service_date(FormatDate(schedule.first_date()));
  summary.set_last_service_date(FormatDate(schedule.last_date()));
  summary.set_stops(std::ranges::count(feed.stops, StopKind::kPlatform, &Stop::kind));
  summary.set_routes(std::ssize(feed.routes));
  summary.set_trips(std::ssize(feed.trips));
  summary.set_footpaths(std::ssize(schedule.footpaths()));
  if (const StreetGraph* const graph = schedule.walks().doors().graph()) {
    const StreetCoverage coverage = schedule.walks().CountCoverage();
    v1::StreetStatus& streets = *summary.mutable_streets();
    streets.set_credit(graph->streets().credit);
    streets.set_edges(std::ssize(graph->edges()));
    streets.set_linked_stops(coverage.linked);
    streets.set_unlinked_stops(coverage.unlinked);
  }
  return summary;
}

void LogSchedule(const LoadedSchedule& loaded, absl::Time now) {
  LogTotals(loaded);
  const bool several = loaded.feeds.size() > 1;
  for (const v1::FeedReport& feed : loaded.feeds) {
    if (several) LogOneOfSeveral(feed);
    for (const v1::FeedProblemGroup& group : feed.problem_groups()) {
      spdlog::warn("{}{}", several ? "feed " + feed.name() + ": " : "",
                   Printable(DescribeGroup(group)));
    }
    if (!Covers(feed, now)) WarnNotCovered(feed, loaded.feeds, now);
  }
}

void LogLimits(const Planner& planner) {
  spdlog::info("max_duration is {}{}", FormatSeconds(planner.default_limits().max_duration),
               planner.options().max_duration ? "" : ", chosen from the schedule");
  spdlog::info("label_memory is {}", FormatByteSize(planner.options().label_memory));
}

std::function<void(const LabelProgress&)> MakeProgressLog(absl::TimeZone zone,
                                                          int64_t label_memory) {
  const auto shortened = std::make_shared<std::atomic<bool>>(false);
  return [=](const LabelProgress& progress) {
    LogStep(progress, zone);
    // A shortened horizon still moves forward with every step, so only the first one warns.
    if (!shortened->exchange(progress.shortened_to.has_value()) && progress.shortened_to) {
      spdlog::warn("the labels end at {} to fit --label_memory={}; the scan answers beyond that",
                   FormatTime(*progress.shortened_to, zone), FormatByteSize(label_memory));
    }
  };
}

void LogPause(LabelPause pause) {
  switch (pause) {
    case LabelPause::kNone:
      return spdlog::debug("label work goes on");
    case LabelPause::kNotAsked:
      return spdlog::info("long label work waits until someone asks a question");
    case LabelPause::kFeedTooFast:
      return spdlog::info("updates outpace the labels; the scan answers wherever they are stale");
    case LabelPause::kTooCostly:
      return spdlog::info(
          "no labels are built, since an hour of service would take longer than --label_time; "
          "the scan answers");
  }
}

}  // namespace hubline

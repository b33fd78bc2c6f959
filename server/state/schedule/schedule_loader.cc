#include "server/state/schedule/schedule_loader.h"

#include <chrono>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/demo/demo_city.h"
#include "core/gtfs/merge_feeds.h"
#include "core/osm/read_streets.h"
#include "core/timetable/carry_over.h"
#include "io/feeds/feed_summary.h"
#include "server/monitoring/logging.h"
#include "spdlog/spdlog.h"

namespace hubline {

ScheduleLoader::ScheduleLoader(const ScheduleFlags& flags) : flags_(flags) {
  for (const FeedLocation& location : flags.feeds) sources_.emplace_back(location);
  for (const FeedLocation& location : flags.maps) sources_.emplace_back(location);
}

absl::StatusOr<bool> ScheduleLoader::Refresh(const std::stop_token& stop) {
  absl::Status status;
  for (FeedSource& source : sources_) {
    const absl::StatusOr<bool> changed = source.Refresh(stop);
    status.Update(changed.status());
    changed_ = changed_ || changed.value_or(false);
  }
  RETURN_IF_ERROR(status);
  return changed_;
}

void ScheduleLoader::SaveCopies() {
  for (FeedSource& source : sources_) {
    const std::filesystem::path copy = flags_.state_dir.CopyOf(source.location());
    const absl::Status saved = copy.empty() ? absl::OkStatus() : source.SaveCopy(copy);
    if (!saved.ok()) spdlog::warn("{}", ReasonOf(saved));
  }
}

bool ScheduleLoader::FallBackOnCopies() {
  bool any = false;
  for (FeedSource& source : sources_) {
    const std::filesystem::path copy = flags_.state_dir.CopyOf(source.location());
    any |= !copy.empty() && source.FallBackOn(copy);
  }
  return any;
}

void ScheduleLoader::ForgetLast() {
  for (FeedSource& source : sources_) source.ForgetLast();
}

absl::StatusOr<LoadedSchedule> ScheduleLoader::Load(const Schedule* served, Time now) {
  const auto started = std::chrono::steady_clock::now();
  changed_ = false;
  std::vector<v1::FeedReport> reports;
  ASSIGN_OR_RETURN(Feed feed, flags_.feeds.empty() ? MakeDemo(reports) : ReadFeeds(reports));
  if (!flags_.maps.empty()) {
    ASSIGN_OR_RETURN(feed.streets, ReadMaps());
  }
  const std::optional<Time> carries_until =
      served == nullptr ? std::nullopt : CarryOverRunningTrips(*served, now, feed);
  absl::StatusOr<std::shared_ptr<const Schedule>> schedule =
      Schedule::Build(std::move(feed), flags_.changes);
  if (!schedule.ok()) {
    if (flags_.feeds.size() == 1) return sources_.front().Blame(schedule.status());
    return absl::Status(schedule.status().code(),
                        absl::StrCat("cannot use the schedule: ", schedule.status().message()));
  }
  return LoadedSchedule{.schedule = *std::move(schedule),
                        .feeds = std::move(reports),
                        .carries_until = carries_until,
                        .elapsed = absl::FromChrono(std::chrono::steady_clock::now() - started)};
}

absl::StatusOr<Feed> ScheduleLoader::ReadFeeds(std::vector<v1::FeedReport>& reports) const {
  std::vector<NamedFeed> feeds;
  for (const FeedSource& source : std::span(sources_).first(flags_.feeds.size())) {
    ASSIGN_OR_RETURN(LoadedFeed loaded, source.Load({.link_blocks = flags_.link_blocks}));
    reports.push_back(SummarizeFeed(source.location(), loaded));
    if (const absl::Status clean = CheckNoProblems(reports.back()); flags_.strict && !clean.ok()) {
      return source.Blame(clean);
    }
    feeds.push_back({source.location().name, std::move(loaded.feed)});
  }
  return MergeFeeds(std::move(feeds));
}

absl::StatusOr<std::shared_ptr<const Streets>> ScheduleLoader::ReadMaps() const {
  std::vector<MapFile> files;
  for (const FeedSource& source : std::span(sources_).last(flags_.maps.size())) {
    ASSIGN_OR_RETURN(std::string bytes, source.ReadBytes(kLargestMapBytes));
    files.push_back({source.location().Shown(), std::move(bytes)});
  }
  ASSIGN_OR_RETURN(Streets streets, ReadStreets(files));
  return std::make_shared<const Streets>(std::move(streets));
}

absl::StatusOr<Feed> ScheduleLoader::MakeDemo(std::vector<v1::FeedReport>& reports) const {
  ASSIGN_OR_RETURN(Feed city, MakeDemoCity(flags_.demo));
  LoadedFeed loaded{.feed = std::move(city)};
  reports.push_back(SummarizeFeed({"demo", "the demo city"}, loaded));
  return std::move(loaded.feed);
}

}  // namespace hubline

// Makes the schedule that the flags ask for, from the feeds or as the demo city. For one thread at
// a time. Loading logs nothing, so that the error about an unusable feed is the only line.
#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/timetable/schedule.h"
#include "hubline/v1/feed_report.pb.h"
#include "io/feeds/feed_source.h"
#include "server/config/schedule_flags.h"

namespace hubline {

struct LoadedSchedule {
  std::shared_ptr<const Schedule> schedule;
  std::vector<v1::FeedReport> feeds;  // In the order of the flags.
  std::optional<Time> carries_until;  // If it has runs of the old schedule: when they end.
  absl::Duration elapsed;             // Without downloads.
};

class ScheduleLoader {
 public:
  // `flags` must outlive this.
  explicit ScheduleLoader(const ScheduleFlags& flags);

  // Whether any feed may have changed since the last Load.
  absl::StatusOr<bool> Refresh(const std::stop_token& stop = {});

  // Makes the next Refresh download every URL, whatever its host says.
  void ForgetLast();

  // Reads all feeds as the last Refresh found them. The runs of `served` that are under way at
  // `now` stay, if the new feeds start too late to have them. It is null at start-up.
  absl::StatusOr<LoadedSchedule> Load(const Schedule* served, Time now);

  // Keeps a copy of each URL's feed as the last Refresh found it, and warns if it cannot.
  void SaveCopies();

  // Takes those copies in place of what the last Refresh found. Returns whether there is any.
  bool FallBackOnCopies();

 private:
  absl::StatusOr<Feed> ReadFeeds(std::vector<v1::FeedReport>& reports) const;
  absl::StatusOr<std::shared_ptr<const Streets>> ReadMaps() const;
  absl::StatusOr<Feed> MakeDemo(std::vector<v1::FeedReport>& reports) const;

  const ScheduleFlags& flags_;
  std::vector<FeedSource> sources_;  // The feeds, and then the maps.
  bool changed_ = false;             // Outlasts a Refresh that fails on a later feed.
};

}  // namespace hubline

// Polls one source on a thread of its own, and turns what it fetches into updates.
//
// An unchanged document is applied again now and then, so that the source does not expire and the
// delay log shows that it was alive. But a document whose timestamp is old and no longer advances
// counts as silence, since its producer has probably died.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "io/fetch/poller.h"
#include "server/config/source_flags.h"
#include "server/state/live/updater.h"

namespace hubline {

class PolledSource {
 public:
  // Starts polling. All three must outlive this.
  PolledSource(const PolledSourceFlags& source, const RealtimeFlags& flags, Updater& updater);

  const PolledSourceFlags& source() const { return source_; }
  PollStatus status() const { return poller_.status(); }

 private:
  PollCallbacks Callbacks();
  absl::Status Take(std::string body);
  absl::Status Renew();
  absl::Status Send(const std::string& body);
  Channel ChannelOf(const FeedHeader& header, Time now);
  void NotePoll(const absl::Status& result);

  const PolledSourceFlags& source_;
  const RealtimeFlags& flags_;
  Updater& updater_;

  // For the poller's thread.
  std::string body_;  // The last that was not refused.
  absl::Time sent_at_;
  uint64_t sent_to_ = 0;  // The fingerprint of the schedule then.
  absl::Status last_result_;
  Time advanced_at_ = 0;  // When the timestamp was last seen to move on.
  bool stale_ = false;
  bool open_ended_ = false;

  Poller poller_;  // Last, so that it stops before the rest goes.
};

}  // namespace hubline

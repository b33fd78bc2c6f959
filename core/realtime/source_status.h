// What is known about a realtime source, and whether its next message is let in.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/feed/feed.h"
#include "core/realtime/limits.h"
#include "core/realtime/message.h"
#include "core/realtime/problem.h"

namespace hubline {

// Of one message. A detour counts as one update. Other entities, and deletions, count as entities
// only.
struct MessageCounts {
  int64_t entities = 0;
  int64_t matched = 0;  // The repaired ones among them.
  int64_t refused = 0;
  int64_t repaired = 0;

  // From 0 to 1, and 1 for a message with no trip updates.
  double match_rate() const {
    return refused == 0 ? 1 : static_cast<double>(matched) / static_cast<double>(matched + refused);
  }

  friend bool operator==(const MessageCounts&, const MessageCounts&) = default;
};

// All text is valid UTF-8. A message that was ignored or refused whole leaves no trace here.
struct SourceStatus {
  std::string name;
  std::string feed;  // The name of the schedule's feed that it is for.

  Time timestamp = 0;  // Of the newest message that was applied.

  // Of the last one.
  Time received_at = 0;
  std::string feed_version;
  MessageCounts counts;

  bool expired = false;

  // The timestamps of the last full datasets that replaced each kind of entity. Whatever is older
  // is out of date. They are 0 after an expiry, so that a source whose clock was set back recovers.
  Time updates_replaced_at = 0;
  Time detours_replaced_at = 0;

  // These two depend on the schedule, and Restore works them out afresh.
  bool version_mismatch = false;  // The message and the schedule name different feed versions.
  int64_t updates_held = 0;       // In force, or outranked by another source's.

  friend bool operator==(const SourceStatus&, const SourceStatus&) = default;
};

// Of alerts or of vehicles.
struct NoticeCounts {
  // `reason` is empty for one that matched.
  void Add(std::string_view reason) {
    ++total;
    if (!reason.empty()) ++unmatched[std::string(reason)];
  }

  int64_t total = 0;
  std::map<std::string, int64_t> unmatched;  // By reason.

  friend bool operator==(const NoticeCounts&, const NoticeCounts&) = default;
};

using ProblemCounts = std::map<UpdateReason, int64_t>;

// What came of one message.
struct MessageOutcome {
  bool ignored = false;  // Newer messages have overtaken all of it, and nothing else is set.
  MessageCounts counts;

  // One for each refused update, and one for each kind of repair to an update. The list ends at
  // kMostProblemsListed, and the counts do not.
  std::vector<UpdateProblem> problems;
  ProblemCounts problem_counts;

  // By the id that the source would use, where that is known.
  std::map<std::string, ProblemCounts> problems_by_route;
  std::map<std::string, ProblemCounts> problems_by_stop;

  bool passed_over = false;  // It said nothing of trip updates or detours.
  NoticeCounts alerts;
  NoticeCounts vehicles;
};

// A source, and all that it has in force as a message. Each update there has its date and
// timestamp, and each entity its receipt.
struct SavedSource {
  SourceStatus status;
  FeedMessage statements;
  std::map<std::string, Receipt> deletions;  // See SourceState::NoteDeletion.

  friend bool operator==(const SavedSource&, const SavedSource&) = default;
};

// Fails with InvalidArgument unless it is 1 to kLongestSourceName ASCII letters, digits, '_', '-'
// and '.'.
absl::Status CheckSourceName(std::string_view name);

// The part of `feed` that goes by `name`. Where there is only one, any name will do. Fails with
// NotFound, listing the names.
absl::StatusOr<FeedPart> FindFeedPart(const Feed& feed, std::string_view name);

enum class Channel : uint8_t {
  kPush,       // A full dataset replaces only the kinds of entity that it holds, or all if none.
  kPoll,       // A document is all that its source says.
  kStalePoll,  // One whose timestamp has stopped, so that its source counts as silent.
  kOpenEndedPoll,  // One whose host did not mark its end, so that it may have been cut short.
};

// Who sent a message, and when and how it came.
struct Delivery {
  std::string source;
  std::string feed;  // May be empty unless the schedule was made from several.
  Time received_at = 0;
  Channel channel = Channel::kPush;
};

struct EntityKinds {
  bool updates = false;
  bool detours = false;
};

// What a message speaks for: neither kind, if it is a push of only vehicles or alerts.
EntityKinds KindsOf(const FeedMessage& message, Channel channel);

enum class Admission : uint8_t {
  kApply,
  kIgnore,    // It is older than its source's last full dataset.
  kPassOver,  // It holds no trip update or detour, so it is no sign that those still flow.
};

// Refuses a message whole with InvalidArgument for a bad name or header, NotFound for an unknown
// feed, OutOfRange for a timestamp in the future, and ResourceExhausted for one source too many.
absl::StatusOr<Admission> Admit(const Feed& feed, std::span<const SourceStatus> sources,
                                const Delivery& delivery, const FeedMessage& message,
                                const SourceLimits& limits = {});

// What comes of a message that is not applied.
MessageOutcome OutcomeOf(Admission admission, const FeedMessage& message);

// Whether a source still has any effect, and so keeps its place among the limited number.
inline bool IsInUse(const SourceStatus& source) {
  return !source.expired || source.updates_held > 0;
}

// Whether a timestamp that a source gave earlier is newer than that of its next message. Once the
// server's clock is set back, one that now lies in the future must not lock the source out.
inline bool IsNewer(Time earlier_timestamp, const Receipt& next) {
  return earlier_timestamp > next.sent_at && earlier_timestamp <= next.received_at + kMostClockSkew;
}

// The time that an admitted message speaks for.
Time TimestampOf(const FeedHeader& header, Time received_at);

}  // namespace hubline

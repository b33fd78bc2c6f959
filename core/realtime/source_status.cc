#include "core/realtime/source_status.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/realtime/stated.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

absl::Status CheckHeader(const FeedHeader& header, Time received_at, absl::TimeZone zone) {
  if (header.incrementality != Incrementality::kFullDataset &&
      header.incrementality != Incrementality::kDifferential) {
    return absl::InvalidArgumentError(
        absl::StrCat("incrementality ", static_cast<int>(header.incrementality), " is unknown"));
  }
  if (!IsPlausible(received_at)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the time of receipt, ", received_at, ", is not in the years 1980 to 2199"));
  }
  if (header.timestamp > static_cast<uint64_t>(received_at + kMostClockSkew)) {
    const std::string meaning = header.timestamp <= kLastPlausibleTime
                                    ? FormatTime(static_cast<Time>(header.timestamp), zone)
                                    : "which should be in seconds";
    return absl::OutOfRangeError(absl::StrCat(
        "timestamp ", header.timestamp, ", ", meaning, ", is over ", FormatSeconds(kMostClockSkew),
        " ahead of the server's clock, ", FormatTime(received_at, zone)));
  }
  if (!IsPlausible(TimestampOf(header, received_at))) {
    return absl::InvalidArgumentError(
        absl::StrCat("timestamp ", header.timestamp, " is not in the years 1980 to 2199"));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckSourceName(std::string_view name) {
  const auto is_allowed = [](char letter) {
    return absl::ascii_isalnum(letter) || letter == '_' || letter == '-' || letter == '.';
  };
  if (!name.empty() && name.size() <= kLongestSourceName && std::ranges::all_of(name, is_allowed)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat("source ", Printable(Quote(name)),
                                                 ": must be 1 to ", kLongestSourceName,
                                                 " ASCII letters, digits, '_', '-' and '.'"));
}

absl::StatusOr<FeedPart> FindFeedPart(const Feed& feed, std::string_view name) {
  if (feed.parts.empty()) return FeedPart{};
  if (feed.parts.size() == 1) return feed.parts.front();
  const auto part = std::ranges::find(feed.parts, name, &FeedPart::name);
  if (part != feed.parts.end()) return *part;
  const std::string names = absl::StrJoin(
      feed.parts, ", ", [](std::string* out, const FeedPart& each) { *out += Quote(each.name); });
  return absl::NotFoundError(absl::StrCat("feed ", Printable(Quote(name)),
                                          ": the schedule has several, so name one of ", names));
}

EntityKinds KindsOf(const FeedMessage& message, Channel channel) {
  if (channel != Channel::kPush || message.entities.empty()) return {true, true};
  EntityKinds kinds;
  for (const FeedEntity& entity : message.entities) {
    const bool is_of_another_kind = entity.trip_modifications || entity.alert || entity.vehicle;
    kinds.updates |= entity.trip_update || (entity.is_deleted && !is_of_another_kind);
    kinds.detours |= entity.trip_modifications.has_value();
  }
  return kinds;
}

absl::StatusOr<Admission> Admit(const Feed& feed, std::span<const SourceStatus> sources,
                                const Delivery& delivery, const FeedMessage& message,
                                const SourceLimits& limits) {
  absl::Status status = CheckSourceName(delivery.source);
  status.Update(FindFeedPart(feed, delivery.feed).status());
  status.Update(CheckHeader(message.header, delivery.received_at, feed.zone));
  if (!status.ok()) return status;
  const EntityKinds kinds = KindsOf(message, delivery.channel);
  if (!kinds.updates && !kinds.detours) return Admission::kPassOver;

  const auto known = std::ranges::find(sources, delivery.source, &SourceStatus::name);
  if (known == sources.end()) {
    if (std::ranges::count_if(sources, IsInUse) < limits.sources) return Admission::kApply;
    return absl::ResourceExhaustedError(absl::StrCat("source ", Quote(delivery.source),
                                                     ": there are ", limits.sources,
                                                     " others in use, which is the limit"));
  }
  const Receipt receipt{TimestampOf(message.header, delivery.received_at), delivery.received_at};
  const bool is_older = kinds.updates ? IsNewer(known->updates_replaced_at, receipt)
                                      : IsNewer(known->detours_replaced_at, receipt);
  return is_older ? Admission::kIgnore : Admission::kApply;
}

MessageOutcome OutcomeOf(Admission admission, const FeedMessage& message) {
  if (admission == Admission::kIgnore) return {.ignored = true};
  return {.counts = {.entities = std::ssize(message.entities)}, .passed_over = true};
}

Time TimestampOf(const FeedHeader& header, Time received_at) {
  return header.timestamp == 0 ? received_at : static_cast<Time>(header.timestamp);
}

}  // namespace hubline

#include "core/notices/shelf.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/realtime/source_state.h"
#include "core/realtime/stated.h"

namespace hubline {
namespace {

// How long an alert stays after its end, unless its source repeats it.
constexpr Seconds kEndedAlertRetention = kDay;

bool IsOfKind(NoticeKind kind, const FeedEntity& entity) {
  return kind == NoticeKind::kAlerts ? entity.alert.has_value() : entity.vehicle.has_value();
}

Time EndOf(const IntervalSet& times) { return times.empty() ? 0 : times.intervals().back().last; }

int64_t BytesOf(const Shelf::Entry& entry) { return entry.alert ? entry.alert->bytes : 0; }

bool HasRunOut(const Shelf::Entry& entry, Time now) {
  if (entry.alert) return EndOf(entry.alert->shown) < now - kEndedAlertRetention;
  if (entry.vehicle) return !entry.vehicle->IsCurrent(now);
  return now - entry.receipt.received_at > kLongestDisorder;
}

}  // namespace

bool IsBareDeletion(const FeedEntity& entity) {
  return entity.is_deleted && !entity.trip_update && !entity.trip_modifications && !entity.alert &&
         !entity.vehicle;
}

bool SpeaksOf(NoticeKind kind, const FeedMessage& message, Channel channel) {
  if (channel != Channel::kPush || message.entities.empty()) return true;
  const bool is_differential = message.header.incrementality == Incrementality::kDifferential;
  return std::ranges::any_of(message.entities, [&](const FeedEntity& entity) {
    return IsOfKind(kind, entity) || (is_differential && IsBareDeletion(entity));
  });
}

NoticeCounts Shelf::Count() const {
  NoticeCounts counts;
  for (const auto& [id, entry] : entries_) {
    if (entry.alert) counts.Add(entry.alert->reason);
    if (entry.vehicle) counts.Add(entry.vehicle->reason);
  }
  return counts;
}

bool Shelf::Holds(const FeedEntity& entity) const {
  return IsOfKind(status_.kind, entity) || IsBareDeletion(entity);
}

template <typename Predicate>
void Shelf::EraseIf(const Predicate& goes) {
  std::erase_if(entries_, [&](const auto& entry) {
    if (!goes(entry.second)) return false;
    alert_bytes_ -= BytesOf(entry.second);
    return true;
  });
}

std::optional<NoticeCounts> Shelf::Take(const FeedScope& scope, const LiveSources& sources,
                                        const Delivery& delivery, const FeedMessage& message) {
  const Receipt receipt{TimestampOf(message.header, delivery.received_at), delivery.received_at};
  if (Overtakes({status_.replaced_at, status_.received_at}, receipt)) return std::nullopt;
  std::optional<Time> replaced_before;
  if (message.header.incrementality == Incrementality::kFullDataset) {
    status_.replaced_at = receipt.sent_at;
    replaced_before = delivery.channel == Channel::kOpenEndedPoll
                          ? status_.received_at - kProofOfAbsence
                          : std::numeric_limits<Time>::max();
  }
  MakeWay(receipt, replaced_before);
  status_.timestamp = receipt.sent_at;
  status_.received_at = receipt.received_at;
  status_.polled = delivery.channel != Channel::kPush;
  status_.lapsed = false;

  NoticeCounts counts;
  // Many feeds of alerts move their timestamp only with news. Positions that stand still are old.
  if (delivery.channel == Channel::kStalePoll && status_.kind == NoticeKind::kVehicles)
    return counts;
  absl::flat_hash_map<std::string, int> uses;
  for (const FeedEntity& entity : message.entities) {
    if (!Holds(entity)) continue;
    std::string id = ValidText(entity.id);
    // In a full dataset, entities that share an id are all meant.
    if (const int use = ++uses[id]; use > 1 && replaced_before) absl::StrAppend(&id, "#", use);
    const std::string_view reason = Put(scope, sources, id, entity, receipt);
    if (!entity.is_deleted) counts.Add(reason);
  }
  return counts;
}

void Shelf::MakeWay(const Receipt& receipt, std::optional<Time> replaced_before) {
  EraseIf([&](const Entry& entry) {
    const bool replaced = replaced_before && entry.receipt.received_at < *replaced_before &&
                          !Overtakes(entry.receipt, receipt);
    return replaced || HasRunOut(entry, receipt.received_at);
  });
}

std::string_view Shelf::Put(const FeedScope& scope, const LiveSources& sources,
                            const std::string& id, const FeedEntity& entity,
                            const Receipt& receipt) {
  const auto old = entries_.find(id);
  const bool is_new = old == entries_.end();
  if (!is_new && Overtakes(old->second.receipt, receipt)) return NameOf(UpdateReason::kOutdated);

  Entry entry{receipt};
  std::string_view reason;
  if (!entity.is_deleted && status_.kind == NoticeKind::kAlerts) {
    HeldAlert alert = MatchAlert(scope, sources, entity.alert.value(), receipt.sent_at);
    alert.source = status_.source;
    alert.id = id;
    reason = alert.reason;
    entry.alert = std::make_shared<HeldAlert>(std::move(alert));
  } else if (!entity.is_deleted) {
    HeldVehicle vehicle = MatchVehicle(scope, sources, entity.vehicle.value(), receipt);
    vehicle.source = status_.source;
    vehicle.id = vehicle.said.id.empty() ? id : vehicle.said.id;
    reason = vehicle.reason;
    entry.vehicle = std::make_shared<HeldVehicle>(std::move(vehicle));
  }
  const int64_t bytes = alert_bytes_ + BytesOf(entry) - (is_new ? 0 : BytesOf(old->second));
  if (bytes > kMostAlertBytes || (is_new && std::ssize(entries_) >= kMostNoticesOnAShelf)) {
    return NameOf(UpdateReason::kOverLimit);
  }
  alert_bytes_ = bytes;
  entries_[id] = std::move(entry);
  return reason;
}

void Shelf::Lapse() {
  status_.lapsed = true;
  EraseIf([&](const Entry& entry) {
    if (!entry.alert || EndOf(entry.alert->shown) < kLastPlausibleTime) return false;
    // One that is shown with no end may still announce works that have one.
    const Time end = EndOf(entry.alert->affected);
    return end >= kLastPlausibleTime || end < status_.received_at;
  });
}

SavedShelf Shelf::Save() const {
  SavedShelf saved{status_};
  for (const auto& [id, entry] : entries_) {
    FeedEntity& entity = saved.notices.entities.emplace_back(id, !entry.alert && !entry.vehicle);
    entity.receipt = entry.receipt;
    if (entry.alert) entity.alert = entry.alert->said;
    if (entry.vehicle) entity.vehicle = entry.vehicle->said;
  }
  return saved;
}

void Shelf::Restore(const FeedScope& scope, const LiveSources& sources, const FeedMessage& saved) {
  for (const FeedEntity& entity : saved.entities) {
    if (Holds(entity)) Put(scope, sources, entity.id, entity, entity.receipt);
  }
}

}  // namespace hubline

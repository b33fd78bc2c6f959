#include "core/notices/notice_sources.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "core/realtime/stated.h"

namespace hubline {
namespace {

constexpr NoticeKind kKinds[] = {NoticeKind::kAlerts, NoticeKind::kVehicles};

bool IsNotice(const FeedEntity& entity) { return entity.alert || entity.vehicle; }

int64_t CountOfKind(NoticeKind kind, const FeedMessage& message) {
  return std::ranges::count_if(message.entities, [&](const FeedEntity& entity) {
    return kind == NoticeKind::kAlerts ? entity.alert.has_value() : entity.vehicle.has_value();
  });
}

}  // namespace

bool HoldsNotices(const FeedMessage& message) {
  return std::ranges::any_of(message.entities, IsNotice);
}

NoticeSources::NoticeSources(std::shared_ptr<const Schedule> schedule, LiveSources& sources,
                             bool alerts_close)
    : schedule_(std::move(schedule)),
      sources_(sources),
      notices_(std::make_shared<Notices>(Notices{.alerts_close = alerts_close})) {}

// Trip updates go first, so that a notice finds the run that its own message adds.
absl::StatusOr<MessageOutcome> NoticeSources::Push(const Delivery& delivery, FeedMessage message) {
  const bool speaks_of_alerts = SpeaksOf(NoticeKind::kAlerts, message, delivery.channel);
  const bool speaks_of_vehicles = SpeaksOf(NoticeKind::kVehicles, message, delivery.channel);
  const int64_t entities = std::ssize(message.entities);
  FeedMessage notices{message.header};
  for (const FeedEntity& entity : message.entities) {
    if (IsNotice(entity) || entity.is_deleted) notices.entities.push_back(entity);
  }
  ASSIGN_OR_RETURN(MessageOutcome outcome, sources_.Push(delivery, std::move(message)));
  const bool holds_notices = HoldsNotices(notices);
  if (outcome.ignored && !holds_notices) return outcome;

  std::optional<NoticeCounts> alerts;
  std::optional<NoticeCounts> vehicles;
  if (speaks_of_alerts) alerts = Take(NoticeKind::kAlerts, delivery, notices);
  if (speaks_of_vehicles) vehicles = Take(NoticeKind::kVehicles, delivery, notices);
  if (outcome.ignored || (outcome.passed_over && holds_notices)) {
    if (!alerts && !vehicles) return MessageOutcome{.ignored = true};
    outcome = {.counts = {.entities = entities}, .passed_over = true};
  }
  outcome.alerts = alerts.value_or(NoticeCounts());
  outcome.vehicles = vehicles.value_or(NoticeCounts());
  return outcome;
}

std::optional<NoticeCounts> NoticeSources::Take(NoticeKind kind, const Delivery& delivery,
                                                const FeedMessage& message) {
  const Feed& feed = schedule_->feed();
  const ShelfName name(delivery.source, kind);
  auto shelf = shelves_.find(name);
  if (shelf == shelves_.end()) {
    const int64_t count = CountOfKind(kind, message);
    if (count == 0 && !(kind == NoticeKind::kAlerts && MayDeleteAlerts(delivery, message))) {
      return std::nullopt;
    }
    if (!MakeRoom(kind, delivery.received_at)) {
      return NoticeCounts{count, {{std::string(NameOf(UpdateReason::kOverLimit)), count}}};
    }
  }
  const std::string feed_name = ValidText(delivery.feed);
  if (shelf == shelves_.end() ||
      (feed.parts.size() > 1 && shelf->second.status().feed != feed_name)) {
    shelf = shelves_.insert_or_assign(name, Shelf({delivery.source, kind, feed_name})).first;
  }
  const FeedScope scope(*schedule_, *FindFeedPart(feed, delivery.feed), {});
  std::optional<NoticeCounts> counts = shelf->second.Take(scope, sources_, delivery, message);
  if (counts) Publish(kind);
  return counts;
}

// A source's deletion can overtake its first alert, which must then not come into force.
bool NoticeSources::MayDeleteAlerts(const Delivery& delivery, const FeedMessage& message) const {
  const auto gives_trip_updates = [&](const SourceStatus& source) {
    return source.name == delivery.source && source.updates_held > 0;
  };
  return std::ranges::any_of(message.entities, IsBareDeletion) &&
         !shelves_.contains({delivery.source, NoticeKind::kVehicles}) &&
         std::ranges::none_of(sources_.Statuses(), gives_trip_updates);
}

// Where there are too many sources, a new one takes the place of one that shows nothing.
bool NoticeSources::MakeRoom(NoticeKind kind, Time now) {
  const auto is_of_kind = [&](const auto& entry) { return entry.first.second == kind; };
  if (std::ranges::count_if(shelves_, is_of_kind) < SourceLimits().sources) return true;
  const auto unused = std::ranges::find_if(shelves_, [&](const auto& entry) {
    const Shelf& shelf = entry.second;
    const bool has_run_out =
        kind == NoticeKind::kVehicles && now - shelf.status().received_at > kVehicleLifetime;
    return is_of_kind(entry) && (has_run_out || shelf.Count().total == 0);
  });
  if (unused == shelves_.end()) return false;
  shelves_.erase(unused);
  return true;
}

void NoticeSources::LapseAlerts(const std::string& source) {
  const auto shelf = shelves_.find({source, NoticeKind::kAlerts});
  if (shelf == shelves_.end()) return;
  shelf->second.Lapse();
  Publish(NoticeKind::kAlerts);
}

void NoticeSources::Publish(NoticeKind kind) {
  auto next = std::make_shared<Notices>(*notices_);
  std::erase_if(next->shelves, [&](const auto& shelf) { return shelf.first.kind == kind; });
  std::vector<std::shared_ptr<const HeldAlert>> alerts;
  VehicleIndex::Vehicles vehicles;
  for (const auto& [name, shelf] : shelves_) {
    if (name.second != kind) continue;
    next->shelves.emplace_back(shelf.status(), shelf.Count());
    for (const auto& [id, entry] : shelf.entries()) {
      if (entry.alert) alerts.push_back(entry.alert);
      if (entry.vehicle) vehicles.push_back(entry.vehicle);
    }
  }
  if (kind == NoticeKind::kAlerts) {
    next->alerts = std::make_shared<AlertIndex>(std::move(alerts));
    closures_taken_ = false;
  } else {
    next->vehicles = std::make_shared<VehicleIndex>(std::move(vehicles));
  }
  notices_ = std::move(next);
}

std::shared_ptr<const Closures> NoticeSources::TakeClosures() {
  if (std::exchange(closures_taken_, true) || !notices_->alerts_close) return nullptr;
  Closures::Periods periods;
  for (const HeldAlert* alert : notices_->alerts->All()) {
    for (const Closure& closure : alert->closures) periods[closure].Add(alert->affected);
  }
  return std::make_shared<Closures>(*schedule_, std::move(periods));
}

std::vector<SavedShelf> NoticeSources::Save() const {
  std::vector<SavedShelf> saved;
  saved.reserve(shelves_.size());
  for (const auto& [name, shelf] : shelves_) saved.push_back(shelf.Save());
  return saved;
}

void NoticeSources::Restore(const std::vector<SavedShelf>& saved) {
  shelves_.clear();
  for (const auto& [status, notices] : saved) {
    const absl::StatusOr<FeedPart> part = FindFeedPart(schedule_->feed(), status.feed);
    if (!part.ok()) continue;
    Shelf& shelf = shelves_.try_emplace({status.source, status.kind}, status).first->second;
    shelf.Restore({*schedule_, *part, {}}, sources_, notices);
  }
  for (const NoticeKind kind : kKinds) Publish(kind);
}

}  // namespace hubline

#include "server/state/live/log_record.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "hubline/records/v1/record.pb.h"
#include "io/realtime/feed_message.h"

namespace hubline {
namespace {

namespace stored = records::v1;

constexpr Date kDayZero(1970, 1, 1);

constexpr std::pair<ReportAction, stored::Action> kStoredActions[] = {
    {ReportAction::kDelay, stored::ACTION_DELAY},
    {ReportAction::kCancel, stored::ACTION_CANCEL},
    {ReportAction::kWithdraw, stored::ACTION_WITHDRAW},
    {ReportAction::kSkip, stored::ACTION_SKIP}};

constexpr std::pair<Channel, stored::Channel> kStoredChannels[] = {
    {Channel::kPush, stored::CHANNEL_PUSH},
    {Channel::kPoll, stored::CHANNEL_POLL},
    {Channel::kStalePoll, stored::CHANNEL_STALE_POLL},
    {Channel::kOpenEndedPoll, stored::CHANNEL_OPEN_ENDED_POLL}};

// Nothing for a number that this program does not know.
template <typename Value, typename Number, size_t Rows>
std::optional<Value> ValueStoredAs(const std::pair<Value, Number> (&table)[Rows], Number wanted) {
  for (const auto& [value, number] : table) {
    if (number == wanted) return value;
  }
  return std::nullopt;
}

void StoreMark(const CallMark& mark, stored::CallMark& out) {
  out.set_stop_id(mark.stop_id);
  out.set_stop_sequence(mark.sequence);
  out.set_departure(mark.departure);
}

void StoreMark(const RunMark& mark, stored::RunMark& out) {
  out.set_trip_id(mark.trip_id);
  out.set_route_id(mark.route_id);
  out.set_service_date(mark.date - kDayZero);
  StoreMark(mark.first, *out.mutable_first());
  StoreMark(mark.last, *out.mutable_last());
  out.set_stops_hash(mark.stops_hash);
  out.set_gap_seconds(mark.gap);
}

void StoreMarks(const Alert& alert, stored::EntityNote& out) {
  for (uint32_t i = 0; i < alert.selectors.size(); ++i) {
    const std::optional<RunMark>& mark = alert.selectors[i].mark;
    if (mark) StoreMark(*mark, (*out.mutable_selector_marks())[i]);
  }
}

void StoreReceipt(const Receipt& receipt, stored::Receipt& out) {
  out.set_message_time(receipt.sent_at);
  out.set_receive_time(receipt.received_at);
  out.set_expired(receipt.expired);
}

void StoreMessage(const std::string& source, const std::string& feed, const FeedMessage& message,
                  stored::RealtimeMessage& out) {
  out.set_source(source);
  out.set_feed(feed);
  out.set_feed_message(EncodeFeedMessage(message));
  for (const FeedEntity& entity : message.entities) {
    stored::EntityNote& note = *out.add_notes();
    if (entity.trip_update && entity.trip_update->mark) {
      StoreMark(*entity.trip_update->mark, *note.mutable_mark());
    }
    if (entity.trip_modifications) {
      for (const RunMark& mark : entity.trip_modifications->marks)
        StoreMark(mark, *note.add_detour_marks());
    }
    if (entity.alert) StoreMarks(*entity.alert, note);
    if (entity.receipt != Receipt()) StoreReceipt(entity.receipt, *note.mutable_receipt());
  }
}

void StoreReport(const DelayReport& report, stored::Report& out) {
  for (const auto& [action, number] : kStoredActions) {
    if (action == report.action) out.set_action(number);
  }
  out.set_trip_id(report.trip_id);
  out.set_service_date(report.service_date - kDayZero);
  if (report.start_time) out.set_start_time(*report.start_time);
  if (const auto* sequence = std::get_if<uint32_t>(&report.call)) {
    out.set_stop_sequence(*sequence);
  } else {
    out.set_stop_id(std::get<std::string>(report.call));
  }
  out.set_delay_seconds(report.seconds);
  out.set_report_time(report.reported_at);
  if (report.run_mark) StoreMark(*report.run_mark, *out.mutable_run_mark());
  if (report.call_mark) StoreMark(*report.call_mark, *out.mutable_call_mark());
}

void Store(const ReportBatch& batch, stored::Record& out) {
  stored::Reports& list = *out.mutable_reports();
  for (const DelayReport& report : batch.reports) StoreReport(report, *list.add_reports());
}

void Store(const SourceMessage& message, stored::Record& out) {
  stored::RealtimeMessage& kept = *out.mutable_realtime_message();
  StoreMessage(message.source, message.feed, *message.message, kept);
  for (const auto& [channel, number] : kStoredChannels) {
    if (channel == message.channel) kept.set_channel(number);
  }
}

void Store(const SourceExpiry& expiry, stored::Record& out) {
  out.mutable_expiry()->set_source(expiry.source);
  out.mutable_expiry()->set_receive_time(expiry.received_at);
  out.mutable_expiry()->set_alerts(expiry.alerts);
}

void Store(const SavedReports& saved, stored::Record& out) {
  stored::Reports& list = *out.mutable_saved_reports();
  for (const DelayReport& report : saved.reports) StoreReport(report, *list.add_reports());
}

void Store(const SavedSource& saved, stored::Record& out) {
  const SourceStatus& status = saved.status;
  stored::SavedSource& kept = *out.mutable_saved_source();
  StoreMessage(status.name, status.feed, saved.statements, *kept.mutable_statements());
  kept.set_expired(status.expired);
  kept.set_message_time(status.timestamp);
  kept.set_receive_time(status.received_at);
  kept.set_feed_version(status.feed_version);
  kept.set_entities(status.counts.entities);
  kept.set_matched_updates(status.counts.matched);
  kept.set_refused_updates(status.counts.refused);
  kept.set_repaired_updates(status.counts.repaired);
  kept.set_updates_replaced_time(status.updates_replaced_at);
  kept.set_detours_replaced_time(status.detours_replaced_at);
  for (const auto& [subject, receipt] : saved.deletions) {
    stored::Deletion& deletion = *kept.add_deletions();
    deletion.set_subject(subject);
    StoreReceipt(receipt, *deletion.mutable_receipt());
  }
}

void Store(const SavedShelf& saved, stored::Record& out) {
  const ShelfStatus& status = saved.status;
  stored::SavedShelf& kept = *out.mutable_saved_shelf();
  StoreMessage(status.source, status.feed, saved.notices, *kept.mutable_notices());
  kept.set_vehicles(status.kind == NoticeKind::kVehicles);
  kept.set_message_time(status.timestamp);
  kept.set_receive_time(status.received_at);
  kept.set_polled(status.polled);
  kept.set_replaced_time(status.replaced_at);
  kept.set_lapsed(status.lapsed);
}

void Store(const CheckpointEnd& end, stored::Record& out) {
  stored::CheckpointEnd& kept = *out.mutable_checkpoint_end();
  for (const auto& [date, time] : end.last_updates) {
    stored::DateActivity& activity = *kept.add_dates();
    activity.set_date(date - kDayZero);
    activity.set_time(time);
  }
}

CallMark LoadMark(const stored::CallMark& kept) {
  return {kept.stop_id(), kept.stop_sequence(), kept.departure()};
}

RunMark LoadMark(const stored::RunMark& kept) {
  return {kept.trip_id(),         kept.route_id(),       kDayZero + kept.service_date(),
          LoadMark(kept.first()), LoadMark(kept.last()), kept.stops_hash(),
          kept.gap_seconds()};
}

void LoadMarks(const stored::EntityNote& kept, Alert& alert) {
  for (const auto& [position, mark] : kept.selector_marks()) {
    if (position < alert.selectors.size()) alert.selectors[position].mark = LoadMark(mark);
  }
}

Receipt LoadReceipt(const stored::Receipt& kept) {
  return {kept.message_time(), kept.receive_time(), kept.expired()};
}

// An entity with no receipt of its own gets `usual`.
absl::StatusOr<FeedMessage> LoadMessage(const stored::RealtimeMessage& kept, const Receipt& usual) {
  // An entity that was within its limit can be longer as we encode it.
  absl::StatusOr<FeedMessage> message =
      DecodeFeedMessage(kept.feed_message(), std::ssize(kept.feed_message()));
  for (int i = 0; message.ok() && i < std::ssize(message->entities); ++i) {
    FeedEntity& entity = message->entities[i];
    const stored::EntityNote& note =
        i < kept.notes_size() ? kept.notes(i) : stored::EntityNote::default_instance();
    if (entity.trip_update && note.has_mark()) entity.trip_update->mark = LoadMark(note.mark());
    for (const stored::RunMark& mark : note.detour_marks()) {
      if (entity.trip_modifications) entity.trip_modifications->marks.push_back(LoadMark(mark));
    }
    if (entity.alert) LoadMarks(note, *entity.alert);
    entity.receipt = note.has_receipt() ? LoadReceipt(note.receipt()) : usual;
  }
  return message;
}

// `List` is ReportBatch or SavedReports.
template <typename List>
absl::StatusOr<LogRecord::Content> LoadReports(const stored::Reports& kept) {
  List list;
  list.reports.reserve(kept.reports_size());
  for (const stored::Report& item : kept.reports()) {
    const std::optional<ReportAction> action = ValueStoredAs(kStoredActions, item.action());
    if (!action) return absl::DataLossError("a report has an unknown action");
    DelayReport report{.trip_id = item.trip_id(),
                       .service_date = kDayZero + item.service_date(),
                       .call = item.stop_sequence(),
                       .seconds = item.delay_seconds(),
                       .action = *action,
                       .reported_at = item.report_time()};
    if (item.has_start_time()) report.start_time = item.start_time();
    if (item.has_stop_id()) report.call = item.stop_id();
    if (item.has_run_mark()) report.run_mark = LoadMark(item.run_mark());
    if (item.has_call_mark()) report.call_mark = LoadMark(item.call_mark());
    list.reports.push_back(std::move(report));
  }
  return LogRecord::Content(std::move(list));
}

absl::StatusOr<LogRecord::Content> LoadSource(const stored::SavedSource& kept) {
  absl::StatusOr<FeedMessage> statements =
      LoadMessage(kept.statements(), {kept.message_time(), kept.receive_time()});
  if (!statements.ok()) return absl::DataLossError(statements.status().message());
  SourceStatus status{.name = kept.statements().source(),
                      .feed = kept.statements().feed(),
                      .timestamp = kept.message_time(),
                      .received_at = kept.receive_time(),
                      .feed_version = kept.feed_version(),
                      .counts = {.entities = kept.entities(),
                                 .matched = kept.matched_updates(),
                                 .refused = kept.refused_updates(),
                                 .repaired = kept.repaired_updates()},
                      .expired = kept.expired(),
                      .updates_replaced_at = kept.updates_replaced_time(),
                      .detours_replaced_at = kept.detours_replaced_time()};
  if (!kept.has_updates_replaced_time() && !status.expired) {
    status.updates_replaced_at = status.timestamp;
  }
  SavedSource source{std::move(status), *std::move(statements)};
  for (const stored::Deletion& deletion : kept.deletions()) {
    source.deletions[deletion.subject()] = LoadReceipt(deletion.receipt());
  }
  return LogRecord::Content(std::move(source));
}

absl::StatusOr<LogRecord::Content> LoadShelf(const stored::SavedShelf& kept) {
  absl::StatusOr<FeedMessage> notices = LoadMessage(kept.notices(), {});
  if (!notices.ok()) return absl::DataLossError(notices.status().message());
  return LogRecord::Content(
      SavedShelf{{.source = kept.notices().source(),
                  .kind = kept.vehicles() ? NoticeKind::kVehicles : NoticeKind::kAlerts,
                  .feed = kept.notices().feed(),
                  .timestamp = kept.message_time(),
                  .received_at = kept.receive_time(),
                  .polled = kept.polled(),
                  .replaced_at = kept.replaced_time(),
                  .lapsed = kept.lapsed()},
                 *std::move(notices)});
}

LogRecord::Content LoadEnd(const stored::CheckpointEnd& kept) {
  CheckpointEnd end;
  for (const stored::DateActivity& activity : kept.dates()) {
    end.last_updates[kDayZero + activity.date()] = activity.time();
  }
  return {std::move(end)};
}

absl::StatusOr<LogRecord::Content> LoadContent(const stored::Record& kept) {
  switch (kept.content_case()) {
    case stored::Record::kReports:
      return LoadReports<ReportBatch>(kept.reports());
    case stored::Record::kRealtimeMessage: {
      const stored::RealtimeMessage& message = kept.realtime_message();
      const Channel channel =
          ValueStoredAs(kStoredChannels, message.channel()).value_or(Channel::kPoll);
      return LogRecord::Content(
          SourceMessage{message.source(), message.feed(), LoadMessage(message, {}), channel});
    }
    case stored::Record::kExpiry:
      return LogRecord::Content(SourceExpiry{kept.expiry().source(), kept.expiry().receive_time(),
                                             kept.expiry().alerts()});
    case stored::Record::kSavedReports:
      return LoadReports<SavedReports>(kept.saved_reports());
    case stored::Record::kSavedSource:
      return LoadSource(kept.saved_source());
    case stored::Record::kSavedShelf:
      return LoadShelf(kept.saved_shelf());
    case stored::Record::kCheckpointEnd:
      return LoadEnd(kept.checkpoint_end());
    case stored::Record::CONTENT_NOT_SET:
      break;
  }
  return absl::DataLossError("it is of an unknown kind");
}

}  // namespace

std::string EncodeRecord(const LogRecord& record) {
  stored::Record out;
  out.set_version(kRecordVersion);
  out.set_time(record.time);
  out.set_sequence(record.sequence);
  std::visit([&out](const auto& content) { Store(content, out); }, record.content);
  return out.SerializeAsString();
}

absl::StatusOr<LogRecord> DecodeRecord(std::string_view bytes) {
  stored::Record kept;
  if (!std::in_range<int>(bytes.size()) ||
      !kept.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    return absl::DataLossError("it cannot be decoded");
  }
  if (kept.version() > kRecordVersion) {
    return absl::FailedPreconditionError(absl::StrCat(
        "it has version ", kept.version(), ", and this program reads up to ", kRecordVersion));
  }
  ASSIGN_OR_RETURN(LogRecord::Content content, LoadContent(kept));
  return LogRecord{kept.time(), kept.sequence(), std::move(content)};
}

}  // namespace hubline

#include "server/api/notice_writer.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "server/api/walks.h"

namespace hubline {
namespace {

constexpr size_t kMostAlertsOnALeg = 20;
constexpr int64_t kMostAlertTextBytes = 1'000'000;
constexpr size_t kMostPeriodsTold = 100;

std::shared_ptr<const Notices> NoticesOf(const ServerParts& parts, bool enabled) {
  static const Notices none;
  if (enabled) return parts.updater.dispatcher().notices();
  return {std::shared_ptr<void>(), &none};  // With no owner, so that threads share no counter.
}

// Of a long list, those that have passed are left out.
void WritePeriods(const HeldAlert& alert, Time now, v1::Alert& message) {
  for (const Interval& period : alert.periods) {
    if (alert.periods.size() > kMostPeriodsTold && period.last < now) continue;
    v1::AlertPeriod& written = *message.add_periods();
    if (period.first > kFirstPlausibleTime) written.mutable_start_time()->set_seconds(period.first);
    if (period.last < kLastPlausibleTime) written.mutable_end_time()->set_seconds(period.last + 1);
    if (std::cmp_equal(message.periods_size(), kMostPeriodsTold)) return;
  }
}

}  // namespace

NoticeWriter::NoticeWriter(const ServerParts& parts, std::string language, bool enabled)
    : notices_(NoticesOf(parts, enabled)),
      language_(std::move(language)),
      now_(enabled ? parts.clock.UnixNow() : 0) {}

void NoticeWriter::WriteAlert(const HeldAlert& alert, v1::Alert& message) const {
  const Alert& said = alert.said;
  const auto text_of = [this](const Translations& texts) {
    const Translation* picked = PickTranslation(texts, language_);
    return picked == nullptr ? Translation() : *picked;
  };
  message.set_id(alert.id);
  message.set_source(alert.source);
  Translation header = text_of(said.header);
  message.set_header(std::move(header.text));
  message.set_language(std::move(header.language));
  message.set_description(text_of(said.description).text);
  message.set_cause_detail(text_of(said.cause_detail).text);
  message.set_effect_detail(text_of(said.effect_detail).text);
  message.set_url(text_of(said.url).text);
  if (v1::AlertCause_IsValid(said.cause))
    message.set_cause(static_cast<v1::AlertCause>(said.cause));
  if (v1::AlertEffect_IsValid(said.effect)) {
    message.set_effect(static_cast<v1::AlertEffect>(said.effect));
  }
  if (v1::AlertSeverity_IsValid(said.severity)) {
    message.set_severity(static_cast<v1::AlertSeverity>(said.severity));
  }
  WritePeriods(alert, now_, message);
  message.set_closes(notices_->alerts_close && !alert.closures.empty() && alert.reason.empty());
}

void NoticeWriter::WriteVehicle(const HeldVehicle& vehicle, v1::Vehicle& message) const {
  const VehiclePosition& said = vehicle.said;
  message.set_id(vehicle.id);
  message.set_source(vehicle.source);
  message.set_label(said.label);
  if (vehicle.point) WritePoint(*vehicle.point, *message.mutable_coordinates());
  if (said.bearing) message.set_bearing_degrees(*said.bearing);
  if (said.speed) message.set_meters_per_second(*said.speed);
  const int occupancy = std::clamp<int>(said.occupancy.value_or(-1), -1, v1::Occupancy_MAX) + 1;
  if (v1::Occupancy_IsValid(occupancy))
    message.set_occupancy(static_cast<v1::Occupancy>(occupancy));
  if (said.occupancy_percent) {
    message.set_occupancy_percent(static_cast<int32_t>(*said.occupancy_percent));
  }
  message.mutable_position_time()->set_seconds(vehicle.measured_at);
  message.mutable_age()->set_seconds(std::max<Time>(now_ - vehicle.measured_at, 0));
  message.set_stop_id(vehicle.stop_id);
  if (said.stop_sequence) message.set_stop_sequence(*said.stop_sequence);
  message.set_at_stop(said.status == kStoppedAt);
  message.set_matched(vehicle.reason.empty());
  message.set_reason(std::string(vehicle.reason));
  message.set_route_id(vehicle.run.route_id);
  message.set_headsign(vehicle.headsign);
  if (vehicle.run.trip_id.empty()) return;
  v1::Run& run = *message.mutable_run();
  run.set_trip_id(vehicle.run.trip_id);
  if (vehicle.run.date) run.set_service_date(FormatDate(*vehicle.run.date));
  if (vehicle.start_time) run.set_start_time(FormatTimeOfDay(*vehicle.start_time));
}

void NoticeWriter::AddAlerts(const AlertList& alerts, AlertMessages& messages, size_t most) {
  for (const HeldAlert* alert : std::span(alerts).first(std::min(alerts.size(), most))) {
    v1::Alert& message = *messages.Add();
    WriteAlert(*alert, message);
    if (bytes_ > kMostAlertTextBytes) message.clear_description();
    bytes_ += static_cast<int64_t>(message.ByteSizeLong());
  }
}

void NoticeWriter::AddPresentAlerts(AlertList alerts, AlertMessages& messages) {
  std::erase_if(alerts, [this](const HeldAlert* alert) { return !alert->IsShown({now_, now_}); });
  AddAlerts(alerts, messages);
}

void NoticeWriter::AddToJourney(const Journey& journey, const Timetable& timetable,
                                const LegDetails& details, v1::Journey& message) {
  if (!details.alerts && !details.vehicles) return;
  const Feed& feed = timetable.schedule().feed();
  auto ride = journey.rides.begin();
  for (v1::Leg& leg : *message.mutable_legs()) {
    if (!leg.has_ride()) {
      if (details.alerts) AddToWalk(timetable.schedule(), leg);
      continue;
    }
    const LiveRun run = timetable.Describe(ride->run);
    const RunFacts facts = FactsOf(run, ride->run.date);
    const std::array ends{run.calls[ride->board_position], run.calls[ride->alight_position]};
    if (details.alerts) {
      AddAlerts(notices_->alerts->ForRun(feed, facts, ends), *leg.mutable_alerts(),
                kMostAlertsOnALeg);
    }
    if (details.vehicles) AddVehicle(feed, facts, *leg.mutable_ride());
    ++ride;
  }
}

void NoticeWriter::AddToWalk(const Schedule& schedule, v1::Leg& leg) {
  AlertList alerts;
  for (const auto& [end, time] : {std::pair(&leg.origin(), leg.departure_time().seconds()),
                                  std::pair(&leg.destination(), leg.arrival_time().seconds())}) {
    const std::optional<StopIndex> stop = schedule.FindStop(end->id());
    if (!stop) continue;
    const AlertList here = notices_->alerts->ForPlace(schedule.feed(), *stop, time);
    alerts.insert(alerts.end(), here.begin(), here.end());
  }
  SortAlerts(alerts);
  AddAlerts(alerts, *leg.mutable_alerts(), kMostAlertsOnALeg);
}

}  // namespace hubline

// Spells out alerts and vehicles, and puts them on the journeys that they concern.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/journey/journey.h"
#include "core/notices/notice_sources.h"
#include "hubline/v1/journey.pb.h"
#include "server/api/leg_details.h"
#include "server/api/server_parts.h"

namespace hubline {

using AlertMessages = google::protobuf::RepeatedPtrField<v1::Alert>;

// For one reply, all of whose notices are from one moment.
class NoticeWriter {
 public:
  // With `enabled` false it knows no notice, and costs next to nothing.
  NoticeWriter(const ServerParts& parts, std::string language, bool enabled = true);
  NoticeWriter(const ServerParts& parts, const LegDetails& details)
      : NoticeWriter(parts, details.language, details.alerts || details.vehicles) {}

  const Notices& notices() const { return *notices_; }
  Time now() const { return now_; }

  // An estimate of the memory that the alerts written so far take.
  int64_t memory() const { return 3 * bytes_; }

  void WriteAlert(const HeldAlert& alert, v1::Alert& message) const;
  void WriteVehicle(const HeldVehicle& vehicle, v1::Vehicle& message) const;

  // Adds the first `most`. A reply must stay within what clients accept, so once it holds very many
  // texts, further alerts go without their descriptions.
  void AddAlerts(const AlertList& alerts, AlertMessages& messages, size_t most = kMostAlertsAdded);

  // The same, for those of them that are shown now.
  void AddPresentAlerts(AlertList alerts, AlertMessages& messages);

  // `Message` is a Ride, a Departure or a GetTripResponse.
  template <typename Message>
  void AddVehicle(const Feed& feed, const RunFacts& run, Message& message) const {
    const HeldVehicle* vehicle = notices_->vehicles->OnRun(feed, run, now_);
    if (vehicle != nullptr) WriteVehicle(*vehicle, *message.mutable_vehicle());
  }

  // `message` is what WriteJourney made of the journey.
  void AddToJourney(const Journey& journey, const Timetable& timetable, const LegDetails& details,
                    v1::Journey& message);

 private:
  static constexpr size_t kMostAlertsAdded = 100;

  void AddToWalk(const Schedule& schedule, v1::Leg& leg);

  std::shared_ptr<const Notices> notices_;
  std::string language_;
  Time now_ = 0;
  int64_t bytes_ = 0;
};

}  // namespace hubline

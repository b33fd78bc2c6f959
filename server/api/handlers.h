// What each RPC does, apart from its transport. Thread-safe.
#pragma once

#include "absl/status/status.h"
#include "hubline/v1/admin_service.pb.h"
#include "hubline/v1/delay_service.pb.h"
#include "hubline/v1/journey_service.pb.h"
#include "server/api/network.h"
#include "server/api/questions.h"
#include "server/api/watches.h"
#include "server/base/server_clock.h"
#include "server/monitoring/metrics.h"
#include "server/state/live/lifecycle.h"
#include "server/state/live/source_keeper.h"
#include "server/state/live/updater.h"
#include "server/state/replicas/replica.h"
#include "server/state/schedule/schedule_keeper.h"

namespace hubline {

// The updater and the sources are ready once the lifecycle has a dispatcher.
struct ServerParts {
  const ServerClock& clock;
  Metrics& metrics;
  const Lifecycle& lifecycle;
  Updater& updater;
  ScheduleKeeper& keeper;
  const SourceKeeper& sources;
  const Replica& replica;
  const Quota& watches;
};

class Handlers {
 public:
  // The parts must outlive this.
  explicit Handlers(const ServerParts& parts)
      : parts_(parts),
        questions_(parts.lifecycle, parts.metrics),
        network_(parts.lifecycle, parts.clock),
        watches_(parts.lifecycle, parts.clock) {}

  const Questions& questions() const { return questions_; }
  const NetworkHandlers& network() const { return network_; }
  const Watches& watches() const { return watches_; }

  absl::Status ReportDelays(const v1::ReportDelaysRequest& request, Ticket& ticket,
                            v1::ReportDelaysResponse& response) const;
  absl::Status StreamDelays(const v1::StreamDelaysRequest& request, Ticket& ticket,
                            v1::StreamDelaysResponse& response) const;
  absl::Status PushRealtime(const v1::PushRealtimeRequest& request, Ticket& ticket,
                            v1::PushRealtimeResponse& response) const;
  void GetStatus(const v1::GetStatusRequest& request, v1::GetStatusResponse& response) const;
  absl::Status ReloadSchedule(const v1::ReloadScheduleRequest& request, Ticket& ticket,
                              v1::ReloadScheduleResponse& response) const;

 private:
  template <typename Request, typename Response>
  absl::Status TakeBatch(const Request& request, Ticket& ticket, Response& response) const;

  const ServerParts parts_;
  const Questions questions_;
  const NetworkHandlers network_;
  const Watches watches_;
};

}  // namespace hubline

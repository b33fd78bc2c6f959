// The streams of WatchJourney. Thread-safe.
//
// A watch looks for a new version at a fixed pace and is told of none. So updates never wait for
// watches, and nothing queues up for a slow reader: after a blocked write, the next look is at the
// newest version.
#pragma once

#include "absl/status/status.h"
#include "hubline/v1/journey_service.pb.h"
#include "server/base/server_clock.h"
#include "server/service/ticket.h"
#include "server/state/live/lifecycle.h"

namespace hubline {

class Watches {
 public:
  // Both must outlive this.
  Watches(const Lifecycle& lifecycle, const ServerClock& clock)
      : lifecycle_(lifecycle), clock_(clock) {}

  // Returns once the journey is over, the caller has gone or the server stops. That can take hours,
  // so it empties the request.
  absl::Status WatchJourney(v1::WatchJourneyRequest& request, Ticket& ticket,
                            Send<v1::WatchJourneyResponse> send) const;

 private:
  const Lifecycle& lifecycle_;
  const ServerClock& clock_;
};

}  // namespace hubline

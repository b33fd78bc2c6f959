// Whether a balancer should send calls here. Thread-safe.
//
// Each condition has to be met only once. All replicas get the same delays and lose a source at the
// same moment, so a condition that could lapse would take them all out of service together.
#pragma once

#include <atomic>

#include "server/config/flags.h"
#include "server/state/live/lifecycle.h"
#include "server/state/live/source_keeper.h"

namespace hubline {

class Readiness {
 public:
  // The last two must outlive this.
  Readiness(ReadyWhen conditions, const Lifecycle& lifecycle, const SourceKeeper& sources)
      : lifecycle_(lifecycle),
        sources_(sources),
        awaits_labels_(conditions.labels),
        awaits_realtime_(conditions.realtime) {}

  bool IsReady() const;

  // Reports not ready from now on. Calls are still served.
  void Withdraw() { withdrawn_ = true; }

 private:
  bool HasHeardEachSource() const;

  const Lifecycle& lifecycle_;
  const SourceKeeper& sources_;
  mutable std::atomic<bool> awaits_labels_;
  mutable std::atomic<bool> awaits_realtime_;
  std::atomic<bool> withdrawn_ = false;
};

}  // namespace hubline

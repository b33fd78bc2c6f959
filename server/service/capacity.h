// All that calls compete for. docs/operations.md, "Overload", has the rules. Thread-safe.
#pragma once

#include <array>
#include <cstddef>

#include "server/base/quota.h"
#include "server/config/limit_flags.h"
#include "server/security/access.h"
#include "server/service/turns.h"

namespace hubline {

struct Capacity {
  // `budget` is the memory of all work in flight, and must outlive this.
  Capacity(const LimitFlags& flags, Quota& budget);

  Quota& CallsOf(Role role) { return calls[static_cast<size_t>(role)]; }
  Quota& StreamsOf(Role role) { return streams[static_cast<size_t>(role)]; }

  // Each call that is let in holds a thread.
  int CountPlaces() const;

  Quota& memory;

  // Each role has its own, so that a flood of questions keeps no update out.
  std::array<Quota, kRoles.size()> calls;
  std::array<Quota, kRoles.size()> streams;

  Quota watches;
  Quota health_checks;
  Quota side_streams;  // Of health and reflection.
  Quota long_calls;
  Quota kept_versions;  // By streams that read one version for as long as their readers take.
  Turns turns{TurnsForThisMachine()};
};

}  // namespace hubline

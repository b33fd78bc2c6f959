// gRPC's standard health service. It needs no token.
#pragma once

#include "server/service/gateway.h"
#include "server/state/live/lifecycle.h"
#include "server/state/live/readiness.h"

namespace hubline {

// All must outlive `service`.
void AddHealthMethods(const Lifecycle& lifecycle, const Readiness& readiness, Capacity& capacity,
                      Gateway& gateway);

}  // namespace hubline

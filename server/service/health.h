// gRPC's standard health service. It needs no token.
#pragma once

#include "server/lifecycle.h"
#include "server/readiness.h"
#include "server/service/gateway.h"

namespace hubline {

// All must outlive `service`.
void AddHealthMethods(const Lifecycle& lifecycle, const Readiness& readiness, Capacity& capacity,
                      Gateway& gateway);

}  // namespace hubline

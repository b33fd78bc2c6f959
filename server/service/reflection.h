// gRPC's standard reflection service, for callers that have any role. The one that gRPC ships
// cannot be given a token check or a limit.
#pragma once

#include "server/service/gateway.h"

namespace hubline {

// It describes all that `service` has at the time of each call.
void AddReflectionMethods(Capacity& capacity, Gateway& gateway);

}  // namespace hubline

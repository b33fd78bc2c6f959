// Binds each RPC of the API to its handler and its rules. A new RPC takes one line in methods.cc.
#pragma once

#include "server/api/handlers.h"
#include "server/service/gateway.h"

namespace hubline {

// All but the flags must outlive `service`.
void AddApiMethods(const Handlers& handlers, const LimitFlags& limits, Capacity& capacity,
                   const Keyring& keyring, Gateway& gateway);

}  // namespace hubline

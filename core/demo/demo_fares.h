// The demo city's fares, in the terms of Fares v2.
#pragma once

#include "core/feed/feed.h"

namespace hubline {

// For a feed that has all its stops and routes.
void AddDemoFares(StopIndex airport, Feed& feed);

}  // namespace hubline

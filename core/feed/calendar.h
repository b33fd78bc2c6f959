// The dates on which a service runs.
#pragma once

#include <optional>

#include "core/feed/direction.h"
#include "core/feed/feed.h"

namespace hubline {

bool RunsOn(const Service& service, Date date);

// Forward: the first date on which the service runs. Backward: the last. Nothing if it never does.
std::optional<Date> OutermostDate(const Service& service, Direction direction);

}  // namespace hubline

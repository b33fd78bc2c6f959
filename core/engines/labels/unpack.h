// Recovers a journey's rides from two label entries. Entries store no path: the rest of an entry's
// journey, after one ride towards the hub, is itself an entry with the same hub and hub time.
#pragma once

#include <optional>

#include "core/engines/labels/label_query.h"
#include "core/journey/journey.h"
#include "core/timetable/service_day.h"

namespace hubline {

// `days` holds every event of the journey. Gives nothing only if the labels are not those of `days`
// between the journey's two ends.
std::optional<Journey> Unpack(const Schedule& schedule, const ServiceDays& days,
                              const StopLabels& labels, const HubJoin& join);

}  // namespace hubline

// Answers from stop labels a search that allows longer journeys than they hold.
#pragma once

#include <optional>

#include "core/engines/labels/label_query.h"
#include "core/timetable/timetable.h"

namespace hubline {

// As QueryLabels, for any max_duration. Gives nothing unless `timetable` shows that no journey that
// is too long for the labels could change their answer.
std::optional<HubJoins> QueryAndProve(const Timetable& timetable, const StopLabels& labels,
                                      Interval fresh, const Search& search);

}  // namespace hubline

// Trip modifications: the runs of a detour skip the stops that it removes, and take its delay.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/realtime/match_update.h"
#include "core/realtime/source_status.h"

namespace hubline {

struct Detour {
  TripModifications modifications;  // As the source gave them, but only with the dates in `runs`.
  Receipt receipt;
  std::vector<MatchedUpdate> runs;  // Scheduled runs. Never empty.
  Time first_end = 0;               // DropDatesEndedBefore drops nothing for a time up to this.
};

// Those of `texts` that an update may name today.
std::set<Date> NearDates(const std::vector<std::string>& texts, Date today);

// On failure, records the refusal in `findings`. `room` is what is left of the source's limits.
std::optional<Detour> MatchDetour(const FeedScope& scope, TripModifications modifications,
                                  const Receipt& receipt, const SourceLimits& room,
                                  Findings& findings);

// Drops the dates whose runs all end before `time`, which may leave it with no runs.
void DropDatesEndedBefore(Time time, Detour& detour);

}  // namespace hubline

// The reports on GTFS-Realtime messages, which replies, the status and `hubline validate` all give.
#pragma once

#include "core/network/coverage.h"
#include "core/realtime/source_status.h"
#include "hubline/v1/realtime.pb.h"

namespace hubline {

void WriteMessageCounts(const MessageCounts& counts, v1::RealtimeReport& message);

// Always writes the count for each reason, and the problems and their groups only if `listed`.
void WriteProblems(const MessageOutcome& outcome, bool listed, v1::RealtimeReport& message);

void WriteNoticeCounts(const NoticeCounts& counts, v1::NoticeCounts& message);

// All of the above.
v1::RealtimeReport SummarizeMessage(const MessageOutcome& outcome);

v1::RealtimeCoverage SummarizeCoverage(const Timetable& timetable, Time now, bool by_route);

}  // namespace hubline

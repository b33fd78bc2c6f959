// Turns the planner's results into messages. legs.h does the same for journeys.
#pragma once

#include "core/planner/planner.h"
#include "hubline/v1/delay_service.pb.h"
#include "hubline/v1/query.pb.h"
#include "server/state/live/live_state.h"

namespace hubline {

bool HasSeveralZones(const Feed& feed);

void WriteVersion(VersionId version, v1::TimetableVersion& message);

void WriteLimits(const Limits& limits, v1::Limits& message);

void WriteAnswerInfo(const Answer& answer, const Limits& limits, v1::AnswerInfo& message);

}  // namespace hubline

// The reply to GetStatus.
#pragma once

#include "hubline/v1/admin_service.pb.h"
#include "server/base/server_clock.h"
#include "server/state/live/source_keeper.h"
#include "server/state/live/updater.h"
#include "server/state/schedule/schedule_keeper.h"

namespace hubline {

// All that there is to say until the schedule is loaded.
void WriteLoadingStatus(const ServerClock& clock, v1::GetStatusResponse& message);

// Adds the schedule, its feeds and its labels.
void WriteServingStatus(const KeeperStatus& kept, v1::GetStatusResponse& message);

void WriteSourceStatus(const SourceReport& source, const Schedule& schedule,
                       const ServerClock& clock, bool list_problems,
                       v1::RealtimeSourceStatus& message);

void WriteLogStatus(const LogHealth& health, v1::DelayLogStatus& message);

// Removes all that names the operator's files, hosts and sources.
void ClearAdminStatus(v1::GetStatusResponse& message);

}  // namespace hubline

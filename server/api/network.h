// What the handlers of NetworkService share.
#pragma once

#include "core/timetable/timetable.h"
#include "hubline/v1/network_service.pb.h"
#include "server/api/methods.h"

namespace hubline {

void WriteTimetableInfo(const Timetable& timetable, v1::TimetableInfo& message);

// ListAlerts and ListVehicles.
void AddNoticeMethods(const Binder& api);

// SearchPlaces and SearchStops.
void AddSearchMethods(const Binder& api);

// ListRoutes and GetRoute.
void AddRouteMethods(const Binder& api);

}  // namespace hubline

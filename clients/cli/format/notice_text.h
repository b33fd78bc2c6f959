// Alerts and vehicles as text for a person. All of it is printable.
#pragma once

#include <string>

#include "hubline/v1/network_service.pb.h"

namespace hubline::cli {

// "  ! Works along this line  (detour)", as a line.
std::string AlertLine(const v1::Alert& alert);

// A line for each alert that concerns any leg.
std::string AlertLines(const v1::Journey& journey);
std::string AlertLines(const google::protobuf::RepeatedPtrField<v1::Alert>& alerts);

// "few seats". Empty if the feed does not say.
std::string DescribeOccupancy(const v1::Vehicle& vehicle);

// "Vehicle 12 at 48.1,11.5, heading 90, few seats, 20s ago".
std::string DescribeVehicle(const v1::Vehicle& vehicle);

// Each in full, with its periods and what it concerns.
std::string DescribeAlerts(const v1::ListAlertsResponse& list);

// A line for each.
std::string DescribeVehicles(const v1::ListVehiclesResponse& list);

}  // namespace hubline::cli

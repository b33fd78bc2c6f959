// Routes as text for a person.
#pragma once

#include <string>

#include "hubline/v1/network_service.pb.h"

namespace hubline::cli {

// "Bus 7", which is not yet printable.
std::string LineName(const v1::Route& route);

// "Bus 7, Abbey - Castle [r7] (City Transit)", and printable.
std::string DescribeRoute(const v1::Route& route);

// The route, and each of its variants with its stops in order.
std::string DescribeVariants(const v1::GetRouteResponse& reply);

}  // namespace hubline::cli

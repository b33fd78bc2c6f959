#pragma once

#include <string>

namespace hubline {

// The bytes of a PBF file with the objects of a text in OpenStreetMap's OPL format, in that order.
// Throws if it cannot.
std::string PbfOf(const std::string& opl);

}  // namespace hubline

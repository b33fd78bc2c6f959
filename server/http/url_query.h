#pragma once

#include <map>
#include <string>
#include <string_view>

namespace hubline {

// The decoded values of "a=1&b=2", by name.
std::map<std::string, std::string> ParseUrlQuery(std::string_view query);

}  // namespace hubline

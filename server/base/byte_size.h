// Amounts of memory as people write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace hubline {

// Reads a number and a unit in any letter case, such as 4GB, 1.5 GB or 512MiB. A bare number and
// "4G" give nothing, since tools disagree on what they mean.
std::optional<int64_t> ParseByteSize(std::string_view text);

// To four digits, such as 512MB or 1.074GB.
std::string FormatByteSize(int64_t bytes);

}  // namespace hubline

// Numbers and dates in CSV fields.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/feed/time.h"

namespace hubline {

// Reads 120, +120, -120, 120.0 or 1.2e2. Gives nothing for 1.000, which may mean a thousand.
std::optional<int64_t> ParseInteger(std::string_view text);

// Reads a finite number with a decimal point, such as 48.1 or 1e-3.
std::optional<double> ParseDecimal(std::string_view text);

// True for 1,200 or 12,345, where the comma may be a decimal one or mark the thousands.
bool HasAmbiguousComma(std::string_view text);

// Reads a date whose year comes first: 20260304, 2026-03-04, 2026/3/4 or 2026.03.04, and what tools
// make of those, 20260304.0 and 2026-03-04 00:00:00. Other orders are ambiguous, and give nothing.
std::optional<Date> ParseDateField(std::string_view text);

}  // namespace hubline

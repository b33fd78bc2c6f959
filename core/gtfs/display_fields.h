// Values that only say how to show a thing. One that is not sound is reported and left out.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/gtfs/table.h"

namespace hubline {

// Only http and https, since an app will make a link of it.
std::string ReadUrl(Table& table, const Table::Column& column);

// Six hexadecimal digits in capitals.
std::string ReadColor(Table& table, const Table::Column& column);

std::optional<uint32_t> ReadSortOrder(Table& table, const Table::Column& column);

}  // namespace hubline

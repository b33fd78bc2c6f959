#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace hubline::cli {

// A count of jobs or the like, from 0, as spreadsheets and statistics tools write it. A blank or NA
// is 0. Where the one mark could be for decimals or for thousands, it fails. A point is taken for
// decimals, unless `expects_decimal_comma`.
absl::StatusOr<double> ReadAmount(const std::string& text, bool expects_decimal_comma);

}  // namespace hubline::cli

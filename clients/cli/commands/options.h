#pragma once

#include "absl/status/statusor.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/input/place_reader.h"

namespace hubline::cli {

// The server checks the ranges. `places` reads the stops that the flags name.
absl::StatusOr<v1::QueryOptions> ReadOptions(const OptionFlags& flags, PlaceReader& places);

}  // namespace hubline::cli

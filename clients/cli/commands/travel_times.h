// What `reach`, `matrix` and `access` have in common.
#pragma once

#include <cstdint>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/output.h"
#include "clients/cli/format/proto_time.h"

namespace hubline::cli {

// `Request` is for a matrix or for isochrones.
template <typename Request>
void SetDepartures(absl::Time time, const WindowFlags& flags, Request& request) {
  // Rounded as the server would, since arrivals are counted from it.
  const absl::Duration since_epoch = absl::Ceil(time - absl::UnixEpoch(), absl::Seconds(1));
  *request.mutable_departure_time() = ToProto(absl::UnixEpoch() + since_epoch);
  if (!flags.length) return;
  v1::DepartureWindow& window = *request.mutable_window();
  *window.mutable_length() = ToProto(*flags.length);
  if (flags.step) *window.mutable_step() = ToProto(*flags.step);
  for (const int percentile : flags.percentiles) window.add_percentiles(percentile);
  if (flags.percentiles.empty()) window.add_percentiles(50);
}

// On standard error, if there are any.
inline void TellOfPlacesWithoutStop(int64_t count, int64_t all, const std::string& noun) {
  if (count == 0) return;
  Complain(absl::StrCat(count, " of ", Count(all, noun), count == 1 ? " reaches" : " reach",
                        " no stop on foot; only walks count there"));
}

}  // namespace hubline::cli

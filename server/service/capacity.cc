#include "server/service/capacity.h"

#include "absl/strings/str_cat.h"

namespace hubline {
namespace {

constexpr int kMostHealthChecks = 256;
constexpr int kMostKeptVersions = 21;  // Of which one connection can have 16.

Quota Places(int most, const char* flag) {
  return {most, absl::StrCat("it has as much under way as its ", flag, " allows: ", most)};
}

std::array<Quota, kRoles.size()> PlacesForEachRole(int most, const char* flag) {
  return {Places(most, flag), Places(most, flag), Places(most, flag)};
}

}  // namespace

Capacity::Capacity(const LimitFlags& flags, Quota& budget)
    : memory(budget),
      calls(PlacesForEachRole(flags.calls, "--max_calls")),
      streams(PlacesForEachRole(flags.streams, "--max_streams")),
      watches(Places(flags.watches, "--max_watches")),
      health_checks(kMostHealthChecks, "it has too many health checks under way"),
      side_streams(Places(flags.streams, "--max_streams")),
      long_calls(flags.calls, absl::StrCat("it has as many long calls as its --max_calls allows: ",
                                           flags.calls)),
      kept_versions(kMostKeptVersions, "it has too many large matrices under way") {}

int Capacity::CountPlaces() const {
  int64_t count = watches.most() + health_checks.most() + side_streams.most() + long_calls.most();
  for (size_t role = 0; role < kRoles.size(); ++role) {
    count += calls[role].most() + streams[role].most();
  }
  return static_cast<int>(count);
}

}  // namespace hubline

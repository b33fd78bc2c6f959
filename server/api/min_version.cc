#include "server/api/min_version.h"

#include <chrono>
#include <cstdint>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace hubline {
namespace {

// A replica that is further behind than this should send its caller to another.
constexpr std::chrono::seconds kLongestVersionWait(1);

}  // namespace

absl::Duration AgeAllowed(bool schedule_only, const google::protobuf::Duration& max_staleness) {
  return schedule_only ? absl::InfiniteDuration() : absl::Seconds(max_staleness.seconds());
}

absl::StatusOr<std::shared_ptr<const Planner>> AwaitPlanner(const Lifecycle& lifecycle,
                                                            const v1::TimetableVersion& min_version,
                                                            absl::Duration age_allowed,
                                                            CallerCheck caller) {
  RETURN_IF_ERROR(lifecycle.AwaitReady(caller));
  RETURN_IF_ERROR(lifecycle.CheckLive(age_allowed));
  const uint64_t wanted = min_version.sequence();
  std::shared_ptr<const Planner> planner = lifecycle.planner();
  if (wanted == 0) return planner;

  const auto give_up = std::chrono::steady_clock::now() + kLongestVersionWait;
  while (true) {
    const uint64_t reached = planner->timetable()->sequence();
    if (reached >= wanted) return planner;
    if (std::chrono::steady_clock::now() >= give_up) {
      return absl::UnavailableError(absl::StrCat("min_version.sequence ", wanted,
                                                 " is ahead of this server, which is at ", reached,
                                                 "; ask again"));
    }
    planner->AwaitUpdateAfter(wanted - 1, absl::FromChrono(kCallerCheckPeriod));
    RETURN_IF_ERROR(lifecycle.CheckStillWanted(caller));
    planner = lifecycle.planner();  // A reload may have replaced it.
  }
}

}  // namespace hubline

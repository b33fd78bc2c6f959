#include "server/state/live/lifecycle.h"

#include <gtest/gtest.h>

namespace hubline {
namespace {

TEST(ServerLifecycleTest, AStateThatMustNotBeServedIsNotServedDuringTheDrain) {
  const auto at_once = [](absl::Duration) { return true; };
  const auto wanted = [] { return absl::OkStatus(); };
  Lifecycle lifecycle;
  lifecycle.Stop();
  EXPECT_EQ(lifecycle.Await(at_once, wanted), absl::OkStatus());
  lifecycle.SetSuspension(absl::UnavailableError("out of step"));
  EXPECT_EQ(lifecycle.Await(at_once, wanted), absl::UnavailableError("out of step"));
}

}  // namespace
}  // namespace hubline

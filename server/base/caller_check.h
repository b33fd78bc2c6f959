// How a handler learns that its caller has gone, and writes to one that has not.
#pragma once

#include <chrono>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace hubline {

// OK while the caller still wants its reply, and otherwise the reason why it does not.
using CallerCheck = absl::FunctionRef<absl::Status()>;

// gRPC's synchronous API cannot wake a handler whose caller has gone, so waits look this often.
inline constexpr std::chrono::milliseconds kCallerCheckPeriod(50);

// Writes one message of a stream, and blocks while the reader lags. False if the caller has gone.
template <typename Response>
using Send = absl::FunctionRef<bool(const Response&)>;

// For a Send that has failed.
inline absl::Status WhyGone(CallerCheck caller) {
  absl::Status cause = caller();
  cause.Update(absl::CancelledError("the call was cancelled"));
  return cause;
}

}  // namespace hubline

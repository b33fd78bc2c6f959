// One call as its transport carries it. For one thread at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "google/protobuf/message.h"

namespace hubline {

// A caller that sends or reads nothing for the transport's stall time loses its call.
class Exchange {
 public:
  virtual ~Exchange() = default;

  virtual const char* transport() const = 0;           // Its name in the request log.
  virtual std::string_view path() const = 0;           // As "/package.Service/Method".
  virtual std::string_view authorization() const = 0;  // That header, or empty.
  virtual size_t connection() const = 0;               // A hash.

  // OK while the caller still wants its reply, and otherwise the reason why it does not.
  virtual absl::Status CheckCaller() = 0;

  // The size of the next request, or nothing if none comes. One that `may_idle` never stalls.
  virtual std::optional<int64_t> AwaitRequest(bool may_idle) = 0;
  virtual absl::StatusOr<std::string> TakeRequest() = 0;  // In the binary form.

  // Blocks while the reader lags. False if the caller has gone.
  virtual bool Send(const google::protobuf::Message& reply) = 0;

  // Last, and once. `reply` is null, unless the status is OK and the method has just one.
  virtual void Finish(const absl::Status& status, const google::protobuf::Message* reply) = 0;
};

}  // namespace hubline

// What the shared log needs of a broker: messages in one order, and notes that are not stored.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace hubline {

struct StreamMessage {
  uint64_t position = 0;  // From 1, without gaps.
  int64_t time = 0;       // When the broker stored it, in nanoseconds. The same for all readers.
  std::string bytes;
};

struct StreamExtent {
  uint64_t first = 0;
  uint64_t last = 0;  // Stays when that message is purged. 0 if there never was one.
  uint64_t bytes = 0;
};

// Thread-safe. Each call returns within a few seconds, and any may work after an error.
class Stream {
 public:
  using Listener = std::function<void(std::string_view note)>;

  virtual ~Stream() = default;

  // Returns its position once it is stored. After an error it may be stored all the same, and even
  // after a later one.
  virtual absl::StatusOr<uint64_t> Publish(std::string_view message) = 0;
  virtual size_t longest_message() const = 0;

  // NOT_FOUND if there is none.
  virtual absl::StatusOr<StreamMessage> Get(uint64_t position) = 0;

  // For one thread at a time. Makes the stream if it is missing, and fails with FailedPrecondition
  // if it is one that can lose messages.
  virtual absl::StatusOr<StreamExtent> Measure() = 0;

  // Rises before any call uses a new connection, which may be to a broker that has lost the stream.
  virtual uint64_t connections() const = 0;

  virtual absl::Status PurgeThrough(uint64_t position) = 0;

  // To every listener, this stream's own too. It may be lost.
  virtual void Broadcast(std::string_view note) = 0;

  // Calls of a listener never overlap, and have ended once it is replaced. It may be empty.
  virtual void Listen(Listener listener) = 0;
};

}  // namespace hubline

// A stream on NATS JetStream.
//
// It asks for messages by position, and so needs no consumer that could be lost with its node. Nor
// does it have the broker refuse duplicates or stale writers: the ledger does that, with no window
// of time, and the nodes of older brokers can disagree after such refusals.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "server/config/replica_flags.h"
#include "server/state/replicas/stream.h"

namespace hubline {

// It connects again whenever it has to. A broker that is down is no error here, but one that
// refuses the credentials or fails the checks of TLS is, and so is a stream that can lose messages.
// No error holds a secret.
absl::StatusOr<std::unique_ptr<Stream>> OpenNatsStream(const NatsOptions& options);

}  // namespace hubline

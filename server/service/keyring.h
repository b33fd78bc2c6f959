// The tokens and certificates in force, which follow their files while the server runs.
// Thread-safe.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string_view>

#include "absl/status/status.h"
#include "server/config/security_flags.h"

namespace hubline {

class Keyring {
 public:
  // `flags` must outlive this.
  explicit Keyring(const SecurityFlags& flags)
      : flags_(flags),
        access_(std::make_shared<const AccessPolicy>(flags.access)),
        tls_(flags.tls) {}

  // For one thread. Rereads the files and logs any change or error; after an error the old values
  // stay. An empty token file counts only if `requested`, since a file that is being written looks
  // the same. Returns whether the files for TLS have changed.
  bool Refresh(bool requested);
  const TlsFiles& tls() const { return tls_; }

 private:
  friend class Pass;

  absl::Status RefreshTokens(bool requested);

  const SecurityFlags& flags_;
  std::atomic<std::shared_ptr<const AccessPolicy>> access_;
  std::atomic<uint64_t> edition_ = 1;  // Rises after each change of `access_`.
  TlsFiles tls_;
  absl::Status last_fault_;
};

// Checks one call's authorization, again whenever the tokens change. For one thread.
class Pass {
 public:
  // The keyring and the header must outlive this.
  Pass(const Keyring& keyring, Audience audience, std::string_view authorization)
      : keyring_(keyring), audience_(audience), authorization_(authorization) {}

  // Fails as AccessPolicy::Check does. It is all but free while the tokens stay the same.
  const absl::Status& Check();

 private:
  const Keyring& keyring_;
  const Audience audience_;
  const std::string_view authorization_;
  uint64_t edition_ = 0;
  absl::Status verdict_;
};

}  // namespace hubline

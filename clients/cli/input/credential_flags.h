// The flags for TLS and tokens. None is named as a flag of the server, since both programs read
// HUBLINE_* variables and may share a container.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "clients/cpp/client.h"

namespace hubline::cli {

struct CredentialFlags {
  bool tls = false;
  std::string server_name;

  // Files.
  std::string server_ca;
  std::string client_cert;
  std::string client_key;
  std::string client_token_file;
};

// Without a file for it, the token is $HUBLINE_TOKEN. An error names the flag and not its value,
// which may be a secret that was put where its file's name belongs.
absl::StatusOr<Credentials> ReadCredentials(const CredentialFlags& flags);

}  // namespace hubline::cli

// TLS and access, as the flags ask for them.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "server/config/flag_parser.h"
#include "server/security/access.h"

namespace hubline {

// The values of the flags, before any file is read.
struct SecurityArguments {
  std::string certificate_file;
  std::string key_file;
  std::string client_ca_file;
  std::string token_file;
  bool open_query = false;
  bool open_ingest = false;
  bool open_admin = false;
};

// PEM text. Without a certificate there is no TLS; without authorities, no client certificates.
struct TlsFiles {
  std::string certificate;
  std::string key;  // Secret.
  std::string client_authorities;

  friend bool operator==(const TlsFiles&, const TlsFiles&) = default;
};

// With what the files held at start-up.
struct SecurityFlags {
  SecurityArguments arguments;
  TlsFiles tls;
  AccessPolicy access;
};

void AddSecurityFlags(CLI::App& app, SecurityArguments& arguments);

// These read the files. An error names the flag and not its value, which may be a secret that was
// put where its file's name belongs.
absl::Status ReadSecurityFlags(bool is_on_loopback, SecurityFlags& flags);
absl::StatusOr<TlsFiles> ReadTlsFiles(const SecurityArguments& arguments);

// With no token file, a server that `trusts_all` opens every role.
absl::StatusOr<AccessPolicy> ReadAccessPolicy(const SecurityArguments& arguments, bool trusts_all,
                                              bool may_be_empty);

}  // namespace hubline

#include "server/config/security_flags.h"

#include <openssl/pem.h>

#include <CLI/CLI.hpp>
#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/text/lines.h"

namespace hubline {
namespace {

// Empty if the flag was not given.
absl::StatusOr<std::string> ReadPemFlag(const char* flag, const std::string& path,
                                        const char* kind) {
  if (path.empty()) return std::string();
  ASSIGN_OR_RETURN(const Text text, ReadFileOfFlag(flag, path));
  // OpenSSL would ask the terminal for the password of an encrypted key.
  if (!absl::StrContains(text.utf8, absl::StrCat(kind, "-----")) ||
      absl::StrContains(text.utf8, "ENCRYPTED")) {
    return absl::InvalidArgumentError(
        absl::StrCat(flag, " must name a PEM file that holds a ", kind, ", not encrypted"));
  }
  return absl::StrJoin(SplitLines(text.utf8), "\n") + "\n";
}

auto MemoryOf(const std::string& pem) {
  return std::unique_ptr<BIO, decltype(&BIO_free)>(
      BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
}

// gRPC would take a key that does not fit, and then fail every handshake.
bool KeyFitsCertificate(const TlsFiles& files) {
  X509* const certificate =
      PEM_read_bio_X509(MemoryOf(files.certificate).get(), nullptr, nullptr, nullptr);
  EVP_PKEY* const key =
      PEM_read_bio_PrivateKey(MemoryOf(files.key).get(), nullptr, nullptr, nullptr);
  const bool fits =
      certificate != nullptr && key != nullptr && X509_check_private_key(certificate, key) == 1;
  X509_free(certificate);
  EVP_PKEY_free(key);
  return fits;
}

absl::StatusOr<std::vector<Token>> ReadTokenFile(const std::string& path, bool may_be_empty) {
  ASSIGN_OR_RETURN(const Text text, ReadFileOfFlag("--token_file", path));
  absl::StatusOr<std::vector<Token>> tokens = ParseTokens(text.utf8);
  if (tokens.ok() && (may_be_empty || !tokens->empty())) return tokens;
  return absl::InvalidArgumentError(
      absl::StrCat("--token_file ", tokens.ok() ? "has no token" : tokens.status().message()));
}

}  // namespace

void AddSecurityFlags(CLI::App& app, SecurityArguments& arguments) {
  AddFlag(app, "--tls_cert", FileValue(arguments.certificate_file),
          "Serves gRPC and HTTP over TLS, with this certificate and its chain, as PEM.");
  AddFlag(app, "--tls_key", FileValue(arguments.key_file), "The key of that certificate.");
  AddFlag(app, "--tls_client_ca", FileValue(arguments.client_ca_file),
          "Each client must show a certificate from one of these authorities.");
  AddFlag(app, "--token_file", FileValue(arguments.token_file),
          "Calls need one of these bearer tokens. Each line is ROLE[,ROLE] TOKEN, and the\n"
          "roles are query, ingest and admin.");
  app.add_flag("--open_query", arguments.open_query, "Anyone may ask, in spite of --token_file.");
  app.add_flag("--open_ingest", arguments.open_ingest,
               "Anyone may send updates. Beyond loopback, that otherwise takes a token.");
  app.add_flag("--open_admin", arguments.open_admin, "The same for reloads and the full status.");
}

absl::StatusOr<TlsFiles> ReadTlsFiles(const SecurityArguments& arguments) {
  if (arguments.certificate_file.empty() != arguments.key_file.empty()) {
    return absl::InvalidArgumentError("--tls_cert and --tls_key need each other");
  }
  if (arguments.certificate_file.empty() && !arguments.client_ca_file.empty()) {
    return absl::InvalidArgumentError("--tls_client_ca needs --tls_cert and --tls_key");
  }
  TlsFiles files;
  ASSIGN_OR_RETURN(files.certificate,
                   ReadPemFlag("--tls_cert", arguments.certificate_file, "CERTIFICATE"));
  ASSIGN_OR_RETURN(files.key, ReadPemFlag("--tls_key", arguments.key_file, "PRIVATE KEY"));
  ASSIGN_OR_RETURN(files.client_authorities,
                   ReadPemFlag("--tls_client_ca", arguments.client_ca_file, "CERTIFICATE"));
  if (files.key.empty() || KeyFitsCertificate(files)) return files;
  return absl::InvalidArgumentError("--tls_key does not fit --tls_cert, or one of them is damaged");
}

absl::StatusOr<AccessPolicy> ReadAccessPolicy(const SecurityArguments& arguments, bool trusts_all,
                                              bool may_be_empty) {
  std::optional<std::vector<Token>> tokens;
  if (!arguments.token_file.empty()) {
    ASSIGN_OR_RETURN(tokens, ReadTokenFile(arguments.token_file, may_be_empty));
  }
  Roles open;
  if (arguments.open_query || !tokens) open.Add(Role::kQuery);
  if (arguments.open_ingest || (!tokens && trusts_all)) open.Add(Role::kIngest);
  if (arguments.open_admin || (!tokens && trusts_all)) open.Add(Role::kAdmin);
  return AccessPolicy(std::move(tokens), open);
}

absl::Status ReadSecurityFlags(bool is_on_loopback, SecurityFlags& flags) {
  ASSIGN_OR_RETURN(flags.access,
                   ReadAccessPolicy(flags.arguments, is_on_loopback, /*may_be_empty=*/false));
  ASSIGN_OR_RETURN(flags.tls, ReadTlsFiles(flags.arguments));
  return absl::OkStatus();
}

}  // namespace hubline

#include "server/security/security_flags.h"

#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/text/lines.h"
#include "server/flag_sources.h"

namespace hubline {
namespace {

absl::Status ReadPemFlag(const char* flag, const std::string& path, const char* kind,
                         std::string& pem) {
  if (path.empty()) return absl::OkStatus();
  const absl::StatusOr<Text> text = ReadFileOfFlag(flag, path);
  if (!text.ok()) return text.status();
  // OpenSSL would ask the terminal for the password of an encrypted key.
  if (!absl::StrContains(text->utf8, absl::StrCat(kind, "-----")) ||
      absl::StrContains(text->utf8, "ENCRYPTED")) {
    return absl::InvalidArgumentError(
        absl::StrCat(flag, " must name a PEM file that holds a ", kind, ", not encrypted"));
  }
  pem = absl::StrJoin(SplitLines(text->utf8), "\n") + "\n";
  return absl::OkStatus();
}

absl::Status ReadTlsFlags(const SecurityArguments& arguments, SecurityFlags& flags) {
  if (arguments.certificate_file.empty() != arguments.key_file.empty()) {
    return absl::InvalidArgumentError("--tls_cert and --tls_key need each other");
  }
  if (arguments.certificate_file.empty() && !arguments.client_ca_file.empty()) {
    return absl::InvalidArgumentError("--tls_client_ca needs --tls_cert and --tls_key");
  }
  absl::Status status =
      ReadPemFlag("--tls_cert", arguments.certificate_file, "CERTIFICATE", flags.certificate);
  status.Update(ReadPemFlag("--tls_key", arguments.key_file, "PRIVATE KEY", flags.key));
  status.Update(ReadPemFlag("--tls_client_ca", arguments.client_ca_file, "CERTIFICATE",
                            flags.client_authorities));
  return status;
}

absl::StatusOr<std::vector<Token>> ReadTokenFlag(const std::string& path) {
  if (path.empty()) return std::vector<Token>();
  const absl::StatusOr<Text> text = ReadFileOfFlag("--token_file", path);
  if (!text.ok()) return text.status();
  absl::StatusOr<std::vector<Token>> tokens = ParseTokens(text->utf8);
  if (tokens.ok()) return tokens;
  return absl::InvalidArgumentError(absl::StrCat("--token_file ", tokens.status().message()));
}

}  // namespace

void AddSecurityFlags(FlagParser& parser, SecurityArguments& arguments) {
  parser.Add("--tls_cert", FileValue(arguments.certificate_file),
             "Serves gRPC over TLS, with this certificate and its chain, as PEM.");
  parser.Add("--tls_key", FileValue(arguments.key_file), "The key of that certificate.");
  parser.Add("--tls_client_ca", FileValue(arguments.client_ca_file),
             "Each client must show a certificate from one of these authorities.");
  parser.Add("--token_file", FileValue(arguments.token_file),
             "Calls need one of these bearer tokens. Each line is ROLE[,ROLE] TOKEN, and the\n"
             "roles are query, ingest and admin.");
  parser.AddSwitch("--open_query", arguments.open_query,
                   "Anyone may ask, in spite of --token_file.");
  parser.AddSwitch("--open_ingest", arguments.open_ingest,
                   "Anyone may send updates. Beyond loopback, that otherwise takes a token.");
  parser.AddSwitch("--open_admin", arguments.open_admin,
                   "The same for reloads and the full status.");
}

absl::Status ReadSecurityFlags(const SecurityArguments& arguments, const Address& listen,
                               SecurityFlags& flags) {
  absl::StatusOr<std::vector<Token>> tokens = ReadTokenFlag(arguments.token_file);
  if (!tokens.ok()) return tokens.status();
  const bool trusts_all = tokens->empty() && IsLoopback(listen);
  Roles open;
  if (arguments.open_query || tokens->empty()) open.Add(Role::kQuery);
  if (arguments.open_ingest || trusts_all) open.Add(Role::kIngest);
  if (arguments.open_admin || trusts_all) open.Add(Role::kAdmin);
  flags.access = AccessPolicy(*std::move(tokens), open);
  return ReadTlsFlags(arguments, flags);
}

}  // namespace hubline

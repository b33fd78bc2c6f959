#include "clients/cli/input/credential_flags.h"

#include <cstdlib>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/input/input.h"
#include "core/text/decode_text.h"
#include "core/text/lines.h"

namespace hubline::cli {
namespace {

absl::Status ReadCredentialFile(const char* flag, const std::string& path, std::string& content) {
  if (path.empty()) return absl::OkStatus();
  absl::StatusOr<std::string> bytes = ReadInput(path);
  if (!bytes.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat(flag, " names a file that cannot be read: ", bytes.status().message()));
  }
  const std::string text = DecodeText(*std::move(bytes)).utf8;
  // It would pass for no flag at all, and that may mean no TLS.
  if (absl::StripAsciiWhitespace(text).empty()) {
    return absl::InvalidArgumentError(absl::StrCat(flag, " names an empty file"));
  }
  content = absl::StrJoin(SplitLines(text), "\n") + "\n";
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Credentials> ReadCredentials(const CredentialFlags& flags) {
  Credentials credentials;
  credentials.tls = flags.tls;
  credentials.server_name = flags.server_name;
  if (const char* token = std::getenv("HUBLINE_TOKEN")) credentials.token = token;
  absl::Status status = ReadCredentialFile("--server_ca", flags.server_ca, credentials.server_ca);
  status.Update(ReadCredentialFile("--client_cert", flags.client_cert, credentials.client_cert));
  status.Update(ReadCredentialFile("--client_key", flags.client_key, credentials.client_key));
  status.Update(
      ReadCredentialFile("--client_token_file", flags.client_token_file, credentials.token));
  absl::StripAsciiWhitespace(&credentials.token);
  status.Update(CheckCredentials(credentials));
  if (!status.ok()) return status;
  return credentials;
}

}  // namespace hubline::cli

#include "server/config/replica_flags.h"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cerrno>
#include <optional>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"
#include "server/base/listener.h"

namespace hubline {
namespace {

constexpr size_t kLongestStreamName = 64;

struct BrokerUrl {
  bool tls = false;
  std::string secret;
  std::string server;
};

std::optional<BrokerUrl> ParseBrokerUrl(const std::string& text) {
  BrokerUrl url{.tls = text.starts_with("tls://")};
  if (!url.tls && !text.starts_with("nats://")) return std::nullopt;
  std::string rest = text.substr(text.find("//") + 2);
  if (const size_t at = rest.rfind('@'); at != std::string::npos) {
    url.secret = rest.substr(0, at);
    rest.erase(0, at + 1);
  }
  if (rest.ends_with('/')) rest.pop_back();
  std::optional<Address> address = ParseAddress(rest);
  if (!address) address = ParseAddress(rest + ":4222");
  if (!address || address->port == 0) return std::nullopt;
  url.server = address->ToString();
  return url;
}

// USER:PASSWORD, or else a token.
void SetSecret(const std::string& secret, NatsOptions& broker) {
  const size_t colon = secret.find(':');
  if (colon == std::string::npos) {
    broker.token = secret;
  } else {
    broker.user = secret.substr(0, colon);
    broker.password = secret.substr(colon + 1);
  }
}

absl::Status ReadBrokerUrls(const std::string& urls, NatsOptions& broker, std::string& secret) {
  const std::vector<std::string> texts = absl::StrSplit(urls, ',');
  for (const std::string& text : texts) {
    const std::optional<BrokerUrl> url = ParseBrokerUrl(text);
    if (!url) {
      return absl::InvalidArgumentError(absl::StrCat(
          "--delay_log must be nats://HOST[:PORT] or tls://HOST[:PORT], or several with commas "
          "between, but number ",
          broker.servers.size() + 1, " is not"));
    }
    if (!url->secret.empty() && !secret.empty() && url->secret != secret) {
      return absl::InvalidArgumentError("--delay_log has URLs with different credentials");
    }
    if (secret.empty()) secret = url->secret;
    broker.tls = broker.tls || url->tls;
    broker.servers.push_back(url->server);
  }
  return absl::OkStatus();
}

absl::Status ReadBrokerCredentials(const std::string& path, NatsOptions& broker) {
  const Text file = ReadFileOfFlag("--delay_log_credentials", path).value_or(Text());
  const std::string text(absl::StripAsciiWhitespace(file.utf8));
  if (text.find("BEGIN NATS USER JWT") != std::string::npos) {
    // The library reads this kind itself, as bytes.
    if (file.IsUnicode() && !file.IsUtf8()) {
      return absl::InvalidArgumentError(absl::StrCat("--delay_log_credentials names a file in ",
                                                     file.encoding, "; save it as UTF-8"));
    }
    broker.credentials_file = path;
  } else if (!text.empty() && text.find_first_of("\r\n") == std::string::npos) {
    SetSecret(text, broker);
  } else {
    return absl::InvalidArgumentError(
        "--delay_log_credentials must name a readable NATS credentials file, or a file with one "
        "line that is USER:PASSWORD or a token");
  }
  return absl::OkStatus();
}

// The library would give no cause for a file that it cannot open.
absl::Status CheckBrokerTlsFiles(const NatsOptions& broker) {
  if (broker.certificate_file.empty() != broker.key_file.empty()) {
    return absl::InvalidArgumentError("--delay_log_cert and --delay_log_key need each other");
  }
  for (const auto& [flag, path] : {std::pair("--delay_log_ca", broker.ca_file),
                                   std::pair("--delay_log_cert", broker.certificate_file),
                                   std::pair("--delay_log_key", broker.key_file)}) {
    if (path.empty() || access(path.c_str(), R_OK) == 0) continue;
    const std::string cause = std::generic_category().message(errno);
    return absl::InvalidArgumentError(absl::StrCat(flag, " must name a readable file: ", cause));
  }
  return absl::OkStatus();
}

bool IsStreamName(const std::string& name) {
  const auto fits = [](char c) { return absl::ascii_isalnum(c) || c == '_' || c == '-'; };
  return !name.empty() && name.size() <= kLongestStreamName && std::ranges::all_of(name, fits);
}

}  // namespace

absl::Status ReadBrokerFlags(const BrokerArguments& arguments, NatsOptions& broker) {
  if (arguments.urls.empty()) return absl::OkStatus();
  std::string secret;
  RETURN_IF_ERROR(ReadBrokerUrls(arguments.urls, broker, secret));
  if (!IsStreamName(broker.stream)) {
    return absl::InvalidArgumentError(
        absl::StrCat("--delay_log_stream must be 1 to ", kLongestStreamName,
                     " letters, digits, '_' and '-', but is ", Quote(broker.stream)));
  }
  RETURN_IF_ERROR(CheckBrokerTlsFiles(broker));
  broker.tls = broker.tls || !broker.ca_file.empty() || !broker.certificate_file.empty();
  if (arguments.credentials_file.empty()) {
    SetSecret(secret, broker);
    return absl::OkStatus();
  }
  if (!secret.empty()) {
    return absl::InvalidArgumentError(
        "--delay_log_credentials excludes credentials in --delay_log");
  }
  return ReadBrokerCredentials(arguments.credentials_file, broker);
}

void AddReplicaFlags(CLI::App& app, ReplicaFlags& replica, BrokerArguments& arguments) {
  constexpr int kMostStreamCopies = 5;  // JetStream's own limit.
  NatsOptions& broker = replica.broker;
  AddText(app, "--delay_log", "URL[,URL...]", arguments.urls,
          "Shares updates with other replicas through NATS JetStream, at\n"
          "nats://HOST:PORT or tls://HOST:PORT. The delay log is then kept there,\n"
          "and --state_dir keeps only copies of downloaded feeds.");
  AddText(app, "--delay_log_stream", "NAME", broker.stream,
          "The stream that these replicas share.\nDefault: hubline");
  AddFlag(app, "--delay_log_copies", IntegerValue(broker.copies, 0, kMostStreamCopies),
          "How many of the broker's nodes keep the stream, if it has to be made.\n"
          "0 means as many as it has, up to 3.");
  AddFlag(app, "--broker_grace", DurationOrAutoValue(replica.grace, 1, 7 * kDay),
          "A replica without its broker stops being ready after this long, and refuses live\n"
          "questions. auto is twice --realtime_interval, and 5s at least.");
  AddText(app, "--delay_log_credentials", "FILE", arguments.credentials_file,
          "A NATS credentials file, or one line: USER:PASSWORD or a token.");
  AddText(app, "--delay_log_ca", "FILE", broker.ca_file,
          "The authorities that the broker's certificate is checked against, as PEM.");
  AddText(app, "--delay_log_cert", "FILE", broker.certificate_file,
          "A certificate to show the broker, as PEM.");
  AddText(app, "--delay_log_key", "FILE", broker.key_file, "The key of that certificate.");
  AddFlag(app, "--poller_lease", DurationValue(replica.lease, 1, kHour),
          "Another replica takes over once the poller has been silent for this long.");
  for (const char* name :
       {"--delay_log_stream", "--delay_log_copies", "--delay_log_credentials", "--delay_log_ca",
        "--delay_log_cert", "--delay_log_key", "--poller_lease", "--broker_grace"}) {
    app.get_option(name)->needs("--delay_log");
  }
}

}  // namespace hubline

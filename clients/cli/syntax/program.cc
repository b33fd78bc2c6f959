#include "clients/cli/syntax/program.h"

#include <cstdlib>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/format/safe_text.h"
#include "clients/cli/input/input.h"
#include "clients/cli/syntax/shared_flags.h"
#include "core/base/status_macros.h"
#include "core/text/decode_text.h"
#include "core/text/lines.h"
#include "io/feeds/feed_location.h"

namespace hubline::cli {
namespace {

constexpr char kFooter[] =
    "STOP is the id or name of a stop or station.\n"
    "PLACE is a STOP, an address, LATITUDE,LONGITUDE, or STOP=DURATION,... with your own walks.\n"
    "TIME is RFC 3339, now, or H:MM in the feed's zone, alone or after YYYY-MM-DD or tomorrow.\n"
    "DURATION is such as 90s, 5m or 1h30m.\n"
    "Exit codes: 0 done, 1 failed or refused, 2 wrong usage, 3 server unreachable, 4 timed out.";

// None shares its name with a flag of the server, since both programs read HUBLINE_* variables and
// may share a container.
void AddCredentialFlags(CLI::App& command, Credentials& credentials, CredentialFiles& files) {
  constexpr char kGroup[] = "TLS and tokens";
  const auto add = [&](const char* name, const char* type, std::string& value, const char* help) {
    command.add_option(name, value, help)->type_name(type)->take_last()->group(kGroup);
  };
  command.add_flag("--tls", credentials.tls, "Use TLS; each of the next four implies it")
      ->group(kGroup);
  add("--server_ca", "FILE", files.server_ca, "Trust these authorities, not the system's");
  add("--server_name", "HOST", credentials.server_name, "The name to expect in its certificate");
  add("--client_cert", "FILE", files.client_cert, "Show this certificate");
  add("--client_key", "FILE", files.client_key, "The key of that certificate");
  add("--client_token_file", "FILE", files.client_token_file,
      "Holds a bearer token (default: the token in $HUBLINE_TOKEN)");
}

absl::Status ReadCredentialFile(const char* flag, const std::string& path, std::string& content) {
  if (path.empty()) return absl::OkStatus();
  absl::StatusOr<std::string> bytes = ReadInput(path);
  if (!bytes.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat(flag, " names a file that cannot be read: ", bytes.status().message()));
  }
  const std::string text = DecodeText(*std::move(bytes)).utf8;
  // Empty content counts as no flag at all, which could silently turn TLS off.
  if (absl::StripAsciiWhitespace(text).empty()) {
    return absl::InvalidArgumentError(absl::StrCat(flag, " names an empty file"));
  }
  content = absl::StrJoin(SplitLines(text), "\n") + "\n";
  return absl::OkStatus();
}

// Without a file for it, the token is $HUBLINE_TOKEN. An error names the flag and not its value,
// which may be a secret that was put where its file's name belongs.
absl::Status ReadCredentials(const CredentialFiles& files, Credentials& credentials) {
  if (const char* token = std::getenv("HUBLINE_TOKEN")) credentials.token = token;
  RETURN_IF_ERROR(ReadCredentialFile("--server_ca", files.server_ca, credentials.server_ca));
  RETURN_IF_ERROR(ReadCredentialFile("--client_cert", files.client_cert, credentials.client_cert));
  RETURN_IF_ERROR(ReadCredentialFile("--client_key", files.client_key, credentials.client_key));
  RETURN_IF_ERROR(
      ReadCredentialFile("--client_token_file", files.client_token_file, credentials.token));
  absl::StripAsciiWhitespace(&credentials.token);
  return CheckCredentials(credentials);
}

}  // namespace

Program::Program()
    : app_("Asks a Hubline server for journeys, and tells it of delays.", "hubline") {
  app_.footer(kFooter);
  app_.require_subcommand(0, 1);
  app_.set_version_flag("--version", "hubline " HUBLINE_VERSION);
  AddConnectionFlags(app_);
  for (const char* name : {"server", "tls", "server_ca", "server_name", "client_cert", "client_key",
                           "client_token_file"}) {
    app_.get_option(absl::StrCat("--", name))->envname("HUBLINE_" + absl::AsciiStrToUpper(name));
  }
}

CLI::App& Program::Add(CLI::App& parent, const char* name, const char* help) {
  CLI::App& command = *parent.add_subcommand(name, help);
  AddConnectionFlags(command);
  return command;
}

void Program::OnRun(const CLI::App& command, std::function<absl::Status()> runner) {
  runners_[&command] = std::move(runner);
}

Client Program::Connect(bool slow) const {
  const absl::Duration usual = slow ? absl::InfiniteDuration() : kDefaultCallTimeout;
  return Client::Create(server_, credentials_).value().WithTimeout(timeout_.value_or(usual));
}

void Program::Parse(int argc, char** argv) {
  try {
    app_.parse(argc, argv);
  } catch (const CLI::ExtrasError&) {
    throw CLI::ValidationError(ExplainExtras());
  }
  if (!runners_.contains(&Chosen())) throw CLI::ValidationError("a command is missing");
  if (server_.empty()) throw CLI::ValidationError("--server is empty");
  if (timeout_ && *timeout_ <= absl::ZeroDuration()) {
    throw CLI::ValidationError(
        absl::StrCat("--timeout ", absl::FormatDuration(*timeout_), " is not above zero"));
  }
  const absl::Status status = ReadCredentials(credential_files_, credentials_);
  if (!status.ok()) throw CLI::ValidationError(std::string(status.message()));
}

std::string Program::ChosenWords() const {
  std::vector<std::string> words;
  for (const CLI::App* step = &Chosen(); step != nullptr; step = step->get_parent()) {
    words.insert(words.begin(), step->get_name());
  }
  return absl::StrJoin(words, " ");
}

const CLI::App& Program::Chosen() const {
  const CLI::App* command = &app_;
  while (!command->get_subcommands().empty()) command = command->get_subcommands().front();
  return *command;
}

// CLI11's own message lists them backwards, and does not tell a misspelt command from the rest.
std::string Program::ExplainExtras() const {
  const std::vector<std::string> extras = app_.remaining(/*recurse=*/true);
  if (!runners_.contains(&Chosen()) && !extras.empty() && !extras.front().starts_with('-')) {
    return Quoted(HideUrls(extras.front())) + " is not a command";
  }
  return "these arguments were not expected: " + absl::StrJoin(extras, " ");
}

void Program::AddConnectionFlags(CLI::App& command) {
  command
      .add_option("--server", server_,
                  absl::StrCat("Default: $HUBLINE_SERVER, or else ", kDefaultServerAddress))
      ->type_name("HOST:PORT")
      ->take_last();
  AddDuration(command, "--timeout", timeout_,
              absl::StrCat("For each call (default ", absl::FormatDuration(kDefaultCallTimeout),
                           "), a whole wait, watch or matrix, or a download"))
      ->take_last();
  AddCredentialFlags(command, credentials_, credential_files_);
}

}  // namespace hubline::cli

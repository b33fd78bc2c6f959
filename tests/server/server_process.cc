#include "tests/server/server_process.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"

namespace hubline {
namespace {

std::optional<std::string> RestOfLine(const std::string& log, std::string_view text) {
  const size_t found = log.find(text);
  if (found == std::string::npos) return std::nullopt;
  const size_t start = found + text.size();
  const size_t end = log.find('\n', start);
  if (end == std::string::npos) return std::nullopt;
  return log.substr(start, end - start);
}

}  // namespace

std::string ServerProgram() { return HUBLINE_SERVER_PROGRAM; }

absl::StatusOr<std::unique_ptr<ServerProcess>> ServerProcess::Start(
    std::vector<std::string> arguments) {
  for (const std::string flag : {"--listen=", "--metrics_listen="}) {
    const auto sets_flag = [&](const std::string& word) { return word.starts_with(flag); };
    if (std::ranges::none_of(arguments, sets_flag)) arguments.push_back(flag + "127.0.0.1:0");
  }
  // The times of the tests' own feeds are worked out for plain straight lines. A later flag wins.
  if (std::ranges::any_of(arguments,
                          [](const std::string& word) { return word.starts_with("--gtfs="); })) {
    arguments.insert(arguments.begin(), {"--walk_detour=1", "--link_radius_m=0"});
  }
  arguments.insert(arguments.begin(), ServerProgram());
  std::unique_ptr<ServerProcess> server(new ServerProcess(arguments));

  absl::StatusOr<std::string> address = server->AwaitLog("listening for gRPC on ");
  if (!address.ok()) return address.status();
  server->address_ = *std::move(address);
  // The server names this port first.
  server->metrics_address_ = RestOfLine(server->Log(), "listening for scrapes on ").value_or("");
  return server;
}

absl::StatusOr<std::string> ServerProcess::AwaitLog(std::string_view text) {
  while (true) {
    const bool exited = child_.HasExited();  // Read first, so that no last words are missed.
    const std::string log = Log();
    if (std::optional<std::string> rest = RestOfLine(log, text)) return *std::move(rest);
    if (exited) {
      return absl::UnavailableError(absl::StrCat("the server exited with ", child_.Wait(),
                                                 " before it logged \"", std::string(text), "\":\n",
                                                 log));
    }
    absl::SleepFor(absl::Milliseconds(5));
  }
}

int ServerProcess::Stop(int signal) {
  child_.Signal(signal);
  return child_.Wait();
}

}  // namespace hubline

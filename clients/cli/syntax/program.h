// The commands, and the flags that all of them have.
//
// Only this folder and main.cc include CLI11, which is slow to compile.
#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "clients/cli/input/credential_flags.h"
#include "clients/cpp/client.h"

namespace hubline::cli {

class Program {
 public:
  Program();

  CLI::App& app() { return app_; }

  // Makes a command of `parent`, which may only hold further commands until it gets a runner.
  CLI::App& Add(CLI::App& parent, const char* name, const char* help);
  CLI::App& Add(const char* name, const char* help) { return Add(app_, name, help); }

  // For a command's own flags. It lives as long as the program.
  template <typename Flags>
  Flags& NewFlags() {
    const auto flags = std::make_shared<Flags>();
    flags_.push_back(flags);
    return *flags;
  }

  void OnRun(const CLI::App& command, std::function<absl::Status()> runner);

  // These two are for runners. A `slow` call, such as one that waits for labels, has no timeout
  // unless it is given one.
  std::optional<absl::Duration> timeout() const { return timeout_; }
  Client Connect(bool slow = false) const;

  // Throws what CLI11 does.
  void Parse(int argc, char** argv);

  absl::Status RunChosen() const { return runners_.at(&Chosen())(); }

  // Such as "hubline realtime push", as far as it was parsed.
  std::string ChosenWords() const;

 private:
  const CLI::App& Chosen() const;
  std::string ExplainExtras() const;

  // These work before and after the command, and show in the help of both. The last one given wins.
  void AddConnectionFlags(CLI::App& command);

  CLI::App app_;
  CredentialFlags credential_flags_;
  Credentials credentials_;
  std::string server_ = kDefaultServerAddress;
  std::optional<absl::Duration> timeout_;
  std::vector<std::shared_ptr<void>> flags_;
  std::map<const CLI::App*, std::function<absl::Status()>> runners_;
};

}  // namespace hubline::cli

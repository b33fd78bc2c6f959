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
#include "clients/cpp/client.h"

namespace hubline::cli {

struct CredentialFiles {
  std::string server_ca;
  std::string client_cert;
  std::string client_key;
  std::string client_token_file;
};

class Program {
 public:
  Program();

  CLI::App& app() { return app_; }

  // Adds a subcommand to `parent`. Without a call of OnRun, it only groups further subcommands.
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
  CredentialFiles credential_files_;
  Credentials credentials_;
  std::string server_ = kDefaultServerAddress;
  std::optional<absl::Duration> timeout_;
  std::vector<std::shared_ptr<void>> flags_;
  std::map<const CLI::App*, std::function<absl::Status()>> runners_;
};

// Each adds a group of commands with their flags, and is defined in the file named beside it. A new
// command takes a Run function in commands/commands.h, and an Add function in its group.
void AddJourneyCommands(Program& program);     // questions.cc
void AddNetworkCommands(Program& program);     // network.cc
void AddTravelTimeCommands(Program& program);  // travel_times.cc
void AddUpdateCommands(Program& program);      // updates.cc
void AddOperatorCommands(Program& program);    // operations.cc

}  // namespace hubline::cli

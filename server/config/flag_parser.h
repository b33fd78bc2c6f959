// Reads flags from the command line, HUBLINE_* variables and a flag file. Each flag comes whole
// from the first of these that has it, so the values of a repeatable flag are never a mixture.
//
// CLI11 parses and writes the help. Its own support for variables and files is not used: it ranks
// a file above a variable, takes one value from a variable, and reads files as raw bytes.
#pragma once

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/config/flag_values.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
class Option;
}  // namespace CLI

namespace hubline {

// A name has its dashes, and a target must outlive the app. --help keeps the order of these calls.
// If a flag that is not repeatable is given twice, the last value wins.
CLI::Option* AddFlag(CLI::App& app, const std::string& name, const FlagValue& value,
                     const std::string& help);
void AddText(CLI::App& app, const std::string& name, const std::string& placeholder,
             std::string& target, const std::string& help);
void AddRepeated(CLI::App& app, const std::string& name, const FlagValue& value,
                 const std::string& help);
void AddRepeated(CLI::App& app, const std::string& name, const std::string& placeholder,
                 std::vector<std::string>& target, const std::string& help);

// Returns the text that --help or --version asks for. Otherwise it stores all flags, runs `check`
// and returns no text. An error that starts with a flag gains the variable or line that set it.
absl::StatusOr<std::string> ReadFlags(CLI::App& app, const std::vector<std::string>& command_line,
                                      absl::FunctionRef<absl::Status()> check);

}  // namespace hubline

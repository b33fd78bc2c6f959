// The flags, and the types of flag, that several commands share. A bad value throws
// CLI::ValidationError while parsing. Each variable must outlive the command.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "clients/cli/commands/commands.h"

namespace hubline::cli {

CLI::Option* AddDuration(CLI::App& app, const char* name, std::optional<absl::Duration>& value,
                         const std::string& help);

// For text that goes into a request, which can hold only UTF-8.
CLI::Option* AddText(CLI::App& app, const char* name, std::string& value, const std::string& help);

// AddText for a flag that may be repeated. It takes one word each time, so it cannot swallow an
// argument.
CLI::Option* AddTexts(CLI::App& app, const char* name, std::vector<std::string>& values,
                      const std::string& help);

CLI::Option* AddModes(CLI::App& app, std::vector<v1::Mode>& modes);

CLI::Option* AddBox(CLI::App& app, std::optional<v1::Box>& box, const std::string& help);

// Throws unless the value is from `least` to `most`. NaN fails too.
void RequireRange(const char* name, double value, double least, int most);

void AddLanguage(CLI::App& command, std::string& language);
void AddVersionFlags(CLI::App& command, VersionFlags& flags);

// Transfers, walking and the version, which every search takes.
void AddCommonOptionFlags(CLI::App& command, OptionFlags& flags);

// The common options, and the limits on time, but not the restrictions.
void AddOptionFlags(CLI::App& command, OptionFlags& flags);

void AddRestrictionFlags(CLI::App& command, RestrictionFlags& flags);

}  // namespace hubline::cli

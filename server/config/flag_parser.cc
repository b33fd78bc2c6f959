#include "server/config/flag_parser.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdlib>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/text/lines.h"
#include "core/text/printable.h"
#include "io/feeds/feed_location.h"

namespace hubline {
namespace {

constexpr char kFlagFileFlag[] = "--flag_file";

std::string FlagIn(const std::string& argument) { return argument.substr(0, argument.find('=')); }

void StoreOrThrow(const std::string& name, const FlagValue& value, const std::string& text) {
  if (value.store(text)) return;
  throw CLI::ValidationError(
      absl::StrCat(name, " must be ", value.expected, ", but is ", Quote(text)));
}

// CLI11 wants its arguments last first. It would also take the argument after "--flag=" for that
// flag's value, so the empty value becomes an argument of its own.
std::vector<std::string> ForParser(const std::vector<std::string>& arguments) {
  std::vector<std::string> words;
  for (const std::string& argument : arguments) {
    words.push_back(argument);
    if (argument.starts_with("--") && argument.find('=') == argument.size() - 1) {
      words.back().pop_back();
      words.emplace_back();
    }
  }
  std::ranges::reverse(words);
  return words;
}

// The parser's own message repeats the arguments, which may hold a token, a key or a header.
std::string ExplainExtra(const std::string& extra, const std::vector<std::string>& arguments) {
  const auto is_header = [](const std::string& argument) {
    return argument.starts_with('-') && argument.find("header") != std::string::npos;
  };
  if (std::ranges::any_of(arguments, is_header)) {
    return "an argument was not expected, and is not shown as it may be secret; check the spelling "
           "of the flags, and that each --realtime_header is in quotes";
  }
  if (extra.starts_with('-')) {
    return HideUrls(Quote(FlagIn(extra))) + " is not a flag of the server";
  }
  return "an argument belongs to no flag, and is not shown as it may be a key; write each as "
         "--NAME=VALUE";
}

// Null unless a variable or a flag file may set this flag.
const CLI::Option* FindSettable(const CLI::App& app, const std::string& flag) {
  return flag == "--help" || flag == "--version" ? nullptr : app.get_option_no_throw(flag);
}

using Origins = std::map<std::string, std::string>;  // By flag.

// An argument from outside the command line, and where it came from.
struct Setting {
  std::string argument;
  std::string origin;
};

std::vector<Setting> ReadVariables(const CLI::App& app) {
  std::vector<Setting> settings;
  for (const CLI::Option* option : app.get_options()) {
    const std::string flag = option->get_name();
    const std::string variable = "HUBLINE_" + absl::AsciiStrToUpper(flag.substr(2));
    const char* const text = std::getenv(variable.c_str());
    if (text == nullptr || FindSettable(app, flag) == nullptr) continue;
    // Templates leave variables empty to mean unset. Only one flag has a use for an empty value.
    std::vector<std::string> values =
        absl::StrSplit(text, absl::ByAnyChar("\r\n"), absl::SkipEmpty());
    if (values.empty() && flag.ends_with("_listen")) values.emplace_back();
    for (const std::string& value : values) {
      settings.push_back({absl::StrCat(flag, "=", value), variable});
    }
  }
  return settings;
}

// The value of the last --flag_file, or empty.
std::string FlagFileIn(const std::vector<std::string>& arguments) {
  std::string path;
  for (size_t i = 0; i < arguments.size(); ++i) {
    const std::string& argument = arguments[i];
    if (FlagIn(argument) != kFlagFileFlag) continue;
    if (argument != kFlagFileFlag) {
      path = argument.substr(argument.find('=') + 1);
    } else if (i + 1 < arguments.size()) {
      path = arguments[i + 1];
    }
  }
  return path;
}

// No error repeats a value, which may be secret.
absl::StatusOr<std::vector<Setting>> ReadFlagFile(const CLI::App& app, const std::string& path) {
  std::vector<Setting> settings;
  if (path.empty()) return settings;
  ASSIGN_OR_RETURN(const Text text, ReadFileOfFlag(kFlagFileFlag, path));
  const std::vector<std::string> lines = SplitLines(text.utf8);
  for (size_t i = 0; i < lines.size(); ++i) {
    std::string line(absl::StripAsciiWhitespace(lines[i]));
    if (line.empty() || line.starts_with('#')) continue;
    if (!line.starts_with("--")) line.insert(0, "--");
    const std::string flag = FlagIn(line);
    const std::string origin = absl::StrCat(kFlagFileFlag, " line ", i + 1);
    const CLI::Option* const option = FindSettable(app, flag);
    if (option == nullptr || flag == kFlagFileFlag) {
      return absl::InvalidArgumentError(
          origin + " must be --NAME=VALUE, with the name of another flag of the server");
    }
    if (line == flag && option->get_expected_min() > 0) {
      return absl::InvalidArgumentError(absl::StrCat(origin, " must be ", flag, "=VALUE"));
    }
    settings.push_back({line, origin});
  }
  return settings;
}

// Adds the settings of flags that `arguments` lacks. They go in front, where a flag that is missing
// its value cannot take one of them for it.
void AddUnlessGiven(const std::vector<Setting>& settings, std::vector<std::string>& arguments,
                    Origins& origins) {
  std::vector<std::string> added;
  for (const auto& [argument, origin] : settings) {
    const std::string flag = FlagIn(argument);
    if (std::ranges::count(arguments, flag, FlagIn) > 0) continue;
    added.push_back(argument);
    origins[flag] = origin;
  }
  arguments.insert(arguments.begin(), added.begin(), added.end());
}

absl::Status WithOrigin(std::string message, const Origins& origins) {
  const auto origin = origins.find(message.substr(0, message.find(' ')));
  if (origin != origins.end()) message += ", as set by " + origin->second;
  return absl::InvalidArgumentError(message);
}

}  // namespace

CLI::Option* AddFlag(CLI::App& app, const std::string& name, const FlagValue& value,
                     const std::string& help) {
  const auto store = [name, value](const std::string& text) { StoreOrThrow(name, value, text); };
  const std::string initial = value.initial.empty() ? "" : "\nDefault: " + value.initial;
  return app.add_option_function<std::string>(name, store, help + initial)
      ->type_name(value.placeholder)
      ->take_last();
}

void AddText(CLI::App& app, const std::string& name, const std::string& placeholder,
             std::string& target, const std::string& help) {
  app.add_option(name, target, help)->type_name(placeholder)->take_last();
}

void AddRepeated(CLI::App& app, const std::string& name, const std::string& placeholder,
                 std::vector<std::string>& target, const std::string& help) {
  app.add_option(name, target, help)->type_name(placeholder)->allow_extra_args(false);
}

void AddRepeated(CLI::App& app, const std::string& name, const FlagValue& value,
                 const std::string& help) {
  const auto store_each = [name, value](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) StoreOrThrow(name, value, text);
  };
  app.add_option_function<std::vector<std::string>>(name, store_each, help)
      ->type_name(value.placeholder)
      ->allow_extra_args(false);
}

absl::StatusOr<std::string> ReadFlags(CLI::App& app, const std::vector<std::string>& command_line,
                                      absl::FunctionRef<absl::Status()> check) {
  Origins origins;
  std::vector<std::string> arguments = command_line;
  AddUnlessGiven(ReadVariables(app), arguments, origins);
  ASSIGN_OR_RETURN(const std::vector<Setting> file, ReadFlagFile(app, FlagFileIn(arguments)));
  AddUnlessGiven(file, arguments, origins);
  try {
    app.parse(ForParser(arguments));
  } catch (const CLI::CallForHelp&) {
    return app.help();
  } catch (const CLI::CallForVersion& version) {
    return absl::StrCat(version.what(), "\n");
  } catch (const CLI::ExtrasError&) {
    return absl::InvalidArgumentError(ExplainExtra(app.remaining().at(0), command_line));
  } catch (const CLI::ParseError& error) {
    return WithOrigin(HideUrls(error.what()), origins);
  }
  const absl::Status checked = check();
  if (checked.ok()) return std::string();
  return WithOrigin(std::string(checked.message()), origins);
}

}  // namespace hubline

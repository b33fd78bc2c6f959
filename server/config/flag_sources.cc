#include "server/config/flag_sources.h"

#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/read_file.h"
#include "core/base/status_macros.h"
#include "core/text/lines.h"

namespace hubline {
namespace {

constexpr char kFlagFileFlag[] = "--flag_file";
constexpr size_t kLargestFileOfFlag = 4 << 20;

std::string FlagIn(const std::string& argument) { return argument.substr(0, argument.find('=')); }

std::set<std::string> FlagsIn(const std::vector<std::string>& arguments) {
  std::set<std::string> flags;
  for (const std::string& argument : arguments) flags.insert(FlagIn(argument));
  return flags;
}

// These two add to the front, where no flag that lacks its value can take them for it.
void AddFromVariables(const KnownFlags& known, GatheredFlags& gathered) {
  const std::set<std::string> given = FlagsIn(gathered.arguments);
  std::vector<std::string> added;
  for (const std::string& flag : known.all) {
    const std::string variable = "HUBLINE_" + absl::AsciiStrToUpper(flag.substr(2));
    const char* const text = std::getenv(variable.c_str());
    if (text == nullptr || given.contains(flag)) continue;
    // Templates leave variables empty to mean unset. Only one flag has a use for an empty value.
    std::vector<std::string> values =
        absl::StrSplit(text, absl::ByAnyChar("\r\n"), absl::SkipEmpty());
    if (values.empty() && flag == "--metrics_listen") values.emplace_back();
    for (const std::string& value : values) {
      added.push_back(absl::StrCat(flag, "=", value));
      gathered.origins[flag] = variable;
    }
  }
  gathered.arguments.insert(gathered.arguments.begin(), added.begin(), added.end());
}

absl::Status AddFromFile(const std::string& text, const KnownFlags& known,
                         GatheredFlags& gathered) {
  const std::set<std::string> given = FlagsIn(gathered.arguments);
  std::vector<std::string> added;
  const std::vector<std::string> lines = SplitLines(text);
  for (size_t i = 0; i < lines.size(); ++i) {
    std::string line(absl::StripAsciiWhitespace(lines[i]));
    if (line.empty() || line.starts_with('#')) continue;
    if (!line.starts_with("--")) line.insert(0, "--");
    const std::string flag = FlagIn(line);
    const std::string origin = absl::StrCat(kFlagFileFlag, " line ", i + 1);
    if (!known.all.contains(flag) || flag == kFlagFileFlag) {
      return absl::InvalidArgumentError(
          origin + " must be --NAME=VALUE, with the name of another flag of the server");
    }
    if (line == flag && !known.switches.contains(flag)) {
      return absl::InvalidArgumentError(absl::StrCat(origin, " must be ", flag, "=VALUE"));
    }
    if (given.contains(flag)) continue;
    added.push_back(line);
    gathered.origins[flag] = origin;
  }
  gathered.arguments.insert(gathered.arguments.begin(), added.begin(), added.end());
  return absl::OkStatus();
}

// Empty if there is none.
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

}  // namespace

std::string GatheredFlags::Explain(const std::string& message) const {
  const auto origin = origins.find(message.substr(0, message.find(' ')));
  return origin == origins.end() ? message : absl::StrCat(message, ", as set by ", origin->second);
}

absl::StatusOr<GatheredFlags> GatherFlags(const std::vector<std::string>& command_line,
                                          const KnownFlags& known) {
  GatheredFlags gathered;
  gathered.arguments = command_line;
  AddFromVariables(known, gathered);
  const std::string path = FlagFileIn(gathered.arguments);
  if (path.empty()) return gathered;
  ASSIGN_OR_RETURN(const Text text, ReadFileOfFlag(kFlagFileFlag, path));
  RETURN_IF_ERROR(AddFromFile(text.utf8, known, gathered));
  return gathered;
}

absl::StatusOr<Text> ReadFileOfFlag(const char* flag, const std::string& path) {
  absl::StatusOr<std::string> bytes = ReadFile(path, kLargestFileOfFlag);
  if (bytes.ok()) return DecodeText(*std::move(bytes));
  return absl::InvalidArgumentError(
      absl::StrCat(flag, " names a file that cannot be read: ", bytes.status().message()));
}

}  // namespace hubline

// Gathers flags from the command line, HUBLINE_* variables and a flag file.
//
// Each flag comes whole from the first of these that has it, so the values of a repeatable flag are
// never a mixture.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/text/decode_text.h"

namespace hubline {

// Those that a variable or a flag file may set, with their dashes.
struct KnownFlags {
  std::set<std::string> all;
  std::set<std::string> switches;  // These need no value.
};

struct GatheredFlags {
  std::vector<std::string> arguments;          // As one command line.
  std::map<std::string, std::string> origins;  // For each flag that came from elsewhere, where.

  // Adds the origin to a message that starts with such a flag.
  std::string Explain(const std::string& message) const;
};

// No error repeats a value.
absl::StatusOr<GatheredFlags> GatherFlags(const std::vector<std::string>& command_line,
                                          const KnownFlags& known);

// All of a small text file. The error names the flag.
absl::StatusOr<Text> ReadFileOfFlag(const char* flag, const std::string& path);

}  // namespace hubline

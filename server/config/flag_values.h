// The kinds of value that a flag can take. Each stores into a target that must outlive it, and
// shows what the target holds now as the default.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/time/time.h"
#include "core/feed/time.h"
#include "core/text/decode_text.h"
#include "server/base/listener.h"

namespace hubline {

struct FlagValue {
  std::string placeholder;
  std::string expected;  // Completes "must be ...".
  std::string initial;
  std::function<bool(const std::string&)> store;  // False if the text is not as expected.
};

FlagValue DurationValue(Seconds& target, Seconds least, Seconds most);
FlagValue DurationOrAutoValue(std::optional<Seconds>& target, Seconds least, Seconds most);
FlagValue NumberValue(const std::string& placeholder, double& target, double least, double most);
FlagValue AddressValue(Address& target);
FlagValue AddressOrEmptyValue(std::optional<Address>& target);
FlagValue TimeValue(std::optional<absl::Time>& target);
FlagValue SizeValue(int64_t& target, int64_t least, int64_t most);

// Sets the target to `automatic`, which is what `meaning` says.
FlagValue SizeOrAutoValue(int64_t& target, int64_t automatic, const std::string& meaning);

// Refuses an empty name, which an unset variable of a shell would leave.
FlagValue FileValue(std::string& target);

// Reads the small text file that a flag names, in any encoding. The error names the flag.
absl::StatusOr<Text> ReadFileOfFlag(const char* flag, const std::string& path);

template <typename Integer>
FlagValue IntegerValue(Integer& target, Integer least, Integer most) {
  return {"N", absl::StrCat("a whole number from ", least, " to ", most), absl::StrCat(target),
          [=, &target](const std::string& text) {
            return absl::SimpleAtoi(text, &target) && least <= target && target <= most;
          }};
}

template <typename Enum>
FlagValue ChoiceValue(Enum& target, const std::vector<std::pair<std::string, Enum>>& choices) {
  std::vector<std::string> names;
  std::string initial;
  for (const auto& [name, choice] : choices) {
    names.push_back(name);
    if (choice == target) initial = name;
  }
  return {absl::StrJoin(names, "|"), "one of " + absl::StrJoin(names, ", "), initial,
          [=, &target](const std::string& text) {
            const auto found = std::ranges::find(names, text);
            if (found != names.end()) target = choices[found - names.begin()].second;
            return found != names.end();
          }};
}

}  // namespace hubline

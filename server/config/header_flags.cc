#include "server/config/header_flags.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/text/lines.h"
#include "core/text/printable.h"
#include "io/fetch/fetcher.h"
#include "server/config/flag_values.h"

namespace hubline {
namespace {

absl::Status AddHeaders(const std::string& text, FeedLocation& location) {
  std::vector<std::string> lines = {text};
  if (text.starts_with('@')) {
    ASSIGN_OR_RETURN(const Text file, ReadFileOfFlag("it", text.substr(1)));
    lines = SplitLines(file.utf8);
    std::erase_if(lines, [](const auto& line) { return absl::StripAsciiWhitespace(line).empty(); });
    if (lines.empty()) return absl::InvalidArgumentError("it names a file that is empty");
  }
  absl::Status status;
  for (const std::string& line : lines) {
    status.Update(CheckHeader(location.headers.emplace_back(absl::StripAsciiWhitespace(line))));
  }
  return status;
}

}  // namespace

FeedLocation* TakeLocationName(std::string& text, std::span<FeedLocation* const> locations) {
  const size_t end = text.find_first_of("=:@");
  if (end == std::string::npos || text[end] != '=') {
    return locations.size() == 1 ? locations.front() : nullptr;
  }
  const auto found = std::ranges::find(locations, text.substr(0, end), &FeedLocation::name);
  text.erase(0, end + 1);
  return found == locations.end() ? nullptr : *found;
}

absl::Status ReadHeaderFlags(const std::string& flag, std::span<const std::string> values,
                             std::span<FeedLocation* const> locations) {
  for (std::string text : values) {
    FeedLocation* const location = TakeLocationName(text, locations);
    if (location == nullptr || !IsUrl(location->path_or_url)) {
      return absl::InvalidArgumentError(absl::StrCat(flag, "_header must be for a URL of ", flag,
                                                     ", as in 'NAME=Header: value'"));
    }
    if (const absl::Status added = AddHeaders(text, *location); !added.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat(flag, "_header of ", Quote(location->name), ": ", added.message()));
    }
  }
  return absl::OkStatus();
}

}  // namespace hubline

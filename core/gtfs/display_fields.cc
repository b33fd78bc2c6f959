#include "core/gtfs/display_fields.h"

#include <algorithm>
#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/text/printable.h"

namespace hubline {

std::string ReadUrl(Table& table, const Table::Column& column) {
  constexpr size_t kLongestUrl = 2048;  // Every ride on a route repeats it.
  const std::string url = table.Text(column);
  if (url.empty()) return "";
  for (const absl::string_view scheme : {"http://", "https://"}) {
    if (absl::StartsWithIgnoreCase(url, scheme) && url.size() > scheme.size() &&
        url.size() <= kLongestUrl && Printable(url) == url) {
      return absl::StrCat(scheme, absl::StrReplaceAll(url.substr(scheme.size()), {{" ", "%20"}}));
    }
  }
  table.Report("URL ignored: not a plain http or https address", column);
  return "";
}

std::string ReadColor(Table& table, const Table::Column& column) {
  const std::string text = table.Text(column);
  if (text.empty()) return "";
  const absl::string_view digits = absl::StripPrefix(text, "#");
  if (digits.size() == 6 && std::ranges::all_of(digits, absl::ascii_isxdigit)) {
    return absl::AsciiStrToUpper(digits);
  }
  // A spreadsheet takes 008000 for a number. Three digits may as well be the short form of CSS.
  if (text.size() < 6 && text.size() != 3 && std::ranges::all_of(text, absl::ascii_isdigit)) {
    return std::string(6 - text.size(), '0') + text;
  }
  table.Report("colour ignored: not six hexadecimal digits", column);
  return "";
}

std::optional<uint32_t> ReadSortOrder(Table& table, const Table::Column& column) {
  if (table[column].empty()) return std::nullopt;
  const std::optional<int> order = table.Code(column, std::numeric_limits<int>::max());
  if (!order) return table.Reject("sort order ignored: not a whole number from 0", column);
  return *order;
}

}  // namespace hubline

#include "clients/cli/input/amounts.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "clients/cli/format/safe_text.h"
#include "core/csv/fields.h"

namespace hubline::cli {
namespace {

// Such as 1,200 or 12.345.678.
bool IsInThousands(const std::string& digits, char mark) {
  const std::vector<std::string> groups = absl::StrSplit(digits, mark);
  const auto is_whole = [](const std::string& group) {
    return std::ranges::all_of(group, absl::ascii_isdigit);
  };
  return groups.size() > 1 && std::ranges::all_of(groups, is_whole) && !groups[0].empty() &&
         groups[0].size() <= 3 && groups[0][0] != '0' &&
         std::all_of(groups.begin() + 1, groups.end(),
                     [](const std::string& group) { return group.size() == 3; });
}

std::string WithoutThousands(const std::string& number) {
  for (const char mark : {',', '.', ' ', '\''}) {
    const size_t end =
        std::min(number.find_first_not_of(std::string("0123456789") + mark), number.size());
    std::string whole = number.substr(0, end);
    const bool is_lone_point =
        mark == '.' && end == number.size() && std::ranges::count(whole, '.') == 1;
    if (is_lone_point || !IsInThousands(whole, mark)) continue;
    std::erase(whole, mark);
    return whole + number.substr(end);
  }
  return number;
}

}  // namespace

absl::StatusOr<double> ReadAmount(const std::string& text, bool expects_decimal_comma) {
  const std::string lower = absl::AsciiStrToLower(text);
  for (const char* missing : {"", "na", "n/a", "nan", "null"}) {
    if (lower == missing) return 0;
  }
  const char doubtful = expects_decimal_comma && text.find('.') != std::string::npos ? '.' : ',';
  if (std::ranges::count(text, doubtful) == 1 && IsInThousands(text, doubtful)) {
    return absl::InvalidArgumentError(
        absl::StrCat(Quoted(text),
                     " is ambiguous: its mark may be for decimals or for thousands. Save the file "
                     "without marks for thousands, or with other than three decimals"));
  }
  std::string number = WithoutThousands(
      absl::StrReplaceAll(text, {{"\u00a0", " "}, {"\u202f", " "}, {"\u2019", "'"}}));
  std::ranges::replace(number, ',', '.');
  const std::optional<double> amount = ParseDecimal(number);
  constexpr double kGreatestAmount = 1e15;
  if (amount && *amount >= 0 && *amount <= kGreatestAmount) return *amount;
  return absl::InvalidArgumentError(Quoted(text) + " is not a number from 0 to 1e15");
}

}  // namespace hubline::cli

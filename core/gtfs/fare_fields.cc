// The prices and limits of fare tables.
#include <algorithm>
#include <cstdlib>
#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/csv/fields.h"
#include "core/gtfs/fare_draft.h"

namespace hubline {
namespace {

// Reads digits with a decimal point or comma, and never through floating point. It rounds to
// millionths, which undoes what an export made of a binary fraction, as in 2.7999999999999998.
std::optional<int64_t> ParseMicros(std::string_view text, int exponent) {
  const int sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const size_t point = std::min(text.find_first_of(".,"), text.size());
  std::string digits(text);
  digits.erase(point, 1);
  if (digits.empty() || !std::ranges::all_of(digits, absl::ascii_isdigit)) return std::nullopt;
  digits.resize(point + kMicroDecimals + 1 + exponent, '0');
  const std::optional<int64_t> tenths = ParseInteger(digits);  // Of a millionth.
  if (!tenths || *tenths / 10 >= kPriceLimitMicros) return std::nullopt;
  return sign * ((*tenths + 5) / 10);
}

// 1,200 may mean over a thousand. So may 1.200, in a currency that has no decimals.
bool MayMarkThousands(std::string_view text, std::string_view currency) {
  std::string digits(text.substr(text.starts_with('-') ? 1 : 0));
  if (UsualDecimals(currency) == 0) std::ranges::replace(digits, '.', ',');
  return HasAmbiguousComma(digits);
}

std::optional<int64_t> ParseAmount(std::string_view text) {
  const size_t mark = text.find_first_of("eE");
  if (mark == std::string_view::npos) return ParseMicros(text, 0);
  // As in 1e+05 or 2.80E+00. From a million on, a spreadsheet's exponent form has lost digits.
  int exponent = 0;
  if (!absl::SimpleAtoi(std::string(text.substr(mark + 1)), &exponent) ||
      exponent < -kMicroDecimals || exponent > 5) {
    return std::nullopt;
  }
  return ParseMicros(text.substr(0, mark), exponent);
}

}  // namespace

std::optional<Money> ReadPrice(Table& table, const Table::Column& amount,
                               const Table::Column& currency, std::string_view outcome) {
  const auto reject = [&](const char* cause, const Table::Column& column) {
    return table.Reject(absl::StrCat(std::string(outcome), ": ", cause), column);
  };
  if (table.has_extra_fields()) return reject("a comma may have split its price", amount);
  const std::string code = absl::AsciiStrToUpper(table.Text(currency));
  if (code.size() != 3 || !std::ranges::all_of(code, absl::ascii_isupper)) {
    return reject("not a currency code such as EUR", currency);
  }
  if (MayMarkThousands(table[amount], code)) {
    return reject("its separator may mark decimals or thousands", amount);
  }
  const std::optional<int64_t> micros = ParseAmount(table[amount]);
  if (!micros) return reject("not an amount such as 2.80", amount);
  return Money{code, *micros};
}

bool ReadFareLimit(Table& table, const Table::Column& column, int least, std::string_view outcome,
                   std::optional<int>& limit) {
  if (table[column].empty()) return true;
  const std::optional<int64_t> value = ParseInteger(table[column]);
  if (!value || *value < least || *value > std::numeric_limits<int>::max()) {
    table.Report(absl::StrCat(std::string(outcome), ": not a whole number from ", least), column);
    return false;
  }
  limit = static_cast<int>(*value);
  return true;
}

}  // namespace hubline

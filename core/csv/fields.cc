#include "core/csv/fields.h"

#include <charconv>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_split.h"

namespace hubline {
namespace {

template <typename Number>
std::optional<Number> ParseWhole(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value = 0;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
  if (result.ec != std::errc() || result.ptr != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace

std::optional<int64_t> ParseInteger(std::string_view text) {
  if (const std::optional<int64_t> plain = ParseWhole<int64_t>(text)) return plain;
  // R writes 100000 as 1e+05. From a million on, a spreadsheet's exponent form has lost digits.
  if (text.find_first_of("eE") != std::string_view::npos) {
    const std::optional<double> value = ParseDecimal(text);
    if (!value || std::abs(*value) >= 1e6 || *value != std::trunc(*value)) return std::nullopt;
    return static_cast<int64_t>(*value);
  }
  const size_t point = text.find('.');
  if (point == std::string_view::npos) return std::nullopt;
  const std::string_view fraction = text.substr(point + 1);
  if (fraction.find_first_not_of('0') != std::string_view::npos) return std::nullopt;
  const std::optional<int64_t> value = ParseWhole<int64_t>(text.substr(0, point));
  const bool may_be_thousands =
      fraction.size() == 3 && value && *value != 0 && *value > -1000 && *value < 1000;
  return may_be_thousands ? std::nullopt : value;
}

std::optional<double> ParseDecimal(std::string_view text) {
  const std::optional<double> value = ParseWhole<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

bool HasAmbiguousComma(std::string_view text) {
  const size_t comma = text.find(',');
  return comma >= 1 && comma <= 3 && text.size() == comma + 4 && text.front() != '0';
}

std::optional<Date> ParseDateField(std::string_view text) {
  constexpr size_t kYearDigits = 4;
  if (const size_t gap = text.find_first_of(" T"); gap != std::string_view::npos) {
    if (ParseTimeOfDay(text.substr(gap + 1)) != 0) return std::nullopt;
    text = text.substr(0, gap);
  }
  if (text.find_first_of("-/.") != kYearDigits) {
    if (text.ends_with(".0")) text.remove_suffix(2);
    return ParseDate(text);
  }
  const std::vector<std::string> parts = absl::StrSplit(std::string(text), text[kYearDigits]);
  if (parts.size() != 3) return std::nullopt;
  const auto padded = [](const std::string& part) { return part.size() == 1 ? "0" + part : part; };
  return ParseDate(parts[0] + "-" + padded(parts[1]) + "-" + padded(parts[2]));
}

}  // namespace hubline

#include "clients/cli/format/safe_text.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/text/printable.h"

namespace hubline::cli {

std::string Quoted(std::string_view text) {
  constexpr size_t kLongest = 100;
  return absl::StrCat("\"", Printable(Shorten(text, kLongest)), "\"");
}

std::string CsvField(std::string_view text) {
  std::string field = Printable(text);
  const size_t start = field.find_first_not_of(' ');
  if (start != std::string::npos && field.find_first_of("=+-@") == start) field.insert(0, "'");
  // Spreadsheets in many countries split at semicolons, which would start a new cell.
  if (field.find_first_of(",;\"") == std::string::npos) return field;
  return absl::StrCat("\"", absl::StrReplaceAll(field, {{"\"", "\"\""}}), "\"");
}

std::string JsonString(std::string_view text) {
  return absl::StrCat("\"", absl::StrReplaceAll(Printable(text), {{"\\", "\\\\"}, {"\"", "\\\""}}),
                      "\"");
}

}  // namespace hubline::cli

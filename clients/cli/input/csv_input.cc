#include "clients/cli/input/csv_input.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "clients/cli/format/output.h"
#include "clients/cli/input/input.h"
#include "core/text/decode_text.h"

namespace hubline::cli {
namespace {

absl::StatusOr<CsvInput::Columns> FindColumns(const CsvReader& rows,
                                              const std::vector<const char*>& required,
                                              const std::vector<const char*>& optional) {
  CsvInput::Columns columns;
  for (int i = 0; i < std::ssize(rows.header()); ++i) {
    const std::string name = SnakeCase(rows.header()[i]);
    const bool used = std::ranges::count(required, name) + std::ranges::count(optional, name) > 0;
    if (used && !columns.emplace(name, i).second) {
      return absl::InvalidArgumentError(
          absl::StrCat("the header has the column \"", name, "\" twice; remove one"));
    }
  }
  for (const char* name : required) {
    if (columns.contains(name)) continue;
    return absl::InvalidArgumentError(absl::StrCat("no column \"", name,
                                                   "\"; the file needs a header with at least ",
                                                   absl::StrJoin(required, ",")));
  }
  return columns;
}

}  // namespace

std::string SnakeCase(std::string_view words) {
  return absl::StrReplaceAll(absl::AsciiStrToLower(std::string(words)), {{"-", "_"}, {" ", "_"}});
}

absl::StatusOr<CsvInput> CsvInput::Open(const std::string& path,
                                        const std::vector<const char*>& required_columns,
                                        const std::vector<const char*>& optional_columns) {
  std::string name = InputName(path);
  absl::StatusOr<std::string> bytes = ReadInput(path);
  if (!bytes.ok()) return At(name, bytes.status());
  Text text = DecodeText(*std::move(bytes));
  std::vector<std::string_view> known(required_columns.begin(), required_columns.end());
  known.insert(known.end(), optional_columns.begin(), optional_columns.end());
  absl::StatusOr<CsvReader> rows = CsvReader::Open(std::move(text.utf8), known);
  if (!rows.ok()) return At(name, rows.status());
  absl::StatusOr<Columns> columns = FindColumns(*rows, required_columns, optional_columns);
  if (!columns.ok()) return At(name, columns.status());
  if (!text.IsUnicode())
    Complain(absl::StrCat(name, " is not UTF-8; reading it as ", text.encoding));
  if (text.has_stray_bytes)
    Complain(name + " has bytes that are not UTF-8; their characters are lost");
  if (rows->title_line()) {
    Complain(absl::StrCat(name, ": skipping what stands above the header on line ",
                          rows->header_line()));
  }
  return CsvInput{std::move(name), *std::move(rows), *std::move(columns)};
}

std::string CsvInput::Field(std::string_view column) const {
  const auto found = columns.find(column);
  return found == columns.end() ? "" : std::string(rows.Field(found->second));
}

std::string CsvInput::Place() const { return absl::StrCat(name, ":", rows.line()); }

}  // namespace hubline::cli

#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/csv/csv_reader.h"

namespace hubline::cli {

// Turns "Arrive by" and "arrive-by" into "arrive_by".
std::string SnakeCase(std::string_view words);

// A CSV file that the command line names.
struct CsvInput {
  using Columns = std::map<std::string, int, std::less<>>;  // By name in snake case.

  // Reads the whole file, or standard input for "-". Other columns than these are ignored. Errors
  // name the file. A guessed encoding or a skipped title is noted on standard error.
  static absl::StatusOr<CsvInput> Open(const std::string& path,
                                       const std::vector<const char*>& required_columns,
                                       const std::vector<const char*>& optional_columns);

  // Of the current row; empty where the column is absent.
  std::string Field(std::string_view column) const;

  // FILE:LINE of the current row.
  std::string Place() const;

  std::string name;
  CsvReader rows;
  Columns columns;
};

}  // namespace hubline::cli

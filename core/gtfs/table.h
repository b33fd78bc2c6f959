// One file of a feed, read row by row. It knows its name and line, so problems are reported here.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/csv/csv_reader.h"
#include "core/feed/feed.h"
#include "core/gtfs/feed_report.h"
#include "core/text/normalize.h"

namespace hubline {

// Says that the header lacks this column, and shows the header.
std::string NoColumn(const CsvReader& reader, std::string_view column);

class Table {
 public:
  struct Column {
    std::string_view name;
    std::optional<int> position;  // Absent if the file lacks the column.
  };

  // `report` must outlive the table.
  Table(std::string file, CsvReader reader, int64_t max_rows, FeedReport& report)
      : file_(std::move(file)), reader_(std::move(reader)), max_rows_(max_rows), report_(report) {}

  // `name` must outlive the result.
  Column Find(std::string_view name);

  // The first of these names that the file has, or else the first of all.
  Column FindAny(std::initializer_list<std::string_view> names);

  // For a column that only some rows need. If the file lacks it, stops the reading and gives false.
  bool Require(const Column& column);

  // Moves to the next row that can be read, and reports the others. False at the end, or at a
  // limit.
  bool Next();

  // Not OK if reading stopped at a limit, or for want of a column.
  const absl::Status& status() const { return status_; }

  std::string_view operator[](const Column& column) const { return reader_.Field(column.position); }
  std::string Text(const Column& column) const { return std::string((*this)[column]); }
  std::string Name(const Column& column) const { return NormalizeName((*this)[column]); }
  int64_t line() const { return reader_.line(); }
  bool has_extra_fields() const { return !reader_.row_status().ok(); }
  // Whether Next has passed over a row that could not be read.
  bool has_lost_rows() const { return has_lost_rows_; }

  // An enumerated value from 0 to `last`, where blank means 0. Nothing for anything else.
  std::optional<int> Code(const Column& column, int last) const;

  // Reports a value that is none of the three, and takes it for unknown.
  Provision ReadProvision(const Column& column);

  // Also reads a decimal comma, as a spreadsheet writes it. Where it could be a thousands
  // separator instead, the caller must check the value.
  std::optional<double> Decimal(const Column& column) const;

  // Reports the current row, and the value that is to blame.
  void Report(std::string_view reason, const Column& column, std::string_view remark = "");
  // The same, for a function that then returns no value.
  std::nullopt_t Reject(std::string_view reason, const Column& column) {
    Report(reason, column);
    return std::nullopt;
  }

 private:
  std::string file_;
  CsvReader reader_;
  int64_t max_rows_;
  FeedReport& report_;
  int64_t rows_ = 0;
  bool has_lost_rows_ = false;
  absl::Status status_;
};

}  // namespace hubline

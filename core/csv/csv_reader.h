// Reads CSV as people and spreadsheets write it, and says so where a row cannot be read safely.
//
// Accepted: a title above the header, any line ends, commas, semicolons or tabs, padding, blank and
// short rows, and stray quotes. A bad row never costs the rows after it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace hubline {

// Letter case does not count, and a space or a hyphen is an underscore: "Stop ID" is stop_id.
bool SameColumnName(std::string_view a, std::string_view b);

class CsvReader {
 public:
  static constexpr size_t kMaxRowBytes = size_t{1} << 20;

  // Takes UTF-8 and reads the header: of the first lines, the one that names the most of `columns`.
  // Fails with NotFound if the file is blank, with InvalidArgument if it is not text or has data
  // above its header, and as row_status() if its header cannot be read.
  static absl::StatusOr<CsvReader> Open(std::string text,
                                        std::span<const std::string_view> columns = {});

  // The first column of that name, as SameColumnName has it.
  std::optional<int> Column(std::string_view name) const;
  const std::vector<std::string_view>& header() const { return header_; }
  int64_t header_line() const { return header_line_; }
  char separator() const { return separator_; }

  // The first line above the header that is not blank, if there is one.
  std::optional<int64_t> title_line() const { return title_line_; }

  // Moves to the next row that is not blank. False at the end.
  bool Next();

  // Trimmed, valid UTF-8, and alive as long as the reader. Empty if the column or field is absent.
  std::string_view Field(std::optional<int> column) const {
    return column && static_cast<size_t>(*column) < fields_.size() ? fields_[*column]
                                                                   : std::string_view();
  }

  // Where the current row starts, from 1.
  int64_t line() const { return line_; }

  // Not OK if the current row cannot be read safely:
  //  - OutOfRange: it has text beyond the header's last column, so its fields may have shifted.
  //    They are still there for a caller that can check them.
  //  - InvalidArgument: its quotes are ambiguous. Its fields are all empty.
  //  - ResourceExhausted: it is longer than kMaxRowBytes. Its fields are all empty.
  const absl::Status& row_status() const { return row_status_; }

 private:
  explicit CsvReader(std::string text);

  absl::Status SkipTitle(std::span<const std::string_view> columns);
  absl::Status ReadHeader();
  void ReadRow();
  bool SplitPlain(std::string_view line);
  void SplitQuoted(size_t start, size_t& line_end);
  std::optional<size_t> FindClosingQuote(size_t start, size_t open, size_t line_end) const;
  std::optional<size_t> GuessClosingQuote(size_t open, size_t line_end) const;
  bool EndsField(size_t position) const;
  size_t SkipPadding(size_t position) const;
  size_t LineEnd(size_t position) const;
  size_t FieldEnd(size_t position, size_t line_end) const;
  bool LooksLikeRow(size_t start, size_t end) const;
  std::string_view Unescape(size_t start, size_t end);
  void Refuse(absl::Status reason);

  std::unique_ptr<std::string> buffer_;  // On the heap, so that views outlive a move.
  std::string_view text_;
  char separator_ = ',';
  size_t position_ = 0;
  int64_t next_line_ = 1;
  int64_t line_ = 0;
  int64_t header_line_ = 0;
  std::optional<int64_t> title_line_;
  std::vector<std::string_view> header_;
  std::vector<std::string_view> fields_;
  absl::Status row_status_;
};

}  // namespace hubline

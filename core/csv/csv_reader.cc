#include "core/csv/csv_reader.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/csv/fields.h"
#include "core/text/lines.h"

namespace hubline {
namespace {

constexpr size_t kNowhere = std::string_view::npos;
constexpr std::string_view kNoBreakSpace = "\xC2\xA0";

absl::Status TooLong() { return absl::ResourceExhaustedError("the row is longer than 1 MiB"); }

bool IsLineBreak(char c) { return c == '\n' || c == '\r'; }
bool IsSpace(char c) { return c == ' ' || c == '\t' || IsLineBreak(c); }

std::string_view TrimPadded(std::string_view field) {
  size_t size = 0;
  do {
    size = field.size();
    while (!field.empty() && IsSpace(field.front())) field.remove_prefix(1);
    while (!field.empty() && IsSpace(field.back())) field.remove_suffix(1);
    if (field.starts_with(kNoBreakSpace)) field.remove_prefix(kNoBreakSpace.size());
    if (field.ends_with(kNoBreakSpace)) field.remove_suffix(kNoBreakSpace.size());
  } while (field.size() < size);
  return field;
}

inline std::string_view Trim(std::string_view field) {
  const auto visible_ascii = [](char c) { return static_cast<signed char>(c) > ' '; };
  if (field.empty() || (visible_ascii(field.front()) && visible_ascii(field.back()))) return field;
  return TrimPadded(field);
}

// Tabs may be padding beside another separator, so they count only where there is no other.
char DetectSeparator(std::string_view header) {
  int commas = 0;
  int semicolons = 0;
  int tabs = 0;
  bool quoted = false;
  for (const char c : header) {
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    commas += c == ',';
    semicolons += c == ';';
    tabs += c == '\t';
  }
  if (semicolons > commas) return ';';
  return commas == 0 && tabs > 0 ? '\t' : ',';
}

// One of a file's first lines, read as if it were the header.
struct HeadLine {
  size_t position = 0;
  int64_t number = 0;
  int64_t known_columns = 0;
  int64_t filled_fields = 0;
  bool has_number = false;
};

}  // namespace

bool SameColumnName(std::string_view a, std::string_view b) {
  const auto fold = [](char c) { return c == ' ' || c == '-' ? '_' : absl::ascii_tolower(c); };
  return std::ranges::equal(a, b, {}, fold, fold);
}

CsvReader::CsvReader(std::string text)
    : buffer_(std::make_unique<std::string>(std::move(text))), text_(*buffer_) {
  // Old tools end a file with Ctrl-Z or pad it with zeros.
  while (text_.ends_with('\x1A') || text_.ends_with('\0')) text_.remove_suffix(1);
  // Excel's way to name the separator.
  if (LineEnd(0) == 5 && SameColumnName(text_.substr(0, 4), "sep=")) ReadRow();
}

absl::StatusOr<CsvReader> CsvReader::Open(std::string text,
                                          std::span<const std::string_view> columns) {
  CsvReader reader(std::move(text));
  RETURN_IF_ERROR(reader.SkipTitle(columns));
  RETURN_IF_ERROR(reader.ReadHeader());
  return reader;
}

// Each line is tried alone, so a title's quotes and separators have no effect on the table.
absl::Status CsvReader::SkipTitle(std::span<const std::string_view> columns) {
  constexpr size_t kMostHeadLines = 20;
  constexpr int64_t kLastHeadLine = 100;  // With blank ones.
  std::vector<HeadLine> lines;
  size_t position = position_;
  for (int64_t number = next_line_;
       number <= kLastHeadLine && position < text_.size() && lines.size() < kMostHeadLines;
       ++number) {
    const size_t end = LineEnd(position);
    CsvReader alone(std::string(text_.substr(position, std::min(end - position, kMaxRowBytes))));
    if (!absl::IsNotFound(alone.ReadHeader())) {
      const auto is_named = [&](std::string_view name) { return alone.Column(name).has_value(); };
      const auto is_number = [](std::string_view field) { return ParseDecimal(field).has_value(); };
      lines.push_back({position, number, std::ranges::count_if(columns, is_named),
                       std::ssize(alone.header_) - std::ranges::count(alone.header_, ""),
                       std::ranges::any_of(alone.header_, is_number)});
    }
    position = end + BreakLength(text_.substr(end));
  }
  const auto header = std::ranges::max_element(lines, {}, &HeadLine::known_columns);
  if (header == lines.begin()) return absl::OkStatus();
  // Sorting a file can move its header down among the rows.
  for (const HeadLine& line : std::span(lines.begin(), header)) {
    if (!line.has_number || line.filled_fields != header->filled_fields) continue;
    return absl::InvalidArgumentError(absl::StrCat("line ", line.number,
                                                   " looks like data, but the header is on line ",
                                                   header->number, "; move the header to the top"));
  }
  title_line_ = lines.front().number;
  position_ = header->position;
  next_line_ = header->number;
  return absl::OkStatus();
}

absl::Status CsvReader::ReadHeader() {
  const size_t first = text_.find_first_not_of(" \t\r\n,;\"", position_);
  if (first == kNowhere) return absl::NotFoundError("the file is empty");
  const size_t start = text_.find_last_of("\r\n", first) + 1;
  const std::string_view names = text_.substr(start, LineEnd(first) - start);
  if (std::ranges::any_of(names, [](char c) { return absl::ascii_iscntrl(c) && c != '\t'; })) {
    return absl::InvalidArgumentError("the file is not CSV text; unpack it, or save it as CSV");
  }
  separator_ = DetectSeparator(names);
  if (!Next()) return absl::NotFoundError("the file is empty");
  if (!row_status_.ok()) {
    return absl::Status(row_status_.code(),
                        absl::StrCat("the header cannot be read: ", row_status_.message()));
  }
  header_ = std::exchange(fields_, {});
  header_line_ = line_;
  return absl::OkStatus();
}

std::optional<int> CsvReader::Column(std::string_view name) const {
  for (size_t column = 0; column < header_.size(); ++column) {
    if (SameColumnName(header_[column], name)) return static_cast<int>(column);
  }
  return std::nullopt;
}

bool CsvReader::Next() {
  while (position_ < text_.size()) {
    ReadRow();
    if (!row_status_.ok()) return true;
    while (!fields_.empty() && fields_.back().empty() && !header_.empty()) fields_.pop_back();
    if (std::ranges::all_of(fields_, &std::string_view::empty)) continue;
    if (!header_.empty() && fields_.size() > header_.size()) {
      row_status_ = absl::OutOfRangeError("the row has more fields than the header");
    }
    return true;
  }
  fields_.clear();
  row_status_ = absl::OkStatus();
  return false;
}

void CsvReader::ReadRow() {
  line_ = next_line_++;
  row_status_ = absl::OkStatus();
  size_t end = LineEnd(position_);
  if (end - position_ > kMaxRowBytes) {
    Refuse(TooLong());
  } else if (!SplitPlain(text_.substr(position_, end - position_))) {
    SplitQuoted(position_, end);
  }
  position_ = end + BreakLength(text_.substr(end));
}

// The fast path. False if the line has a quote.
bool CsvReader::SplitPlain(std::string_view line) {
  if (line.find('"') != kNowhere) return false;
  fields_.clear();
  for (size_t end = line.find(separator_); end != kNowhere; end = line.find(separator_)) {
    fields_.push_back(Trim(line.substr(0, end)));
    line.remove_prefix(end + 1);
  }
  fields_.push_back(Trim(line));
  return true;
}

// Moves `line_end` on if a field holds line breaks. A field whose quotes break the rules is read by
// a guess, which stands only if the row then has as many fields as the header.
void CsvReader::SplitQuoted(size_t start, size_t& line_end) {
  fields_.clear();
  bool guessed = false;
  for (size_t position = start; position <= line_end;) {
    const size_t open = SkipPadding(position);
    std::optional<size_t> close;
    if (open < line_end && text_[open] == '"') {
      close = FindClosingQuote(start, open, line_end);
      if (!close) {
        guessed = true;
        close = GuessClosingQuote(open, line_end);
      }
    }
    if (close && *close > line_end) {
      next_line_ += CountLineBreaks(text_.substr(open, *close - open));
      line_end = LineEnd(*close);
    }
    if (line_end - start > kMaxRowBytes) return Refuse(TooLong());
    const size_t end = FieldEnd(close.value_or(open), line_end);
    fields_.push_back(Trim(close ? Unescape(open + 1, *close) : text_.substr(open, end - open)));
    position = end + 1;
  }
  if (guessed && fields_.size() != header_.size()) {
    Refuse(absl::InvalidArgumentError("the row has an unmatched quote"));
  }
}

// The end of a field that is quoted by the rules.
std::optional<size_t> CsvReader::FindClosingQuote(size_t start, size_t open,
                                                  size_t line_end) const {
  const std::string_view reach = text_.substr(0, start + kMaxRowBytes);
  size_t close = reach.find('"', open + 1);
  while (close != kNowhere && text_.substr(close).starts_with("\"\"")) {
    close = reach.find('"', close + 2);
  }
  if (close == kNowhere || !EndsField(close + 1)) return std::nullopt;
  if (close < line_end) return close;
  // Two stray quotes on different rows would swallow all between them. A field that does hold line
  // breaks shares one row's separators between its first line and its last, and has no rows inside.
  const size_t first_line = text_.find_last_of("\r\n", open) + 1;
  const size_t last_line = text_.find_last_of("\r\n", close) + 1;
  if (LooksLikeRow(first_line, line_end) && LooksLikeRow(last_line, LineEnd(close))) {
    return std::nullopt;
  }
  for (size_t line = line_end + 1; line < last_line; line = LineEnd(line) + 1) {
    if (LooksLikeRow(line, LineEnd(line))) return std::nullopt;
  }
  return close;
}

// The end of a field like "The "Old" Mill". Nothing if the opening quote is itself the stray one.
std::optional<size_t> CsvReader::GuessClosingQuote(size_t open, size_t line_end) const {
  for (size_t position = open + 1; position < line_end; ++position) {
    if (text_[position] == '"' && EndsField(position + 1)) return position;
    const bool next_field_opens =
        text_[position] == separator_ && text_.substr(SkipPadding(position + 1)).starts_with('"');
    if (next_field_opens) break;
  }
  return std::nullopt;
}

bool CsvReader::EndsField(size_t position) const {
  position = SkipPadding(position);
  return position == text_.size() || text_[position] == separator_ || IsLineBreak(text_[position]);
}

size_t CsvReader::SkipPadding(size_t position) const {
  while (position < text_.size() && text_[position] != separator_ &&
         (text_[position] == ' ' || text_[position] == '\t')) {
    ++position;
  }
  return position;
}

// Searches a block at a time, or a file with only one kind of break would be read to its end in
// search of the other, for every row.
size_t CsvReader::LineEnd(size_t position) const {
  constexpr size_t kBlock = 256;
  for (; position < text_.size(); position += kBlock) {
    const std::string_view block = text_.substr(position, kBlock);
    const size_t newline = block.find('\n');
    const size_t end = std::min(newline, block.substr(0, newline).find('\r'));
    if (end != kNowhere) return position + end;
  }
  return text_.size();
}

size_t CsvReader::FieldEnd(size_t position, size_t line_end) const {
  return std::min(text_.substr(0, line_end).find(separator_, position), line_end);
}

bool CsvReader::LooksLikeRow(size_t start, size_t end) const {
  const size_t separators = std::ranges::count(text_.substr(start, end - start), separator_);
  return separators > 0 && separators + 1 >= header_.size();
}

// Makes each doubled quote a single one, in place. The bytes that this frees become spaces, so that
// the line keeps its count of separators.
std::string_view CsvReader::Unescape(size_t start, size_t end) {
  const std::string_view field = text_.substr(start, end - start);
  if (field.find('"') == kNowhere) return field;
  char* const out = buffer_->data() + start;
  size_t length = 0;
  for (size_t position = 0; position < field.size(); ++position) {
    if (field.substr(position).starts_with("\"\"")) ++position;
    out[length++] = field[position];
  }
  std::memset(out + length, ' ', field.size() - length);
  return field.substr(0, length);
}

void CsvReader::Refuse(absl::Status reason) {
  fields_.clear();
  row_status_ = std::move(reason);
}

}  // namespace hubline

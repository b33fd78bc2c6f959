#include "core/gtfs/table_opener.h"

#include "absl/strings/str_cat.h"
#include "core/gtfs/table.h"
#include "core/text/decode_text.h"
#include "core/text/lines.h"

namespace hubline {

absl::StatusOr<CsvReader> TableOpener::Open(const std::string& file, std::string bytes,
                                            const TableColumns& columns) {
  std::vector<std::string_view> known = columns.required;
  known.insert(known.end(), columns.usual.begin(), columns.usual.end());
  absl::StatusOr<CsvReader> reader = CsvReader::Open(Decode(file, std::move(bytes)), known);
  if (!reader.ok()) return reader;
  for (const std::string_view column : columns.required) {
    if (!reader->Column(column)) return absl::InvalidArgumentError(NoColumn(*reader, column));
  }
  if (const std::optional<int64_t> title = reader->title_line()) {
    report_.Add({file, *title, "rows ignored: they stand above the header",
                 absl::StrCat("the header is on line ", reader->header_line())});
  }
  return reader;
}

std::string TableOpener::Decode(const std::string& file, std::string bytes) {
  Text text = DecodeText(std::move(bytes), [this] { return Sample(); });
  const std::string detail = "read as " + text.encoding;
  if (!text.IsUtf8()) report_.Add({file, 0, "text converted: the file is not UTF-8", detail});
  if (text.has_stray_bytes) {
    const std::string_view all = text.utf8;
    const int64_t line = 1 + CountLineBreaks(all.substr(0, all.find(kReplacementCharacter)));
    report_.Add({file, line, "characters lost: some bytes are not UTF-8", detail});
  }
  return std::move(text.utf8);
}

// One code page serves the whole feed, or an id could be read one way in one table and another way
// in the next.
const std::string& TableOpener::Sample() {
  if (sample_) return *sample_;
  sample_.emplace();
  for (const std::string& file : files_) {
    // A table that cannot be read fails in its own turn.
    const absl::StatusOr<std::string> bytes = archive_.Read(file);
    if (bytes.ok()) *sample_ += CodePageSample(*bytes);
  }
  return *sample_;
}

}  // namespace hubline

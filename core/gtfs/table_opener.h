// From a file of a feed to a reader that stands after its header.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/csv/csv_reader.h"
#include "core/gtfs/archive.h"
#include "core/gtfs/feed_report.h"

namespace hubline {

struct TableColumns {
  std::vector<std::string_view> required;  // Those without which no row can be used.
  std::vector<std::string_view> usual;     // Others, which help to tell the header from a title.
};

class TableOpener {
 public:
  // `files` are all the tables that will be read. `archive` and `report` must outlive this.
  TableOpener(const Archive& archive, std::vector<std::string> files, FeedReport& report)
      : archive_(archive), files_(std::move(files)), report_(report) {}

  // Reports an encoding other than UTF-8, and any rows above the header. Fails as CsvReader::Open
  // does, and with InvalidArgument if a required column is absent.
  absl::StatusOr<CsvReader> Open(const std::string& file, std::string bytes,
                                 const TableColumns& columns);

 private:
  std::string Decode(const std::string& file, std::string bytes);
  const std::string& Sample();

  const Archive& archive_;
  const std::vector<std::string> files_;
  FeedReport& report_;
  std::optional<std::string> sample_;
};

}  // namespace hubline

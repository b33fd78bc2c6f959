#include "core/gtfs/table.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/csv/fields.h"
#include "core/text/printable.h"

namespace hubline {

std::string NoColumn(const CsvReader& reader, std::string_view column) {
  const std::vector<std::string> names(reader.header().begin(), reader.header().end());
  return absl::StrCat("no column ", std::string(column), " in the header on line ",
                      reader.header_line(), ", ", Quote(absl::StrJoin(names, ",")));
}

Table::Column Table::Find(std::string_view name) {
  const auto same = [&](std::string_view other) { return SameColumnName(name, other); };
  if (std::ranges::count_if(reader_.header(), same) > 1) {
    report_.Add({file_, line(), "column ignored: an earlier one has its name", Quote(name)});
  }
  return {name, reader_.Column(name)};
}

Table::Column Table::FindAny(std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    if (reader_.Column(name)) return Find(name);
  }
  return {*names.begin(), std::nullopt};
}

bool Table::Require(const Column& column) {
  if (column.position) return true;
  status_ = absl::InvalidArgumentError(absl::StrCat(file_, ": ", NoColumn(reader_, column.name)));
  return false;
}

bool Table::Next() {
  while (status_.ok() && reader_.Next()) {
    const absl::Status& status = reader_.row_status();
    if (++rows_ > max_rows_) {
      status_ = absl::ResourceExhaustedError(
          absl::StrCat(file_, " has over ", max_rows_, " rows, which is the limit"));
      return false;
    }
    if (status.ok()) return true;
    if (absl::IsResourceExhausted(status)) {
      status_ = absl::ResourceExhaustedError(
          absl::StrCat(file_, " line ", line(), ": ", status.message(), ", which is the limit"));
      return false;
    }
    // Should the fields have shifted, the checks on each value drop the row.
    if (absl::IsOutOfRange(status)) {
      report_.Add({file_, line(), "fields ignored: the row has more than the header", ""});
      return true;
    }
    report_.Add({file_, line(), absl::StrCat("row dropped: ", status.message()), ""});
    has_lost_rows_ = true;
  }
  return false;
}

std::optional<int> Table::Code(const Column& column, int last) const {
  const std::string_view text = (*this)[column];
  if (text.empty()) return 0;
  const std::optional<int64_t> code = ParseInteger(text);
  if (!code || *code < 0 || *code > last) return std::nullopt;
  return static_cast<int>(*code);
}

Provision Table::ReadProvision(const Column& column) {
  const std::optional<int> code = Code(column, static_cast<int>(Provision::kNo));
  if (!code) Report("accessibility taken as unknown: not 0, 1 or 2", column);
  return static_cast<Provision>(code.value_or(0));
}

std::optional<double> Table::Decimal(const Column& column) const {
  const std::string_view text = (*this)[column];
  if (text.empty()) return std::nullopt;
  if (const std::optional<double> value = ParseDecimal(text)) return value;
  std::string with_point(text);
  std::ranges::replace(with_point, ',', '.');
  return ParseDecimal(with_point);
}

void Table::Report(std::string_view reason, const Column& column, std::string_view remark) {
  report_.Add(
      {file_, line(), std::string(reason),
       absl::StrCat(std::string(column.name), " ", Quote((*this)[column]), std::string(remark))});
}

}  // namespace hubline

#include "core/gtfs/file_names.h"

#include <algorithm>
#include <map>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace hubline {
namespace {

std::string LowerName(const std::string& path) {
  return absl::AsciiStrToLower(path.substr(path.rfind('/') + 1));
}

}  // namespace

std::string FolderOf(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

std::string NamesakeOf(const std::string& path) {
  const std::string name = LowerName(path);
  // A browser numbers a second download, as in "stops (1).txt".
  const std::string stem(absl::StripAsciiWhitespace(name.substr(0, name.find_first_of(".("))));
  const std::string table = absl::StrReplaceAll(stem, {{" ", "_"}, {"-", "_"}});
  static const std::map<std::string, std::string> slips = {{"calendar_date", "calendar_dates"},
                                                           {"calendardates", "calendar_dates"},
                                                           {"calendars", "calendar"},
                                                           {"frequency", "frequencies"},
                                                           {"pathway", "pathways"},
                                                           {"stop_time", "stop_times"},
                                                           {"stoptimes", "stop_times"},
                                                           {"transfer", "transfers"}};
  const auto meant = slips.find(table);
  return (meant == slips.end() ? table : meant->second) + ".txt";
}

bool IsTableFile(const std::string& path) {
  const std::vector<std::string> parts = absl::StrSplit(LowerName(path), '.');
  return parts.size() > 1 && std::all_of(parts.begin() + 1, parts.end(), [](const auto& extension) {
           return extension == "txt" || extension == "csv" || extension == "tsv";
         });
}

bool MarksFeed(const std::string& path) {
  return IsTableFile(path) && NamesakeOf(path) == "stop_times.txt";
}

bool IsZipFile(const std::string& path) { return absl::EndsWithIgnoreCase(path, ".zip"); }

bool IsResourceFork(const std::string& path) {
  return LowerName(path).starts_with("._") || absl::StrContains("/" + path, "/__MACOSX/");
}

}  // namespace hubline

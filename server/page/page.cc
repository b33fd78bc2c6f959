#include "server/page/page.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "server/page/built_in_files.h"

namespace hubline {
namespace {

std::string ContentTypeOf(const std::string& name) {
  if (name.ends_with(".html")) return "text/html; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  if (name.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (name.ends_with(".txt")) return "text/plain; charset=utf-8";
  return name.ends_with(".svg") ? "image/svg+xml" : "application/json";
}

std::string SettingsOf(const HttpFlags& flags) {
  google::protobuf::Struct settings;
  (*settings.mutable_fields())["tiles"].set_string_value(flags.map_tiles);
  (*settings.mutable_fields())["tilesCredit"].set_string_value(flags.map_credit);
  std::string json;
  google::protobuf::util::MessageToJsonString(settings, &json);
  return json;
}

}  // namespace

Page::Page(const HttpFlags& flags)
    : security_policy_(absl::StrCat(
          "default-src 'self'; base-uri 'none'; form-action 'self'; img-src 'self' data: ",
          absl::StrReplaceAll(OriginOf(flags.map_tiles), {{"{s}", "*"}}))) {
  for (const BuiltInFile& file : BuiltInFiles())
    Add(std::string(file.name), std::string(file.content));
  Add("settings.json", SettingsOf(flags));
  files_["/"] = files_.at("/index.html");
}

const PageFile* Page::Find(std::string_view path) const {
  const auto found = files_.find(path);
  return found == files_.end() ? nullptr : &found->second;
}

void Page::Add(const std::string& name, std::string content) {
  std::string tag = absl::StrCat("\"", absl::Hex(std::hash<std::string>()(content)), "\"");
  files_["/" + name] = {ContentTypeOf(name), std::move(content), std::move(tag)};
}

}  // namespace hubline

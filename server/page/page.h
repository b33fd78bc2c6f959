// The map page, as the files that a browser asks for. Immutable.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "server/config/http_flags.h"

namespace hubline {

struct PageFile {
  std::string content_type;
  std::string content;
  std::string tag;  // Its ETag.
};

class Page {
 public:
  explicit Page(const HttpFlags& flags);

  // Null if there is none.
  const PageFile* Find(std::string_view path) const;

  // The Content-Security-Policy, which keeps the page to this server and its tiles.
  const std::string& security_policy() const { return security_policy_; }

 private:
  void Add(const std::string& name, std::string content);

  std::map<std::string, PageFile, std::less<>> files_;  // By path.
  std::string security_policy_;
};

}  // namespace hubline

// Finds the id that another was probably meant to be.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/container/flat_hash_map.h"

namespace hubline {

// Two ids are near if they differ only in letter case, in spaces and punctuation, or in
// the zeros that a spreadsheet adds to a number or takes from it.
class NearMisses {
 public:
  void Add(std::string_view id);

  // The first id added that is near to this one.
  std::optional<std::string> Find(std::string_view id) const;

 private:
  absl::flat_hash_map<std::string, std::string> ids_;
};

}  // namespace hubline

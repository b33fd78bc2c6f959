#include "core/gtfs/near_misses.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "core/text/normalize.h"

namespace hubline {
namespace {

std::string Likeness(std::string_view id) {
  if (id.ends_with(".0")) id.remove_suffix(2);
  const std::string bare =
      absl::StrReplaceAll(FoldForComparison(id), {{" ", ""}, {"-", ""}, {"_", ""}, {".", ""}});
  std::string likeness;
  for (const char c : bare) {
    const bool in_number = !likeness.empty() && absl::ascii_isdigit(likeness.back());
    if (c != '0' || in_number) likeness += c;
  }
  return likeness;
}

}  // namespace

void NearMisses::Add(std::string_view id) { ids_.try_emplace(Likeness(id), id); }

std::optional<std::string> NearMisses::Find(std::string_view id) const {
  const auto found = ids_.find(Likeness(id));
  return found == ids_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace hubline

// Finds the names that fit a text.
//
// A search fits each word asked for to each distinct word once, and then reads every name. That is
// a few milliseconds for a large city, and needs no structure that a typo could miss.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "core/feed/index.h"
#include "core/network/name_match.h"
#include "core/network/word_fit.h"

namespace hubline {

using NameId = Index<struct NameTag>;

// The words of a name, as FoldName gives them.
std::vector<std::string> FoldedWords(std::string_view name);

class NameIndex {
 public:
  struct Hit {
    NameId name;
    NameFit fit;
  };

  // Names that fold alike get one id. Ids count from 0.
  NameId Add(std::string_view name);

  size_t size() const { return names_.size(); }
  const std::string& Folded(NameId name) const { return names_[name].folded; }

  // In the order of their ids. Nothing fits a text with no words.
  std::vector<Hit> Find(std::string_view text) const;

 private:
  class Matcher;

  struct Name {
    std::string folded;
    std::string letters;                     // The same without spaces.
    absl::InlinedVector<uint32_t, 4> words;  // Positions in `words_`.
  };

  IndexedVector<NameId, Name> names_;
  std::vector<Word> words_;
  absl::flat_hash_map<std::string, NameId> name_ids_;
  absl::flat_hash_map<std::string, uint32_t> word_ids_;
};

// Guesses would only clutter a list that has what was typed. Each item has a NameFit `fit`.
template <typename Found>
void DropNeedlessGuesses(std::vector<Found>& found) {
  bool has_plain_match = false;
  for (const Found& item : found) has_plain_match |= item.fit.match <= NameMatch::kWordStarts;
  if (!has_plain_match) return;
  std::erase_if(found, [](const Found& item) { return item.fit.match == NameMatch::kApproximate; });
}

}  // namespace hubline

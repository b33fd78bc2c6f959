// Whether one word can stand for another, by rules that need no table for any language.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace hubline {

struct Word {
  explicit Word(std::string_view folded);  // As FoldName gives it.

  std::u32string letters;
  uint64_t seen = 0;  // A bit for each letter, which rules out most typos at once.
};

// Best first.
enum class WordFit : uint8_t {
  kSame,  // Also a number and its ordinal.
  kStart,
  kAbbreviation,
  kInitials,  // An abbreviation so short that it fits many words.
  kOneTypo,
  kTwoTypos,
  kNone,
};

WordFit FitOfWord(const Word& asked, const Word& known);

}  // namespace hubline

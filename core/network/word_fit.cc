#include "core/network/word_fit.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <numeric>

namespace hubline {
namespace {

using Letters = std::u32string_view;

constexpr Letters kDigitLetters = U"0123456789";
constexpr Letters kVowels = U"aeiou";
constexpr size_t kLongestOrdinalEnding = 3;  // As in "2eme".
constexpr size_t kLongestAbbreviation = 4;   // As in "blvd".
constexpr size_t kShortestWithOneTypo = 4;
constexpr size_t kShortestWithTwoTypos = 8;
constexpr size_t kLongestWithTypos = 40;

bool HasDigit(Letters word) { return word.find_first_of(kDigitLetters) != Letters::npos; }

bool IsOrdinalOf(Letters ordinal, Letters number) {
  if (!ordinal.starts_with(number) || number.find_first_not_of(kDigitLetters) != Letters::npos) {
    return false;
  }
  const Letters ending = ordinal.substr(number.size());
  return ending.size() <= kLongestOrdinalEnding && !HasDigit(ending);
}

bool IsSubsequence(Letters part, Letters whole) {
  for (const char32_t letter : whole) {
    if (part.starts_with(letter)) part.remove_prefix(1);
  }
  return part.empty();
}

// Words are cut short ("av", "hauptstr"), lose their vowels ("blvd") or lose their middle ("pza").
bool Abbreviates(Letters brief, Letters full) {
  if (brief.size() >= full.size() || brief.front() != full.front()) return false;
  const bool is_short = brief.size() <= kLongestAbbreviation;
  if (full.starts_with(brief)) return is_short || kVowels.find(brief.back()) == Letters::npos;
  if (!is_short || brief.size() + 2 > full.size() || !IsSubsequence(brief, full)) return false;
  return brief.find_first_of(kVowels, 1) == Letters::npos || brief.back() == full.back();
}

// The fewest letters to add, drop, change or swap. To stop early counts as one.
int CountTypos(Letters asked, Letters known) {
  using Row = std::array<int, kLongestWithTypos + 1>;
  std::array<Row, 3> rows{};
  std::iota(rows[0].begin(), rows[0].end(), 0);
  int fewest = static_cast<int>(asked.size());
  for (size_t k = 1; k <= known.size(); ++k) {
    Row& row = rows[k % 3];
    const Row& last = rows[(k + 2) % 3];
    const Row& before_last = rows[(k + 1) % 3];
    row[0] = static_cast<int>(k);
    for (size_t a = 1; a <= asked.size(); ++a) {
      const int changed = asked[a - 1] == known[k - 1] ? 0 : 1;
      row[a] = std::min({row[a - 1] + 1, last[a] + 1, last[a - 1] + changed});
      const bool swapped =
          a > 1 && k > 1 && asked[a - 1] == known[k - 2] && asked[a - 2] == known[k - 1];
      if (swapped) row[a] = std::min(row[a], before_last[a - 2] + 1);
    }
    const int typos = row[asked.size()];
    if (k == known.size()) fewest = std::min(fewest, typos);
    fewest = std::min(fewest, typos + 1);
  }
  return fewest;
}

WordFit FitByTypos(const Word& asked, const Word& known) {
  const size_t size = asked.letters.size();
  if (size < kShortestWithOneTypo || size > kLongestWithTypos) return WordFit::kNone;
  const int most = size < kShortestWithTwoTypos ? 1 : 2;
  if (std::popcount(asked.seen & ~known.seen) > most || known.letters.size() + most < size) {
    return WordFit::kNone;
  }
  const int typos = CountTypos(asked.letters, known.letters);
  if (typos > most) return WordFit::kNone;
  return typos == 1 ? WordFit::kOneTypo : WordFit::kTwoTypos;
}

}  // namespace

Word::Word(std::string_view folded) {
  while (!folded.empty()) {
    utf8proc_int32_t code = 0;
    const utf8proc_ssize_t length = utf8proc_iterate(
        reinterpret_cast<const utf8proc_uint8_t*>(folded.data()), std::ssize(folded), &code);
    folded.remove_prefix(length > 0 ? static_cast<size_t>(length) : 1);
    letters += static_cast<char32_t>(code);
    seen |= uint64_t{1} << (letters.back() % 64);
  }
}

WordFit FitOfWord(const Word& asked, const Word& known) {
  const Letters a = asked.letters;
  const Letters k = known.letters;
  if (a.front() != k.front()) {
    const WordFit fit = FitByTypos(asked, known);
    return fit == WordFit::kNone || HasDigit(a) || HasDigit(k) ? WordFit::kNone : fit;
  }
  if (a == k) return WordFit::kSame;
  // Another number is another place, and never a slip.
  if (HasDigit(a) || HasDigit(k)) {
    return IsOrdinalOf(a, k) || IsOrdinalOf(k, a) ? WordFit::kSame : WordFit::kNone;
  }
  if (k.starts_with(a)) return WordFit::kStart;
  if (Abbreviates(a, k)) return a.size() > 2 ? WordFit::kAbbreviation : WordFit::kInitials;
  if (Abbreviates(k, a)) {
    return k.size() > kLongestAbbreviation ? WordFit::kAbbreviation : WordFit::kInitials;
  }
  return FitByTypos(asked, known);
}

}  // namespace hubline

#include "core/network/name_index.h"

#include <algorithm>
#include <bitset>
#include <utility>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/network/fold_name.h"

namespace hubline {
namespace {

constexpr size_t kMostLooseWords = 12;  // Asked for. It bounds the work of one search.
constexpr size_t kMostWordsOfName = 64;
constexpr int kMostTypos = 2;

bool StartsAWord(std::string_view words, std::string_view start) {
  for (size_t at = words.find(start); at != std::string_view::npos;
       at = words.find(start, at + 1)) {
    if (at == 0 || words[at - 1] == ' ') return true;
  }
  return false;
}

int TyposOf(WordFit fit) {
  if (fit == WordFit::kTwoTypos) return 2;
  return fit == WordFit::kOneTypo ? 1 : 0;
}

}  // namespace

class NameIndex::Matcher {
 public:
  Matcher(std::vector<std::string> asked, const std::vector<Word>& known)
      : asked_(std::move(asked)), letters_(absl::StrJoin(asked_, "")) {
    if (asked_.size() > kMostLooseWords) return;
    fits_.reserve(asked_.size());
    for (const std::string& text : asked_) {
      const Word word(text);
      std::ranges::transform(known, fits_.emplace_back(known.size()).begin(),
                             [&](const Word& other) { return FitOfWord(word, other); });
    }
  }

  std::optional<NameFit> Fit(const Name& name) const {
    const std::optional<NameFit> literal = LiteralFit(name);
    if (literal && literal->match < NameMatch::kAbbreviated) return literal;
    const std::optional<NameFit> loose = LooseFit(name);
    if (literal && loose) return std::min(*literal, *loose);
    return literal ? literal : loose;
  }

 private:
  using Taken = std::bitset<kMostWordsOfName>;

  std::optional<NameFit> LiteralFit(const Name& name) const {
    const auto is_part = [&](const std::string& word) {
      return name.letters.find(word) != std::string::npos;
    };
    if (!std::ranges::all_of(asked_, is_part)) return std::nullopt;
    if (name.letters == letters_) return NameFit();
    if (name.letters.starts_with(letters_)) {
      return NameFit{.match = NameMatch::kStart, .cover = NameCover::kFirstWord};
    }
    const auto is_start = [&](const std::string& word) { return StartsAWord(name.folded, word); };
    const bool starts = std::ranges::all_of(asked_, is_start);
    return NameFit{.match = starts ? NameMatch::kWordStarts : NameMatch::kParts,
                   .cover = NameCover::kSome};
  }

  // Each word asked for takes the best of the name's that is left.
  std::optional<NameFit> LooseFit(const Name& name) const {
    Taken taken;
    int typos = 0;
    bool is_anchored = false;  // Initials alone would fit half the city.
    for (const std::vector<WordFit>& fits : fits_) {
      const auto [fit, position] = BestWord(name, fits, taken);
      if (fit == WordFit::kNone) return std::nullopt;
      taken.set(position);
      typos += TyposOf(fit);
      is_anchored |= fit != WordFit::kInitials;
    }
    if (!is_anchored || typos > kMostTypos) return std::nullopt;
    NameCover cover = taken[0] ? NameCover::kFirstWord : NameCover::kSome;
    if (taken.count() == name.words.size()) cover = NameCover::kAll;
    return NameFit{typos == 0 ? NameMatch::kAbbreviated : NameMatch::kApproximate, typos, cover};
  }

  static std::pair<WordFit, size_t> BestWord(const Name& name, const std::vector<WordFit>& fits,
                                             const Taken& taken) {
    std::pair<WordFit, size_t> best(WordFit::kNone, 0);
    for (size_t i = 0; i < name.words.size(); ++i) {
      if (fits[name.words[i]] < best.first && !taken[i]) best = {fits[name.words[i]], i};
    }
    return best;
  }

  std::vector<std::string> asked_;
  std::string letters_;
  std::vector<std::vector<WordFit>> fits_;  // For each word asked for, to each known one.
};

std::vector<std::string> FoldedWords(std::string_view name) {
  const std::string folded = FoldName(name);
  return absl::StrSplit(folded, ' ', absl::SkipEmpty());
}

NameId NameIndex::Add(std::string_view name) {
  const auto [known, is_new] = name_ids_.try_emplace(FoldName(name), names_.size());
  if (!is_new) return known->second;
  const std::vector<std::string> words = absl::StrSplit(known->first, ' ', absl::SkipEmpty());
  Name entry{known->first, absl::StrJoin(words, "")};
  for (const std::string& word : words) {
    if (entry.words.size() == kMostWordsOfName) break;
    const auto [id, is_new_word] = word_ids_.try_emplace(word, words_.size());
    if (is_new_word) words_.emplace_back(word);
    entry.words.push_back(id->second);
  }
  return names_.Add(std::move(entry));
}

std::vector<NameIndex::Hit> NameIndex::Find(std::string_view text) const {
  std::vector<std::string> asked = FoldedWords(text);
  if (asked.empty()) return {};
  const Matcher matcher(std::move(asked), words_);
  std::vector<Hit> hits;
  for (const NameId name : names_.indices()) {
    if (const std::optional<NameFit> fit = matcher.Fit(names_[name])) hits.push_back({name, *fit});
  }
  return hits;
}

}  // namespace hubline

// Picks a list's options from its candidates, by the rule in docs/answers.md. Its times are seconds
// from the time asked, along the search, so that one rule serves for leaving and for arriving.
#pragma once

#include <optional>
#include <vector>

#include "core/journey/search.h"
#include "core/listing/list_question.h"

namespace hubline {

struct Candidate {
  Journey journey;
  Seconds near = 0;  // Its end that is nearer to the time asked.
  Seconds far = 0;
  Seconds walk = 0;
  Seconds cost = 0;
  int rides = 0;
  std::vector<RouteIndex> lines;

  Seconds duration() const { return far - near; }
  Seconds effort() const { return cost - near; }  // What it costs whoever is just in time.
};

Candidate Appraise(const Timetable& timetable, const Search& search, const ListQuestion& list,
                   Journey journey);

// The best option may end this much later than the quickest, and more if it is hours shorter.
inline constexpr Seconds kNearlyAsQuick = 5 * kMinute;

struct Shortlist {
  struct Entry {
    size_t candidate = 0;
    std::vector<OptionTag> tags;
    std::vector<size_t> also_at;
  };

  size_t CountJourneys() const;

  std::vector<Entry> entries;    // On a first page, the best comes first.
  std::vector<size_t> left_out;  // Good ones for which there is no room.
};

// The walk alone, if there is one, is among the candidates.
Shortlist MakeShortlist(std::span<const Candidate> candidates, const ListQuestion& list);

// Gives further times of the same lines places of their own, where the list has room.
void FillUp(std::span<const Candidate> candidates, int count, Shortlist& shortlist);

}  // namespace hubline

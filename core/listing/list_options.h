// Makes a list of options out of exact answers, from any engine.
#pragma once

#include <optional>

#include "core/journey/search.h"
#include "core/listing/list_question.h"

namespace hubline {

struct FoundOptions {
  OptionList list;
  Seconds max_duration = 0;  // The longest limit that applied.
};

// `search` is that of QuestionOfPage. Nothing if `engine` cannot vouch for one of the searches.
std::optional<FoundOptions> ListOptions(const Timetable& timetable, const ListQuestion& list,
                                        const Search& search, SearchEngine engine);

}  // namespace hubline

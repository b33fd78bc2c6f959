// Turns what the engines find into an Answer, with its walks or the reason for no journey.
#pragma once

#include "core/planner/engine_chooser.h"

namespace hubline {

// `search` was prepared from `question`. Nothing if the chooser may not scan, and had to.
std::optional<Answer> AnswerOn(EngineChooser engines, const Question& question,
                               const Search& search);

// The same for a list, where `search` is that of QuestionOfPage.
std::optional<ListAnswer> AnswerOn(EngineChooser engines, const ListQuestion& list,
                                   const Search& search);

}  // namespace hubline

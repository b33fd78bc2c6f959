// Answers a question on one version: from its labels where they can vouch, and else by the scan.
#pragma once

#include <optional>

#include "core/journey/search.h"
#include "core/planner/answer.h"
#include "core/planner/version_store.h"

namespace hubline {

// The labels as a SearchEngine.
JourneysOrNothing JourneysFromLabels(const Version& version, const Search& search);

// In both, `search` was prepared from `question`. The first gives nothing unless the labels settle
// all of it. The second scans for whatever they leave open.
std::optional<Answer> AnswerFromLabels(const Version& version, const Question& question,
                                       const Search& search);
Answer AnswerWithScan(const Version& version, const Question& question, const Search& search);

}  // namespace hubline

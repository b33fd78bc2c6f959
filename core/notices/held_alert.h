// One alert, from its source's terms into the schedule's. docs/alerts.md has the rules.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/notices/alert_target.h"
#include "core/timetable/closures.h"

namespace hubline {

// Immutable once made. All its text is valid UTF-8.
struct HeldAlert {
  std::string source;
  std::string id;
  std::string id_prefix;  // That of its feed's ids, beyond which it concerns nothing.
  Alert said;

  std::vector<AlertTarget> targets;  // One or more for each selector.
  std::string_view reason;           // Why none of them fits anything, or else empty.

  // An open side lies at the first or the last plausible time.
  std::vector<Interval> periods;  // As they are to be told. Empty if it gives none.
  IntervalSet shown;
  IntervalSet affected;

  std::vector<Closure> closures;  // These hold while it is `affected`.
  int64_t bytes = 0;              // What it counts for against its source's limit.

  bool IsShown(Interval times) const;
};

// `sent_at` is the timestamp of its message.
HeldAlert MatchAlert(const FeedScope& scope, const LiveSources& sources, Alert alert, Time sent_at);

// Marks each selector: see MarkSelector.
void MarkAlert(const FeedScope& scope, Time sent_at, Alert& alert);

// `wanted` is a list of BCP 47 tags between commas. Failing those it takes the text with no
// language, and then the first. Null if there is none.
const Translation* PickTranslation(const Translations& texts, std::string_view wanted);

}  // namespace hubline

// Answers a search from stop labels, in times alone. unpack.h adds the legs.
#pragma once

#include <optional>

#include "absl/container/inlined_vector.h"
#include "core/engines/labels/stop_labels.h"
#include "core/journey/search.h"

namespace hubline {

// A label entry, decoded to absolute times.
struct HubPath {
  Access access;  // Its stop, and the walk beyond.
  Time stop_time = 0;
  Time hub_time = 0;
  int transfers = 0;
};

// A journey as an out-entry of its origin and an in-entry of its destination.
struct HubJoin {
  HubRank hub = 0;
  HubPath out;
  HubPath in;

  Time departure() const { return out.stop_time - out.access.walk; }
  Time arrival() const { return in.stop_time + in.access.walk; }
  int transfers() const { return out.transfers + in.transfers; }
};

using HubJoins = absl::InlinedVector<HubJoin, 2>;

// Whether labels of this kind count rides as far as `search` needs.
bool LabelsSuit(const Search& search, LabelKind kind);

// The journeys with at least one ride that answer `search`, in the answer's order, as if it had no
// filter. A full profile is for FullProfile to put together.
//
// `fresh` holds the time asked, and the labels are right for every journey that lies inside it.
// Gives nothing if the labels cannot vouch for an answer: where a journey outside `fresh` could
// change it, where the limits ask for more than they hold, or where the best journey lies beyond
// the search horizon, since it may hide a worse one within.
std::optional<HubJoins> QueryLabels(const StopLabels& labels, Interval fresh, const Search& search);

}  // namespace hubline

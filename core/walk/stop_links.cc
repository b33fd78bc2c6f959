#include "core/walk/stop_links.h"

namespace hubline {

StopLinks::StopLinks(const IndexedVector<StopIndex, std::vector<Link>>& outgoing)
    : outgoing_(Flatten(outgoing)) {
  IndexedVector<StopIndex, std::vector<Link>> incoming(outgoing.size());
  for (const StopIndex from : outgoing.indices()) {
    for (const Link& link : outgoing[from]) incoming[link.stop].push_back({from, link.time});
  }
  incoming_ = Flatten(incoming);
}

StopLinks::Lists StopLinks::Flatten(const IndexedVector<StopIndex, std::vector<Link>>& by_stop) {
  Lists lists{.starts = {0}};
  for (const std::vector<Link>& links : by_stop) {
    lists.links.insert(lists.links.end(), links.begin(), links.end());
    lists.starts.push_back(lists.links.size());
  }
  return lists;
}

std::optional<Seconds> StopLinks::Between(StopIndex from, StopIndex to) const {
  for (const Link& link : At(from, Direction::kForward)) {
    if (link.stop == to) return link.time;
  }
  return std::nullopt;
}

}  // namespace hubline

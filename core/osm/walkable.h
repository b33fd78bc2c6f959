// What the tags of OpenStreetMap say of walking. docs/streets.md has the rules.
#pragma once

#include <osmium/osm/tag.hpp>

#include "core/feed/streets.h"

namespace hubline {

// Also for the relation of an area.
Passage PassageAlongWay(const osmium::TagList& tags);

Passage PassageThroughNode(const osmium::TagList& tags);

// Whether a closed way is an open space that can be crossed, and not only a ring.
bool IsOpenSpace(const osmium::TagList& tags);

bool IsUnderground(const osmium::TagList& tags);

}  // namespace hubline

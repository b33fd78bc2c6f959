// Gathers a map's addresses and named places. docs/places.md says which.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <osmium/osm.hpp>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "core/feed/streets.h"

namespace hubline {

// Further places are left out, since the streets of such a map are still of use.
inline constexpr size_t kMostMapPlaces = 5'000'000;

// Takes all relations, then all ways, then all nodes.
class PlaceCollector {
 public:
  void Take(const osmium::Relation& relation);
  void Take(const osmium::Way& way);
  void Take(const osmium::Node& node);

  // In the order of their ids. A place with none of its nodes in the map is left out.
  MapPlaces Finish() &&;

 private:
  using Id = osmium::object_id_type;
  using Key = std::pair<osmium::item_type, Id>;

  struct Draft {
    MapPlace place;
    absl::InlinedVector<Id, 4> corners;  // Its position is their mean.
  };

  Draft* Start(const osmium::OSMObject& object);
  void SetCorners(const osmium::Way& way, Draft& draft);
  std::optional<StreetNode> CentreOf(const Draft& draft) const;
  uint32_t Intern(const std::string& text);

  std::map<Key, Draft> drafts_;
  std::multimap<Id, Key> outlines_;  // Relations, by their first outer way.
  absl::flat_hash_map<Id, osmium::Location> corners_;
  absl::flat_hash_map<std::string, uint32_t> text_ids_ = {{"", 0}};
  MapPlaces places_;
};

}  // namespace hubline

#include "core/osm/place_collector.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/feed/geometry.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

constexpr size_t kMostCorners = 4;
constexpr size_t kLongestPlaceText = 200;

// The first that an object has gives its category.
constexpr std::array kLandmarkKeys = {"amenity",  "shop",       "tourism",  "leisure",
                                      "historic", "healthcare", "office",   "craft",
                                      "aeroway",  "place",      "building", "landuse"};

std::string TagText(const osmium::TagList& tags, const char* key) {
  return Printable(Shorten(tags.get_value_by_key(key, ""), kLongestPlaceText));
}

// Empty for what is no landmark. Stops come from the feed, and streets are found as such.
std::string CategoryOf(const osmium::TagList& tags) {
  if (!tags.has_key("name") || tags.has_key("highway")) return "";
  if (tags.has_tag("railway", "station")) return "station";
  for (const char* key : kLandmarkKeys) {
    const std::string value = TagText(tags, key);
    if (!value.empty() && value != "no") return value == "yes" ? key : value;
  }
  return "";
}

}  // namespace

uint32_t PlaceCollector::Intern(const std::string& text) {
  const auto [entry, is_new] = text_ids_.try_emplace(text, places_.texts.size());
  if (is_new) places_.texts.push_back(text);
  return entry->second;
}

PlaceCollector::Draft* PlaceCollector::Start(const osmium::OSMObject& object) {
  const osmium::TagList& tags = object.tags();
  if (tags.empty() || drafts_.size() >= kMostMapPlaces) return nullptr;
  MapPlace place;
  if (const std::string category = CategoryOf(tags); !category.empty()) {
    place.name = Intern(TagText(tags, "name"));
    place.category = Intern(category);
  }
  if (const std::string number = TagText(tags, "addr:housenumber"); !number.empty()) {
    place.street =
        Intern(TagText(tags, tags.has_key("addr:street") ? "addr:street" : "addr:place"));
    if (place.street != 0) place.house_number = Intern(number);
  }
  if (place.name == 0 && place.house_number == 0) return nullptr;
  std::string locality =
      absl::StrCat(TagText(tags, "addr:city"), " ", TagText(tags, "addr:postcode"));
  absl::StripAsciiWhitespace(&locality);
  place.locality = Intern(locality);
  return &drafts_.try_emplace({object.type(), object.id()}, Draft{place}).first->second;
}

void PlaceCollector::Take(const osmium::Relation& relation) {
  if (!relation.tags().has_tag("type", "multipolygon")) return;
  for (const osmium::RelationMember& member : relation.members()) {
    if (member.type() != osmium::item_type::way || std::string_view(member.role()) == "inner") {
      continue;
    }
    if (Start(relation) != nullptr)
      outlines_.emplace(member.ref(), Key(relation.type(), relation.id()));
    return;
  }
}

void PlaceCollector::Take(const osmium::Way& way) {
  if (way.nodes().empty()) return;
  if (Draft* draft = Start(way)) SetCorners(way, *draft);
  const auto [first, last] = outlines_.equal_range(way.id());
  for (auto it = first; it != last; ++it) SetCorners(way, drafts_.at(it->second));
}

void PlaceCollector::Take(const osmium::Node& node) {
  if (!node.location().valid()) return;
  if (Draft* draft = Start(node)) {
    draft->corners = {node.id()};
    corners_.try_emplace(node.id());
  }
  const auto wanted = corners_.find(node.id());
  if (wanted != corners_.end()) wanted->second = node.location();
}

// A few nodes place a building well enough, and spare the memory for the rest.
void PlaceCollector::SetCorners(const osmium::Way& way, Draft& draft) {
  const size_t size = way.nodes().size() - (way.nodes().size() > 1 && way.is_closed() ? 1 : 0);
  const size_t count = std::min(size, kMostCorners);
  draft.corners.resize(count);
  for (size_t i = 0; i < count; ++i) {
    draft.corners[i] = way.nodes()[i * size / count].ref();
    corners_.try_emplace(draft.corners[i]);
  }
}

std::optional<StreetNode> PlaceCollector::CentreOf(const Draft& draft) const {
  std::optional<Coordinates> mean;
  int count = 0;
  for (const Id id : draft.corners) {
    const osmium::Location corner = corners_.at(id);
    if (!corner.valid()) continue;
    if (!mean) mean = Coordinates{corner.lat(), corner.lon()};
    ++count;
    mean->latitude += (corner.lat() - mean->latitude) / count;
    mean->longitude += std::remainder(corner.lon() - mean->longitude, 360) / count;
  }
  if (!mean) return std::nullopt;
  return NodeAt({mean->latitude, std::remainder(mean->longitude, 360)});
}

MapPlaces PlaceCollector::Finish() && {
  places_.all.reserve(drafts_.size());
  for (const auto& [key, draft] : drafts_) {
    const std::optional<StreetNode> centre = CentreOf(draft);
    if (centre) places_.all.emplace_back(draft.place).position = *centre;
  }
  return std::move(places_);
}

}  // namespace hubline

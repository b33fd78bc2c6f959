#include "core/osm/walkable.h"

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <string_view>

namespace hubline {
namespace {

bool Has(const osmium::TagList& tags, const char* key,
         std::initializer_list<std::string_view> values) {
  return std::ranges::count(values, std::string_view(tags.get_value_by_key(key, ""))) > 0;
}

// Nothing if the tag is absent, or has a value that says neither.
std::optional<bool> Allows(const osmium::TagList& tags, const char* key) {
  if (Has(tags, key,
          {"yes", "designated", "permissive", "destination", "official", "customers", "public"}))
    return true;
  if (Has(tags, key,
          {"no", "private", "use_sidepath", "military", "permit", "delivery", "agricultural",
           "forestry", "emergency"}))
    return false;
  return std::nullopt;
}

bool IsPlatform(const osmium::TagList& tags) {
  return Has(tags, "railway", {"platform"}) || Has(tags, "public_transport", {"platform"}) ||
         Has(tags, "highway", {"platform"});
}

bool MayWalkAlong(const osmium::TagList& tags) {
  if (!tags.has_key("highway") && !IsPlatform(tags)) return false;
  if (Has(tags, "highway",
          {"motorway", "motorway_link", "construction", "proposed", "planned", "abandoned",
           "razed"}))
    return false;
  if (const std::optional<bool> foot = Allows(tags, "foot")) return *foot;
  if (Allows(tags, "access") == false) return false;
  if (Has(tags, "sidewalk", {"both", "left", "right", "yes"})) return true;
  if (Has(tags, "motorroad", {"yes"})) return false;
  return IsPlatform(tags) ||
         Has(tags, "highway",
             {"footway",       "residential",   "service",        "path",    "steps",
              "pedestrian",    "living_street", "unclassified",   "track",   "cycleway",
              "bridleway",     "corridor",      "elevator",       "road",    "tertiary",
              "tertiary_link", "secondary",     "secondary_link", "primary", "primary_link",
              "trunk",         "trunk_link"});
}

}  // namespace

Passage PassageAlongWay(const osmium::TagList& tags) {
  if (!MayWalkAlong(tags)) return Passage::kClosed;
  return Has(tags, "highway", {"steps"}) || Has(tags, "wheelchair", {"no"}) ? Passage::kOnFoot
                                                                            : Passage::kStepFree;
}

Passage PassageThroughNode(const osmium::TagList& tags) {
  // On other nodes, such as shops and stops, these tags speak of the thing and not of the way.
  if (!tags.has_key("barrier") && !tags.has_key("kerb") && !tags.has_key("entrance") &&
      !Has(tags, "highway", {"crossing", "elevator", "steps"}))
    return Passage::kStepFree;
  const bool is_shut = Has(tags, "barrier", {"wall", "fence", "hedge", "retaining_wall"}) ||
                       Has(tags, "locked", {"yes"});
  if (!Allows(tags, "foot").value_or(Allows(tags, "access").value_or(true) && !is_shut))
    return Passage::kClosed;
  if (Has(tags, "wheelchair", {"yes", "designated"})) return Passage::kStepFree;
  const bool is_obstacle =
      Has(tags, "wheelchair", {"no"}) || Has(tags, "kerb", {"raised"}) ||
      Has(tags, "highway", {"steps"}) ||
      Has(tags, "barrier", {"stile", "step", "turnstile", "full-height_turnstile", "kissing_gate"});
  return is_obstacle ? Passage::kOnFoot : Passage::kStepFree;
}

bool IsOpenSpace(const osmium::TagList& tags) {
  return Has(tags, "area", {"yes"}) || (IsPlatform(tags) && !Has(tags, "area", {"no"}));
}

bool IsUnderground(const osmium::TagList& tags) { return Has(tags, "tunnel", {"yes"}); }

}  // namespace hubline

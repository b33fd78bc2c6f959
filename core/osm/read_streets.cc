#include "core/osm/read_streets.h"

#include <algorithm>
#include <exception>
#include <map>
#include <optional>
#include <osmium/io/pbf_input.hpp>
#include <osmium/osm.hpp>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/feed/geometry.h"
#include "core/osm/open_spaces.h"
#include "core/osm/place_collector.h"
#include "core/osm/walkable.h"
#include "core/text/printable.h"

namespace hubline {
namespace {

using OsmId = osmium::object_id_type;

std::string About(const MapFile& file, const std::string& fault) {
  return absl::StrCat("map \"", Printable(file.name), "\": ", fault);
}

// Calls `visit` with each object of one type.
template <typename Object, typename Visit>
absl::Status ForEachObject(std::span<const MapFile> files, const Visit& visit) {
  for (const MapFile& file : files) {
    try {
      if (file.bytes.empty()) throw osmium::io_error("it is empty");
      osmium::io::Reader reader(osmium::io::File(file.bytes.data(), file.bytes.size(), "pbf"),
                                osmium::osm_entity_bits::from_item_type(Object::itemtype),
                                osmium::io::read_meta::no);
      if (reader.header().has_multiple_object_versions()) {
        return absl::InvalidArgumentError(
            About(file, "it holds the map's history; make a present one with osmium time-filter"));
      }
      while (const osmium::memory::Buffer buffer = reader.read()) {
        for (const Object& object : buffer.select<Object>()) RETURN_IF_ERROR(visit(object));
      }
      reader.close();
    } catch (const std::bad_alloc&) {
      return absl::ResourceExhaustedError(About(file, "there is not enough memory to read it"));
    } catch (const std::exception& error) {
      return absl::InvalidArgumentError(About(
          file,
          "not an .osm.pbf file, or one that is damaged or cut short: " + Printable(error.what())));
    }
  }
  return absl::OkStatus();
}

// Reads areas, then the ways that can be walked or are places, then their nodes. So it holds
// nothing else.
class MapReader {
 public:
  explicit MapReader(size_t most_nodes) : most_nodes_(most_nodes) {}

  absl::StatusOr<Streets> Read(std::span<const MapFile> files) && {
    RETURN_IF_ERROR(ForEachObject<osmium::Relation>(
        files, [this](const auto& relation) { return TakeArea(relation); }));
    RETURN_IF_ERROR(
        ForEachObject<osmium::Way>(files, [this](const auto& way) { return TakeWay(way); }));
    RETURN_IF_ERROR(
        ForEachObject<osmium::Node>(files, [this](const auto& node) { return TakeNode(node); }));
    for (const auto& [id, way] : ways_) AddStreets(id, way);
    if (streets_.streets.empty() && !files.empty()) {
      return absl::InvalidArgumentError(
          About(files.front(), "it has no way that can be walked, or none of their nodes"));
    }
    CrossOpenSpaces(WholeSpaces(), streets_);
    streets_.places = std::move(places_).Finish();
    streets_.credit = "© OpenStreetMap contributors, ODbL";
    return std::move(streets_);
  }

 private:
  struct Way {
    Street like;
    std::vector<OsmId> nodes;
  };

  struct Area {
    Street like;
    std::vector<OsmId> outlines;
  };

  Street Describe(const osmium::TagList& tags, Passage passage) {
    constexpr size_t kLongestName = 200;
    const std::string name = Printable(Shorten(tags.get_value_by_key("name", ""), kLongestName));
    const auto [entry, is_new] = names_.try_emplace(name, streets_.names.size());
    if (is_new) streets_.names.push_back(name);
    return {.name = entry->second, .passage = passage, .joinable = !IsUnderground(tags)};
  }

  absl::Status TakeArea(const osmium::Relation& relation) {
    places_.Take(relation);
    if (!relation.tags().has_tag("type", "multipolygon")) return absl::OkStatus();
    const Passage passage = PassageAlongWay(relation.tags());
    if (passage == Passage::kClosed) return absl::OkStatus();
    Area area{Describe(relation.tags(), passage)};
    for (const osmium::RelationMember& member : relation.members()) {
      if (member.type() != osmium::item_type::way) continue;
      area.outlines.push_back(member.ref());
      outlines_.try_emplace(member.ref(), area.like);
    }
    areas_.try_emplace({osmium::item_type::relation, relation.id()}, std::move(area));
    return absl::OkStatus();
  }

  absl::Status TakeWay(const osmium::Way& way) {
    places_.Take(way);
    const Passage passage = PassageAlongWay(way.tags());
    const auto outline = outlines_.find(way.id());
    // A road that bounds a square keeps its own rules.
    const bool is_outline = outline != outlines_.end() && !way.tags().has_key("highway");
    if ((passage == Passage::kClosed && !is_outline) || way.nodes().size() < 2)
      return absl::OkStatus();
    Way& kept = ways_[way.id()];
    if (kept.nodes.size() >= way.nodes().size()) return absl::OkStatus();  // Another file had it.
    node_count_ += way.nodes().size();
    if (node_count_ > most_nodes_) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "the map's ways have over ", most_nodes_,
          " nodes, which is the limit; cut it to the feed's area, as with osmium extract"));
    }
    kept = {passage == Passage::kClosed ? outline->second : Describe(way.tags(), passage)};
    for (const osmium::NodeRef& node : way.nodes()) {
      kept.nodes.push_back(node.ref());
      nodes_.try_emplace(node.ref());
    }
    if (passage != Passage::kClosed && way.is_closed() && IsOpenSpace(way.tags())) {
      areas_[{osmium::item_type::way, way.id()}] = {kept.like, {way.id()}};
    }
    return absl::OkStatus();
  }

  absl::Status TakeNode(const osmium::Node& node) {
    places_.Take(node);
    const auto wanted = nodes_.find(node.id());
    if (wanted != nodes_.end() && node.location().valid()) {
      wanted->second.record = {
          node.location().y(), node.location().x(),
          node.tags().empty() ? Passage::kStepFree : PassageThroughNode(node.tags())};
    }
    return absl::OkStatus();
  }

  // Nodes are numbered in the order of the ways' ids, so the files' own order changes nothing.
  void AddStreets(OsmId id, const Way& way) {
    std::vector<StreetNodeIndex> run;
    const auto end_run = [&] {
      if (run.size() == way.nodes.size()) whole_ways_[id] = streets_.streets.size();
      if (run.size() >= 2) streets_.Add(way.like, run);
      run.clear();
    };
    for (const OsmId node_id : way.nodes) {
      WantedNode& node = nodes_.at(node_id);
      if (!node.record || (!run.empty() && IsTooFar(streets_.nodes[run.back()], *node.record)))
        end_run();
      if (!node.record) continue;
      if (!node.index) node.index = streets_.nodes.Add(*node.record);
      run.push_back(*node.index);
    }
    end_run();
  }

  static bool IsTooFar(const StreetNode& a, const StreetNode& b) {
    return DistanceMeters(PointOf(a), PointOf(b)) > kLongestStreetSegmentMeters;
  }

  // An area with a part missing has no inside.
  std::vector<OpenSpace> WholeSpaces() const {
    std::vector<OpenSpace> spaces;
    for (const auto& [id, area] : areas_) {
      OpenSpace space{area.like};
      for (const OsmId way : area.outlines) {
        if (const auto whole = whole_ways_.find(way); whole != whole_ways_.end())
          space.outlines.push_back(whole->second);
      }
      if (space.outlines.size() == area.outlines.size()) spaces.push_back(std::move(space));
    }
    return spaces;
  }

  struct WantedNode {
    std::optional<StreetNode> record;
    std::optional<StreetNodeIndex> index;
  };

  const size_t most_nodes_;
  size_t node_count_ = 0;
  std::map<std::pair<osmium::item_type, OsmId>, Area> areas_;
  absl::flat_hash_map<OsmId, Street> outlines_;
  std::map<OsmId, Way> ways_;
  absl::flat_hash_map<OsmId, WantedNode> nodes_;
  absl::flat_hash_map<OsmId, size_t> whole_ways_;  // Their positions among the streets.
  absl::flat_hash_map<std::string, uint32_t> names_ = {{"", 0}};
  PlaceCollector places_;
  Streets streets_;
};

}  // namespace

absl::StatusOr<Streets> ReadStreets(std::span<const MapFile> files, size_t most_nodes) {
  return MapReader(most_nodes).Read(files);
}

}  // namespace hubline

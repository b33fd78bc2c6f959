#include "server/api/area_geojson.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace hubline {
namespace {

// Five decimals are about a metre, and the rings keep four metres from each cell's centre.
void AppendPosition(std::string* text, const Coordinates& point) {
  absl::StrAppendFormat(text, "[%.5f,%.5f]", point.longitude, point.latitude);
}

void AppendRing(std::string* text, const Ring& ring) {
  absl::StrAppend(text, "[", absl::StrJoin(ring, ",", AppendPosition), "]");
}

void AppendPolygon(std::string* text, const Polygon& polygon) {
  absl::StrAppend(text, "[", absl::StrJoin(polygon, ",", AppendRing), "]");
}

void AppendFeature(std::string* text, const Isochrone& area) {
  absl::StrAppendFormat(
      text,
      R"({"type":"Feature","properties":{"travel_seconds":%d,"travel_minutes":%g,)"
      R"("square_kilometers":%.3f},"geometry":{"type":"MultiPolygon","coordinates":[%s]}})",
      area.travel_time, static_cast<double>(area.travel_time) / kMinute,
      SquareMetersOf(area.polygons) / 1e6, absl::StrJoin(area.polygons, ",", AppendPolygon));
}

}  // namespace

std::string ToGeoJson(std::span<const Isochrone> areas) {
  return absl::StrCat(R"({"type":"FeatureCollection","features":[)", "\n",
                      absl::StrJoin(areas, ",\n", AppendFeature), "\n]}");
}

}  // namespace hubline

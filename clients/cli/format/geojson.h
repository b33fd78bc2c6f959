// Writes a GeoJSON FeatureCollection of points on standard output, a feature on each line.
#pragma once

#include <iostream>
#include <string>
#include <utility>

#include "clients/cli/format/output.h"

namespace hubline::cli {

class PointFeatures {
 public:
  PointFeatures() { std::cout << R"({"type":"FeatureCollection","features":[)"; }
  ~PointFeatures() { std::cout << "\n]}\n"; }

  PointFeatures(const PointFeatures&) = delete;
  PointFeatures& operator=(const PointFeatures&) = delete;

  // `properties` is what goes between the braces. RFC 7946 puts the longitude first, and gives a
  // feature with no position a null geometry.
  void Print(const v1::Coordinates* point, const std::string& properties) {
    std::cout << std::exchange(separator_, ",\n") << R"({"type":"Feature","geometry":)";
    if (point == nullptr) {
      std::cout << "null";
    } else {
      std::cout << R"({"type":"Point","coordinates":[)" << Degrees(point->longitude()) << ','
                << Degrees(point->latitude()) << "]}";
    }
    std::cout << R"(,"properties":{)" << properties << "}}";
  }

 private:
  const char* separator_ = "\n";
};

}  // namespace hubline::cli

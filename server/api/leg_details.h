// What a caller asks to be told of each leg. Nothing else is worked out.
#pragma once

#include <string>

namespace hubline {

struct LegDetails {
  bool intermediate_calls = false;
  bool walk_lines = false;
  bool walk_steps = false;
  bool ride_lines = false;

  bool fare = false;
  std::string fare_media_id;  // These two may be empty.
  std::string rider_category_id;

  bool alerts = false;
  bool vehicles = false;
  std::string language;
};

}  // namespace hubline

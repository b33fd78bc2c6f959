hubline_library(hubline_journey
  SOURCES checks.cc full_profile.cc lifting.cc place.cc question.cc restrictions.cc search.cc
  PUBLIC hubline_timetable absl::flat_hash_set absl::function_ref absl::inlined_vector)

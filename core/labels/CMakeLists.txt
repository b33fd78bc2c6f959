find_package(hwy CONFIG REQUIRED)

hubline_library(hubline_labels
  SOURCES bound_kernel.cc huge_page_allocator.cc label_query.cc label_slice.cc meetings.cc
          near_hubs.cc proven_query.cc stop_labels.cc unpack.cc
  PUBLIC hubline_journey
  PRIVATE absl::flat_hash_set hwy::hwy)

# Highway includes this file again for each instruction set.
set_source_files_properties(bound_kernel.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

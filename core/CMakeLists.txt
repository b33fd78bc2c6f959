find_package(hwy CONFIG REQUIRED)
find_package(ZLIB REQUIRED GLOBAL)
find_path(HUBLINE_OSMIUM_HEADERS osmium/version.hpp REQUIRED)
foreach(module IN ITEMS icu-i18n icu-uc libutf8proc libzip)
  pkg_check_modules(${module} REQUIRED IMPORTED_TARGET GLOBAL ${module})
endforeach()

hubline_folder(base PUBLIC absl::cleanup absl::flat_hash_map absl::flat_hash_set absl::function_ref
  absl::inlined_vector absl::statusor absl::str_format absl::strings absl::time Threads::Threads)
hubline_folder(text PUBLIC hubline_base PRIVATE PkgConfig::icu-i18n PkgConfig::icu-uc)
hubline_folder(feed PUBLIC hubline_text)
hubline_folder(csv PUBLIC hubline_feed)
hubline_folder(walk PUBLIC hubline_feed)
hubline_folder(timetable PUBLIC hubline_walk)
hubline_folder(gtfs PUBLIC hubline_timetable PRIVATE hubline_csv PkgConfig::libzip)
hubline_folder(osm PUBLIC hubline_feed PRIVATE ZLIB::ZLIB)
hubline_folder(demo PUBLIC hubline_timetable)
hubline_folder(journey PUBLIC hubline_timetable)
hubline_folder(network PUBLIC hubline_journey PRIVATE PkgConfig::libutf8proc)
hubline_folder(engines/graph PUBLIC hubline_timetable)
hubline_folder(engines/raptor PUBLIC hubline_journey)
hubline_folder(engines/labels PUBLIC hubline_journey PRIVATE hwy::hwy)
hubline_folder(engines/sweep PUBLIC hubline_graph hubline_labels hubline_raptor PRIVATE hwy::hwy)
hubline_folder(engines/dptl PUBLIC hubline_graph hubline_labels hubline_raptor)
hubline_folder(engines/matrix PUBLIC hubline_sweep PRIVATE hwy::hwy)
hubline_folder(watch PUBLIC hubline_raptor)
hubline_folder(realtime PUBLIC hubline_timetable)
hubline_folder(planner PUBLIC hubline_dptl hubline_matrix hubline_network)
hubline_folder(dispatch PUBLIC hubline_planner hubline_realtime)

# Highway includes each of these again for each instruction set.
set_source_files_properties(
  engines/labels/bound_kernel.cc engines/matrix/lane_kernel.cc engines/sweep/kernel.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

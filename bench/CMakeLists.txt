hubline_folder(common AS bench_common PUBLIC hubline_demo hubline_dispatch hubline_gtfs hubline_osm
  PRIVATE ZLIB::ZLIB)

file(GLOB benchmarks CONFIGURE_DEPENDS live/*.cc load/*.cc query/*.cc shapes/*.cc
  streets/*.cc thesis/*.cc)
add_executable(hubline-bench main.cc ${benchmarks})
target_link_libraries(hubline-bench PRIVATE hubline_bench_common CLI11::CLI11 PkgConfig::libzip)

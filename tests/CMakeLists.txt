find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

# A test program. Real feeds are looked for beside the project; tests that need them skip without.
function(hubline_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  # Test bodies are mostly macros that take long to optimise and gain nothing from it.
  target_compile_options(${name} PRIVATE -O0)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endfunction()

add_subdirectory(support)
add_subdirectory(fuzz)
add_subdirectory(oracle)
add_subdirectory(feeds)
add_subdirectory(core)
add_subdirectory(dptl)
if(NOT HUBLINE_CORE_ONLY)
  add_subdirectory(delay_log)
  add_subdirectory(fetch)
  add_subdirectory(realtime)
  add_subdirectory(server)
  add_subdirectory(replicas)
  add_subdirectory(cli)
  add_subdirectory(guard)
  add_subdirectory(monitoring)
  add_subdirectory(python)
  add_subdirectory(web)
  add_subdirectory(package EXCLUDE_FROM_ALL)  # Only so that it is linted.
endif()

add_test(NAME Layers.DependenciesPointOneWay
         COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
                 -P ${CMAKE_CURRENT_SOURCE_DIR}/check_layers.cmake)

# The benchmarks compare the engines' answers as they go, and fail if those differ.
add_test(NAME Bench.Labels COMMAND hubline-bench --demo_stops=60 --questions=200)
add_test(NAME Bench.Verify COMMAND hubline-bench --demo_stops=60 verify --questions=100)
add_test(NAME Bench.Matrix COMMAND hubline-bench --demo_stops=60 matrix)
add_test(NAME Bench.Live
         COMMAND hubline-bench --demo_stops=60 live --snapshots=1 --snapshot_seconds=1)
add_test(NAME Bench.Regions COMMAND hubline-bench --demo_stops=40 regions)
add_test(NAME Bench.Streets COMMAND hubline-bench --demo_stops=60 streets --blocks=10)
add_test(NAME Bench.Load COMMAND hubline-bench load --generated_stops=20 --rounds=1)
# A run this short has no steady times, so one bound is beyond all noise and the other cannot be met.
set(short_soak hubline-bench --demo_stops=20 soak --snapshot_seconds=3600)
add_test(NAME Bench.Soak COMMAND ${short_soak} --most_growth_percent=1000)
add_test(NAME Bench.SoakCanFail COMMAND ${short_soak} --most_growth_percent=-100)
set_tests_properties(Bench.SoakCanFail PROPERTIES WILL_FAIL ON)
add_test(NAME Bench.SeatLinks
         COMMAND hubline-bench --gtfs=${CMAKE_CURRENT_SOURCE_DIR}/feeds/testdata/seat_links --questions=500)
add_test(NAME Bench.Thesis
         COMMAND hubline-bench --demo_stops=40 thesis --last_hour=12 --delays=5 --queries=500)

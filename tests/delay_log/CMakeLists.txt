hubline_library(hubline_fake_disk SOURCES fake_disk.cc PUBLIC hubline_log)

hubline_test(delay_log_test
  SOURCES fault_test.cc file_log_test.cc format_test.cc
  LIBRARIES hubline_fake_disk hubline_test_support)
target_compile_definitions(delay_log_test PRIVATE
  HUBLINE_LOG_SAMPLES="${PROJECT_SOURCE_DIR}/tests/fuzz/corpus/delay_log")

hubline_fuzzer(delay_log SOURCES delay_log_fuzzer.cc LIBRARIES hubline_fake_disk ZLIB::ZLIB)

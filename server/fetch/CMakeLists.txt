find_package(CURL 7.85 REQUIRED)
find_package(ZLIB REQUIRED)

hubline_library(hubline_fetch
  SOURCES fetcher.cc file_source.cc gunzip.cc http_client.cc http_source.cc poller.cc url.cc
  PUBLIC absl::status absl::statusor absl::time CURL::libcurl Threads::Threads
  PRIVATE absl::cleanup absl::strings ZLIB::ZLIB)
target_compile_definitions(hubline_fetch PRIVATE HUBLINE_VERSION="${PROJECT_VERSION}")

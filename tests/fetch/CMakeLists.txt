hubline_test(fetch_test
  SOURCES fetch_file_test.cc fetch_url_test.cc poller_test.cc
  LIBRARIES hubline_fetch hubline_http_server hubline_test_support CURL::libcurl)

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdlib>
#include <thread>

#include "io/fetch/url.h"
#include "tests/fetch/outcome.h"
#include "tests/support/http_server.h"
#include "tests/support/scratch_folder.h"

namespace hubline {
namespace {

using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;

HttpReply RedirectTo(const std::string& location) {
  return {.status = 302, .headers = {"Location: " + location}, .body = "Moved"};
}

std::string WithLogin(std::string url) { return url.insert(url.find("//") + 2, "me:p%40ss@"); }

constexpr char kLogin[] = "Basic bWU6cEBzcw==";

class FetchUrl : public ::testing::Test {
 protected:
  std::string OutcomeOf(const HttpReply& reply, const FetchOptions& options = {}) {
    server_.Serve(reply);
    return Outcome(server_.Url(), options);
  }

  HttpServer server_;
};

TEST_F(FetchUrl, AsksNothingOfAHostThatHasAskedForAPause) {
  server_.Serve({.status = 429, .headers = {"Retry-After: 600"}});
  Fetcher fetcher(server_.Url(), {});
  for (int i = 0; i < 3; ++i) {
    EXPECT_THAT(fetcher.Fetch().status().ToString(), HasSubstr("no request for 10m"));
  }
  EXPECT_THAT(server_.requests(), SizeIs(1));
}

TEST_F(FetchUrl, TellsWhetherADocumentsEndWasMarked) {
  const auto is_open_ended = [&](const HttpReply& reply) {
    server_.Serve(reply);
    Fetcher fetcher(server_.Url(), {});
    EXPECT_EQ(fetcher.Fetch().value(), "feed");
    return fetcher.is_open_ended();
  };
  EXPECT_TRUE(is_open_ended({.body = "feed", .content_length = false}));
  EXPECT_FALSE(is_open_ended({.body = "feed"}));
  EXPECT_FALSE(is_open_ended({.body = Gzip("feed"), .content_length = false}));
  EXPECT_FALSE(is_open_ended({.headers = {"Transfer-Encoding: chunked"},
                              .body = "4\r\nfeed\r\n0\r\n\r\n",
                              .content_length = false}));
}

TEST_F(FetchUrl, SendsTheHeadersAndBringsTheBody) {
  const std::string body("a\0b", 3);
  server_.Serve({.body = body});
  EXPECT_EQ(Outcome(server_.Url("/a feed?key=a%2Bb+c&d=/"), {.headers = {"X-Key: 1", "Other:2"}}),
            body);
  const HttpRequest request = server_.requests().at(0);
  EXPECT_EQ(request.target, "/a%20feed?key=a%2Bb+c&d=/");
  EXPECT_EQ(request.Header("x-key"), "1");
  EXPECT_EQ(request.Header("other"), "2");
  EXPECT_EQ(request.Header("accept-encoding"), "gzip");
  EXPECT_THAT(request.Header("user-agent"), HasSubstr("hubline/"));
}

TEST_F(FetchUrl, UndoesGzipAsEncodingAsBodyAndAsBoth) {
  const std::vector<std::string> encoded = {"Content-Encoding: gzip"};
  EXPECT_EQ(OutcomeOf({.headers = encoded, .body = Gzip("feed")}), "feed");
  EXPECT_EQ(OutcomeOf({.body = Gzip("feed")}), "feed");
  EXPECT_EQ(OutcomeOf({.headers = encoded, .body = Gzip(Gzip("feed"))}), "feed");
  EXPECT_EQ(OutcomeOf({.headers = {"Content-Encoding: UTF-8"}, .body = "feed"}), "feed");
  EXPECT_EQ(OutcomeOf({.headers = encoded, .body = "feed"}),
            "DATA_LOSS: the reply claims to be gzip, and is not");
  EXPECT_EQ(OutcomeOf({.headers = {"Content-Encoding: br"}, .body = "feed"}),
            "DATA_LOSS: the reply is encoded as br, though only gzip was asked for");
}

TEST_F(FetchUrl, AsksByEtag) {
  server_.ServeWithEtag("one");
  Fetcher fetcher(server_.Url(), {});
  EXPECT_EQ(Outcome(fetcher), "one");
  EXPECT_EQ(Outcome(fetcher), "unchanged");
  EXPECT_EQ(Outcome(fetcher), "unchanged");
  fetcher.ForgetLast();
  EXPECT_EQ(Outcome(fetcher), "one");
  server_.ServeWithEtag("two");
  EXPECT_EQ(Outcome(fetcher), "two");
  server_.Serve({.body = "three"});
  EXPECT_EQ(Outcome(fetcher), "three");
  server_.ServeWithEtag("two");
  EXPECT_EQ(Outcome(fetcher), "two");
}

TEST_F(FetchUrl, AsksByDateOnceThatSecondIsOver) {
  const std::string noon = "Wed, 04 Mar 2026 12:00:00 GMT";
  const auto serve_at = [&](const std::string& now) {
    server_.Handle([=](const HttpRequest& request) {
      if (request.Header("if-modified-since") == noon) return HttpReply{.status = 304};
      return HttpReply{.headers = {"Last-Modified: " + noon, "Date: " + now}, .body = "feed"};
    });
  };
  Fetcher fetcher(server_.Url(), {});
  serve_at(noon);
  EXPECT_EQ(Outcome(fetcher), "feed");
  serve_at("Wed, 04 Mar 2026 12:00:01 GMT");
  EXPECT_EQ(Outcome(fetcher), "feed");
  EXPECT_EQ(Outcome(fetcher), "unchanged");
}

TEST_F(FetchUrl, KeepsNoValidatorOfAFailedFetch) {
  Fetcher fetcher(server_.Url(), {});
  server_.Serve({.headers = {"ETag: \"1\""}, .body = "feed", .fault = HttpFault::kTruncate});
  EXPECT_THAT(Outcome(fetcher), HasSubstr("cut short"));
  server_.Serve({.headers = {"ETag: \"1\""}, .body = Gzip("feed").substr(0, 12)});
  EXPECT_THAT(Outcome(fetcher), HasSubstr("cut short"));
  server_.Serve({.status = 304});
  EXPECT_EQ(Outcome(fetcher), "UNAVAILABLE: the server answered HTTP 304");
  for (const HttpRequest& request : server_.requests()) {
    EXPECT_EQ(request.Header("if-none-match"), "");
  }
}

TEST_F(FetchUrl, KeepsValidatorsToTheUrlThatGaveThem) {
  const auto point_to = [&](const std::string& target) {
    server_.Handle([=](const HttpRequest& request) {
      if (request.target == "/") return RedirectTo(target);
      if (!request.Header("if-none-match").empty()) return HttpReply{.status = 304};
      return HttpReply{.headers = {"ETag: \"1\""}, .body = target};
    });
  };
  Fetcher fetcher(server_.Url(), {});
  point_to("/march");
  EXPECT_EQ(Outcome(fetcher), "/march");
  EXPECT_EQ(Outcome(fetcher), "unchanged");
  point_to("/april");
  EXPECT_EQ(Outcome(fetcher), "/april");
}

TEST_F(FetchUrl, NamesTheStatusOfAnError) {
  EXPECT_EQ(OutcomeOf({.status = 500, .body = "Oops"}),
            "UNAVAILABLE: the server answered HTTP 500");
  EXPECT_EQ(OutcomeOf({.status = 206, .body = "fe"}), "UNAVAILABLE: the server answered HTTP 206");
  EXPECT_EQ(OutcomeOf({.status = 404}), "NOT_FOUND: the server answered HTTP 404: not found");
  EXPECT_EQ(OutcomeOf({.status = 401}),
            "PERMISSION_DENIED: the server answered HTTP 401: an API key may be missing or wrong");
  EXPECT_EQ(OutcomeOf({.fault = HttpFault::kHangUp}),
            "UNAVAILABLE: the server closed the connection without a reply");
}

TEST_F(FetchUrl, RefusesATruncatedBody) {
  EXPECT_EQ(OutcomeOf({.body = "feed", .fault = HttpFault::kTruncate}),
            "DATA_LOSS: the reply was cut short");
  HttpReply chunked{
      .headers = {"Transfer-Encoding: chunked"}, .body = "4\r\nfeed\r\n", .content_length = false};
  EXPECT_EQ(OutcomeOf(chunked), "DATA_LOSS: the reply was cut short");
  chunked.body += "0\r\n\r\n";
  EXPECT_EQ(OutcomeOf(chunked), "feed");
  EXPECT_EQ(OutcomeOf({.headers = {"Content-Encoding: gzip"},
                       .body = Gzip("feed"),
                       .fault = HttpFault::kTruncate,
                       .content_length = false}),
            "DATA_LOSS: the gzip data is cut short");
}

TEST_F(FetchUrl, TimesOut) {
  for (const HttpFault fault : {HttpFault::kStall, HttpFault::kStallInBody}) {
    EXPECT_EQ(OutcomeOf({.body = "feed", .fault = fault}, {.timeout = absl::Milliseconds(50)}),
              "DEADLINE_EXCEEDED: timed out after 50ms");
  }
  EXPECT_EQ(OutcomeOf({.fault = HttpFault::kStall}, {.timeout = absl::ZeroDuration()}),
            "DEADLINE_EXCEEDED: timed out after 0");
}

TEST_F(FetchUrl, StopsInAStallAndWorksAgain) {
  server_.Serve({.fault = HttpFault::kStall});
  Fetcher fetcher(server_.Url(), {.timeout = absl::InfiniteDuration()});
  std::stop_source stop;
  const std::jthread stopper([&] {
    EXPECT_TRUE(server_.WaitForRequests(1));
    stop.request_stop();
  });
  EXPECT_EQ(Outcome(fetcher, stop.get_token()), "CANCELLED: the fetch was stopped");
  server_.Serve({.body = "feed"});
  EXPECT_EQ(Outcome(fetcher), "feed");
}

TEST_F(FetchUrl, LimitsTheSizeWithoutWaitingForTheEnd) {
  const std::string error = "RESOURCE_EXHAUSTED: the document is larger than the limit of 99 bytes";
  EXPECT_EQ(OutcomeOf({.body = std::string(99, 'x')}, {.max_bytes = 99}), std::string(99, 'x'));
  EXPECT_EQ(OutcomeOf({.body = std::string(100, 'x')}, {.max_bytes = 99}), error);
  HttpReply endless{
      .body = std::string(9000, 'x'), .fault = HttpFault::kStallInBody, .content_length = false};
  EXPECT_EQ(OutcomeOf(endless, {.max_bytes = 99}), error);
  endless.body = "feed";
  endless.headers = {"Content-Length: 9000"};
  EXPECT_EQ(OutcomeOf(endless, {.max_bytes = 99}), error);
}

TEST_F(FetchUrl, KeepsSecretsOverARedirectWithinTheServer) {
  server_.Handle([&](const HttpRequest& request) {
    if (request.target == "/a/first") return RedirectTo("second?x=1");
    return request.target == "/a/second?x=1" ? RedirectTo(server_.Url("/third"))
                                             : HttpReply{.body = request.target};
  });
  EXPECT_EQ(Outcome(WithLogin(server_.Url("/a/first")), {.headers = {"X-Key: secret"}}), "/third");
  ASSERT_THAT(server_.requests(), SizeIs(3));
  for (const HttpRequest& request : server_.requests()) {
    EXPECT_EQ(request.Header("x-key"), "secret");
    EXPECT_EQ(request.Header("authorization"), kLogin);
  }
}

TEST_F(FetchUrl, SendsNoSecretToAnotherServerNorAfterIt) {
  HttpServer other;
  other.Serve(RedirectTo(server_.Url("/back")));
  for (const std::string& away : {other.Url(), other.Url().substr(std::string("http:").size())}) {
    server_.Handle([&](const HttpRequest& request) {
      if (request.target != "/back") return RedirectTo(away);
      EXPECT_EQ(request.Header("x-key") + request.Header("authorization"), "");
      return HttpReply{.status = 403};
    });
    EXPECT_THAT(Outcome(WithLogin(server_.Url("/?key=secret")), {.headers = {"X-Key: secret"}}),
                HasSubstr("HTTP 403 after a redirect to another server, which gets no API key"));
  }
  ASSERT_THAT(other.requests(), SizeIs(2));
  for (const HttpRequest& request : other.requests()) {
    EXPECT_EQ(request.target, "/");
    EXPECT_EQ(request.Header("x-key") + request.Header("authorization") + request.Header("referer"),
              "");
  }
}

TEST_F(FetchUrl, SpeaksOnlyHttp) {
  const ScratchFolder folder;
  const std::string file = "file://" + folder.Write("feed", "local").string();
  const std::string ftp = "ftp://127.0.0.1:" + std::to_string(server_.port()) + "/";
  for (const std::string& url : {file, ftp}) {
    EXPECT_EQ(Outcome(url), "INVALID_ARGUMENT: the URL is neither http nor https");
    EXPECT_EQ(OutcomeOf(RedirectTo(url)),
              "UNAVAILABLE: the server redirected, but not to an http or https URL");
  }
  EXPECT_THAT(OutcomeOf({.status = 301}), HasSubstr("not to an http or https URL"));
  EXPECT_EQ(Outcome("http://127.0.0.1:port/"), "INVALID_ARGUMENT: the URL is malformed");
  EXPECT_EQ(Outcome(server_.Url().insert(4, "s")), "UNAVAILABLE: the TLS handshake failed");
}

TEST_F(FetchUrl, EndsALoopOfRedirects) {
  EXPECT_EQ(OutcomeOf(RedirectTo("/")), "UNAVAILABLE: the server redirected more than 5 times");
  EXPECT_THAT(server_.requests(), SizeIs(6));
}

TEST_F(FetchUrl, RefusesABadHeaderWithoutRepeatingIt) {
  const auto refusal = [&](const char* header) { return OutcomeOf({}, {.headers = {header}}); };
  for (const char* header : {"secret", ": secret", "X Key: secret", "X-Key=secret:1"}) {
    EXPECT_EQ(refusal(header), "INVALID_ARGUMENT: a header is not of the form \"Name: value\"");
  }
  EXPECT_EQ(refusal("X-Key: secret\r\nOther: 1"),
            "INVALID_ARGUMENT: a header holds a line break or other control character");
  EXPECT_EQ(refusal("X-Key: "), "INVALID_ARGUMENT: a header has no value");
  EXPECT_THAT(server_.requests(), IsEmpty());
}

TEST_F(FetchUrl, SaysWhyItCannotConnect) {
  // A port that is ours, and on which nothing listens.
  const int bound = socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  ASSERT_EQ(bind(bound, reinterpret_cast<sockaddr*>(&address), size), 0);
  ASSERT_EQ(getsockname(bound, reinterpret_cast<sockaddr*>(&address), &size), 0);
  const std::string port = std::to_string(ntohs(address.sin_port));
  EXPECT_EQ(Outcome(WithLogin("http://127.0.0.1:" + port + "/?key=secret")),
            "UNAVAILABLE: cannot connect: Connection refused");
  close(bound);
}

TEST_F(FetchUrl, ReachesLoopbackWithoutTheProxy) {
  const HttpServer proxy;
  setenv("http_proxy", proxy.Url().c_str(), 1);
  unsetenv("no_proxy");
  unsetenv("NO_PROXY");
  EXPECT_EQ(OutcomeOf({.body = "feed"}), "feed");
  EXPECT_THAT(proxy.requests(), IsEmpty());
  unsetenv("http_proxy");
}

// These only read text, and connect to nothing.

TEST(Url, SharesSecretsWithItsOwnServerOnly) {
  const auto shares = [](const char* from, const char* to) {
    return Url::Parse(from).value().SharesSecretsWith(Url::Parse(to).value());
  };
  EXPECT_TRUE(shares("https://a.test/x", "HTTPS://A.test:443/y"));
  EXPECT_TRUE(shares("http://a.test/", "https://a.test/"));
  EXPECT_FALSE(shares("https://a.test/", "http://a.test/"));
  EXPECT_FALSE(shares("https://a.test/", "http://a.test:443/"));
  EXPECT_FALSE(shares("http://a.test/", "https://a.test:8443/"));
  EXPECT_FALSE(shares("https://a.test/", "https://b.a.test/"));
  EXPECT_FALSE(shares("https://a.test/", "https://a.test@b.test/"));
}

TEST(Url, KnowsLoopback) {
  for (const char* url : {"http://localhost/", "http://127.1.2.3:80/", "http://[::1]/"}) {
    EXPECT_TRUE(Url::Parse(url).value().IsLoopback()) << url;
  }
  for (const char* url : {"http://127.a.test/", "http://192.0.2.1/", "http://localhost.test/"}) {
    EXPECT_FALSE(Url::Parse(url).value().IsLoopback()) << url;
  }
}

TEST(Url, IsToldFromAPath) {
  EXPECT_TRUE(IsUrl("http://a.test"));
  EXPECT_TRUE(IsUrl("HTTPS://a.test"));
  EXPECT_FALSE(IsUrl("http.zip"));
  EXPECT_FALSE(IsUrl("feeds/http://a"));
}

TEST(Url, IsShownWithoutSecrets) {
  EXPECT_EQ(WithoutSecrets("https://me:secret@a.test:8443/rt?key=se@cret#secret"),
            "https://a.test:8443/...");
  EXPECT_EQ(WithoutSecrets("http://a.test?key=secret"), "http://a.test/");
  EXPECT_EQ(WithoutSecrets("ftp://me:secret@a.test/feed"), "ftp://a.test/...");
  EXPECT_EQ(WithoutSecrets("https://me:sec/ret@a.test/"), "(a malformed URL)");
  EXPECT_EQ(WithoutSecrets("/feeds/what?@.zip"), "/feeds/what?@.zip");
}

}  // namespace
}  // namespace hubline

// TLS, tokens and roles.

#include <csignal>
#include <fstream>
#include <map>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "grpc/health/v1/health.pb.h"
#include "grpc/reflection/v1alpha/reflection.pb.h"
#include "grpcpp/generic/generic_stub.h"
#include "server/api/services.h"
#include "tests/feeds/encoded.h"
#include "tests/guard/guard_fixture.h"
#include "tests/server/eventually.h"
#include "tests/server/snapshots.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

using RoleNames = std::set<std::string>;

constexpr char kSecretPart[] = "0123456789abcdef";

std::string TokenFor(const std::string& role) { return role + "-" + kSecretPart; }

// Throws for a service that nobody has given a role here.
RoleNames OwnersOf(const google::protobuf::MethodDescriptor& method) {
  if (method.name() == "GetStatus") return {"query", "ingest", "admin"};
  const std::map<std::string, std::string> owners = {{"JourneyService", "query"},
                                                     {"NetworkService", "query"},
                                                     {"DelayService", "ingest"},
                                                     {"AdminService", "admin"}};
  return {owners.at(method.service()->name())};
}

// Sends one message, and reads to the end. An empty message suits every kind of RPC.
grpc::Status CallWithBytes(const std::shared_ptr<grpc::Channel>& channel,
                           const google::protobuf::MethodDescriptor& method,
                           const std::string& token, const std::string& bytes) {
  grpc::CompletionQueue queue;
  void* tag = &queue;
  const auto succeeded = [&] {
    bool ok = false;
    return queue.Next(&tag, &ok) && ok;
  };
  grpc::ClientContext context;
  if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
  const std::string path = "/" + method.service()->full_name() + "/" + method.name();
  grpc::GenericStub stub(channel);
  const auto call = stub.PrepareCall(&context, path, &queue);
  call->StartCall(tag);
  succeeded();
  const grpc::Slice message(bytes);
  call->WriteLast(grpc::ByteBuffer(&message, 1), grpc::WriteOptions(), tag);
  succeeded();
  grpc::ByteBuffer reply;
  do {
    call->Read(&reply, tag);
  } while (succeeded());
  grpc::Status status;
  call->Finish(&status, tag);
  succeeded();
  return status;
}

class SecurityTest : public GuardFixture {
 protected:
  std::string TokenFlag() const {
    std::string lines = "# Who may do what.\r\n\r\nquery,ingest\t" + TokenFor("both") + "\r\n";
    for (const std::string role : {"query", "ingest", "admin"}) {
      lines.append(role).append(" ").append(TokenFor(role)).append("\n");
    }
    return "--token_file=" + File("tokens", lines);
  }

  // Tries every RPC: those of `roles` must get in, and all others must get `refusal`.
  void ExpectAccess(const std::string& token, const RoleNames& roles,
                    grpc::StatusCode refusal) const {
    const auto channel = BareChannel();
    for (const google::protobuf::ServiceDescriptor* service : ApiServices()) {
      for (int i = 0; i < service->method_count(); ++i) {
        const google::protobuf::MethodDescriptor& method = *service->method(i);
        SCOPED_TRACE(method.name() + " with token '" + token + "'");
        const grpc::StatusCode code = CallWithBytes(channel, method, token, "").error_code();
        const auto is_held = [&](const std::string& role) { return roles.contains(role); };
        if (std::ranges::any_of(OwnersOf(method), is_held)) {
          EXPECT_THAT(code, testing::AnyOf(grpc::OK, grpc::INVALID_ARGUMENT, grpc::NOT_FOUND));
        } else {
          EXPECT_EQ(code, refusal);
        }
      }
    }
  }
};

TEST_F(SecurityTest, EachRoleIsRefusedEveryRpcThatItDoesNotOwn) {
  Start({TokenFlag(), "--log_level=debug"});
  for (const std::string role : {"query", "ingest", "admin"}) {
    ExpectAccess(TokenFor(role), {role}, grpc::PERMISSION_DENIED);
  }
  ExpectAccess(TokenFor("both"), {"query", "ingest"}, grpc::PERMISSION_DENIED);
  const std::string good = TokenFor("admin");
  for (const std::string& token :
       {std::string(), good + "0", good.substr(0, good.size() - 1), TokenFor("Admin")}) {
    ExpectAccess(token, {}, grpc::UNAUTHENTICATED);
  }
  EXPECT_EQ(Connect().CheckHealth(), absl::OkStatus());
  EXPECT_EQ(Metric(R"(hubline_requests_total{code="UNAUTHENTICATED",rpc="StreamDelays"})"), 4);
  EXPECT_EQ(Metric(R"(hubline_requests_total{code="PERMISSION_DENIED",rpc="StreamDelays"})"), 2);

  const std::string part = std::string(kSecretPart).substr(0, 12);
  EXPECT_THAT(Scrape(server->metrics_address()), Not(HasSubstr("-" + part)));
  EXPECT_EQ(server->Stop(SIGTERM), 0);
  EXPECT_THAT(server->Log(), Not(HasSubstr(part)));
}

TEST_F(SecurityTest, RequestIsDecodedOnlyOnceItsCallerIsLetIn) {
  Start({"--token_file=" + File("tokens", "query,ingest,admin " + TokenFor("all"))});
  const auto channel = BareChannel();
  for (const google::protobuf::ServiceDescriptor* service : ApiServices()) {
    for (int i = 0; i < service->method_count(); ++i) {
      const google::protobuf::MethodDescriptor& method = *service->method(i);
      SCOPED_TRACE(method.name());
      EXPECT_EQ(CallWithBytes(channel, method, "", "\xff").error_code(), grpc::UNAUTHENTICATED);
      const grpc::Status status = CallWithBytes(channel, method, TokenFor("all"), "\xff");
      EXPECT_EQ(status.error_code(), grpc::INVALID_ARGUMENT);
      EXPECT_THAT(status.error_message(), HasSubstr("cannot be decoded"));
    }
  }
  EXPECT_EQ(Metric(R"(hubline_requests_total{code="INVALID_ARGUMENT",rpc="GetStop"})"), 1);
}

TEST_F(SecurityTest, RequestIsWeighedBeforeItIsDecoded) {
  Start({"--call_memory=200MB"});
  const auto send = [&](const google::protobuf::Descriptor* request, const char* rpc, int count) {
    std::string bytes;
    for (int i = 0; i < count; ++i) bytes.append("\x0a\x02\x0a\x00", 4);
    const auto& method = *request->file()->service(0)->FindMethodByName(rpc);
    const grpc::Status status = CallWithBytes(BareChannel(), method, "", bytes);
    EXPECT_EQ(status.error_code(), grpc::RESOURCE_EXHAUSTED) << rpc;
    return status.error_message();
  };
  for (const char* rpc : {"ReportDelays", "StreamDelays"}) {
    EXPECT_THAT(send(v1::ReportDelaysRequest::descriptor(), rpc, 1'000'000),
                HasSubstr("--call_memory"));
  }
  const auto* const question = v1::GetProfileRequest::descriptor();
  EXPECT_THAT(send(question, "GetProfile", 250'000), HasSubstr("more fields than"));
  EXPECT_THAT(send(question, "GetProfile", 300'000), HasSubstr("may have at most 1048576"));

  Start({});
  v1::ReportDelaysRequest batch;
  for (int i = 0; i < 50'000; ++i) {
    batch.add_reports()->mutable_run()->set_trip_id(std::string(50, 'x'));
  }
  EXPECT_EQ(Connect().ReportDelays(batch).value().verdicts_size(), 50'000);
}

TEST_F(SecurityTest, HealthCheckMustBeSmallSinceItNeedsNoToken) {
  Start({});
  const auto* const health = grpc::health::v1::HealthCheckRequest::descriptor()->file()->service(0);
  std::string unknown_fields;
  for (int i = 0; i < 3000; ++i) unknown_fields += "\x10\x01";
  for (const char* rpc : {"Check", "Watch"}) {
    const auto code_for = [&](const std::string& bytes) {
      return CallWithBytes(BareChannel(), *health->FindMethodByName(rpc), "", bytes).error_code();
    };
    EXPECT_EQ(code_for(unknown_fields), grpc::RESOURCE_EXHAUSTED) << rpc;
    EXPECT_EQ(code_for("\xff"), grpc::INVALID_ARGUMENT) << rpc;
  }
}

TEST_F(SecurityTest, QueriesCanBeLeftOpen) {
  Start({TokenFlag(), "--open_query"});
  ExpectAccess("", {"query"}, grpc::UNAUTHENTICATED);
  ExpectAccess(TokenFor("ingest"), {"query", "ingest"}, grpc::PERMISSION_DENIED);
}

TEST_F(SecurityTest, BeyondLoopbackIngestAndAdminAreClosedUntilOpened) {
  Start({});
  ExpectAccess("", {"query", "ingest", "admin"}, grpc::PERMISSION_DENIED);
  Start({"--listen=0.0.0.0:0"});
  ExpectAccess("", {"query"}, grpc::PERMISSION_DENIED);
  ExpectAccess(TokenFor("admin"), {"query"}, grpc::PERMISSION_DENIED);
  EXPECT_THAT(Cli({"reload"}).err, HasSubstr("--open_admin"));
  Start({"--listen=0.0.0.0:0", "--open_ingest"});
  ExpectAccess("", {"query", "ingest"}, grpc::PERMISSION_DENIED);
  Start({"--listen=0.0.0.0:0", "--open_admin", "--open_ingest=false"});
  ExpectAccess("", {"query", "admin"}, grpc::PERMISSION_DENIED);
}

TEST_F(SecurityTest, ClientsSendTheirToken) {
  Start({TokenFlag()});
  Credentials credentials;
  credentials.token = TokenFor("admin");
  EXPECT_TRUE(Connect(credentials).GetStatus().value().has_reload());
  credentials.token = TokenFor("query");
  const v1::GetStatusResponse status = Connect(credentials).GetStatus().value();
  EXPECT_TRUE(status.has_schedule());
  EXPECT_FALSE(status.has_reload());
  EXPECT_EQ(status.feeds_size(), 0);
  EXPECT_EQ(Connect(credentials).ListStops([](const auto& /*part*/) { return true; }),
            absl::OkStatus());

  const std::string flag = "--client_token_file=" + File("token", TokenFor("query") + "\n");
  EXPECT_EQ(Cli({"route", "central", "airport", flag}).exit_code, 0);
  EXPECT_EQ(Cli({"batch",
                 File("q.csv", "kind,from,to,time,until\nearliest,central,airport,8:00,\n"), flag})
                .exit_code,
            0);
  EXPECT_THAT(Cli({"route", "central", "airport"}).err, HasSubstr("needs a bearer token"));
  EXPECT_EQ(RunProgram({"env", "HUBLINE_TOKEN=" + TokenFor("admin"), HUBLINE_CLI_PROGRAM,
                        "--server=" + Target(), "reload"})
                .exit_code,
            0);
  credentials.token = "two\nlines";
  EXPECT_TRUE(absl::IsInvalidArgument(Client::Create(Target(), credentials).status()));
}

TEST_F(SecurityTest, RemovedTokenFailsAndItsStreamsEnd) {
  Start({TokenFlag()});
  const Client removed = Connect({.token = TokenFor("query")});
  v1::WatchJourneyRequest watch;
  *watch.mutable_journey() = removed.GetEarliestArrival(Question()).value().journey();
  const absl::Status ended = removed.WatchJourney(watch, [&](const auto& /*news*/) {
    File("tokens", "query " + TokenFor("new"));
    server->Signal(SIGHUP);
    return true;
  });
  EXPECT_TRUE(absl::IsUnauthenticated(ended)) << ended;
  EXPECT_TRUE(absl::IsUnauthenticated(removed.GetStatus().status()));

  const Client added = Connect({.token = TokenFor("new")});
  File("tokens", "half a line");
  EXPECT_TRUE(server->AwaitLog("stays in force").ok());
  EXPECT_EQ(added.GetStatus().status(), absl::OkStatus());
  File("tokens", "");
  server->Signal(SIGHUP);
  EXPECT_TRUE(Eventually([&] { return absl::IsUnauthenticated(added.GetStatus().status()); }));
}

TEST_F(SecurityTest, ReflectionNeedsAnyToken) {
  Start({TokenFlag()});
  const auto& method =
      *grpc::reflection::v1alpha::ServerReflectionRequest::descriptor()->file()->service(0)->method(
          0);
  EXPECT_EQ(CallWithBytes(BareChannel(), method, "", "").error_code(), grpc::UNAUTHENTICATED);
  EXPECT_TRUE(CallWithBytes(BareChannel(), method, TokenFor("ingest"), "").ok());
}

TEST_F(SecurityTest, AnIngestTokenIsEnoughForAReplay) {
  Start({TokenFlag()});
  File("recording/1.pb", SnapshotBytes(kNow, {}));
  const ProgramResult replay = Cli({"realtime", "replay", folder.path() / "recording",
                                    "--client_token_file=" + File("token", TokenFor("ingest"))});
  EXPECT_EQ(replay.exit_code, 0) << replay.err;
}

TEST_F(SecurityTest, TokenFilesMayBeSavedInAnyWay) {
  for (const char* encoding : {"UTF-8", "UTF-16LE"}) {
    const std::string lines =
        "\uFEFF# Ours\radmin " + TokenFor("admin") + "\rquery " + TokenFor("query");
    Start({"--token_file=" + File("tokens", Encoded(lines, encoding))});
    const std::string token =
        File("token", Encoded("\uFEFF" + TokenFor("query") + "\r\n", encoding));
    EXPECT_EQ(Cli({"route", "central", "airport", "--client_token_file=" + token}).exit_code, 0);
    EXPECT_THAT(Cli({"route", "central", "airport"}).err, HasSubstr("needs a bearer token"));
  }
}

TEST_F(SecurityTest, BadTokenFileIsRefusedWithoutItsContent) {
  const std::string secret = TokenFor("x");
  for (const std::string& line : {secret, secret + " admin", "root " + secret,
                                  "admin " + secret + " more", std::string("admin 0123")}) {
    EXPECT_THAT(Refusal({"--token_file=" + File("tokens", "\n" + line)}),
                AllOf(HasSubstr("--token_file line 2 must"), Not(HasSubstr("0123"))));
  }
  EXPECT_THAT(Refusal({"--token_file=" + File("tokens", "# None.")}), HasSubstr("has no token"));
  EXPECT_THAT(Refusal({"--token_file=" + secret}),
              AllOf(HasSubstr("cannot be read"), Not(HasSubstr(secret))));
}

TEST_F(SecurityTest, EmptyFileNameDoesNotTurnSecurityOff) {
  for (const std::string flag : {"--token_file", "--tls_cert", "--tls_key", "--tls_client_ca"}) {
    EXPECT_THAT(Refusal({flag + "="}), HasSubstr(flag + " must be the name of a file"));
    EXPECT_THAT(Refusal({"--flag_file=" + File("flags", flag + "=\n")}),
                HasSubstr(flag + " must be the name of a file"));
  }
}

TEST_F(SecurityTest, UnexpectedArgumentIsRefusedWithoutItsValue) {
  const std::string secret = TokenFor("x");
  const auto names_only_the_flag = AllOf(HasSubstr("\"--token\" is not"), Not(HasSubstr(secret)));
  EXPECT_THAT(Refusal({"--token=" + secret}), names_only_the_flag);
  EXPECT_THAT(Refusal({"--token", secret}), names_only_the_flag);
  EXPECT_THAT(Refusal({"--token_file=admin", secret}),
              AllOf(HasSubstr("belongs to no flag"), Not(HasSubstr(secret))));
}

class TlsTest : public GuardFixture {
 protected:
  // Each certificate is its own authority.
  TlsTest() {
    for (const std::string name : {"server", "client", "stranger"}) {
      const ProgramResult made =
          RunProgram({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                      "ec_paramgen_curve:prime256v1", "-nodes", "-days", "2", "-subj",
                      "/CN=" + name, "-addext", "subjectAltName=IP:127.0.0.1,DNS:planner.test",
                      "-keyout", PathOf(name + ".key"), "-out", PathOf(name + ".pem")});
      if (made.exit_code != 0) throw std::runtime_error(made.err);
    }
  }

  std::string PathOf(const std::string& name) const { return (folder.path() / name).string(); }

  std::string Pem(const std::string& name) const {
    std::ostringstream content;
    content << std::ifstream(PathOf(name)).rdbuf();
    return content.str();
  }

  std::string CertFlag() const { return "--tls_cert=" + PathOf("server.pem"); }
  std::string KeyFlag() const { return "--tls_key=" + PathOf("server.key"); }

  Credentials Trusting(const std::string& authority, const std::string& identity = "") const {
    Credentials credentials;
    credentials.server_ca = Pem(authority + ".pem");
    if (identity.empty()) return credentials;
    credentials.client_cert = Pem(identity + ".pem");
    credentials.client_key = Pem(identity + ".key");
    return credentials;
  }

  absl::StatusCode Outcome(const Credentials& credentials) const {
    return Connect(credentials).GetEarliestArrival(Question()).status().code();
  }
};

TEST_F(TlsTest, OnlyAClientThatTrustsTheServerIsServed) {
  Start({CertFlag(), KeyFlag()});
  EXPECT_EQ(Outcome(Trusting("server")), absl::StatusCode::kOk);
  EXPECT_EQ(Outcome(Trusting("stranger")), absl::StatusCode::kUnavailable);
  EXPECT_EQ(Outcome({}), absl::StatusCode::kUnavailable);
  Credentials named = Trusting("server");
  named.server_name = "planner.test";
  EXPECT_EQ(Outcome(named), absl::StatusCode::kOk);
  named.server_name = "other.test";
  EXPECT_EQ(Outcome(named), absl::StatusCode::kUnavailable);
}

TEST_F(TlsTest, APlainClientIsToldOfTls) {
  Start({CertFlag(), KeyFlag()});
  EXPECT_THAT(Cli({"status"}).err, HasSubstr("--tls"));
  const std::string target = "--server=" + Target();
  server.reset();
  EXPECT_THAT(RunProgram({HUBLINE_CLI_PROGRAM, target, "status"}).err, Not(HasSubstr("--tls")));
}

TEST_F(TlsTest, ARenewedCertificateIsServedOnceItsKeyHasComeToo) {
  Start({"--tls_cert=" + File("live.pem", Pem("server.pem")),
         "--tls_key=" + File("live.key", Pem("server.key"))});
  File("live.pem", Pem("stranger.pem"));
  EXPECT_TRUE(server->AwaitLog("--tls_key does not fit").ok());
  EXPECT_EQ(Outcome(Trusting("server")), absl::StatusCode::kOk);
  File("live.key", Pem("stranger.key"));
  EXPECT_TRUE(Eventually([&] { return Outcome(Trusting("stranger")) == absl::StatusCode::kOk; }));
}

TEST_F(TlsTest, MutualTlsTakesOnlyKnownClients) {
  Start({CertFlag(), KeyFlag(), "--tls_client_ca=" + PathOf("client.pem")});
  EXPECT_EQ(Outcome(Trusting("server", "client")), absl::StatusCode::kOk);
  EXPECT_EQ(Outcome(Trusting("server", "stranger")), absl::StatusCode::kUnavailable);
  EXPECT_EQ(Outcome(Trusting("server")), absl::StatusCode::kUnavailable);
  const std::string trust = "--server_ca=" + PathOf("server.pem");
  EXPECT_EQ(Cli({trust, "health", "--client_cert=" + PathOf("client.pem"),
                 "--client_key=" + PathOf("client.key")})
                .out,
            "ready\n");
  EXPECT_EQ(Cli({trust, "health"}).exit_code, 1);
}

TEST_F(TlsTest, BadFilesAreRefused) {
  EXPECT_THAT(Refusal({CertFlag()}), HasSubstr("need each other"));
  EXPECT_THAT(Refusal({"--tls_client_ca=" + PathOf("client.pem")}), HasSubstr("needs --tls_cert"));
  EXPECT_THAT(Refusal({CertFlag(), KeyFlag(), "--tls_client_ca=" + File("empty", "")}),
              HasSubstr("--tls_client_ca must name a PEM file"));
  EXPECT_THAT(Refusal({CertFlag(), "--tls_key=" + PathOf("client.key")}),
              HasSubstr("--tls_key does not fit"));
}

}  // namespace
}  // namespace hubline

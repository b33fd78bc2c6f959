// Replicas on one broker: catching up, outages, retention, the poller and credentials.
#include <nats/nats.h>

#include <csignal>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "hubline/records/v1/record.pb.h"
#include "server/state/replicas/ledger.h"
#include "server/state/replicas/nats_stream.h"
#include "tests/replicas/group_fixture.h"
#include "tests/server/snapshots.h"
#include "tests/support/http_server.h"

namespace hubline {
namespace {

using testing::HasSubstr;
using testing::Not;

v1::ReportDelaysRequest AllShuttlesLate(int64_t seconds) {
  v1::ReportDelaysRequest request;
  for (int shuttle = 0; shuttle < kShuttles; ++shuttle) {
    *request.add_reports() = LateShuttle(shuttle, seconds);
  }
  return request;
}

bool Logged(const Member& member, const std::string& text) {
  return member.server->Log().find(text) != std::string::npos;
}

// As another client of a broker with one node would have it.
std::unique_ptr<Stream> OpenStreamOf(const Broker& broker) {
  return OpenNatsStream({.servers = {broker.Urls().substr(std::size("nats://") - 1)}}).value();
}

using ReplicaTest = GroupFixture;

TEST_F(ReplicaTest, AlertsAndVehiclesReachEveryReplica) {
  broker.emplace(1);
  Start(first);
  Start(second);
  first.Ask(Pushing("town", NoticeBytes(StartTime(), "hub1", "slow")));
  auto request = Earliest("west", "east", "08:00:00");
  request.mutable_options()->set_include_vehicles(true);
  request.mutable_options()->mutable_min_version()->set_sequence(1);
  EXPECT_EQ(second.Ask(request).journey().legs(0).ride().vehicle().id(), "tram");
  EXPECT_EQ(second.Status().closures().stops(), 1);
}

TEST_F(ReplicaTest, ANewReplicaHasAllThatWasAcknowledgedOnceItIsReady) {
  broker.emplace(1, "max_payload: 2048");
  Start(first);
  first.Ask(AllShuttlesLate(5));  // A hundred times the broker's limit.
  first.Ask(Pushing("avl", SnapshotBytes(StartTime(), {LateTrip("a1", 120)})));
  EXPECT_EQ(first.ArrivalAtHub(), "08:22:00");

  Start(second);
  EXPECT_EQ(second.Version(), first.Version());
  EXPECT_EQ(second.Status().delayed_runs(), kShuttles + 1);
  EXPECT_EQ(second.ArrivalAtHub(), "08:22:00");
  EXPECT_TRUE(second.HasMetric("hubline_replica_in_step 1"));

  EXPECT_EQ(second.Ask(Batch({Late("a1", 10, 180)})).version().sequence(), 3);
  ASSERT_TRUE(Agree());
  EXPECT_EQ(first.ArrivalAtHub(), second.ArrivalAtHub());
}

TEST_F(ReplicaTest, WithoutTheBrokerQueriesGoOnAndUpdatesAreUnavailable) {
  broker.emplace(1);
  Start(first);
  first.Ask(Batch({Late("a1", 10, 60)}));
  broker->Kill(0);
  EXPECT_THAT(first.peer->Try(Batch({Late("a1", 10, 120)})),
              FailsWith(grpc::UNAVAILABLE, "cannot connect to the broker"));
  EXPECT_EQ(first.ArrivalAtHub(), "08:21:00");
  EXPECT_TRUE(first.IsReady());
  EXPECT_FALSE(first.Status().replica().connected());
  EXPECT_FALSE(first.Status().replica().poller());
  EXPECT_TRUE(first.HasMetric("hubline_replica_connected 0"));

  // One that starts now cannot know what it has missed.
  ASSERT_EQ(Launch(second), absl::OkStatus());
  EXPECT_FALSE(second.IsReady());
  EXPECT_THAT(second.peer->Try(Earliest("west", "hub", "08:00:00")),
              FailsWith(grpc::UNAVAILABLE, "has not caught up"));

  broker->Start(0);
  ASSERT_TRUE(Agree());
  EXPECT_EQ(second.ArrivalAtHub(), "08:21:00");
  EXPECT_TRUE(Eventually([&] { return first.peer->Try(Batch({Late("a1", 10, 180)})).ok(); }));
  EXPECT_EQ(first.ArrivalAtHub(), "08:23:00");
}

TEST_F(ReplicaTest, LeavesANodeThatIsCutOffFromTheOthers) {
  Broker cut_off(2);
  cut_off.Kill(0);
  cut_off.Kill(1);
  cut_off.Start(0);
  broker.emplace(1);
  broker->Kill(0);
  ASSERT_EQ(Launch(first, {absl::StrCat("--delay_log=", cut_off.Urls(), ",", broker->Urls())}),
            absl::OkStatus());
  EXPECT_THAT(first.Status().replica().broker_error(), HasSubstr("cannot reach the stream"));
  broker->Start(0);
  ASSERT_TRUE(Agree());
  EXPECT_EQ(first.Ask(Batch({Late("a1", 10, 60)})).version().sequence(), 1);
}

TEST_F(ReplicaTest, ANewReplicaCanJoinAfterAnOperatorHasPurgedTheStream) {
  broker.emplace(1);
  Start(first, {"--poller_lease=1h"});
  first.Ask(Batch({Late("a1", 10, 60)}));
  const std::unique_ptr<Stream> stream = OpenStreamOf(*broker);
  ASSERT_EQ(stream->PurgeThrough(stream->Measure().value().last), absl::OkStatus());
  Start(second, {"--poller_lease=1h"});
  EXPECT_EQ(second.Version(), first.Version());
  EXPECT_EQ(second.ArrivalAtHub(), "08:21:00");
}

TEST_F(ReplicaTest, RefillsAStreamThatTheBrokerHasLost) {
  broker.emplace(1);
  Start(first);
  const uint64_t before = first.Ask(Batch({Late("a1", 10, 60)})).version().sequence();
  broker->Kill(0);
  broker->Wipe(0);
  broker->Start(0);
  ASSERT_TRUE(Eventually([&] { return first.Status().version().sequence() > before; }));
  Start(second);
  EXPECT_EQ(second.Version(), first.Version());
  EXPECT_EQ(second.ArrivalAtHub(), "08:21:00");
}

TEST_F(ReplicaTest, DoesNotReadOnInAnotherStreamOfTheSameName) {
  broker.emplace(1);
  Start(first, {"--poller_lease=1h"});
  first.Ask(Batch({Late("a1", 10, 60)}));
  first.server->Signal(SIGSTOP);
  broker->Kill(0);
  broker->Wipe(0);
  broker->Start(0);
  Start(second);
  for (int shuttle = 0; shuttle < 5; ++shuttle) second.Ask(Batch({LateShuttle(shuttle, 5)}));
  first.server->Signal(SIGCONT);
  ASSERT_TRUE(Agree());
  EXPECT_EQ(first.ArrivalAtHub(), "08:20:00");
  EXPECT_EQ(first.Status().delayed_runs(), 5);
}

TEST_F(ReplicaTest, AFullBrokerRefusesUpdatesAndQueriesGoOn) {
  broker.emplace(1, "jetstream { max_file_store: 300000 }");
  Start(first);
  grpc::Status status;
  for (int batch = 1; batch < 5 && status.ok(); ++batch) {
    status = first.peer->Try(AllShuttlesLate(batch));
  }
  EXPECT_THAT(status, FailsWith(grpc::RESOURCE_EXHAUSTED, "cannot write to the stream"));
  EXPECT_EQ(first.ArrivalAtHub(), "08:20:00");
}

TEST_F(ReplicaTest, StopsServingAtARecordOfANewerRelease) {
  broker.emplace(1);
  Start(first);
  stored::Record record;
  record.set_version(99);
  stored::Entry entry;
  entry.mutable_updates()->add_records(record.SerializeAsString());
  ASSERT_TRUE(OpenStreamOf(*broker)->Publish(CutIntoParts(7, 1, entry, 1000).at(0)).ok());
  EXPECT_TRUE(Eventually([&] { return !first.IsReady(); }));
  EXPECT_THAT(first.peer->Try(Earliest("west", "hub", "08:00:00")),
              FailsWith(grpc::UNAVAILABLE, "it has version 99"));
  EXPECT_THAT(Launch(second).ToString(),
              testing::AllOf(HasSubstr("exited with 1"), HasSubstr("it has version 99")));
}

TEST_F(ReplicaTest, RetentionIsBoundedAndSafeForOneThatFellBehindThePurge) {
  broker.emplace(1, "max_payload: 65536");
  Start(first);
  Start(second, {"--poller_lease=1h"});
  ASSERT_EQ(&Poller(), &first);
  first.Ask(Batch({Late("a1", 10, 60)}));
  ASSERT_TRUE(Agree());
  const uint64_t frozen_at = second.Status().replica().position();
  second.server->Signal(SIGSTOP);

  constexpr int kBatches = 40;  // 8 MB in all.
  for (int batch = 1; batch <= kBatches; ++batch) first.Ask(AllShuttlesLate(batch));
  EXPECT_TRUE(Eventually([&] { return broker->Facts()->bytes < 4'000'000; }));
  EXPECT_GT(broker->Facts()->first, frozen_at + 20);
  EXPECT_GE(first.Status().delay_log().compactions(), 2);

  second.server->Signal(SIGCONT);
  Start(third);
  ASSERT_TRUE(Agree());
  EXPECT_TRUE(Logged(second, "fell behind"));
  for (const Member& member : members) {
    EXPECT_EQ(member.Status().version().sequence(), kBatches + 1);
    EXPECT_EQ(member.ArrivalAtHub(), "08:21:00");
    EXPECT_EQ(TimeOfDay(member.Ask(AskForShuttle(0)).journey().departure_time()), "08:00:40");
  }
}

TEST_F(ReplicaTest, WithoutTheBrokerItSoonStopsClaimingToBeLive) {
  broker.emplace(1);
  Start(first, {"--broker_grace=1s"});
  broker->Kill(0);
  EXPECT_TRUE(Eventually([&] { return !first.IsReady(); }));
  v1::GetEarliestArrivalRequest question = Earliest("west", "hub", "08:00:00");
  EXPECT_THAT(first.peer->Try(question), FailsWith(grpc::UNAVAILABLE, "is not live"));
  question.mutable_options()->mutable_max_staleness()->set_seconds(3600);
  EXPECT_TRUE(first.Ask(question).has_journey());
  broker->Start(0);
  EXPECT_TRUE(Eventually([&] { return first.IsReady(); }));
  EXPECT_EQ(first.ArrivalAtHub(), "08:20:00");
}

TEST_F(ReplicaTest, ANewStreamHasACopyOnEachOfUpToThreeNodes) {
  for (const int nodes : {1, 2, 3}) {
    broker.emplace(nodes);
    Start(first);
    EXPECT_EQ(broker->Facts().value().copies, nodes);
  }
}

TEST_F(ReplicaTest, RefusesAStreamThatCanLoseMessages) {
  const auto refusal = [&](jsStorageType storage, int64_t max_age, int64_t max_messages) {
    broker.emplace(1);
    const char* subject = "hubline.log";
    jsStreamConfig config;
    jsStreamConfig_Init(&config);
    config.Name = "hubline";
    config.Subjects = &subject;
    config.SubjectsLen = 1;
    config.Storage = storage;
    config.MaxAge = max_age;
    config.MaxMsgs = max_messages;
    natsConnection* connection = nullptr;
    jsCtx* jetstream = nullptr;
    EXPECT_EQ(natsConnection_ConnectTo(&connection, broker->Urls().c_str()), NATS_OK);
    natsConnection_JetStream(&jetstream, connection, nullptr);
    EXPECT_EQ(js_AddStream(nullptr, jetstream, &config, nullptr, nullptr), NATS_OK);
    jsCtx_Destroy(jetstream);
    natsConnection_Destroy(connection);
    return Launch(first).ToString();
  };
  EXPECT_THAT(refusal(js_MemoryStorage, 0, -1), HasSubstr("is in memory"));
  EXPECT_THAT(refusal(js_FileStorage, 3'600'000'000'000, -1), HasSubstr("has an age limit"));
  EXPECT_THAT(refusal(js_FileStorage, 0, 1000), HasSubstr("discards old messages"));
}

TEST_F(ReplicaTest, OnlyThePollerPollsAndAnotherTakesOverWhenItDies) {
  broker.emplace(1);
  HttpServer host;
  host.Serve({.body = SnapshotBytes(StartTime(), {LateTrip("a1", 60)})});
  const auto path_of = [](const Member& member) { return "/" + member.port.address(); };
  for (Member& member : members) {
    Start(member, {"--realtime=avl=" + host.Url(path_of(member)), "--realtime_interval=1s",
                   "--poller_lease=3s"});
  }
  ASSERT_EQ(&Poller(), &first);
  EXPECT_TRUE(first.HasMetric("hubline_replica_poller 1"));
  EXPECT_TRUE(third.HasMetric("hubline_replica_poller 0"));
  ASSERT_TRUE(host.WaitForRequests(2));
  EXPECT_TRUE(Eventually([&] { return third.ArrivalAtHub() == "08:21:00"; }));
  for (const HttpRequest& request : host.requests()) EXPECT_EQ(request.target, path_of(first));

  first.server.reset();
  host.Serve({.body = SnapshotBytes(StartTime() + 1, {LateTrip("a1", 120)})});
  const Member& heir = Poller();
  EXPECT_TRUE(Eventually([&] { return third.ArrivalAtHub() == "08:22:00"; }));
  ASSERT_TRUE(Agree());
  for (const HttpRequest& request : host.requests()) {
    EXPECT_THAT(request.target, testing::AnyOf(path_of(first), path_of(heir)));
  }
}

TEST_F(ReplicaTest, APollerThatStopsHandsOverAtOnceAndOnlyItsHeirWritesAnExpiry) {
  broker.emplace(1);
  StartAll({"--realtime_expiry=1s", "--poller_lease=1h"});
  EXPECT_EQ(Poller().server->Stop(SIGTERM), 0);
  first.server.reset();
  const Member& heir = Poller();
  const Member& other = &heir == &second ? third : second;

  other.Ask(Pushing("avl", SnapshotBytes(StartTime(), {LateTrip("a1", 60)})));
  EXPECT_TRUE(Eventually([&] { return other.Status().realtime_sources(0).expired(); }));
  EXPECT_EQ(other.ArrivalAtHub(), "08:20:00");
  EXPECT_TRUE(Eventually([&] { return Logged(heir, "source avl: expired"); }));
  EXPECT_EQ(other.Status().delay_log().appended_records(), 1);
}

TEST_F(ReplicaTest, TakesCredentialsFromAFileOrTheUrlAndNeverShowsThem) {
  broker.emplace(1, "authorization { user: hub, password: sesame }");
  const ScratchFolder secrets;
  Start(first, {"--delay_log_credentials=" + secrets.Write("login", "hub:sesame\n").string(),
                "--log_level=debug"});
  Start(second, {"--delay_log=" + broker->Urls("hub:sesame@")});
  for (const Member* member : {&first, &second}) {
    EXPECT_THAT(member->server->Log() + member->Status().DebugString(), Not(HasSubstr("sesame")));
  }
  const std::string refusal =
      Launch(third, {"--delay_log=" + broker->Urls("hub:barley@")}).ToString();
  EXPECT_THAT(refusal, HasSubstr("--delay_log: cannot connect to the broker"));
  EXPECT_THAT(refusal, Not(HasSubstr("barley")));
}

TEST_F(ReplicaTest, TakesAToken) {
  broker.emplace(1, "authorization { token: sesame }");
  Start(first, {"--delay_log=" + broker->Urls("sesame@")});
  EXPECT_THAT(Launch(second).ToString(), HasSubstr("--delay_log: cannot connect to the broker"));
}

TEST_F(ReplicaTest, SpeaksMutualTlsAndRefusesABrokerThatItCannotVerify) {
  if (FindDaemon("openssl").empty()) GTEST_SKIP() << "no openssl; ./dev test installs it";
  const ScratchFolder keys;
  const auto make_identity = [&keys](const std::string& name) {
    std::string stem = keys.path() / name;
    ChildProcess openssl(
        {"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1",
         "-nodes", "-subj", "/CN=" + name, "-addext", "subjectAltName=IP:127.0.0.1", "-keyout",
         stem + ".key", "-out", stem + ".pem"},
        "");
    EXPECT_EQ(openssl.Wait(), 0) << openssl.Err();
    return stem;
  };
  const std::string theirs = make_identity("broker");
  const std::string ours = make_identity("replica");
  broker.emplace(
      1, absl::StrCat("tls { verify: true, cert_file: \"", theirs, ".pem\", key_file: \"", theirs,
                      ".key\", ca_file: \"", ours, ".pem\" }"));
  const auto trusting = [&ours](const std::string& authority) {
    return std::vector<std::string>{"--delay_log_ca=" + authority + ".pem",
                                    "--delay_log_cert=" + ours + ".pem",
                                    "--delay_log_key=" + ours + ".key"};
  };
  Start(first, trusting(theirs));
  EXPECT_EQ(first.Ask(Batch({Late("a1", 10, 60)})).version().sequence(), 1);
  EXPECT_THAT(Launch(second, trusting(ours)).ToString(), HasSubstr("cannot connect to the broker"));

  std::vector<std::string> by_other_name = trusting(theirs);
  by_other_name.push_back("--delay_log=" +
                          absl::StrReplaceAll(broker->Urls(), {{"127.0.0.1", "localhost"}}));
  EXPECT_THAT(Launch(second, by_other_name).ToString(), HasSubstr("mismatch"));
}

TEST(ReplicaFlagsTest, NameWhatIsWrongAndNoSecret) {
  const ReservedPort unused;
  const std::string log = "--delay_log=nats://hub:sesame@" + unused.address();
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{log + ",http://hub:sesame@" + unused.address()}, "but number 2 is not"},
      {{log + ",nats://other@" + unused.address()}, "different credentials"},
      {{log, "--delay_log_stream=a.b"}, "--delay_log_stream must be"},
      {{log, "--delay_log_copies=6"}, "--delay_log_copies must be"},
      {{log, "--delay_log_key=key.pem"}, "need each other"},
      {{log, "--delay_log_ca=absent"}, "--delay_log_ca must name a readable file: No such file"},
      {{log, "--delay_log_credentials=login"}, "excludes credentials in --delay_log"},
      {{"--delay_log=nats://" + unused.address(), "--delay_log_credentials=absent"}, "readable"},
      {{"--poller_lease=5s"}, "requires --delay_log"}};
  for (const auto& [flags, complaint] : cases) {
    const std::string refusal = ServerProcess::Start(flags).status().ToString();
    EXPECT_THAT(refusal, testing::AllOf(HasSubstr("exited with 2"), HasSubstr(complaint),
                                        Not(HasSubstr("sesame"))));
  }
}

}  // namespace
}  // namespace hubline

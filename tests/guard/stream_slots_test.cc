// Each stream holds a slot for all the time that it holds a thread, and no longer.

#include <csignal>
#include <memory>

#include "grpc/reflection/v1alpha/reflection.grpc.pb.h"
#include "tests/guard/guard_fixture.h"
#include "tests/server/child_process.h"
#include "tests/server/eventually.h"

namespace hubline {
namespace {

namespace reflection = grpc::reflection::v1alpha;

// Stays open until it goes.
class ReflectionStream {
 public:
  explicit ReflectionStream(const std::shared_ptr<grpc::Channel>& channel)
      : stub_(channel), stream_(stub_.ServerReflectionInfo(&context_)) {}

  grpc::Status ListServices() {
    reflection::ServerReflectionRequest request;
    request.set_list_services("");
    reflection::ServerReflectionResponse response;
    return stream_->Write(request) && stream_->Read(&response) ? grpc::Status::OK
                                                               : stream_->Finish();
  }

 private:
  reflection::ServerReflection::Stub stub_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReaderWriter<reflection::ServerReflectionRequest,
                                           reflection::ServerReflectionResponse>>
      stream_;
};

using StreamSlotsTest = GuardFixture;

TEST_F(StreamSlotsTest, ReflectionHasALimitOfItsOwn) {
  Start({"--max_streams=1"});
  const auto channel = BareChannel();
  {
    ReflectionStream first(channel);
    ASSERT_TRUE(first.ListServices().ok());
    const grpc::Status refusal = ReflectionStream(channel).ListServices();
    EXPECT_EQ(refusal.error_code(), grpc::RESOURCE_EXHAUSTED);
    EXPECT_THAT(refusal.error_message(), testing::HasSubstr("--max_streams"));
    EXPECT_TRUE(first.ListServices().ok());
    EXPECT_EQ(Connect().ListStops([](const auto& /*part*/) { return true; }), absl::OkStatus());
  }
  EXPECT_TRUE(Eventually([&] { return ReflectionStream(channel).ListServices().ok(); }));
  EXPECT_EQ(server->Stop(SIGTERM), 0);
}

TEST_F(StreamSlotsTest, WatchNeedsASlotBeforeItWaits) {
  Start({"--max_watches=0"});
  v1::WatchJourneyRequest request;
  request.mutable_options()->mutable_min_version()->set_sequence(1);
  const absl::Status status =
      Connect().WatchJourney(request, [](const auto& /*news*/) { return true; });
  EXPECT_EQ(status.code(), absl::StatusCode::kResourceExhausted) << status;
}

TEST_F(StreamSlotsTest, WatchOnADeadLinkFails) {
  Start({});
  ChildProcess watcher({HUBLINE_CLI_PROGRAM, "--server=" + Target(), "watch", "central", "airport"},
                       "");
  ASSERT_TRUE(Eventually([&] { return !watcher.Out().empty(); })) << watcher.Err();
  server->Signal(SIGSTOP);
  ASSERT_TRUE(Eventually([&] { return watcher.HasExited(); }));
  EXPECT_EQ(watcher.Wait(), 3);
}

TEST_F(StreamSlotsTest, ClientThatFallsSilentLosesItsSlot) {
  Start({"--keepalive=2s"});
  ChildProcess watcher({HUBLINE_CLI_PROGRAM, "--server=" + Target(), "watch", "central", "airport"},
                       "");
  ASSERT_TRUE(Eventually([&] { return Metric("hubline_watches") == 1; })) << watcher.Err();
  watcher.Signal(SIGSTOP);  // Its connection stays open, as that of a phone in a tunnel does.
  EXPECT_TRUE(Eventually([&] { return Metric("hubline_watches") == 0; }));
}

}  // namespace
}  // namespace hubline

#include <atomic>
#include <string>
#include <thread>
#include <vector>

#include "tests/server/server_fixture.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class DelayTest : public ServerFixture {
 protected:
  void SetUp() override { StartOnTinyFeed(); }

  void ExpectRefused(const v1::DelayReport& report, grpc::StatusCode code,
                     const std::string& message) {
    const auto reply = Report({report});
    ASSERT_EQ(reply.verdicts_size(), 1);
    EXPECT_FALSE(reply.verdicts(0).accepted()) << message;
    EXPECT_EQ(reply.verdicts(0).code(), code) << message;
    EXPECT_THAT(reply.verdicts(0).message(), HasSubstr(message));
    EXPECT_EQ(reply.version().sequence(), 0);
  }

  // In the tests that call this, update number N makes a1 N seconds late.
  static void ExpectRightForItsVersion(const v1::GetEarliestArrivalResponse& reply) {
    EXPECT_EQ(reply.journey().arrival_time().seconds() - At("08:20:00").seconds(),
              reply.info().version().sequence());
  }
};

TEST_F(DelayTest, NextQuestionSeesTheDelay) {
  const auto receipt = Report({Late("a1", 20, 300)});
  ASSERT_EQ(receipt.verdicts_size(), 1);
  EXPECT_EQ(receipt.verdicts(0).ShortDebugString(), "accepted: true");
  EXPECT_EQ(receipt.version().sequence(), 1);

  const auto missed = Ask(Earliest("west", "east", "08:00:00"));
  EXPECT_THAT(Legs(missed.journey()), ElementsAre("slow west 08:05:00 east 09:00:00"));
  EXPECT_EQ(missed.info().version().DebugString(), receipt.version().DebugString());

  const auto late = Ask(Earliest("west", "hub", "08:00:00"));
  ASSERT_THAT(Legs(late.journey()), ElementsAre("a1 west 08:10:00 hub1 08:25:00"));
  const v1::CallTime& arrival = late.journey().legs(0).ride().alighting().arrival();
  EXPECT_EQ(TimeOfDay(arrival.scheduled_time()), "08:20:00");
  EXPECT_EQ(TimeOfDay(arrival.expected_time()), "08:25:00");
  EXPECT_EQ(Status().delayed_runs(), 1);
}

TEST_F(DelayTest, TimesArePredictedFromTheReportedDepartureOn) {
  Report({Late("a1", 20, 0)});
  auto request = Earliest("west", "hub", "08:00:00");
  request.mutable_options()->set_include_intermediate_calls(true);
  const v1::Ride ride = Ask(request).journey().legs(0).ride();
  EXPECT_FALSE(ride.boarding().departure().predicted());
  EXPECT_FALSE(ride.intermediate_calls(0).arrival().predicted());
  EXPECT_TRUE(ride.intermediate_calls(0).departure().predicted());
  EXPECT_TRUE(ride.alighting().arrival().predicted());
}

TEST_F(DelayTest, QuestionCanAskForTheScheduleAlone) {
  Report({Cancel("a1"), Late("b1", 1, 300)});
  auto request = Earliest("west", "east", "08:00:00");
  EXPECT_EQ(TimeOfDay(Ask(request).journey().arrival_time()), "09:00:00");
  request.mutable_options()->set_schedule_only(true);
  const auto reply = Ask(request);
  EXPECT_EQ(TimeOfDay(reply.journey().arrival_time()), "08:35:00");
  EXPECT_FALSE(reply.journey().legs(2).ride().alighting().arrival().predicted());
  EXPECT_EQ(reply.info().version().sequence(), 0);
}

TEST_F(DelayTest, SkippedStopIsPassedUntilWithdrawn) {
  v1::DelayReport skip = Late("a1", 20, 0);
  skip.mutable_skip();
  EXPECT_TRUE(Report({skip}).verdicts(0).accepted());
  const auto to_mid = Earliest("west", "mid", "08:00:00");
  EXPECT_THAT(Legs(Ask(to_mid).journey()), ElementsAre("a2 west 08:40:00 mid 08:44:52"));
  auto through = Earliest("west", "hub", "08:00:00");
  through.mutable_options()->set_include_intermediate_calls(true);
  const v1::Ride ride = Ask(through).journey().legs(0).ride();
  EXPECT_TRUE(ride.intermediate_calls(0).skipped());
  EXPECT_FALSE(ride.alighting().skipped());

  Report({Withdraw("a1")});
  EXPECT_THAT(Legs(Ask(to_mid).journey()), ElementsAre("a1 west 08:10:00 mid 08:15:00"));
  skip.clear_call();
  EXPECT_EQ(Report({skip}).verdicts(0).message(), "stop_sequence or stop_id is required");
}

TEST_F(DelayTest, RepeatedReportMakesNoNewVersion) {
  EXPECT_EQ(Report({Late("a1", 10, 60)}).version().sequence(), 1);
  EXPECT_EQ(Report({Late("a1", 10, 60)}).version().sequence(), 1);
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
}

TEST_F(DelayTest, CancelledRunIsGoneUntilWithdrawn) {
  EXPECT_EQ(Report({Cancel("a1")}).version().sequence(), 1);
  EXPECT_EQ(ArrivalAtHub(), "08:50:00");
  EXPECT_EQ(Report({Cancel("a1")}).version().sequence(), 1);

  EXPECT_EQ(Report({Late("a1", 10, 60)}, /*wait_for_labels=*/true).version().sequence(), 2);
  EXPECT_EQ(ArrivalAtHub(), "08:50:00");
  EXPECT_EQ(Status().cancelled_runs(), 1);
  EXPECT_EQ(Status().delayed_runs(), 1);

  EXPECT_EQ(Report({Withdraw("a1")}).version().sequence(), 3);
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
  EXPECT_EQ(Report({Withdraw("a1")}).version().sequence(), 3);
  EXPECT_EQ(Status().cancelled_runs(), 0);
  EXPECT_EQ(Status().delayed_runs(), 0);
}

TEST_F(DelayTest, CancellationAndWithdrawalNameARunAndNoCall) {
  v1::DelayReport cancellation = Cancel("a1");
  cancellation.set_stop_sequence(0);
  ExpectRefused(cancellation, grpc::INVALID_ARGUMENT,
                "stop_sequence 0 must be absent: a cancellation concerns the whole run");
  v1::DelayReport withdrawal = Withdraw("a1");
  withdrawal.set_stop_id("mid");
  ExpectRefused(withdrawal, grpc::INVALID_ARGUMENT, "stop_id \"mid\" must be absent: a withdrawal");
  ExpectRefused(Cancel("ferry"), grpc::INVALID_ARGUMENT, "start_time");
  ExpectRefused(Withdraw("ghost"), grpc::NOT_FOUND, "trip_id \"ghost\"");
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
}

TEST_F(DelayTest, RunFromALegCanBeReportedByStop) {
  const auto before = Ask(Earliest("pier", "isle", "09:10:00"));
  ASSERT_EQ(before.journey().legs_size(), 1);
  v1::DelayReport report;
  *report.mutable_run() = before.journey().legs(0).ride().run();
  report.set_stop_id("pier");
  report.mutable_delay()->set_seconds(-60);
  Report({report});
  EXPECT_THAT(Legs(Ask(Earliest("pier", "isle", "09:10:00")).journey()),
              ElementsAre("ferry pier 09:19:00 isle 09:29:00"));
}

TEST_F(DelayTest, RefusalNamesItsFieldAndChangesNothing) {
  const auto changed = [](const auto& change) {
    v1::DelayReport report = Late("a1", 10, 60);
    change(report);
    return report;
  };
  const auto on_date = [&](const std::string& date) {
    return changed([&](auto& report) { report.mutable_run()->set_service_date(date); });
  };
  const auto starting = [&](const std::string& time) {
    return changed([&](auto& report) { report.mutable_run()->set_start_time(time); });
  };
  const auto with_nanos = [&](int nanos) {
    return changed([&](auto& report) { report.mutable_delay()->set_nanos(nanos); });
  };
  ExpectRefused(Late("ghost", 10, 60), grpc::NOT_FOUND, "trip_id \"ghost\"");
  ExpectRefused(Late("a1", 11, 60), grpc::NOT_FOUND, "stop_sequence 11");
  ExpectRefused(changed([](auto& report) { report.set_stop_id("east"); }), grpc::NOT_FOUND,
                "stop_id \"east\"");
  ExpectRefused(on_date("20250701"), grpc::NOT_FOUND, "service_date 20250701");
  ExpectRefused(starting("08:11:00"), grpc::NOT_FOUND, "start_time 08:11:00");
  ExpectRefused(Late("a1", 10, 43'201), grpc::OUT_OF_RANGE, "delay 43201s");
  ExpectRefused(Late("a1", 10, -3601), grpc::OUT_OF_RANGE, "delay -3601s");
  ExpectRefused(Late("a1", 10, (int64_t{1} << 32) + 60), grpc::OUT_OF_RANGE, "delay 4294967356s");

  constexpr grpc::StatusCode kInvalid = grpc::INVALID_ARGUMENT;
  ExpectRefused({}, kInvalid, "run.trip_id is required");
  ExpectRefused(on_date(""), kInvalid, "run.service_date is required");
  ExpectRefused(on_date("20250230"), kInvalid, "run.service_date \"20250230\"");
  ExpectRefused(starting("soon"), kInvalid, "run.start_time \"soon\"");
  ExpectRefused(Late("ferry", 1, 60), kInvalid, "start_time");
  ExpectRefused(changed([](auto& report) { report.clear_call(); }), kInvalid,
                "stop_sequence or stop_id is required");
  ExpectRefused(changed([](auto& report) { report.clear_delay(); }), kInvalid, "delay is required");
  ExpectRefused(with_nanos(500'000'000), kInvalid, "delay 1m0.5s is not a whole number");
  ExpectRefused(with_nanos(-1), kInvalid, "is not a valid Duration");

  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
  EXPECT_EQ(Status().delayed_runs(), 0);
}

TEST_F(DelayTest, RefusedReportsDoNotHoldBackTheRest) {
  const auto reply = Report({{}, Late("a1", 10, 60), Late("ghost", 1, 0), {}, Late("a1", 10, 90)});
  std::vector<int> codes;
  for (const v1::DelayVerdict& verdict : reply.verdicts()) codes.push_back(verdict.code());
  EXPECT_THAT(codes, ElementsAre(grpc::INVALID_ARGUMENT, grpc::OK, grpc::NOT_FOUND,
                                 grpc::INVALID_ARGUMENT, grpc::OK));
  EXPECT_EQ(reply.version().sequence(), 1);
  EXPECT_EQ(ArrivalAtHub(), "08:21:30");
}

TEST_F(DelayTest, FullBatchFitsEvenIfEveryReportIsRefusedAtLength) {
  // Each byte of this id takes four in a message.
  const v1::DelayReport report = Late(std::string(500, '\x01'), 1, 60);
  v1::ReportDelaysRequest request = Batch(std::vector(50'000, report));
  const auto reply = Ask(request);
  EXPECT_EQ(reply.verdicts_size(), 50'000);

  *request.add_reports() = Late("a1", 10, 60);
  EXPECT_THAT(Try(request), FailsWith(grpc::INVALID_ARGUMENT, "reports has 50001"));
  EXPECT_EQ(ArrivalAtHub(), "08:20:00");
}

TEST_F(DelayTest, LabelsAnswerAfterWaitingForThem) {
  Report({Late("a1", 10, 1)}, /*wait_for_labels=*/true);
  const auto reply = Ask(Earliest("west", "hub", "08:00:00"));
  EXPECT_EQ(reply.info().engine(), v1::ENGINE_LABELS);
  EXPECT_EQ(reply.info().version().sequence(), 1);
  ExpectRightForItsVersion(reply);
  EXPECT_EQ(Status().labels().labelled_sequence(), 1);
}

TEST_F(DelayTest, QuestionThatAllowsStalenessStaysOnLabels) {
  v1::GetEarliestArrivalRequest request = Earliest("west", "hub", "08:00:00");
  request.mutable_options()->mutable_max_staleness()->set_seconds(3600);
  for (int update = 1; update <= 50; ++update) {
    ASSERT_EQ(Report({Late("a1", 10, update)}).version().sequence(), update);
    const auto reply = Ask(request);
    EXPECT_EQ(reply.info().engine(), v1::ENGINE_LABELS);
    ExpectRightForItsVersion(reply);
  }
}

TEST_F(DelayTest, QuestionsBesideUpdatesAreRightForTheirVersion) {
  std::atomic<uint64_t> acknowledged = 0;
  const auto keep_asking = [&](const std::stop_token& stop) {
    do {
      const uint64_t known = acknowledged;
      const auto reply = Ask(Earliest("west", "hub", "08:00:00"));
      EXPECT_GE(reply.info().version().sequence(), known);
      ExpectRightForItsVersion(reply);
    } while (!stop.stop_requested());
  };
  const std::jthread first(keep_asking);
  const std::jthread second(keep_asking);
  for (int update = 1; update <= 200; ++update) {
    const bool wait_for_labels = update % 20 == 0;
    acknowledged = Report({Late("a1", 10, update)}, wait_for_labels).version().sequence();
    ASSERT_EQ(acknowledged, update);
  }
}

class DelayStreamTest : public DelayTest {
 protected:
  void SetUp() override {
    DelayTest::SetUp();
    stream = v1::DelayService::Stub(channel).StreamDelays(&context);
  }

  void Send(const std::vector<v1::DelayReport>& reports, bool wait_for_labels = false) {
    v1::StreamDelaysRequest request;
    request.mutable_reports()->Add(reports.begin(), reports.end());
    request.set_wait_for_labels(wait_for_labels);
    EXPECT_TRUE(stream->Write(request));
  }

  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientReaderWriter<v1::StreamDelaysRequest, v1::StreamDelaysResponse>>
      stream;
  v1::StreamDelaysResponse reply;
};

TEST_F(DelayStreamTest, EachBatchGetsOneReplyInOrder) {
  Send({Late("a1", 10, 60)});
  Send({Late("ghost", 1, 60)});
  Send({Late("a1", 10, 120), Late("b1", 1, 60)}, /*wait_for_labels=*/true);
  stream->WritesDone();

  std::vector<std::pair<uint64_t, int>> sequences_and_verdicts;
  while (stream->Read(&reply)) {
    sequences_and_verdicts.emplace_back(reply.version().sequence(), reply.verdicts_size());
  }
  EXPECT_TRUE(stream->Finish().ok());
  EXPECT_THAT(sequences_and_verdicts,
              ElementsAre(testing::Pair(1, 1), testing::Pair(1, 1), testing::Pair(2, 2)));
  EXPECT_EQ(Status().labels().labelled_sequence(), 2);
  EXPECT_EQ(ArrivalAtHub(), "08:22:00");
}

TEST_F(DelayStreamTest, CancelsAndWithdrawsInOrder) {
  Send({Withdraw("a1"), Cancel("a1")});
  ASSERT_TRUE(stream->Read(&reply));
  EXPECT_EQ(ArrivalAtHub(), "08:50:00");
  Send({Late("a1", 20, 300), Withdraw("a1"), Late("a1", 10, 60)});
  ASSERT_TRUE(stream->Read(&reply));
  EXPECT_EQ(ArrivalAtHub(), "08:21:00");
}

TEST_F(DelayStreamTest, BatchThatIsTooLargeEndsTheStream) {
  Send(std::vector(50'001, Late("a1", 10, 60)));
  EXPECT_FALSE(stream->Read(&reply));
  EXPECT_THAT(stream->Finish(), FailsWith(grpc::INVALID_ARGUMENT, "at most 50000"));
}

TEST_F(DelayStreamTest, BatchThatCannotBeDecodedIsNotTakenForTheEnd) {
  Send({Late("Latin-1 caf\xE9", 10, 60)});
  EXPECT_FALSE(stream->Read(&reply));
  EXPECT_THAT(stream->Finish(), FailsWith(grpc::INVALID_ARGUMENT, "cannot be decoded"));
}

}  // namespace
}  // namespace hubline

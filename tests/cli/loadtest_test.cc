// What `loadtest` counts and leaves behind. How fast the server is, is for benchmarks.

#include <gmock/gmock.h>

#include "absl/time/clock.h"
#include "clients/cli/commands/load_driver.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "tests/cli/cli_fixture.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

TEST(TimingsTest, APercentileIsTheLeastThatSoManyDoNotExceed) {
  cli::Timings timings;
  for (const int micros : {40, 10, 30, 20}) timings.Add(absl::Microseconds(micros));
  EXPECT_EQ(timings.Percentile(50), 20);
  EXPECT_EQ(timings.Percentile(51), 30);
  EXPECT_EQ(timings.Percentile(100), 40);
}

TEST(LoadDriverTest, AStallCountsAgainstEveryCallThatWasDue) {
  const auto stalls_first = [](int64_t number) {
    if (number == 0) absl::SleepFor(absl::Milliseconds(200));
    return number == 1 ? absl::NotFoundError("gone") : absl::OkStatus();
  };
  cli::LoadResult result =
      cli::DriveLoad({.rate = 80, .duration = absl::Milliseconds(125)}, "", stalls_first);
  EXPECT_EQ(result.latencies.count() + result.failed + result.unsent, 10);
  EXPECT_EQ(result.failed, 1);
  EXPECT_EQ(result.first_failure.message(), "gone");
  // A lower bound, which no slow machine can break: the last call was due within 125 ms.
  EXPECT_GE(result.latencies.Percentile(1), 75'000);
}

TEST_F(CliTest, LoadtestOffersItsRateAndTakesItsDelaysBack) {
  const ProgramResult result = Hubline(
      {"loadtest", "--rate=80", "--duration=250ms", "--questions=10", "--delays=2", "--json"});
  ASSERT_EQ(result.exit_code, 0) << result.err;
  google::protobuf::Struct report;
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(result.out, &report).ok());
  const auto figure = [&](const std::string& section, const std::string& name) {
    return report.fields().at(section).struct_value().fields().at(name).number_value();
  };
  for (const char* section : {"earliest_arrival", "health_check"}) {
    EXPECT_EQ(figure(section, "calls") + figure(section, "unsent"), 20) << section;
    EXPECT_GT(figure(section, "server_cpu_us"), 0) << section;
  }
  EXPECT_EQ(figure("earliest_arrival", "labels_percent"), 100);
  EXPECT_EQ(figure("delay_visible", "calls"), 2);
  EXPECT_EQ(figure("scan_query", "calls"), 2);
  EXPECT_THAT(Hubline({"status"}).out,
              AllOf(HasSubstr("version 4 "), HasSubstr(" 0 delayed runs")));
}

TEST_F(CliTest, LoadtestFindsThePeakUnlessItIsGivenARate) {
  EXPECT_THAT(
      Hubline({"loadtest", "--duration=300ms", "--questions=5", "--threads=2"}).out,
      AllOf(StartsWith("peak "), HasSubstr("\nearliest_arrival "), HasSubstr("cpu_ratio=")));
  EXPECT_THAT(Hubline({"loadtest", "--at=2030-01-01 8:00", "--questions=1"}).err,
              HasSubstr("none of 20 random questions has a journey"));
}

}  // namespace
}  // namespace hubline

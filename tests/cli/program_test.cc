// Usage, finding the server, `status` and `wait`.

#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "tests/cli/cli_fixture.h"
#include "tests/server/child_process.h"

namespace hubline {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

// A loopback port that refuses connections. No other test is handed it while this lives, but a
// server that is told its number can bind it.
class ClosedPort {
 public:
  ClosedPort() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const int on = 1;
    EXPECT_EQ(setsockopt(socket_, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)), 0);
    sockaddr_in name = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof(name);
    EXPECT_EQ(bind(socket_, reinterpret_cast<sockaddr*>(&name), size), 0);
    EXPECT_EQ(getsockname(socket_, reinterpret_cast<sockaddr*>(&name), &size), 0);
    address_ = absl::StrCat("127.0.0.1:", ntohs(name.sin_port));
  }
  ~ClosedPort() { close(socket_); }

  ClosedPort(const ClosedPort&) = delete;
  ClosedPort& operator=(const ClosedPort&) = delete;

  const std::string& address() const { return address_; }

 private:
  int socket_;
  std::string address_;
};

ProgramResult RunAt(const std::string& address, std::vector<std::string> arguments,
                    std::string_view input = "") {
  arguments.insert(arguments.begin(), {CliProgram(), "--server=" + address});
  return RunProgram(arguments, input);
}

void ExpectOneLine(const ProgramResult& result, int exit_code, const std::string& text) {
  EXPECT_EQ(result.exit_code, exit_code) << text;
  EXPECT_THAT(result.err, AllOf(StartsWith("hubline: "), HasSubstr(text)));
  EXPECT_EQ(std::ranges::count(result.err, '\n'), 1) << result.err;
}

TEST(CliUsageTest, WrongUsageExitsWith2) {
  const ClosedPort port;
  const std::pair<std::vector<std::string>, std::string> cases[] = {
      {{}, "a command is missing"},
      {{"teleport", "A", "C"}, R"("teleport" is not a command (see hubline --help))"},
      {{"realtime", "pull"}, R"("pull" is not a command (see hubline realtime --help))"},
      {{"--quick"}, "not expected: --quick"},
      {{"route", "Old", "Town", "New", "Market"}, "not expected: New Market"},
      {{"route", "A"}, "TO is required"},
      {{"route", "A", "\xFF"}, R"("\xff" is not UTF-8)"},
      {{"route", "A", "C", "--arrive_by=9:00", "--at=8:00"}, "excludes"},
      {{"route", "A", "C", "--modes=bus,zeppelin"}, R"(--modes "zeppelin" is none of tram)"},
      {{"stops", "--near=48"}, R"(--near "48" is not)"},
      {{"matrix", "--from=A"}, "matrix needs --from"},
      {{"matrix", "--from=A", "--to=C", "--percentiles=50"}, "requires --window"},
      {{"loadtest", "--duration=1h"}, "--duration 1h is not"},
      {{"loadtest", "--rate=0"}, "--rate 0 is not"},
      {{"watch", "A"}, "watch needs FROM and TO, or --journey_id"},
      {{"watch", "A", "C", "--journey_id=x"}, "excludes"},
      {{"journey"}, "ID is required"},
      {{"plan", "A", "C", "--arrive_by=9:00", "--at=8:00"}, "excludes"},
      {{"route", "A", "C", "--max_duration=90"}, R"(--max_duration "90" is not a duration)"},
      {{"route", "A", "C", "--max_transfers=many"}, "many"},
      {{"status", "--timeout=0s"}, "not above zero"},
      {{"delay", "--trip=slow"}, "delay needs --file"},
      {{"delay", "--trip=slow", "--cancel"}, "delay needs --file"},
      {{"delay", "--trip=slow", "--date=20260304", "--cancel", "--stop=A"}, "excludes"},
      {{"delay", "--trip=slow", "--date=20260304", "--cancel", "--withdraw"}, "excludes"},
      {{"delay", "--trip=slow", "--date=20260304", "--skip"}, "delay needs --file"},
      {{"delay", "--trip=slow", "--date=20260304", "--stop=A", "--skip", "--delay=1m"}, "excludes"},
      {{"realtime"}, "a command is missing (see hubline realtime --help)"},
      {{"realtime", "push", "a.pb"}, "--source is required (see hubline realtime push --help)"},
      {{"realtime", "replay", "tape", "--speed=0"}, "--speed 0 is not from"},
      {{"watch", "A", "C", "--schedule_only"}, "--schedule_only"},
      {{"validate"}, "FEED is required"},
      {{"delay", "--file=-", "--withdraw"}, "excludes"},
      {{"delay", "--file=-", "--trip=slow"}, "excludes"}};
  for (const auto& [arguments, text] : cases) {
    ExpectOneLine(RunAt(port.address(), arguments), 2, text);
  }
}

TEST(CliUsageTest, HelpNeedsNoServer) {
  const ProgramResult result = RunProgram({CliProgram(), "route", "--help"});
  EXPECT_EQ(result.exit_code, 0);
  EXPECT_THAT(result.out, AllOf(HasSubstr("--arrive_by"), HasSubstr("--server")));
}

TEST(CliProgressTest, ShowsOnlyOnATerminalWhereItNeitherWrapsNorObeysItsText) {
  const ScratchFolder folder;
  const std::string feed = (folder.path() / "odd\x1b[2J.zip").string();
  EXPECT_THAT(RunProgram({CliProgram(), "validate", feed}).err, StartsWith("hubline: "));

  // `script` gives the command a pseudo-terminal.
  const ProgramResult result =
      RunProgram({"env", "SHELL=/bin/sh", "PROGRAM=" + CliProgram(), "FEED=" + feed, "script",
                  "-qec", R"("$PROGRAM" validate "$FEED")", "/dev/null"});
  EXPECT_EQ(result.exit_code, 1) << result.err;
  EXPECT_THAT(result.out,
              StartsWith(absl::StrCat("\r\x1b[K\x1b[?7lReading ", folder.path().string(),
                                      R"(/odd\x1b[2J.zip)", "\x1b[?7h\r\x1b[Khubline: ")));
}

TEST(CliConnectionTest, AnUnreachableServerIsNamed) {
  const ClosedPort port;
  const std::string message = "cannot reach the server at " + port.address();
  ExpectOneLine(RunAt(port.address(), {"status"}), 3, message);
  ExpectOneLine(RunAt(port.address(), {"route", "A", "C"}), 3, message);
  ExpectOneLine(RunAt(port.address(), {"wait", "--timeout=200ms"}), 3, message);
  ExpectOneLine(RunAt(port.address(), {"batch", "-"},
                      "kind,from,to,time\nearliest,A,C,now\nearliest,A,C,now\n"),
                3, message);
}

TEST_F(CliTest, WaitBearsWithAServerThatStartsLater) {
  const ClosedPort port;
  ChildProcess waiting({CliProgram(), "wait", "--server", port.address()}, "");
  // By the time that this has given up, the one above has been refused too.
  EXPECT_EQ(RunAt(port.address(), {"wait", "--timeout=200ms"}).exit_code, 3);
  EXPECT_FALSE(waiting.HasExited());

  const auto late = ServerProcess::Start(
      {"--gtfs=" + (folder.path() / "feed").string(), "--listen=" + port.address()});
  ASSERT_TRUE(late.ok()) << late.status();
  EXPECT_EQ(waiting.Wait(), 0);
  EXPECT_EQ(waiting.Out() + waiting.Err(), "");
}

TEST_F(CliTest, ACallThatPassesItsDeadlineExitsWith4) {
  ExpectOneLine(Hubline({"--timeout=1ns", "status"}), 4, server->address() + " within 1ns");
}

TEST_F(CliTest, TheServerFlagWorksAnywhereAndBeatsTheEnvironment) {
  const ClosedPort port;
  const std::string good = server->address();
  const std::string bad = "HUBLINE_SERVER=" + port.address();
  EXPECT_EQ(RunProgram({"env", "HUBLINE_SERVER=" + good, CliProgram(), "status"}).exit_code, 0);
  EXPECT_EQ(RunProgram({"env", bad, CliProgram(), "status"}).exit_code, 3);
  EXPECT_EQ(RunProgram({"env", bad, CliProgram(), "--server", good, "status"}).exit_code, 0);
  EXPECT_EQ(RunProgram({"env", bad, CliProgram(), "status", "--server", good}).exit_code, 0);
}

TEST_F(CliTest, ALoopbackServerIsNotSoughtThroughAProxy) {
  const ClosedPort proxy;
  EXPECT_EQ(RunProgram({"env", "no_proxy=", "grpc_proxy=http://" + proxy.address(), CliProgram(),
                        "--server", server->address(), "status"})
                .err,
            "");
}

TEST_F(CliTest, OutputThatCannotBeWrittenIsAFailure) {
  ExpectOneLine(RunProgram({"sh", "-c", R"("$0" --server="$1" status >/dev/full)", CliProgram(),
                            server->address()}),
                1, "cannot write to standard output");
}

TEST_F(CliTest, StatusDescribesTheServer) {
  EXPECT_THAT(Hubline({"status"}).out,
              AllOf(HasSubstr(server->address() + ", serving"), HasSubstr("2026-03-04T07:0"),
                    HasSubstr("8 stops, 2 routes, 6 trips, 2 footpaths\n"),
                    HasSubstr("20260101 to 20261231 in Europe/Berlin\n"),
                    HasSubstr("--max_duration=4h"), HasSubstr("Labels     current\n")));
  EXPECT_THAT(Hubline({"status", "--json"}).out,
              AllOf(HasSubstr(R"("current": true)"), HasSubstr(R"("trips": "6")")));
}

TEST(CliStatusTest, SaysWhatTheRoleMayNotSee) {
  const ScratchFolder folder;
  const std::string token = "a-token-for-the-admin";
  const auto server =
      ServerProcess::Start({"--demo_stops=20", "--open_query",
                            "--token_file=" + folder.Write("tokens", "admin " + token).string()});
  ASSERT_TRUE(server.ok()) << server.status();
  const std::string address = (*server)->address();
  ASSERT_EQ(RunAt(address, {"wait"}).exit_code, 0);
  EXPECT_THAT(RunAt(address, {"status"}).out, HasSubstr("need the admin role\n"));
  const std::string flag = "--client_token_file=" + folder.Write("token", token).string();
  EXPECT_THAT(RunAt(address, {"status", flag}).out,
              AllOf(HasSubstr("Feed       demo"), testing::Not(HasSubstr("admin role"))));
}

}  // namespace
}  // namespace hubline

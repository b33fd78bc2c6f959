// `hubline`: parses the command line, runs the command, and turns its result into an exit code.

#include <CLI/CLI.hpp>
#include <cstdint>
#include <cstdlib>
#include <exception>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "clients/cli/format/output.h"
#include "clients/cli/syntax/program.h"
#include "io/feeds/feed_location.h"

namespace hubline::cli {
namespace {

enum ExitCode : uint8_t { kDone = 0, kFailed = 1, kUsage = 2, kUnreachable = 3, kTimedOut = 4 };

ExitCode Conclude(absl::Status status) {
  if (!std::cout.flush()) status = absl::DataLossError("cannot write to standard output");
  if (status.ok()) return kDone;
  Complain(MessageOf(status));
  if (absl::IsUnavailable(status)) return kUnreachable;
  return absl::IsDeadlineExceeded(status) ? kTimedOut : kFailed;
}

int Main(int argc, char** argv) {
  // gRPC would print lines of its own about a failed handshake.
  setenv("GRPC_VERBOSITY", "NONE", /*replace=*/0);
  Program program;
  // In the order of --help.
  AddJourneyCommands(program);
  AddNetworkCommands(program);
  AddTravelTimeCommands(program);
  AddUpdateCommands(program);
  AddOperatorCommands(program);
  try {
    program.Parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    return program.app().exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    Complain(absl::StrCat(HideUrls(error.what()), " (see ", program.ChosenWords(), " --help)"));
    return kUsage;
  }
  return Conclude(program.RunChosen());
}

}  // namespace
}  // namespace hubline::cli

int main(int argc, char** argv) {
  try {
    return hubline::cli::Main(argc, argv);
  } catch (const std::exception& error) {
    hubline::cli::Complain(error.what());
    return hubline::cli::kFailed;
  }
}

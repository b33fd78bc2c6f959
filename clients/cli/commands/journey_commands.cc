// `hubline route` and `hubline profile`.

#include <iostream>

#include "clients/cli/commands/ask.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/format/itinerary.h"
#include "clients/cli/format/output.h"
#include "core/base/status_macros.h"
#include "core/text/printable.h"

namespace hubline::cli {
namespace {

absl::Status AskAndPrint(const Client& client, const JourneyFlags& flags, bool profile) {
  ASSIGN_OR_RETURN(const Question question, QuestionOf(client, flags, profile));
  ASSIGN_OR_RETURN(const Answer answer, Ask(client, question));
  if (flags.json) return PrintJson(*answer.reply);
  std::cout << DescribeAnswer(answer);
  if (answer.profile != nullptr && (flags.page_size > 0 || !flags.page.empty())) {
    std::cout << "Earlier: --page=" << Printable(answer.profile->earlier_page_token())
              << "\nLater: --page=" << Printable(answer.profile->later_page_token()) << "\n";
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RunRoute(const Client& client, const JourneyFlags& flags) {
  return AskAndPrint(client, flags, /*profile=*/false);
}

absl::Status RunProfile(const Client& client, const JourneyFlags& flags) {
  return AskAndPrint(client, flags, /*profile=*/true);
}

}  // namespace hubline::cli

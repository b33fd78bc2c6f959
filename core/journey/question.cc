#include "core/journey/question.h"

#include "absl/strings/str_cat.h"
#include "core/journey/checks.h"

namespace hubline {

absl::Status CheckProfileWindow(const Question& question) {
  absl::Status status = CheckInstant("time", question.time);
  status.Update(CheckInstant("until", question.until));
  if (!status.ok()) return status;
  const Time length = question.until - question.time;
  if (length >= 0 && length <= kLongestSearchHorizon) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("until ", question.until, ": must be at most ",
                                                 FormatSeconds(kLongestSearchHorizon),
                                                 " after time ", question.time));
}

absl::Status CheckRules(const Schedule& schedule, const Limits& limits, const Walking& walking,
                        const Restrictions& restrictions) {
  const int max_transfers = limits.max_transfers.value_or(0);
  if (max_transfers < 0 || max_transfers > kHighestMaxTransfers) {
    return absl::InvalidArgumentError(absl::StrCat("max_transfers ", max_transfers,
                                                   ": must be from 0 to ", kHighestMaxTransfers));
  }
  absl::Status status = CheckLength("max_duration", limits.max_duration, 1, kLongestMaxDuration);
  status.Update(CheckLength("search_horizon", limits.search_horizon, 1, kLongestSearchHorizon));
  status.Update(CheckLength("pareto_slack", limits.pareto_slack, 0, kLongestParetoSlack));
  status.Update(CheckWalking(walking));
  status.Update(CheckRestrictions(schedule, restrictions));
  return status;
}

absl::Status CheckQuestion(const Schedule& schedule, const Question& question) {
  absl::Status status = CheckPlace(schedule, "origin", question.origin);
  status.Update(CheckPlace(schedule, "destination", question.destination));
  status.Update(IsProfile(question.kind) ? CheckProfileWindow(question)
                                         : CheckInstant("time", question.time));
  status.Update(CheckRules(schedule, question.limits, question.walking, question.restrictions));
  if (question.destination_walking) status.Update(CheckWalking(*question.destination_walking));
  return status;
}

}  // namespace hubline

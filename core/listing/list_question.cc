#include "core/listing/list_question.h"

#include "core/journey/checks.h"

namespace hubline {

absl::Status CheckListQuestion(const Schedule& schedule, const ListQuestion& list) {
  const Preferences& minds = list.preferences;
  absl::Status status = CheckQuestion(schedule, QuestionOfPage(list));
  if (!IsPareto(list.question.kind)) {
    status.Update(absl::InvalidArgumentError("a list takes a question of a Pareto kind"));
  }
  status.Update(CheckNumber("count", list.count, 1, kMostOptions));
  status.Update(CheckLength("change_penalty", minds.change_penalty, 0, kGreatestChangePenalty));
  status.Update(CheckNumber("walk_reluctance", minds.walk_reluctance, 1, kGreatestReluctance));
  status.Update(CheckNumber("wait_reluctance", minds.wait_reluctance, 1, kGreatestReluctance));
  if (list.mark)
    status.Update(CheckListSize("page_token", list.mark->shown.size(), kMostShownMarked));
  return status;
}

Question QuestionOfPage(const ListQuestion& list) {
  Question question = list.question;
  if (!list.mark) return question;
  const bool later = list.mark->direction == Direction::kForward;
  question.kind = later ? QuestionKind::kPareto : QuestionKind::kParetoArriveBy;
  question.time = list.mark->time;
  return question;
}

}  // namespace hubline

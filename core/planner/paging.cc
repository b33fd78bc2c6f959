#include "core/planner/paging.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/timetable/fingerprint.h"

namespace hubline {
namespace {

ListedJourney Listed(const Timetable& timetable, const Journey& journey) {
  const auto digest = [&](const Ride& ride, int position) {
    const LiveRun run = timetable.Describe(ride.run);
    return RunFingerprint(run.trip_id, ride.run.date, run.start_time, run.calls[position].sequence);
  };
  const Ride& first = journey.rides.front();
  const Ride& last = journey.rides.back();
  return {journey.departure, journey.arrival, journey.boardings(),
          3 * digest(first, first.board_position) + digest(last, last.alight_position)};
}

bool WasListed(const ListedJourney& journey, const PageMark& mark) {
  return std::ranges::any_of(mark.listed, [&](const ListedJourney& listed) {
    return listed.rides == journey.rides &&
           (listed.runs == journey.runs ||
            (listed.departure == journey.departure && listed.arrival == journey.arrival));
  });
}

// How far a departure lies on the already listed side of the border. Positive if it does.
Time Behind(const PageMark& mark, Time departure) {
  return mark.direction == Direction::kForward ? mark.border - departure
                                               : departure - mark.border + 1;
}

void DropListed(const PageMark& mark, Answer& answer) {
  const Timetable& timetable = *answer.timetable;
  const bool same_version = timetable.schedule().fingerprint() == mark.fingerprint &&
                            timetable.sequence() == mark.sequence;
  std::erase_if(answer.journeys, [&](const Journey& journey) {
    if (same_version && Behind(mark, journey.departure) > 0) return true;
    return WasListed(Listed(timetable, journey), mark);
  });
}

void CutToSize(size_t size, Direction direction, Page& page) {
  std::vector<Journey>& journeys = page.answer.journeys;
  if (size == 0 || journeys.size() <= size) return;
  // The cut never lies behind the border, so that what a look back found is not lost.
  if (direction == Direction::kForward) {
    page.until = std::clamp(journeys[size - 1].departure + 1, page.time, page.until);
    std::erase_if(journeys, [&](const Journey& other) { return other.departure >= page.until; });
  } else {
    page.time = std::clamp(journeys[journeys.size() - size].departure, page.time, page.until);
    std::erase_if(journeys, [&](const Journey& other) { return other.departure < page.time; });
  }
}

PageMark MarkOf(const Page& page, Direction direction, const std::optional<PageMark>& before) {
  const Timetable& timetable = *page.answer.timetable;
  PageMark mark{.direction = direction,
                .border = direction == Direction::kForward ? page.until : page.time,
                .look_back = static_cast<Seconds>(page.until - page.time),
                .fingerprint = timetable.schedule().fingerprint(),
                .sequence = timetable.sequence()};
  if (before && before->direction == direction) {
    mark.look_back += before->look_back;
    mark.listed = before->listed;
  }
  mark.look_back = std::min(mark.look_back, kLongestLookBack);
  // A journey that was listed just beyond the look back may yet be delayed into it.
  const auto matters = [&](Time departure) {
    return Behind(mark, departure) <= 2 * kLongestLookBack;
  };
  std::erase_if(mark.listed,
                [&](const ListedJourney& listed) { return !matters(listed.departure); });
  for (const Journey& journey : page.answer.journeys) {
    if (matters(journey.departure)) mark.listed.push_back(Listed(timetable, journey));
  }
  const auto behind = [&](const ListedJourney& listed) { return Behind(mark, listed.departure); };
  std::ranges::stable_sort(mark.listed, {}, behind);
  if (mark.listed.size() > kMostJourneysMarked) {
    const auto complete = static_cast<Seconds>(behind(mark.listed[kMostJourneysMarked]) - 1);
    mark.look_back = std::clamp(complete, 0, mark.look_back);
    mark.listed.resize(kMostJourneysMarked);
  }
  return mark;
}

absl::Status CheckPaging(const Question& question, int page_size,
                         const std::optional<PageMark>& mark) {
  if (page_size < 0 || page_size > kLargestPageSize) {
    return absl::InvalidArgumentError(
        absl::StrCat("page_size ", page_size, ": must be from 0 to ", kLargestPageSize));
  }
  if (!IsProfile(question.kind)) return absl::InvalidArgumentError("only a profile has pages");
  absl::Status status = CheckProfileWindow(question);
  status.Update(
      CheckLength("search_horizon", question.limits.search_horizon, 1, kLongestSearchHorizon));
  if (!mark || !status.ok()) return status;
  const auto plausible = [](const ListedJourney& listed) {
    return CheckInstant("", listed.departure).ok();
  };
  if (!CheckInstant("", mark->border).ok() || mark->look_back < 0 ||
      mark->look_back > kLongestLookBack || mark->listed.size() > kMostJourneysMarked ||
      !std::ranges::all_of(mark->listed, plausible)) {
    return absl::InvalidArgumentError("page_token: not one that a server gave");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Page> PlanPage(Question question, int page_size, const std::optional<PageMark>& mark,
                              absl::FunctionRef<absl::StatusOr<Answer>(const Question&)> plan) {
  RETURN_IF_ERROR(CheckPaging(question, page_size, mark));
  // No journey leaves beyond the search horizon, so a border past it would skip some.
  const Time length =
      std::min<Time>(question.until - question.time, question.limits.search_horizon);
  question.until = question.time + length;
  Page page{.time = question.time, .until = question.until};
  const Direction direction = mark ? mark->direction : Direction::kForward;
  if (mark) {
    const bool later = direction == Direction::kForward;
    page.time = later ? mark->border : mark->border - length;
    page.until = page.time + length;
    Seconds& horizon = question.limits.search_horizon;
    const Seconds look_back = std::min(mark->look_back, kLongestSearchHorizon - horizon);
    horizon += look_back;
    question.time = page.time - (later ? look_back : 0);
    question.until = page.until + (later ? 0 : look_back);
  }
  ASSIGN_OR_RETURN(page.answer, plan(question));
  if (mark) DropListed(*mark, page.answer);
  CutToSize(page_size, direction, page);
  if (page.answer.journeys.empty() && !page.answer.no_journey_reason) {
    page.answer.no_journey_reason = NoJourneyReason::kNoneWithinLimits;
    // An automatic limit keeps nothing out of a plain profile.
    if (question.kind == QuestionKind::kProfile) {
      page.answer.max_duration = question.limits.max_duration.at_most();
    }
  }
  page.earlier = MarkOf(page, Direction::kBackward, mark);
  page.later = MarkOf(page, Direction::kForward, mark);
  return page;
}

}  // namespace hubline

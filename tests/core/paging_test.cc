#include "core/planner/paging.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/planner/answering.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/brute_force.h"
#include "tests/oracle/random_options.h"

namespace hubline {
namespace {

using testing::HasSubstr;

// Turns the pages of one profile, by the scan, on a timetable that may change in between.
struct Pager {
  absl::StatusOr<Page> Turn(const std::optional<PageMark>& mark) {
    return PlanPage(question, page_size, mark, [&](const Question& part) {
      const Search search = PrepareSearch(timetable->schedule(), part, /*rides_break_ties=*/true);
      asked = part;
      const Version unlabelled{.timetable = timetable};
      found = AnswerOn(EngineChooser(unlabelled), part, search).value();
      return absl::StatusOr<Answer>(found);
    });
  }

  void Apply(const oracle::Update& update, Time now) {
    const TimetableUpdate next = timetable->With(ChangesOf(timetable->schedule(), update), now);
    if (next.timetable) timetable = next.timetable;
  }

  std::shared_ptr<const Timetable> timetable;
  Question question;
  int page_size = 0;

  // Of the last page, before anything was dropped from it.
  Question asked;
  Answer found;
};

Pager RandomPager(const oracle::RandomNetwork& network, std::mt19937_64& random) {
  Pager pager{std::make_shared<const Timetable>(BuildSchedule(network.feed, network.options))};
  Question& question = pager.question;
  while (!IsProfile(question.kind)) question = RandomQuestionWithOptions(network, random);
  oracle::Dice dice(random);
  question.limits = {.max_transfers = question.limits.max_transfers};
  question.until = question.time + dice.OneOf({1, 7 * kMinute, 30 * kMinute, 30 * kMinute});
  pager.page_size = dice.OneOf({0, 0, 1, 2});
  return pager;
}

const PageMark& MarkTowards(const Page& page, Direction direction) {
  return direction == Direction::kForward ? page.later : page.earlier;
}

// Returns how many journeys it met.
size_t ExpectPagesToMakeOneProfile(Pager pager, const oracle::Model& model, Direction direction) {
  Page page = pager.Turn(std::nullopt).value();
  Question whole = pager.question;
  whole.until = page.until;
  std::vector<Journey> journeys = page.answer.journeys;
  for (int turn = 0; turn < 5; ++turn) {
    page = pager.Turn(MarkTowards(page, direction)).value();
    const bool later = direction == Direction::kForward;
    EXPECT_EQ(later ? page.time : page.until, later ? whole.until : whole.time);
    whole.time = std::min(whole.time, page.time);
    whole.until = std::max(whole.until, page.until);
    journeys.insert(later ? journeys.end() : journeys.begin(), page.answer.journeys.begin(),
                    page.answer.journeys.end());
  }
  EXPECT_EQ(CheckAnswer(model, *pager.timetable, whole, journeys), absl::OkStatus());
  return journeys.size();
}

TEST(PagingProperty, PagesOfOneVersionAddUpToTheBruteForcesProfile) {
  size_t journeys = 0;
  for (uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    const oracle::Model model(network.feed, network.options);
    std::mt19937_64 random(seed);
    for (int draw = 0; draw < 4; ++draw) {
      const Pager pager = RandomPager(network, random);
      journeys += ExpectPagesToMakeOneProfile(pager, model, Direction::kForward);
      journeys += ExpectPagesToMakeOneProfile(pager, model, Direction::kBackward);
    }
  }
  EXPECT_GT(journeys, 500);
}

// Reads pages one way, and remembers each journey by its times and by where it boards and alights.
class PageReader {
 public:
  PageReader(Pager pager, Direction direction) : pager_(std::move(pager)), direction_(direction) {
    page_ = pager_.Turn(std::nullopt).value();
    first_ = {page_.time, page_.until - 1};
    Remember();
  }

  int caught_behind() const { return caught_behind_; }
  int spared_again() const { return spared_again_; }

  void TurnAfter(const oracle::Update& update, const oracle::Model& model, Time now) {
    pager_.Apply(update, now);
    const bool changed = pager_.timetable != page_.answer.timetable;
    page_ = pager_.Turn(MarkTowards(page_, direction_)).value();
    ASSERT_EQ(CheckAnswer(model, *pager_.timetable, pager_.asked, pager_.found.journeys),
              absl::OkStatus());

    const Interval own{page_.time, page_.until - 1};
    const Interval covered = changed ? WithLookBack(own) : own;
    ASSERT_LE(pager_.asked.time, covered.first);
    ASSERT_GT(pager_.asked.until, covered.last);
    std::vector<Journey> wanted;
    for (const Journey& journey : pager_.found.journeys) {
      if (!covered.Contains(journey.departure)) continue;
      const bool shown = seen_.contains(NameOf(journey)) || seen_.contains(TimesName(journey));
      if (!shown) wanted.push_back(journey);
      caught_behind_ += !shown && !own.Contains(journey.departure) ? 1 : 0;
      spared_again_ += shown && own.Contains(journey.departure) ? 1 : 0;
    }
    EXPECT_TRUE(std::ranges::equal(page_.answer.journeys, wanted, {}, oracle::OutcomeOf,
                                   oracle::OutcomeOf));
    Remember();
  }

 private:
  Interval WithLookBack(Interval own) const {
    if (direction_ == Direction::kForward) {
      return {std::max(first_.first, own.first - kHour), own.last};
    }
    return {own.first, std::min(first_.last, own.last + kHour)};
  }

  std::string CallName(const Ride& ride, int position) const {
    const LiveRun run = pager_.timetable->Describe(ride.run);
    return absl::StrCat(std::string(run.trip_id), "/", FormatDate(ride.run.date), "/",
                        run.start_time.value_or(-1), "/", run.calls[position].sequence);
  }

  std::string NameOf(const Journey& journey) const {
    const Ride& first = journey.rides.front();
    const Ride& last = journey.rides.back();
    return absl::StrCat(journey.boardings(), " ", CallName(first, first.board_position), " ",
                        CallName(last, last.alight_position));
  }

  static std::string TimesName(const Journey& journey) {
    return absl::StrCat(journey.boardings(), " ", journey.departure, " ", journey.arrival);
  }

  void Remember() {
    for (const Journey& journey : page_.answer.journeys) {
      seen_.insert(NameOf(journey));
      seen_.insert(TimesName(journey));
    }
  }

  Pager pager_;
  Direction direction_;
  Page page_;
  Interval first_;
  std::set<std::string> seen_;
  int caught_behind_ = 0;
  int spared_again_ = 0;
};

TEST(PagingProperty, UpdatesBetweenPagesMakeThemNeitherRepeatNorSkip) {
  int caught_behind = 0;
  int spared_again = 0;
  for (uint64_t draw = 0; draw < 1500 && !HasFailure(); ++draw) {
    SCOPED_TRACE(testing::Message() << "draw " << draw);
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(draw / 3);
    oracle::Model model(network.feed, network.options);
    std::mt19937_64 random(draw);
    PageReader reader(RandomPager(network, random),
                      draw % 3 == 0 ? Direction::kBackward : Direction::kForward);
    for (int turn = 0; turn < 3; ++turn) {
      const oracle::Update update = RandomUpdate(network, model, /*most_changes=*/25, random);
      model.Apply(update);
      reader.TurnAfter(update, model, network.now);
    }
    caught_behind += reader.caught_behind();
    spared_again += reader.spared_again();
  }
  EXPECT_GT(caught_behind, 10);
  EXPECT_GT(spared_again, 3);
}

class PagingTest : public testing::Test {
 protected:
  PagingTest() {
    pager_.timetable = std::make_shared<const Timetable>(BuildSchedule(SmallFeed(
        {{"T", "A 08:10, B 08:20"}, {"U", "A 08:55, B 09:05"}, {"V", "A 09:05, B 09:15"}})));
    pager_.question = ParseQuestion(pager_.timetable->schedule(), "profile A B 08:00 09:00");
  }

  std::string Turn(const std::optional<PageMark>& mark) {
    page_ = pager_.Turn(mark).value();
    return Describe(*page_.answer.timetable, page_.answer.journeys);
  }

  std::string Refusal(const std::optional<PageMark>& mark) {
    return pager_.Turn(mark).status().ToString();
  }

  Pager pager_;
  Page page_;
};

TEST_F(PagingTest, AJourneyThatCrossesTheBorderIsListedOnce) {
  EXPECT_EQ(Turn(std::nullopt), "08:10-08:20 T; 08:55-09:05 U");
  pager_.Apply({.reports = {Late("U", 1, 15 * kMinute), Late("V", 1, -6 * kMinute)}}, At("08:00"));
  EXPECT_EQ(Turn(page_.later), "08:59-09:09 V");
}

TEST_F(PagingTest, APageEndsAtTheSearchHorizon) {
  pager_.question.limits.search_horizon = 30 * kMinute;
  EXPECT_EQ(Turn(std::nullopt), "08:10-08:20 T");
  EXPECT_EQ(Turn(page_.later), "08:55-09:05 U");
  EXPECT_EQ(Turn(page_.later), "09:05-09:15 V");
}

TEST_F(PagingTest, APageSizeKeepsTheJourneysNearestToTheBorder) {
  pager_.page_size = 1;
  pager_.question.time = At("09:00");
  pager_.question.until = At("10:00");
  EXPECT_EQ(Turn(std::nullopt), "09:05-09:15 V");
  EXPECT_EQ(Turn(page_.earlier), "08:55-09:05 U");
  EXPECT_EQ(Turn(page_.earlier), "08:10-08:20 T");
  EXPECT_EQ(Turn(page_.earlier), "");
  EXPECT_EQ(page_.answer.no_journey_reason, NoJourneyReason::kNoneWithinLimits);
}

TEST_F(PagingTest, RefusesWhatIsOutOfRange) {
  Turn(std::nullopt);
  PageMark forged = page_.later;
  forged.look_back = kLongestLookBack + 1;
  EXPECT_THAT(Refusal(forged), HasSubstr("page_token"));
  forged = page_.later;
  forged.border = 0;
  EXPECT_THAT(Refusal(forged), HasSubstr("page_token"));
  pager_.question.until = pager_.question.time - 1;
  EXPECT_THAT(Refusal(page_.later), HasSubstr("until"));
  pager_.question.kind = QuestionKind::kEarliest;
  EXPECT_THAT(Refusal(std::nullopt), HasSubstr("only a profile"));
  pager_.page_size = 1001;
  EXPECT_THAT(Refusal(std::nullopt), HasSubstr("page_size 1001: must be from 0 to 1000"));
}

}  // namespace
}  // namespace hubline

#include "core/engines/sweep/relabel.h"

#include <gtest/gtest.h>

#include <random>

#include "bench/common/tiled_country.h"
#include "core/demo/demo_city.h"
#include "core/engines/labels/label_query.h"
#include "core/engines/labels/unpack.h"
#include "core/engines/raptor/scan.h"
#include "core/engines/sweep/areas.h"
#include "core/engines/sweep/hub_rank.h"
#include "tests/core/checked_planner.h"
#include "tests/core/small_feed.h"
#include "tests/oracle/random_network.h"

namespace hubline {
namespace {

StopLabels Build(const StopLabels& like, const Timetable& timetable, Interval extent,
                 const SweepOptions& options = {}) {
  const StopLabels empty(like.kind(), like.max_duration(), std::make_shared<HubOrder>(like.hubs()));
  return Relabel(empty, timetable, extent, extent, options).value();
}

testing::AssertionResult Identical(const StopLabels& a, const StopLabels& b, Interval extent) {
  for (int64_t number = SliceNumber(extent.first); number <= SliceNumber(extent.last); ++number) {
    for (const Direction side : {kInLabels, kOutLabels}) {
      const LabelSlice* x = a.Slice(side, number);
      const LabelSlice* y = b.Slice(side, number);
      if (x == nullptr || y == nullptr ? x != y : *x != *y) {
        return testing::AssertionFailure() << "slice " << number << " differs";
      }
    }
  }
  if (a.CountEntries() == b.CountEntries()) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "there are entries outside the extent";
}

// A random network after a few random updates.
Timetable LiveTimetable(const oracle::RandomNetwork& network, uint64_t seed) {
  const Timetable scheduled(BuildSchedule(network.feed, network.options));
  std::mt19937_64 random(seed);
  const oracle::Update update =
      RandomUpdate(network, oracle::Model(network.feed, network.options), 20, random);
  const auto live = scheduled.With(ChangesOf(scheduled.schedule(), update), network.now).timetable;
  return live ? *live : scheduled;
}

class RelabelTest : public testing::TestWithParam<LabelKind> {
 protected:
  static StopLabels Empty(const Timetable& timetable, Seconds max_duration) {
    return {GetParam(), max_duration, RankHubs(timetable)};
  }
};

TEST_P(RelabelTest, RepairedLabelsEqualRebuiltOnes) {
  int64_t repairs_that_mattered = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    auto timetable =
        std::make_shared<const Timetable>(BuildSchedule(network.feed, network.options));
    const Interval extent{network.now, network.now + 28 * kHour};
    StopLabels labels =
        Build(Empty(*timetable, seed % 2 == 0 ? 3 * kHour : 25 * kMinute), *timetable, extent);
    oracle::Model model(network.feed, network.options);
    std::mt19937_64 random(seed);
    for (int round = 0; round < 5; ++round) {
      const oracle::Update next = RandomUpdate(network, model, /*most_changes=*/3, random);
      model.Apply(next);
      const TimetableUpdate update =
          timetable->With(ChangesOf(timetable->schedule(), next), network.now);
      if (!update.timetable) continue;
      timetable = update.timetable;
      const StopLabels rebuilt = Build(labels, *timetable, extent);
      if (!Identical(labels, rebuilt, extent)) ++repairs_that_mattered;

      IntervalSet fresh(extent);
      fresh.Remove(update.changed);
      for (const Interval& changed : update.changed.intervals()) {
        if (!changed.Overlaps(extent)) continue;
        const Interval gap{std::max(changed.first, extent.first),
                           std::min(changed.last, extent.last)};
        fresh.Add(gap);
        labels = Relabel(labels, *timetable, gap, *fresh.Around(gap.first), {}).value();
      }
      ASSERT_TRUE(Identical(labels, rebuilt, extent)) << "seed " << seed << " round " << round;
    }
  }
  EXPECT_GT(repairs_that_mattered, 500);
}

TEST_P(RelabelTest, PiecesInAnyOrderEqualOneBuild) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    const Timetable timetable = LiveTimetable(network, seed);
    std::mt19937_64 random(seed);
    std::vector<Interval> pieces;
    for (Time first = network.now; pieces.size() < 6; first = pieces.back().last + 1) {
      pieces.push_back({first, first + static_cast<Time>(random() % kHour)});
    }
    const Interval extent{network.now, pieces.back().last};
    std::ranges::shuffle(pieces, random);

    StopLabels labels = Empty(timetable, 90 * kMinute);
    IntervalSet fresh;
    for (const Interval& piece : pieces) {
      fresh.Add(piece);
      labels = Relabel(labels, timetable, piece, *fresh.Around(piece.first), {}).value();
    }
    ASSERT_TRUE(Identical(labels, Build(labels, timetable, extent), extent)) << "seed " << seed;
  }
}

TEST_P(RelabelTest, PortablePathAndThreadsGiveIdenticalLabels) {
  const auto check = [](const Timetable& timetable, Interval extent) {
    const StopLabels best = Build(Empty(timetable, kHour), timetable, extent);
    EXPECT_TRUE(Identical(best, Build(best, timetable, extent, {.threads = 3}), extent));
    EXPECT_TRUE(Identical(
        best, Build(best, timetable, extent, {.instructions = Instructions::kPortable}), extent));
    return best.CountEntries();
  };
  // The demo city fills several blocks of hubs; the random networks have the odd cases.
  const Timetable city(BuildSchedule(MakeDemoCity({.stops = 150}).value()));
  EXPECT_GT(check(city, {At("07:00"), At("09:00")}), 10'000);
  for (uint64_t seed = 0; seed < 100; ++seed) {
    const oracle::RandomNetwork network = oracle::MakeRandomNetwork(seed);
    check(LiveTimetable(network, seed), {network.now, network.now + 8 * kHour});
  }
}

TEST_P(RelabelTest, NarrowLanesAndFewerLevelsGiveIdenticalLabels) {
  // A whole day has more departures at a stop than a narrow lane can number at once.
  const Timetable city(BuildSchedule(MakeDemoCity({.stops = 200}).value()));
  const Interval day{At("04:00"), At("23:00")};
  for (const Seconds max_duration : {40 * kMinute, 3 * kHour}) {
    const StopLabels plain = Build(Empty(city, max_duration), city, day, {.plain = true});
    EXPECT_TRUE(Identical(plain, Build(plain, city, day), day));
    EXPECT_TRUE(Identical(plain, Relabel(plain, city, day, day, {}).value(), day));
  }
}

TEST_P(RelabelTest, AHubIsSweptAgainIfItsJourneysNeedMoreLevels) {
  const Timetable timetable(BuildSchedule(SmallFeed({{"T1", "A 08:00, B 08:05"},
                                                     {"T2", "B 08:10, C 08:15"},
                                                     {"T3", "C 08:20, D 08:25"},
                                                     {"T4", "D 08:30, E 08:35"},
                                                     {"T5", "E 08:40, F 08:45"},
                                                     {"T6", "F 08:50, G 08:55"}})));
  std::vector<StopIndex> order;
  for (const char* id : {"A", "B", "C", "D", "E", "F", "G"}) {
    order.push_back(timetable.schedule().FindStop(id).value());
  }
  for (const StopIndex stop : timetable.schedule().routing_stops().indices()) {
    if (std::ranges::count(order, stop) == 0) order.push_back(stop);
  }
  const StopLabels empty(GetParam(), kHour,
                         std::make_shared<HubOrder>(timetable.schedule(), order));
  const Interval extent{At("08:00"), At("09:00")};
  // With the first ride alone labelled, the sweep expects no transfer anywhere.
  const StopLabels shallow = Build(empty, timetable, {At("08:00"), At("08:06")});
  ASSERT_EQ(SliceNumber(extent.first), SliceNumber(extent.last));
  EXPECT_TRUE(Identical(Relabel(shallow, timetable, extent, extent, {}).value(),
                        Build(empty, timetable, extent, {.plain = true}), extent));
}

TEST_P(RelabelTest, TiledCitiesAreSweptApartAndStillAnswerAsTheScanDoes) {
  const std::array cities = {BuildSchedule(MakeDemoCity({.stops = 150}).value())};
  const Timetable region(BuildSchedule(TileCountry(cities, 3)));
  const Schedule& schedule = region.schedule();
  const Time morning = ServiceDayStart(Date(2026, 3, 4), schedule.zone()) + 7 * kHour;
  const Interval extent{morning, morning + 7 * kHour};
  EXPECT_EQ(FindAreas(schedule).count, 9);
  // In the order of their indices, many hubs lie above a border, so their regions must widen.
  std::vector<StopIndex> by_index;
  std::ranges::copy(schedule.routing_stops().indices(), std::back_inserter(by_index));
  const StopLabels labels = Build(
      {GetParam(), 4 * kHour, std::make_shared<HubOrder>(schedule, by_index)}, region, extent);

  const bool extended = GetParam() == LabelKind::kExtended;
  std::mt19937_64 random(1);
  int journeys = 0;
  for (int i = 0; i < 500; ++i) {
    Question question{.kind = extended ? QuestionKind::kPareto : QuestionKind::kEarliest,
                      .origin = StopIndex(random() % schedule.feed().stops.size()),
                      .destination = StopIndex(random() % schedule.feed().stops.size()),
                      .time = extent.first + static_cast<Time>(random() % kHour)};
    if (!extended) question.limits.max_transfers.reset();
    question.limits.max_duration = labels.max_duration();
    const Search search = PrepareSearch(schedule, question, extended);
    const std::optional<HubJoins> joins = QueryLabels(labels, extent, search);
    if (!joins) continue;
    const std::vector<Journey> scanned = Scan(region, search);
    ASSERT_EQ(joins->size(), scanned.size()) << i;
    for (size_t k = 0; k < scanned.size(); ++k, ++journeys) {
      const Journey journey =
          Unpack(schedule, region.DaysTouching(extent), labels, (*joins)[k]).value();
      EXPECT_EQ(journey.departure, scanned[k].departure) << i;
      EXPECT_EQ(journey.arrival, scanned[k].arrival) << i;
      EXPECT_TRUE(!extended || journey.boardings() == scanned[k].boardings()) << i;
    }
  }
  EXPECT_GT(journeys, 400);
}

TEST_P(RelabelTest, RepairSharesTheSlicesThatItDoesNotTouch) {
  const Timetable timetable(
      BuildSchedule(SmallFeed({{"T", "A 08:00, B 08:10"}, {"U", "A 18:00, B 18:10"}})));
  const Interval extent{At("06:00"), At("22:00")};
  const StopLabels before = Build(Empty(timetable, kHour), timetable, extent);
  const StopLabels after =
      Relabel(before, timetable, {At("08:00"), At("08:20")}, extent, {}).value();
  const int64_t evening = SliceNumber(At("18:10"));
  ASSERT_NE(before.Slice(kInLabels, evening), nullptr);
  EXPECT_EQ(before.Slice(kInLabels, evening), after.Slice(kInLabels, evening));
}

TEST_P(RelabelTest, RenumbersMoreDeparturesThanALaneHolds) {
  Feed feed = SmallFeed({{"T", "A 00:00, B 00:10"}});
  feed.trips[TripIndex(0)].frequencies.push_back({0, 20 * kHour, /*headway=*/1});
  const Timetable timetable(BuildSchedule(feed));
  const Interval extent{At("00:00"), At("21:00")};
  const StopLabels labels = Build(Empty(timetable, kHour), timetable, extent);
  EXPECT_EQ(labels.CountEntries(), 2 * 20 * kHour);  // Each run is an entry of A and one of B.

  Question question = ParseQuestion(timetable.schedule(), "earliest A B 19:00:07");
  question.limits = {.max_duration = kHour};
  const bool extended = GetParam() == LabelKind::kExtended;
  if (!extended) question.limits.max_transfers.reset();
  const HubJoins joins =
      QueryLabels(labels, extent, PrepareSearch(timetable.schedule(), question, extended)).value();
  ASSERT_EQ(joins.size(), 1);
  EXPECT_EQ(joins[0].arrival(), At("19:10:07"));

  EXPECT_EQ(Relabel(Empty(timetable, 12 * kHour), timetable, extent, extent, {}).status().code(),
            absl::StatusCode::kResourceExhausted);
}

TEST_P(RelabelTest, StopsOnRequest) {
  const Timetable timetable(BuildSchedule(SmallFeed({{"T", "A 08:00, B 08:10"}})));
  const std::stop_source source;
  source.request_stop();
  const Interval extent{At("06:00"), At("22:00")};
  const auto result =
      Relabel(Empty(timetable, kHour), timetable, extent, extent, {.stop = source.get_token()});
  EXPECT_EQ(result.status().code(), absl::StatusCode::kCancelled);
}

INSTANTIATE_TEST_SUITE_P(Extended, RelabelTest, testing::Values(LabelKind::kExtended));
INSTANTIATE_TEST_SUITE_P(Basic, RelabelTest, testing::Values(LabelKind::kBasic));

}  // namespace
}  // namespace hubline

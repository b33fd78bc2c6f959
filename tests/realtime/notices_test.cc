// What alerts concern and close, where vehicles belong, and how long a source's notices last.
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/gtfs/merge_feeds.h"
#include "core/network/coverage.h"
#include "core/network/departures.h"
#include "core/notices/simulate_notices.h"
#include "io/realtime/feed_message.h"
#include "tests/realtime/live_fixture.h"

namespace hubline {
namespace {

using testing::ElementsAre;
using testing::Pair;

TimeRange During(const std::string& start, const std::string& end) {
  return {static_cast<uint64_t>(At(start)), static_cast<uint64_t>(At(end))};
}

FeedEntity Warning(const std::string& id, EntitySelector selector,
                   std::vector<TimeRange> periods = {}) {
  return {.id = id,
          .alert = Alert{.active_periods = std::move(periods), .selectors = {std::move(selector)}}};
}

FeedEntity NoService(EntitySelector selector, std::vector<TimeRange> periods = {}) {
  FeedEntity entity = Warning("closed", std::move(selector), std::move(periods));
  entity.alert->effect = kNoServiceEffect;
  return entity;
}

FeedEntity Tracked(const std::string& id, TripDescriptor trip) {
  return {.id = id,
          .vehicle = VehiclePosition{.trip = std::move(trip), .latitude = 1, .longitude = 2}};
}

// T and U of "route" call at A to E, and V of the tram "other" goes from B2 to E. S is the station
// of B and B2, and has the entrance "gate".
class NoticesTest : public LiveTest {
 protected:
  NoticesTest() {
    Feed feed = SmallFeed({{"T", kOnTime},
                           {"U", "A 09:00, B 09:10, C 09:20, D 09:30, E 09:40"},
                           {"V", "B2 08:30, E 09:00"}});
    feed.routes[AddRoute(feed, "other", {"V"})].type = 0;
    feed.trips[TripNamed(feed, "T")].direction = 0;
    feed.trips[TripNamed(feed, "U")].direction = 1;
    AddStation(feed, "S", {"B", "B2"});
    feed.stops.Add({.id = "gate", .kind = StopKind::kOther, .parent = FindOrAddStop(feed, "S")});
    feed.agencies[AgencyIndex(0)].id = "agency";
    Serve(std::move(feed));
  }

  void Notify(std::vector<FeedEntity> entities, Incrementality incrementality = {}) {
    Send({{incrementality, static_cast<uint64_t>(now_)}, std::move(entities)});
  }

  // The trips on kTestDate whose whole runs have any alert.
  std::string Concerned() const {
    std::string trips;
    for (const char* trip : {"T", "U", "V"}) {
      const LiveRun run = Find(trip).value();
      const AlertList alerts = dispatcher_->notices()->alerts->ForRun(
          timetable()->schedule().feed(), FactsOf(run, kTestDate), run.calls);
      if (!alerts.empty()) trips += trip;
    }
    return trips;
  }

  std::string Held() const {
    return absl::StrJoin(dispatcher_->notices()->alerts->All(), " ",
                         [](std::string* out, const HeldAlert* alert) { *out += alert->id; });
  }

  std::string VehicleOn(const std::string& trip, Date date = kTestDate) const {
    const HeldVehicle* vehicle = dispatcher_->notices()->vehicles->OnRun(
        timetable()->schedule().feed(), FactsOf(Find(trip, date).value(), date), now_);
    return vehicle == nullptr ? "none" : vehicle->id;
  }
};

TEST_F(NoticesTest, ASelectorConcernsWhatFitsAllItsFields) {
  const std::string today = FormatDate(kTestDate);
  const std::vector<std::pair<EntitySelector, std::string>> cases = {
      {{.agency_id = "agency"}, "TUV"},
      {{.route_id = "other"}, "V"},
      {{.route_type = 0}, "V"},
      {{.route_id = "route", .direction_id = 1}, "U"},
      {{.trip = {.trip_id = "U"}}, "U"},
      {{.trip = {.trip_id = "U", .start_date = FormatDate(kTestDate + 1)}}, ""},
      {{.trip = {.start_date = today, .start_time = "08:00:00", .route_id = "route"}}, "T"},
      {{.trip = {.route_id = "other"}}, "V"},
      {{.stop_id = "B2"}, "V"},
      {{.stop_id = "S"}, "TUV"},
      {{.stop_id = "gate"}, "TUV"},
      {{.route_id = "route", .stop_id = "E"}, "TU"},
      {{.route_id = "other", .stop_id = "A"}, ""}};
  for (size_t i = 0; i < cases.size(); ++i) {
    Notify({Warning("w", cases[i].first)});
    EXPECT_EQ(Concerned(), cases[i].second) << "case " << i;
    EXPECT_TRUE(outcome_.alerts.unmatched.empty()) << "case " << i;
  }
  EXPECT_EQ(timetable()->sequence(), 0);
}

TEST_F(NoticesTest, AnAlertThatFitsNothingIsHeldWithItsReason) {
  Notify({Warning("1", {}), Warning("2", {.agency_id = "x"}), Warning("3", {.route_id = "x"}),
          Warning("4", {.stop_id = "x"}), Warning("5", {.trip = {.trip_id = "x"}}),
          Warning("6", {.route_type = 4}),
          Warning("7", {.route_id = "other", .trip = {.trip_id = "T"}}),
          Warning("8", {.trip = {.trip_id = "T", .start_date = "20300101"}}),
          Warning("9", {.trip = {.trip_id = "T", .start_date = "soon"}})});
  EXPECT_THAT(
      outcome_.alerts.unmatched,
      ElementsAre(Pair("contradictory_run", 1), Pair("malformed", 1), Pair("no_selector", 1),
                  Pair("no_such_route", 1), Pair("no_such_run", 1), Pair("unknown_agency", 1),
                  Pair("unknown_route", 1), Pair("unknown_stop", 1), Pair("unknown_trip", 1)));
  EXPECT_EQ(Held(), "1 2 3 4 5 6 7 8 9");
  EXPECT_EQ(Concerned(), "");
}

TEST_F(NoticesTest, APeriodCountsWhenTheRunIsThereAndLacksItsEnd) {
  Notify({Warning("w", {.stop_id = "C"}, {During("08:00", "08:20"), During("09:20", "09:21")})});
  EXPECT_EQ(Concerned(), "U");
  Push({Delayed("T", -1)});
  EXPECT_EQ(Concerned(), "TU");
}

TEST_F(NoticesTest, NoServiceClosesAStopForItsPeriodOnAnyDate) {
  Notify({NoService({.stop_id = "S"}, {During("08:00", "09:00"), During("968:00", "969:00")})});
  EXPECT_EQ(Calls("T"), "A 08:00, B 08:10 skipped, C 08:20, D 08:30, E 08:40");
  EXPECT_EQ(Ask("earliest A B 07:30"), "09:00-09:10 U");
  EXPECT_EQ(Ask("earliest A E 07:30"), "08:00-08:40 T");
  EXPECT_EQ(Ask("earliest A B 967:30"), "969:00-969:10 U");
  EXPECT_EQ(Ask("earliest A B 31:30"), "32:00-32:10 T");
  EXPECT_EQ(timetable()->closures().CountAt(timetable()->schedule(), At("08:30")).stops, 2);
  const DepartureBoard board =
      ListDepartures(*timetable(),
                     {.stops = {*timetable()->schedule().FindStop("B")}, .time = now_})
          .value();
  EXPECT_EQ(board.departures.at(0).status, DepartureStatus::kSkipped);
  EXPECT_EQ(board.departures.at(1).status, DepartureStatus::kLeaves);

  Push({Delayed("T", 50 * kMinute)});  // It now comes as the stop opens.
  EXPECT_EQ(Ask("earliest A B 07:30"), "08:50-09:00 T");
}

TEST_F(NoticesTest, NoServiceCancelsATripButOnlyWarnsOfMore) {
  Notify({NoService({.trip = {.trip_id = "T"}}, {During("08:35", "12:00")})});
  EXPECT_EQ(Calls("T"), "cancelled");
  EXPECT_EQ(Ask("earliest A B 07:30"), "09:00-09:10 U");
  EXPECT_EQ(Ask("earliest A B 31:30"), "32:00-32:10 T");
  for (const EntitySelector& loose :
       {EntitySelector{.route_id = "route"}, {.agency_id = "agency"}, {.stop_id = "gate"}}) {
    Notify({NoService(loose)});
    EXPECT_EQ(Ask("earliest A B 07:30"), "08:00-08:10 T");
    EXPECT_NE(Concerned(), "");
  }
}

TEST_F(NoticesTest, AClosureReachesARunThatIsAddedLater) {
  Notify({NoService({.trip = {.trip_id = "N"}})});
  Push({NewRun("N")});
  EXPECT_EQ(Ask("earliest A E 08:05"), "09:00-09:40 U");
  Notify({NoService({.stop_id = "C"})});
  EXPECT_EQ(Ask("earliest A E 08:05"), "08:20-08:50 N");
}

TEST_F(NoticesTest, OnlyTheImpactOfAnAlertCloses) {
  FeedEntity entity = NoService({.stop_id = "B"});
  entity.alert->communication_periods = {During("06:00", "10:00")};
  Notify({entity});
  EXPECT_EQ(Calls("T"), kOnTime);
  entity.alert->impact_periods = {During("09:00", "10:00")};
  Notify({entity});
  EXPECT_EQ(Concerned(), "TU");
  EXPECT_EQ(Calls("T"), kOnTime);
  EXPECT_THAT(Calls("U"), testing::HasSubstr("B 09:10 skipped"));
}

TEST_F(NoticesTest, SayingAClosureAgainMakesNoVersion) {
  for (const uint64_t sequence : {1, 1}) {
    ++now_;
    Notify({NoService({.stop_id = "B"})});
    EXPECT_EQ(timetable()->sequence(), sequence);
  }
  Notify({});
  EXPECT_EQ(timetable()->sequence(), 2);
  EXPECT_EQ(Calls("T"), kOnTime);
}

TEST_F(NoticesTest, APushReplacesOnlyItsKindsAndAPollAllOfThem) {
  Push({Delayed("T", 60)});
  Notify({Warning("a", {.stop_id = "A"}), Warning("a", {.stop_id = "B"})});
  Notify({Tracked("bus", {.trip_id = "T"})});
  EXPECT_EQ(Held(), "a a#2");
  EXPECT_EQ(timetable()->CountDelayedRuns(), 1);
  Push({Delayed("T", 120)});
  EXPECT_EQ(VehicleOn("T"), "bus");

  channel_ = Channel::kPoll;
  Notify({Warning("b", {.stop_id = "A"})});
  EXPECT_EQ(Held(), "b");
  EXPECT_EQ(VehicleOn("T"), "none");
  EXPECT_EQ(timetable()->CountDelayedRuns(), 0);
}

TEST_F(NoticesTest, AnOlderMessageUndoesNothing) {
  constexpr auto kDifferential = Incrementality::kDifferential;
  Notify({Warning("a", {.stop_id = "A"}), Warning("b", {.stop_id = "A"})});
  const auto before = static_cast<uint64_t>(now_ - 1);
  Send({{.timestamp = before}, {Warning("old", {.stop_id = "A"})}});
  EXPECT_TRUE(outcome_.ignored);
  now_ += 10;
  Notify({{.id = "a", .is_deleted = true}}, kDifferential);
  Send({{kDifferential, before + 5},
        {Warning("a", {.stop_id = "A"}), Warning("c", {.stop_id = "A"})}});
  EXPECT_EQ(Held(), "b c");
}

TEST_F(NoticesTest, AlertsOutlastSilenceUntilThoseWithNoEndLapse) {
  channel_ = Channel::kStalePoll;
  Notify({NoService({.stop_id = "B"}),
          Warning("ends", {.stop_id = "A"}, {During("00:00", "99:00")}),
          Tracked("bus", {.trip_id = "T"})});
  EXPECT_EQ(Held(), "closed ends");
  EXPECT_EQ(VehicleOn("T"), "none");
  dispatcher_->LapseAlerts("feed", now_);
  EXPECT_EQ(Held(), "ends");
  EXPECT_EQ(Calls("T"), kOnTime);
}

TEST_F(NoticesTest, TextsBecomeUtf8AndOnlyWebLinksStay) {
  FeedEntity entity = Warning("w", {.stop_id = "A"});
  entity.alert->header = {{"L'arr\xEAt est d\xE9plac\xE9 de l'autre c\xF4t\xE9 de la rue", "fr"}};
  entity.alert->url = {{"javascript:alert(1)"}, {"https://example.org/", "fr"}};
  Notify({entity});
  const Alert& said = dispatcher_->notices()->alerts->All().at(0)->said;
  EXPECT_EQ(said.header.at(0).text, "L'arrêt est déplacé de l'autre côté de la rue");
  EXPECT_THAT(said.url, ElementsAre(Translation{"https://example.org/", "fr"}));
}

TEST(PickTranslation, GoesByTagThenByLanguageThenByDefault) {
  Translations texts = {{"1", "de"}, {"2", "fr-FR"}, {"3", "fr-CA"}, {"4", ""}};
  EXPECT_EQ(PickTranslation(texts, "FR-ca")->text, "3");
  EXPECT_EQ(PickTranslation(texts, "it, fr;q=0.8, de")->text, "2");
  EXPECT_EQ(PickTranslation(texts, "it")->text, "4");
  texts.pop_back();
  EXPECT_EQ(PickTranslation(texts, "")->text, "1");
  EXPECT_EQ(PickTranslation({}, "de"), nullptr);
}

TEST_F(NoticesTest, AVehicleIsOnOneRunOrHasAReasonUntilItIsOld) {
  FeedMessage message = Snapshot({NewRun("N")}, now_);
  for (const FeedEntity& entity :
       {Tracked("t", {.trip_id = "T"}), Tracked("n", {.trip_id = "N"}), Tracked("idle", {}),
        Tracked("u", {.start_time = "09:00:00", .route_id = "route"}),
        Tracked("x", {.trip_id = "X"})}) {
    message.entities.push_back(entity);
  }
  Send(message);
  EXPECT_THAT(outcome_.vehicles.unmatched,
              ElementsAre(Pair("no_trip", 1), Pair("unknown_trip", 1)));
  EXPECT_EQ(VehicleOn("T") + VehicleOn("U") + VehicleOn("N"), "tun");
  EXPECT_EQ(VehicleOn("T", kTestDate + 1), "none");
  now_ += kVehicleLifetime + 1;
  EXPECT_EQ(VehicleOn("T"), "none");
}

TEST_F(NoticesTest, APositionKeepsOnlyItsSoundNumbers) {
  Notify({{.id = "v",
           .vehicle = VehiclePosition{.latitude = NAN,
                                      .longitude = 9,
                                      .bearing = -90,
                                      .speed = -1,
                                      .timestamp = static_cast<uint64_t>(now_) * 1000}}});
  const HeldVehicle& vehicle = *dispatcher_->notices()->vehicles->all().at(0);
  EXPECT_FALSE(vehicle.point);
  EXPECT_EQ(vehicle.said.bearing, 270);
  EXPECT_EQ(vehicle.said.speed, std::nullopt);
  EXPECT_EQ(vehicle.measured_at, now_);
}

TEST_F(NoticesTest, TheyFollowANewSchedule) {
  Notify({NoService({.stop_id = "C"}), Tracked("bus", {.trip_id = "U"})});
  Feed feed = SmallFeed({{"U", "Z 09:00, C 09:20, E 09:40"}});
  ASSERT_TRUE(dispatcher_->ReplaceSchedule(BuildSchedule(std::move(feed))).ok());
  EXPECT_EQ(Calls("U"), "Z 09:00, C 09:20 skipped, E 09:40");
  EXPECT_EQ(VehicleOn("U"), "bus");
}

TEST_F(NoticesTest, ATripStaysClosedWhenANewScheduleGivesItsIdToAnother) {
  const std::string later = "A 09:00, B 09:10, C 09:20, D 09:30, E 09:40";
  for (const std::string& date : {FormatDate(kTestDate), std::string()}) {
    Serve(SmallFeed({{"T", kOnTime}, {"U", later}}));
    Notify({NoService({.trip = {.trip_id = "T", .start_date = date}})});
    const auto swapped = BuildSchedule(SmallFeed({{"U", kOnTime}, {"T", later}}));
    ASSERT_TRUE(dispatcher_->ReplaceSchedule(swapped).ok());
    EXPECT_EQ(Ask("earliest A B 07:30"), "09:00-09:10 T") << date;
    ASSERT_TRUE(dispatcher_->ReplaceSchedule(BuildSchedule(SmallFeed({{"U", later}}))).ok());
    EXPECT_EQ(Ask("earliest A B 07:30"), "09:00-09:10 U") << date;
  }
}

TEST_F(NoticesTest, ADateAloneKeepsAClosureToThatDate) {
  const TripDescriptor trip{.start_date = FormatDate(kTestDate + 1), .route_id = "route"};
  Notify({NoService({.trip = trip, .stop_id = "B"})});
  EXPECT_EQ(Ask("earliest A B 07:30"), "08:00-08:10 T");
  EXPECT_EQ(Ask("earliest A B 32:30"), "56:00-56:10 T");  // Not U at 33:00.
}

TEST_F(NoticesTest, ANightRunIsTheSameHoweverLateItsAlertIsRepeated) {
  Serve(SmallFeed({{"N", "A 24:10, B 24:20"}}));
  const EntitySelector last_night{
      .trip = {.trip_id = "N", .start_date = FormatDate(kTestDate), .start_time = "00:10:00"}};
  now_ = At("12:00");
  Notify({NoService(last_night)});
  EXPECT_EQ(Calls("N", kTestDate - 1), "cancelled");
  EXPECT_EQ(Ask("earliest A B 23:00"), "24:10-24:20 N");
  Notify({NoService(last_night, {During("20:00", "26:00")})});  // So it gives the service date.
  EXPECT_EQ(Calls("N"), "cancelled");
}

TEST_F(NoticesTest, AStartTimeWithNoDateMeansTheTripOfEachDay) {
  Feed feed = SmallFeed({{"T", kOnTime}, {"U", kOnTime}});
  const EntitySelector at_eight{.trip = {.start_time = "08:00:00", .route_id = "route"}};
  Serve(feed);
  Notify({NoService(at_eight)});
  EXPECT_THAT(outcome_.alerts.unmatched, ElementsAre(Pair("ambiguous_run", 1)));

  feed.trips[TripNamed(feed, "T")].service = feed.services.Add({.added = {kTestDate}});
  feed.trips[TripNamed(feed, "U")].service = feed.services.Add({.added = {kTestDate + 1}});
  Serve(feed);
  Notify({NoService(at_eight, {During("24:00", "48:00")})});
  EXPECT_EQ(Ask("earliest A B 07:30"), "08:00-08:10 T");
  EXPECT_EQ(Calls("U", kTestDate + 1), "cancelled");
}

TEST_F(NoticesTest, ASelectorFindsItsRunAsATripUpdateDoes) {
  Notify({NoService({.trip = {.trip_id = "X", .start_time = "08:00:00", .route_id = "route"}})});
  EXPECT_EQ(Calls("T"), "cancelled");

  Feed feed = SmallFeed({{"F", "A 08:00, B 08:10"}});
  feed.trips[TripNamed(feed, "F")].frequencies = {{8 * kHour, 9 * kHour, 20 * kMinute}};
  Serve(std::move(feed));
  Notify({NoService({.trip = {.trip_id = "F", .start_time = "08:22:00"}})});
  EXPECT_EQ(Ask("earliest A B 08:05"), "08:40-08:50 F");
}

TEST_F(NoticesTest, APeriodInMillisecondsOrBackwardsIsMalformed) {
  const uint64_t yesterday = 1000 * static_cast<uint64_t>(now_ - kDay);
  for (const TimeRange& period : {TimeRange{0, yesterday}, During("10:00", "07:00")}) {
    Notify({NoService({.stop_id = "B"}, {period})});
    EXPECT_THAT(outcome_.alerts.unmatched, ElementsAre(Pair("malformed", 1)));
    EXPECT_EQ(Calls("T"), kOnTime);
    Notify({NoService({.stop_id = "B"}, {period, During("09:00", "10:00")})});
    EXPECT_EQ(Concerned(), "U");
  }
}

TEST_F(NoticesTest, PlannedWorksDoNotLapse) {
  FeedEntity works = NoService({.stop_id = "B"}, {{.start = static_cast<uint64_t>(now_)}});
  works.alert->impact_periods = {During("72:00", "96:00")};
  Notify({works});
  dispatcher_->LapseAlerts("feed", now_);
  EXPECT_EQ(Held(), "closed");
}

TEST_F(NoticesTest, ADeletionMayOvertakeASourcesFirstAlert) {
  constexpr auto kDifferential = Incrementality::kDifferential;
  Notify({{.id = "closed", .is_deleted = true}}, kDifferential);
  Send({{kDifferential, static_cast<uint64_t>(now_ - 30)}, {NoService({.stop_id = "B"})}});
  EXPECT_EQ(Held(), "");
}

TEST_F(NoticesTest, ADifferentialMessageCannotTurnItsSourceToAnotherFeed) {
  const Feed feed = SmallFeed({{"T", kOnTime}});
  for (const FeedEntity& said :
       {NoService({.stop_id = "B"}), FeedEntity{.id = "t", .trip_update = Delayed("T", 60)}}) {
    Serve(MergeFeeds({{"p", feed}, {"q", feed}}).value());
    FeedMessage message{{Incrementality::kDifferential}, {said}};
    ASSERT_TRUE(dispatcher_->PushRealtime({"s", "p", now_}, message).ok());
    EXPECT_TRUE(dispatcher_->PrepareRealtime({"s", "p", now_}, message).ok());
    EXPECT_THAT(dispatcher_->PrepareRealtime({"s", "q", now_}, message).status().ToString(),
                testing::HasSubstr("give each feed its own source"));
  }
}

TEST_F(NoticesTest, TheSimulationSurvivesTheWireAndAllOfItMatches) {
  now_ = At("08:35");
  const FeedMessage message = SimulateNotices(*timetable(), now_);
  EXPECT_EQ(DecodeFeedMessage(EncodeFeedMessage(message)).value(), message);
  Send(message);
  EXPECT_EQ(outcome_.alerts, NoticeCounts{3});
  EXPECT_EQ(outcome_.vehicles, NoticeCounts{2});
}

TEST_F(NoticesTest, CoverageCountsTheRunsUnderWayByTheirExpectedTimes) {
  Push({Delayed("T", 10 * kMinute), NewRun("N")});
  const auto counts_at = [&](const char* time) {
    const CoverageCount all = MeasureCoverage(*timetable(), At(time)).all;
    return absl::StrCat(all.predicted, " of ", all.running);
  };
  EXPECT_EQ(counts_at("08:09:59"), "0 of 0");
  EXPECT_EQ(counts_at("08:50"), "2 of 3");
  EXPECT_EQ(counts_at("09:00"), "0 of 2");
  const RouteIndex worst = MeasureCoverage(*timetable(), At("08:50")).routes.at(0).first;
  EXPECT_EQ(timetable()->schedule().feed().routes[worst].id, "other");
}

TEST_F(NoticesTest, ProblemsAreGroupedByRouteAndStop) {
  Push({Updated("T", {AtCall(2, By(-2 * kDay)), AtCall(3, By(60))}),
        Updated("V", {AtStop("nowhere", By(60))})});
  EXPECT_THAT(outcome_.problems_by_route,
              ElementsAre(Pair("other", ProblemCounts{{UpdateReason::kNoUsableCalls, 1}}),
                          Pair("route", ProblemCounts{{UpdateReason::kTimeIgnored, 1}})));
  EXPECT_THAT(outcome_.problems_by_stop, ElementsAre(testing::Key("B"), testing::Key("nowhere")));
}

TEST_F(NoticesTest, AFeedMayChangeTheSignAtACallOrForTheWholeRun) {
  Feed feed = TwoTrips();
  const HeadsignIndex none = feed.headsigns.Add("");
  const HeadsignIndex via = feed.headsigns.Add("E via D");
  feed.trips[TripNamed(feed, "T")].call_headsigns = {via, via, none, none, none};
  feed.trips[TripNamed(feed, "T")].headsign = "E";
  Serve(std::move(feed));
  const auto signs = [&] {
    const LiveRun run = Find("T").value();
    std::vector<std::string> shown;
    for (const uint32_t call : {1, 2, 3}) {
      shown.emplace_back(HeadsignAt(timetable()->schedule().feed(), run, call));
    }
    return absl::StrJoin(shown, "|");
  };
  EXPECT_EQ(signs(), "E via D|E via D|E");
  TripUpdate update = Updated("T", {AtCall(2, By(0))});
  update.calls[0].headsign = "Express";
  Push({update});
  EXPECT_EQ(signs(), "E via D|Express|E");
  update.properties.headsign = "C";
  Push({update});
  EXPECT_EQ(signs(), "C|Express|C");
}

}  // namespace
}  // namespace hubline

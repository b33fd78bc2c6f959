// What each table's rows become, and what is reported about the broken ones.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/feed/calendar.h"
#include "core/timetable/schedule.h"
#include "tests/feeds/small_feed.h"

namespace hubline {
namespace {

using ::testing::ElementsAre;
using ::testing::FieldsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class GtfsRules : public ::testing::Test, public SmallFeed {};

TEST_F(GtfsRules, ReadsASoundFeedWithNothingToReport) {
  files["trips.txt"] =
      "route_id,service_id,trip_id,trip_headsign,trip_short_name\nR,S,T,Bridge,7\n";
  const LoadedFeed loaded = Load();
  const Feed& feed = loaded.feed;
  EXPECT_EQ(feed.zone.name(), "Europe/Berlin");
  EXPECT_THAT(feed.agencies[AgencyIndex(0)], FieldsAre("a", "Transit", std::nullopt, ""));
  EXPECT_THAT(feed.routes[RouteIndex(0)],
              FieldsAre("R", "1", "", 3, AgencyIndex(0), "", "", "", std::nullopt));
  EXPECT_EQ(feed.stops[StopIndex(1)].name, "Bridge");
  EXPECT_THAT(feed.stops[StopIndex(1)].coordinates.value(), FieldsAre(48.2, 11.5));
  EXPECT_EQ(feed.trips[TripIndex(0)].headsign, "Bridge");
  EXPECT_EQ(feed.trips[TripIndex(0)].short_name, "7");
  EXPECT_EQ(DescribeCalls(feed, "T"), "A 08:00:00, B 08:10:00");
  EXPECT_THAT(Problems(loaded), IsEmpty());
}

TEST_F(GtfsRules, TheFirstAgencySetsTheZoneAndRoutesOutliveBadValues) {
  files["agency.txt"] += "b,Other,Europe/Lisbon\n";
  files["routes.txt"] = "route_id,agency_id,route_type\nR,b,715\nQ,z,tram\n";
  const LoadedFeed loaded = Load();
  EXPECT_EQ(loaded.feed.zone.name(), "Europe/Berlin");
  EXPECT_EQ(loaded.feed.agencies[AgencyIndex(1)].zone.value().name(), "Europe/Lisbon");
  EXPECT_THAT(loaded.feed.routes[RouteIndex(0)],
              FieldsAre("R", "", "", 715, AgencyIndex(1), "", "", "", std::nullopt));
  EXPECT_THAT(loaded.feed.routes[RouteIndex(1)],
              FieldsAre("Q", "", "", 3, AgencyIndex(2), "", "", "", std::nullopt));
  EXPECT_THAT(Problems(loaded),
              ElementsAre(HasSubstr("Europe/Lisbon"), HasSubstr("agency_id \"z\""),
                          HasSubstr("route_type \"tram\"")));
}

TEST_F(GtfsRules, ReadsWhatIsSaidOfWheelchairsAndBikes) {
  files["stops.txt"] =
      "stop_id,stop_lat,stop_lon,wheelchair_boarding\nA,48.1,11.5,2\nB,48.2,11.5,yes\n";
  files["trips.txt"] =
      "route_id,service_id,trip_id,wheelchair_accessible,bikes_allowed\nR,S,T,1,2\n";
  const LoadedFeed loaded = Load();
  EXPECT_EQ(loaded.feed.stops[StopIndex(0)].wheelchair, Provision::kNo);
  EXPECT_EQ(loaded.feed.stops[StopIndex(1)].wheelchair, Provision::kUnknown);
  EXPECT_EQ(loaded.feed.trips[TripIndex(0)].wheelchair, Provision::kYes);
  EXPECT_EQ(loaded.feed.trips[TripIndex(0)].bikes, Provision::kNo);
  EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr("wheelchair_boarding \"yes\"")));
}

TEST_F(GtfsRules, IdsAreOpaqueAndTheFirstOfADuplicateStays) {
  files["stops.txt"] += "007,First,1,1\n7,Second,1,1.1\n7,Third,3,3\n,Blank,4,4\n";
  SetStopTimes("T,1,7,08:00:00,\nT,2,007,08:10:00,\n");
  const LoadedFeed loaded = Load();
  EXPECT_EQ(DescribeCalls(loaded.feed, "T"), "7 08:00:00, 007 08:10:00");
  EXPECT_EQ(loaded.feed.stops[StopIndex(5)].name, "Second");
  EXPECT_THAT(
      Problems(loaded),
      ElementsAre("stops.txt line 8: row dropped: an earlier row has its id (stop_id \"7\")",
                  "stops.txt line 9: row dropped: blank id (stop_id \"\")"));
}

TEST_F(GtfsRules, LinksStopsToParentsOfTheRightKind) {
  files["stops.txt"] =
      "stop_id,stop_lat,stop_lon,location_type,parent_station,platform_code\n"
      "A,1,1,,X,2b\nB,1,1,0,A\nX,1,1,1,X\nentrance,,,2,X\narea,,,4,A\nC,1,1,0,gone\nodd,1,1,9\n";
  const LoadedFeed loaded = Load();
  std::vector<StopKind> kinds;
  std::vector<std::string> parents;
  for (const Stop& stop : loaded.feed.stops) {
    kinds.push_back(stop.kind);
    parents.push_back(stop.parent ? loaded.feed.stops[*stop.parent].id : "");
  }
  using enum StopKind;
  EXPECT_THAT(kinds, ElementsAre(kPlatform, kPlatform, kStation, kOther, kOther, kPlatform));
  EXPECT_THAT(parents, ElementsAre("X", "", "", "X", "A", ""));
  EXPECT_EQ(loaded.feed.stops[StopIndex(0)].platform_code, "2b");
  EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr("line 8: stop dropped"),
                                            HasSubstr("line 3: parent ignored: wrong"),
                                            HasSubstr("line 4: parent ignored: wrong"),
                                            HasSubstr("line 7: parent ignored: unknown")));
}

TEST_F(GtfsRules, AStopOutlivesBadCoordinates) {
  files["stops.txt"] =
      "stop_id,stop_lat,stop_lon\nA,\"48,25\",\"11,5\"\nB,91,11\nC,0,0\nD,48,25,11,5\nE,,\n";
  const LoadedFeed loaded = Load();
  EXPECT_THAT(loaded.feed.stops[StopIndex(0)].coordinates.value(), FieldsAre(48.25, 11.5));
  for (const int stop : {1, 2, 3, 4}) {
    EXPECT_FALSE(loaded.feed.stops[StopIndex(stop)].coordinates) << stop;
    EXPECT_THAT(Problems(loaded), ::testing::Contains(HasSubstr(std::to_string(stop + 2) +
                                                                ": stop has no position")));
  }
}

TEST_F(GtfsRules, CalendarDatesOverrideTheCalendar) {
  files["calendar_dates.txt"] =
      "service_id,date,exception_type\nS,2026-03-04,2\nS,20260307.0,1.0\nS,20260230,1\n"
      "S,20260308,3\nS,20260305,2\nS,20260305,1\n";
  const LoadedFeed loaded = Load();
  std::vector<int> days;
  for (Date date(2026, 2, 20); date < Date(2026, 3, 20); ++date) {
    if (RunsOn(loaded.feed.services[ServiceIndex(0)], date)) days.push_back(date.day());
  }
  EXPECT_THAT(days, ElementsAre(2, 3, 6, 7, 9, 10, 11, 12, 13));
  EXPECT_THAT(Problems(loaded),
              ElementsAre(HasSubstr("20260230"), HasSubstr("exception_type \"3\""),
                          HasSubstr("both added and removed")));
}

TEST_F(GtfsRules, ReportsOddCalendarRows) {
  files["calendar.txt"] +=
      "blank,,1,0,0,0,0,0,20260302,20260313\nword,yes,1,0,0,0,0,0,20260302,20260313\n"
      "reversed,1,1,0,0,0,0,0,20260313,20260302\n";
  const LoadedFeed loaded = Load();
  ASSERT_EQ(loaded.feed.services.size(), 2);
  EXPECT_THAT(loaded.feed.services[ServiceIndex(1)].weekdays,
              ElementsAre(false, true, false, false, false, false, false));
  EXPECT_THAT(
      Problems(loaded),
      ElementsAre(HasSubstr("line 3: weekday taken for 0"), HasSubstr("line 4: row dropped"),
                  HasSubstr("line 5: row dropped"), HasSubstr("line 3: rows have no effect")));
}

TEST_F(GtfsRules, CalendarDatesMayStandAlone) {
  files.erase("calendar.txt");
  files["calendar_dates.txt"] = "service_id,date,exception_type\nS,20260304,1\n";
  const Service service = Load().feed.services[ServiceIndex(0)];
  EXPECT_EQ(OutermostDate(service, Direction::kForward), Date(2026, 3, 4));
  EXPECT_EQ(OutermostDate(service, Direction::kBackward), Date(2026, 3, 4));
}

TEST_F(GtfsRules, SortsCallsByNumberAndLetsALoneTimeStandForBoth) {
  SetStopTimes("T,100,A,25:10:00,\nT,9,A,,8:00:00\nT,10,B,08:10:00,08:12:00\n");
  const Feed feed = Load().feed;
  EXPECT_EQ(DescribeCalls(feed, "T"), "A 08:00:00, B 08:10:00/08:12:00, A 25:10:00");
  EXPECT_EQ(feed.trips[TripIndex(0)].calls.back().sequence, 100);
}

TEST_F(GtfsRules, InterpolatesFromADepartureToAnArrival) {
  SetStopTimes("T,1,A,07:59:00,08:00:00\nT,2,B,,\nT,7,C,,\nT,8,D,08:31:40,08:35:00\n");
  EXPECT_EQ(DescribeCalls(Load().feed, "T"),
            "A 07:59:00/08:00:00, B ~08:10:33, C ~08:21:07, D 08:31:40/08:35:00");
}

TEST_F(GtfsRules, InterpolatesAlongTheShapeOnlyWhereItIsSound) {
  const auto with_distance = [&](const std::string& distance) {
    SetStopTimes("T,1,A,08:00:00,,0.4\nT,2,B,,," + distance + "\nT,3,C,08:20:00,,1.4\n",
                 ",shape_dist_traveled");
    return DescribeCalls(Load().feed, "T");
  };
  EXPECT_EQ(with_distance("0.7"), "A 08:00:00, B ~08:06:00, C 08:20:00");
  for (const char* unsound : {"", "0.1", "2", "far"}) {
    EXPECT_EQ(with_distance(unsound), "A 08:00:00, B ~08:10:00, C 08:20:00") << unsound;
  }
  EXPECT_THAT(Problems(Load()), ElementsAre(HasSubstr("line 3: distance ignored")));
  with_distance("2");
  EXPECT_THAT(Problems(Load()), ElementsAre(HasSubstr("line 4: distance ignored: less than")));
}

TEST_F(GtfsRules, ReadsBoardingRules) {
  SetStopTimes("T,1,A,08:00:00,,,1\nT,2,B,08:10:00,,2,3\n", ",pickup_type,drop_off_type");
  const std::vector<Call> calls = Load().feed.trips[TripIndex(0)].calls;
  EXPECT_EQ(calls[0].pickup, BoardingRule::kRegular);
  EXPECT_EQ(calls[0].drop_off, BoardingRule::kNone);
  EXPECT_EQ(calls[1].pickup, BoardingRule::kPhoneAgency);
  EXPECT_EQ(calls[1].drop_off, BoardingRule::kAskDriver);
}

TEST_F(GtfsRules, ABrokenRowCostsOnlyItsCall) {
  files["stops.txt"] =
      "stop_id,stop_lat,stop_lon,location_type,parent_station\nA,1,1\nB,1,1.1\nC,3,3,0,X\nX,4,4,"
      "1\n";
  for (const auto& [row, reason] : std::map<std::string, std::string>{
           {"T,2,Z,08:05:00,", "unknown stop (stop_id \"Z\")"},
           {"T,2,X,08:05:00,", "its stop's location_type is not 0"},
           {"Z,2,C,08:05:00,", "unknown trip"},
           {"T,-2,C,08:05:00,", "unreadable stop_sequence"},
           {"T,2,C,08:65:00,", "not a time"},
           {"T,2,C,400:00:00,", "its time is past 14 days"},
           {"T,2,C,08:05:00,,4", "unknown boarding rule"},
           {"T,1,C,08:05:00,", "an earlier row has its stop_sequence"},
           {"T,0,C,,", "no time at an end"},
           {"T,4,C,,", "no time at an end"}}) {
    SetStopTimes("T,1,A,08:00:00,\nT,3,B,08:10:00,\n" + row, ",pickup_type");
    const LoadedFeed loaded = Load();
    EXPECT_EQ(DescribeCalls(loaded.feed, "T"), "A 08:00:00, B 08:10:00") << row;
    EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr("line 4: call dropped: " + reason)));
  }
}

TEST_F(GtfsRules, DropsBrokenTripsWithOneReportEach) {
  files["trips.txt"] += "R,S,back\nR,S,dwell\nR,S,short\nZ,S,routeless\nR,Z,dateless\n";
  files["stop_times.txt"] +=
      "back,1,A,08:05:00,\nback,2,B,,\nback,3,C,08:04:00,\n"
      "dwell,1,A,08:05:00,07:04:00\ndwell,2,B,08:10:00,\n"
      "short,1,A,08:00:00,\nrouteless,1,A,08:00:00,\nrouteless,2,B,08:10:00,\n";
  const LoadedFeed loaded = Load();
  EXPECT_EQ(loaded.feed.trips.size(), 1);
  EXPECT_THAT(Problems(loaded),
              ElementsAre(HasSubstr("trips.txt line 6: trip dropped: unknown route"),
                          HasSubstr("trips.txt line 7: trip dropped: unknown service"),
                          HasSubstr("stop_times.txt line 6: trip dropped: it runs backwards"),
                          HasSubstr("stop_times.txt line 7: trip dropped: it runs backwards"),
                          HasSubstr("trips.txt line 5: trip dropped: fewer than two")));
}

TEST_F(GtfsRules, SkipsAndCountsFlexRows) {
  std::string rows = "T,1,A,08:00:00,\nT,20,B,08:10:00,\nT,2,C,,,,08:00:00\n";
  for (int sequence = 3; sequence < 10; ++sequence) {
    rows += "T," + std::to_string(sequence) + ",,,,zone\n";
  }
  SetStopTimes(rows, ",location_id,start_pickup_drop_off_window");
  const LoadedFeed loaded = Load();
  EXPECT_EQ(DescribeCalls(loaded.feed, "T"), "A 08:00:00, B 08:10:00");
  EXPECT_THAT(loaded.report.groups(),
              ElementsAre(FieldsAre("stop_times.txt", "not applied: on-demand (flex) row", 8,
                                    ::testing::SizeIs(FeedReport::kExamplesPerGroup))));
}

TEST_F(GtfsRules, ReadsFrequencies) {
  files["frequencies.txt"] =
      "trip_id,start_time,end_time,headway_secs,exact_times\n"
      "T,23:00:00,29:00:00,1800.0,\nT,06:00:00,07:00:00,600,1\nT,06:00:00,07:00:00,600,1\n"
      "T,08:00:00,09:00:00,0\nT,09:00:00,09:00:00,60\nT,00:00:00,24:00:00,1\n"
      "T,335:00:00,336:00:00,600\n";
  const LoadedFeed loaded = Load();
  EXPECT_THAT(loaded.feed.trips[TripIndex(0)].frequencies,
              ElementsAre(FieldsAre(0, kDay, 1, false), FieldsAre(6 * kHour, 7 * kHour, 600, true),
                          FieldsAre(23 * kHour, 29 * kHour, 1800, false)));
  EXPECT_THAT(Problems(loaded),
              ElementsAre(HasSubstr("headway_secs \"0\""), HasSubstr("does not end after"),
                          HasSubstr("implausibly short"), HasSubstr("past 14 days"),
                          HasSubstr("repeats another")));
}

TEST_F(GtfsRules, ATripWhoseFrequenciesAreAllBrokenDoesNotRunAtItsOwnTimes) {
  files["trips.txt"] += "R,S,F\n";
  files["stop_times.txt"] += "F,1,A,00:00:00,\nF,2,B,00:10:00,\n";
  files["frequencies.txt"] = "trip_id,start_time,end_time,headway_secs\nF,06:00:00,soon,600\n";
  const LoadedFeed loaded = Load();
  EXPECT_EQ(DescribeCalls(loaded.feed, "F"), "");
  EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr("soon"), HasSubstr("trip dropped")));
}

TEST_F(GtfsRules, ReadsTransfersBetweenStops) {
  files["transfers.txt"] =
      "from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"
      "A,B,,60\nB,B,1\nB,C,2,181.0\nC,B,2,\nC,D,3\nZ,A,2,60\nA,A,2,-1\nA,A,6\n";
  const LoadedFeed loaded = Load();
  const auto rule = [](int from, int to, ChangeType type, std::optional<Seconds> time) {
    return FieldsAre(StopIndex(from), StopIndex(to), type, time, TripFilter(), TripFilter());
  };
  using enum ChangeType;
  EXPECT_THAT(loaded.feed.change_rules,
              ElementsAre(rule(0, 1, kMinimumTime, 60), rule(1, 1, kTimed, {}),
                          rule(1, 2, kMinimumTime, 181), rule(2, 1, kMinimumTime, {}),
                          rule(2, 3, kForbidden, {})));
  EXPECT_THAT(Problems(loaded),
              ElementsAre(HasSubstr("from_stop_id \"Z\""), HasSubstr("min_transfer_time \"-1\""),
                          HasSubstr("transfer_type \"6\"")));
}

TEST_F(GtfsRules, ATimeOnAPlainTransferRowHolds) {
  files["transfers.txt"] =
      "from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"
      "A,A,,600\nA,B,0,30\nB,B,0,0\nB,C,0,\nC,D,0,0\nD,D,0,long\n";
  const LoadedFeed loaded = Load();
  std::vector<std::optional<Seconds>> times;
  for (const ChangeRule& rule : loaded.feed.change_rules) {
    EXPECT_EQ(rule.type, rule.minimum_time ? ChangeType::kMinimumTime : ChangeType::kUsual);
    times.push_back(rule.minimum_time);
  }
  EXPECT_THAT(times, ElementsAre(600, 30, 0, std::nullopt, std::nullopt, std::nullopt));
  EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr("line 6: usual change time taken"),
                                            HasSubstr("line 7: usual change time taken")));
  files["transfers.txt"] = "from_stop_id,to_stop_id,transfer_type,min_time\nA,A,2,600\n";
  EXPECT_THAT(Problems(Load()), ElementsAre(HasSubstr("lacks a column (min_transfer_time")));
}

TEST_F(GtfsRules, AStationWithNoPlatformsIsItsOwn) {
  files["stops.txt"] =
      "stop_id,stop_lat,stop_lon,location_type,parent_station\n"
      "A,48.1,11.5\nB,48.2,11.5,1\ndoor,48.2,11.501,2,B\nidle,48.3,11.5,1\n";
  files["transfers.txt"] = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nB,B,2,300\n";
  files["pathways.txt"] = "from_stop_id,to_stop_id,is_bidirectional,length\ndoor,B,1,50\n";
  const LoadedFeed loaded = Load();
  EXPECT_EQ(DescribeCalls(loaded.feed, "T"), "A 08:00:00, B 08:10:00");
  EXPECT_EQ(loaded.feed.stops[StopIndex(3)].kind, StopKind::kStation);
  EXPECT_EQ(loaded.feed.change_rules.at(0).minimum_time, 300);
  EXPECT_THAT(Problems(loaded),
              ElementsAre(HasSubstr("line 3: station taken for its own platform")));
  const auto schedule = Schedule::Build(loaded.feed, {}).value();
  for (const char* place : {"B", "door"}) {
    const auto platforms = schedule->Platforms(schedule->FindStop(place).value());
    EXPECT_THAT(std::vector(platforms.begin(), platforms.end()), ElementsAre(StopIndex(1)));
  }
}

TEST_F(GtfsRules, ACalendarRowThatNoTripUsesIsReportedWithItsNearMiss) {
  for (const auto& [used, stated] : std::map<std::string, std::string>{{"wk", "WK"},
                                                                       {"007", "7"},
                                                                       {"12", "12.0"},
                                                                       {"week day", "Week_Day"},
                                                                       {"sábado", "SÁBADO"}}) {
    files["trips.txt"] = "route_id,service_id,trip_id\nR," + used + ",T\n";
    files["calendar.txt"] =
        SmallFeed().files["calendar.txt"] + stated + ",1,1,1,1,1,0,0,20260302,20260313\n";
    files["calendar_dates.txt"] = absl::StrCat("service_id,date,exception_type\n", used,
                                               ",20260307,1\n", stated, ",20260304,2\n");
    const std::string near = absl::StrCat(
        " line 3: rows have no effect: their service nearly matches a trip's (service_id \"",
        stated, "\", but trips.txt has \"", used, "\")");
    EXPECT_THAT(Problems(Load()), ElementsAre("calendar.txt line 2: rows have no effect: no trip "
                                              "uses their service (service_id \"S\")",
                                              "calendar.txt" + near, "calendar_dates.txt" + near));
  }
}

TEST_F(GtfsRules, ATripThatNearlyNamesAServiceIsToldWhich) {
  files["trips.txt"] += "R,s,U\n";
  EXPECT_THAT(
      Problems(Load()),
      ElementsAre(HasSubstr("unknown service (service_id \"s\", but the calendar has \"S\")")));
}

TEST_F(GtfsRules, ReadsCoordinatesAsAMapExportsThem) {
  files["stops.txt"] = "X,Y,stop_id\n11.5,48.1,A\n11.5,48.2,B\n";
  EXPECT_THAT(Load().feed.stops[StopIndex(1)].coordinates.value(), FieldsAre(48.2, 11.5));
}

TEST_F(GtfsRules, ReadsDirectionsAndTheFeedsVersion) {
  files["feed_info.txt"] = "feed_lang,feed_version\nde,2026.10\n";
  for (const auto& [text, direction] :
       std::map<std::string, std::optional<int>>{{"", {}}, {"0", 0}, {"1", 1}, {"north", {}}}) {
    files["trips.txt"] = "route_id,service_id,trip_id,direction_id\nR,S,T," + text;
    const LoadedFeed loaded = Load();
    EXPECT_EQ(loaded.feed.trips[TripIndex(0)].direction, direction);
    EXPECT_EQ(Problems(loaded).size(), text == "north" ? 1 : 0);
    EXPECT_THAT(loaded.feed.parts,
                ElementsAre(FieldsAre("", "2026.10", std::nullopt, std::nullopt)));
  }
}

TEST_F(GtfsRules, ReportsRaggedRowsRepeatedColumnsAndUnusableOptionalFiles) {
  files["routes.txt"] = "route_id,route_type,Route_Type\nR,0,1\n";
  files["stop_times.txt"] += "T,3,C,08:20:00,08:20:00,note\n";
  files["frequencies.txt"] = "";
  files["pathways.txt"] = "from,to\nA,B\n";
  const LoadedFeed loaded = Load();
  EXPECT_EQ(loaded.feed.routes[RouteIndex(0)].type, 0);
  EXPECT_EQ(DescribeCalls(loaded.feed, "T"), "A 08:00:00, B 08:10:00, C 08:20:00");
  EXPECT_THAT(Problems(loaded), ElementsAre(HasSubstr("routes.txt line 1: column ignored"),
                                            HasSubstr("stop_times.txt line 4: fields ignored"),
                                            HasSubstr("frequencies.txt: file ignored"),
                                            HasSubstr("pathways.txt: file dropped")));
}

TEST_F(GtfsRules, KeepsAsManyExamplesAsAskedForAndAtLeastOne) {
  for (int row = 0; row < 9; ++row) files["stops.txt"] += ",Blank,1,1\n";
  for (const auto& [asked, kept] : std::map<size_t, size_t>{{0, 1}, {7, 7}, {100, 9}}) {
    options.examples_per_group = asked;
    const LoadedFeed loaded = Load();
    EXPECT_EQ(Problems(loaded).size(), kept);
    EXPECT_EQ(loaded.report.groups().at(0).count, 9);
  }
}

TEST_F(GtfsRules, ReadsTheDatesThatTheFeedIsCompleteFor) {
  const auto load = [&](const std::string& row) {
    files["feed_info.txt"] = "feed_start_date,feed_end_date\n" + row;
    return Load();
  };
  const auto dates = [](std::optional<Date> first, std::optional<Date> last) {
    return ElementsAre(FieldsAre("", "", first, last));
  };
  EXPECT_THAT(load("20260301,2026/5/31").feed.parts, dates(Date(2026, 3, 1), Date(2026, 5, 31)));
  EXPECT_THAT(load(",20260531").feed.parts, dates({}, Date(2026, 5, 31)));
  EXPECT_THAT(Problems(Load()), IsEmpty());
  EXPECT_THAT(load("20260301,soon").feed.parts, dates(Date(2026, 3, 1), {}));
  EXPECT_THAT(Problems(Load()), ElementsAre(HasSubstr("feed_end_date \"soon\"")));
  EXPECT_THAT(load("20260531,20260301").feed.parts, dates({}, {}));
  EXPECT_THAT(Problems(Load()), ElementsAre(HasSubstr("ends before it starts")));
}

TEST_F(GtfsRules, AFeedNeedNotStateItsVersion) {
  files["feed_info.txt"] = "feed_lang\nde\n";
  EXPECT_THAT(Problems(Load()), IsEmpty());
}

}  // namespace
}  // namespace hubline

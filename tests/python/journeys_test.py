"""Places, restrictions, lists, pages, streams, watches and min_version, on the real server."""

import dataclasses
import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import hubline
from fixture import ServerTest, at, eventually, minutes, run, trips
from hubline import (
    Coordinates, EarliestArrival, InvalidArgument, JourneyTag, ListJourneys, Mode, Need, NotFound,
    ParetoJourneys, Preferences, Profile, QueryOptions, Restrictions, Walking,
)

HOME = Coordinates(45, 9)  # 111.2 m south of west.
WORK = Coordinates(45.061, 9)  # As far north of east.


class JourneysTest(ServerTest):
    def setUp(self):
        self.start_on_tiny_feed()

    def earliest(self, origin="west", destination="east", time="08:00", **options):
        question = EarliestArrival(origin, destination, at(time), QueryOptions(**options))
        return self.client.plan(question)

    def restricted(self, **restrictions):
        return self.earliest(restrictions=Restrictions(**restrictions))

    def test_points_are_joined_by_walks(self):
        answer = self.earliest(HOME, WORK)
        self.assertEqual(answer.info.engine, hubline.Engine.LABELS)
        first, *_, last = answer.journey.legs
        self.assertEqual((first.origin.coordinates, first.origin.id), (HOME, ""))
        self.assertEqual((first.departure_time, first.walk.distance_meters), (at("08:08:27"), 111))
        self.assertEqual((last.destination.coordinates, last.arrival_time), (WORK, at("08:36:33")))

    def test_walking_sets_speed_and_radius(self):
        quick = self.earliest(HOME, WORK, walking=Walking(meters_per_second=10))
        self.assertEqual(quick.journey.arrival_time, at("08:35:12"))
        short = self.earliest(HOME, WORK, walking=Walking(radius_meters=100))
        self.assertIsNone(short.journey)
        self.assertEqual(short.info.no_journey_reason, hubline.NoJourneyReason.ORIGIN_NOT_SERVED)

    def test_a_list_of_stops_has_the_callers_times(self):
        answer = self.earliest({"west": minutes(11), "mid": minutes(14)}, {"east": minutes(3)})
        first = answer.journey.legs[0]
        self.assertEqual((first.origin, first.destination.id), (None, "mid"))
        self.assertEqual(answer.journey.departure_time, at("08:01"))
        self.assertEqual(answer.journey.arrival_time, at("08:38"))

    def test_bad_places_are_named(self):
        for error, text, origin in [
            (InvalidArgument, "origin.coordinates.latitude 91", Coordinates(91, 0)),
            (InvalidArgument, "origin.coordinates.longitude nan", Coordinates(0, math.nan)),
            (InvalidArgument, "origin.stop_list.stops is required", {}),
            (InvalidArgument, "stops[0].access_time 4h", {"west": minutes(240)}),
            (InvalidArgument, "has 1001 items", {str(i): minutes(1) for i in range(1001)}),
            (NotFound, 'stops[1].stop_id "x"', {"west": minutes(1), "x": minutes(1)}),
        ]:
            self.assertRefused(error, text, self.earliest, origin)
        self.assertRefused(InvalidArgument, "options.walking.radius_meters 5001", self.earliest,
                           walking=Walking(radius_meters=5001))

    def test_each_restriction_reaches_the_planner(self):
        for restrictions, expected in [
            ({}, ["a1 b1"]),
            ({"modes": [Mode.RAIL]}, ["slow"]),
            ({"modes": [Mode.TRAM]}, []),
            ({"banned_agency_ids": ["town"]}, ["slow"]),
            ({"banned_route_ids": ["B"]}, ["slow"]),
            ({"banned_trip_ids": ["b1", "slow"]}, ["a2 b2"]),
            ({"banned_stop_ids": ["hub"]}, ["slow"]),
            ({"wheelchair": Need.NOT_RULED_OUT}, ["slow"]),
            ({"wheelchair": Need.CONFIRMED}, []),
            ({"bike": Need.NOT_RULED_OUT}, ["a1 b1"]),
            ({"bike": Need.CONFIRMED}, ["slow"]),
            ({"change_margin": minutes(3)}, ["a1 b1"]),
            ({"change_margin": minutes(4)}, ["slow"]),
            ({"change_margin": minutes(4), "via_stop_ids": ["mid"]}, ["a1 b2"]),
        ]:
            self.assertEqual(trips(self.restricted(**restrictions)), expected, restrictions)

    def test_bad_restrictions_are_named(self):
        for error, text, restrictions in [
            (InvalidArgument, "restrictions.modes[0] 0 is not a mode", {"modes": [0]}),
            (InvalidArgument, "restrictions.bike 7", {"bike": 7}),
            (InvalidArgument, "restrictions.change_margin 2h", {"change_margin": minutes(120)}),
            (InvalidArgument, "via_stop_ids has 4 items", {"via_stop_ids": ["mid"] * 4}),
            (NotFound, 'banned_agency_ids[0] "x"', {"banned_agency_ids": ["x"]}),
            (NotFound, 'banned_route_ids[1] "x"', {"banned_route_ids": ["A", "x"]}),
            (NotFound, 'banned_trip_ids[0] "x"', {"banned_trip_ids": ["x"]}),
            (NotFound, 'banned_stop_ids[0] "x"', {"banned_stop_ids": ["x"]}),
        ]:
            self.assertRefused(error, text, self.restricted, **restrictions)

    def test_pareto_arrives_by(self):
        answer = self.client.plan(ParetoJourneys("west", "east", arrival_time=at("09:05")))
        self.assertEqual(trips(answer), ["a2 b2", "slow"])

    def test_a_full_profile_keeps_a_slower_journey_with_fewer_rides(self):
        profile = Profile("west", "east", at("08:00"), at("09:00"))
        self.assertEqual(trips(self.client.plan(profile)), ["a1 b1", "a2 b2"])
        self.assertEqual(trips(self.client.plan(dataclasses.replace(profile, full=True))),
                         ["slow", "a1 b1", "a2 b2"])

    def test_pages_go_both_ways(self):
        def first_pages(start, end, earlier):
            profile = Profile("west", "east", at(start), at(end), page_size=1)
            return list(itertools.islice(self.client.pages(profile, earlier=earlier), 3))

        later = first_pages("08:00", "09:00", earlier=False)
        self.assertEqual([trips(page) for page in later], [["a1 b1"], ["a2 b2"], []])
        self.assertEqual(later[0].end_time, at("08:10:01"))
        self.assertEqual(later[1].start_time, at("08:10:01"))
        earlier = first_pages("09:00", "10:00", earlier=True)
        self.assertEqual([trips(page) for page in earlier], [[], ["a2 b2"], ["a1 b1"]])

    def test_a_journey_that_is_delayed_across_a_border_is_not_repeated(self):
        pages = self.client.pages(Profile("west", "east", at("08:00"), at("09:00"), page_size=1))
        self.assertEqual(trips(next(pages)), ["a1 b1"])
        self.client.report([hubline.Delay(run("a1"), 10, minutes(1))])
        self.assertEqual(trips(next(pages)), ["a2 b2"])

    def test_a_token_is_good_only_whole_and_for_its_question(self):
        profile = Profile("west", "east", at("08:00"), at("09:00"))
        token = self.client.plan(profile).later_page_token
        for change in [{"page_token": token[:-4]}, {"page_token": "?"},
                       {"page_token": token, "destination": "hub"},
                       {"page_token": token, "full": True}]:
            self.assertRefused(InvalidArgument, "page_token", self.client.plan,
                               dataclasses.replace(profile, **change))
        self.assertRefused(InvalidArgument, "page_size 1001", self.client.plan,
                           dataclasses.replace(profile, page_size=1001))

    def test_a_stream_answers_as_calls_do_and_outlives_a_failure(self):
        questions = [
            EarliestArrival("west", "nowhere", at("08:00")),
            EarliestArrival(HOME, WORK, at("08:00")),
            hubline.LatestDeparture("west", "east", at("09:00")),
            ParetoJourneys("west", "east", at("08:00")),
            Profile("west", "east", at("08:00"), at("09:00")),
        ] * 100
        answers = dict(self.client.plan_many(questions))
        self.assertEqual(sorted(answers), list(range(500)))
        self.assertIsInstance(answers[495], NotFound)
        self.assertIn('destination.stop_id "nowhere"', str(answers[495]))
        for index in range(496, 500):
            self.assertEqual(answers[index], self.client.plan(questions[index]))
        counts = self.requests()
        self.assertEqual(counts["PlanJourneys", "OK"], 400)
        self.assertEqual(counts["PlanJourneys", "NOT_FOUND"], 100)

    def test_a_version_that_the_server_lacks_is_unavailable(self):
        self.client.retries = 0
        ahead = hubline.TimetableVersion("", 7)
        self.assertRefused(hubline.Unavailable, "min_version.sequence 7 is ahead", self.earliest,
                           min_version=ahead)

    def test_a_question_is_retried_until_its_version_comes(self):
        self.client.retries = 100
        with ThreadPoolExecutor() as pool:
            answer = pool.submit(self.earliest, min_version=hubline.TimetableVersion("", 1),
                                 max_staleness=timedelta(hours=1))
            eventually(lambda: self.requests()["GetEarliestArrival", "UNAVAILABLE"])
            self.client.report([hubline.Cancellation(run("b1"))])
            self.assertEqual(trips(answer.result()), ["slow"])

    def test_a_list_has_tags_costs_and_spare_times(self):
        answer = self.client.plan(ListJourneys("west", "east"))
        self.assertEqual(trips(answer)[:2], ["a1 b1", "slow"])
        best, direct = answer.journeys[:2]
        self.assertIn(JourneyTag.BEST, best.tags)
        self.assertIn(JourneyTag.FEWER_RIDES, direct.tags)
        self.assertEqual([leg.ride.spare_time for leg in best.legs if leg.ride], [None, minutes(3)])

        plain = Preferences(change_penalty=minutes(1), walk_reluctance=1, wait_reluctance=1)
        question = ListJourneys("west", "east", at("08:00"), preferences=plain)
        self.assertEqual(self.client.plan(question).journey.cost, minutes(36))

    def test_a_list_arrives_by_and_each_end_has_its_walking(self):
        journey = self.client.plan(ListJourneys(
            HOME, WORK, arrival_time=at("08:40"), origin_walking=Walking(meters_per_second=3),
            destination_walking=Walking(meters_per_second=2))).journey
        self.assertEqual((journey.departure_time, journey.arrival_time),
                         (at("08:09:22"), at("08:35:56")))

    def test_a_list_has_pages_both_ways(self):
        question = ListJourneys("west", "mid", at("08:00"), count=1)
        first, later = (page.journey for page in itertools.islice(self.client.pages(question), 2))
        self.assertEqual([other.departure_time for other in (first, *first.also_at)],
                         [at("08:10"), at("08:40")])
        self.assertEqual(later.departure_time, at("08:10") + timedelta(days=1))
        _, earlier = itertools.islice(self.client.pages(question, earlier=True), 2)
        self.assertEqual(earlier.journey.departure_time, at("08:40") - timedelta(days=1))

    def test_an_id_gives_the_journeys_present_state_in_local_time(self):
        journey = self.client.plan(ListJourneys(HOME, WORK)).journey
        self.client.report([hubline.Delay(run("b1"), 1, minutes(1))])
        news = self.client.journey(journey.id)
        self.assertEqual(news.state, hubline.WatchState.HOLDS)
        self.assertEqual(news.journey.arrival_time.isoformat(), "2025-06-02T08:37:33+02:00")
        self.assertRefused(InvalidArgument, "journey_id", self.client.journey, journey.id[:10])

    def test_a_watch_keeps_the_walks_and_restrictions(self):
        no_rail = Restrictions(banned_route_ids=["R"])
        journey = self.earliest(HOME, WORK, restrictions=no_rail).journey
        watches = [self.client.watch(journey), self.client.watch(journey.id)]
        for watch in watches:
            self.assertEqual(next(watch).journey.legs, journey.legs)
        self.client.report([hubline.Cancellation(run("b1"))])
        for watch in watches:
            news = next(watch)
            self.assertEqual((news.disruption.leg_index, news.alternative.arrival_time),
                             (3, at("09:06:33")))
            watch.close()

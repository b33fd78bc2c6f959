"""Stops, boards and trips, through the real server."""

from datetime import date

import hubline
from fixture import TODAY, ServerTest, at, minutes, run
from hubline import Coordinates, DepartureStatus, InvalidArgument, Mode, NameMatch, NotFound


class NetworkTest(ServerTest):
    def setUp(self):
        self.start_on_tiny_feed()

    def found(self, *arguments, **keywords):
        return [found.stop.id for found in self.client.search_stops(*arguments, **keywords).stops]

    def board(self, *arguments, **keywords):
        return [(line.run.trip_id, line.call.departure.expected_time, line.status)
                for line in self.client.departures(*arguments, **keywords).departures]

    def test_search_by_name(self):
        (found,) = self.client.search_stops("CITTA vecchia").stops
        self.assertEqual((found.stop.name, found.match, found.distance_meters),
                         ("Città Vecchia", NameMatch.WHOLE, None))
        self.assertEqual(self.found("gate"), ["east", "west"])
        self.assertEqual(self.found("hub"), ["hub"])
        self.assertCountEqual(self.found("hub", include_children=True), ["hub", "hub1", "hub2"])
        first = self.client.search_stops("gate", limit=1)
        self.assertEqual((len(first.stops), first.total), (1, 2))

    def test_search_by_distance(self):
        (found,) = self.client.search_stops(near=Coordinates(45, 9)).stops
        self.assertEqual((found.stop.id, round(found.distance_meters)), ("west", 111))
        self.assertEqual(self.found(near=Coordinates(45, 9), radius_meters=3000), ["west", "mid"])
        self.assertRefused(InvalidArgument, "name and near", self.found)
        self.assertRefused(InvalidArgument, "limit 1001", self.found, "hub", limit=1001)

    def test_a_found_place_goes_into_a_question(self):
        (found,) = self.client.search_places("citta vechia").places
        self.assertEqual((found.kind, found.match, [route.id for route in found.routes]),
                         (hubline.PlaceKind.STOP, NameMatch.APPROXIMATE, ["A"]))
        journey = self.client.plan(hubline.EarliestArrival("west", found.place)).journey
        self.assertEqual(journey.arrival_time, at("08:15"))
        addresses = self.client.search_places("hub", kinds=[hubline.PlaceKind.ADDRESS])
        self.assertEqual(addresses.places, ())

    def test_a_board_takes_several_stops_or_a_point(self):
        self.assertEqual([trip for trip, *_ in self.board(stop_ids=["mid", "hub"], limit=2)],
                         ["a1", "b1"])
        first = self.client.departures(near=Coordinates(45, 9), radius_meters=200).departures[0]
        self.assertEqual((first.run, round(first.distance_meters)), (run("slow"), 111))

    def test_a_stop_has_its_station_children_and_routes(self):
        hub = self.client.stop("hub")
        self.assertEqual((hub.stop.kind, hub.station), (hubline.StopKind.STATION, None))
        self.assertEqual([child.platform_code for child in hub.children], ["1", "2"])
        self.assertEqual([(route.id, route.mode) for route in hub.routes],
                         [("A", Mode.TRAM), ("B", Mode.BUS)])
        self.assertEqual(self.client.stop("hub2").station, hub.stop)
        self.assertRefused(NotFound, 'stop_id "x"', self.client.stop, "x")

    def test_a_board_is_live_and_shows_cancellations(self):
        self.client.report([hubline.Delay(run("slow"), "west", minutes(10)),
                            hubline.Cancellation(run("a1")), hubline.Skip(run("a2"), 10)])
        self.assertEqual(self.board("west", window=minutes(120)),
                         [("a1", at("08:10"), DepartureStatus.CANCELLED),
                          ("slow", at("08:15"), DepartureStatus.LEAVES),
                          ("a2", at("08:40"), DepartureStatus.SKIPPED)])
        self.assertEqual(self.board("west", limit=1, schedule_only=True),
                         [("slow", at("08:05"), DepartureStatus.LEAVES)])

    def test_a_board_is_filtered_and_continued(self):
        first = self.client.departures("west", at("08:00"), limit=1, modes=[Mode.TRAM])
        self.assertEqual([(line.run, line.headsign) for line in first.departures],
                         [(run("a1"), "Centre")])
        self.assertEqual(self.board("west", first.end_time, limit=1, route_ids=["A"])[0][0], "a2")
        self.assertRefused(NotFound, 'route_ids[0] "x"', self.board, "west", route_ids=["x"])
        self.assertRefused(InvalidArgument, "window 169h", self.board, "west",
                           window=minutes(169 * 60))

    def test_a_trip_has_all_its_calls(self):
        self.client.report([hubline.Delay(run("a1"), 20, minutes(2))])
        trip = self.client.trip("a1")
        self.assertEqual((trip.run.service_date, trip.cancelled, trip.wheelchair),
                         (TODAY, False, hubline.Provision.NO))
        self.assertEqual([(call.stop.id, call.departure.delay) for call in trip.calls],
                         [("west", minutes(0)), ("mid", minutes(2)), ("hub1", minutes(2))])
        self.client.report([hubline.Cancellation(run("a1"))])
        self.assertTrue(self.client.trip("a1", TODAY).cancelled)
        self.assertFalse(self.client.trip("a1", TODAY, schedule_only=True).cancelled)
        self.assertRefused(NotFound, '"x"', self.client.trip, "x")
        self.assertRefused(NotFound, "20300101", self.client.trip, "a1", date(2030, 1, 1))


class ListStopsTest(ServerTest):
    def test_all_stops_come_over_several_messages(self):
        self.start("--demo_stops=1100", "--label_horizon=0s", "--max_duration=1m")
        platforms = [stop.id for stop in self.client.stops()
                     if stop.kind == hubline.StopKind.PLATFORM]
        self.assertEqual((len(platforms), len(set(platforms))), (1100, 1100))

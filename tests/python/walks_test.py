"""Walks under the server's defaults."""

import hubline
from fixture import ServerTest, at
from hubline import Coordinates, EarliestArrival, QueryOptions, Walking


class WalksTest(ServerTest):
    def test_a_straight_line_is_lengthened(self):
        self.start_on_tiny_feed(plain_walks=False)
        walk = self.client.walk(Coordinates(45.3, 9), Coordinates(45.309, 9))
        self.assertEqual((walk.distance_meters, walk.duration.seconds), (1301, 1085))
        self.assertTrue(walk.straight_line)
        self.assertIsNone(self.client.walk("west", Coordinates(46, 9)))

    def test_the_usual_radius_widens_and_a_given_one_does_not(self):
        self.start_on_tiny_feed(plain_walks=False)
        far = Coordinates(44.985, 9)
        journey = self.client.plan(EarliestArrival(far, "east", at("07:31"))).journey
        self.assertEqual(journey.legs[0].destination.id, "west")
        given = QueryOptions(walking=Walking(radius_meters=800))
        info = self.client.plan(EarliestArrival(far, "east", at("07:31"), given)).info
        self.assertEqual(info.no_journey_reason, hubline.NoJourneyReason.ORIGIN_NOT_SERVED)
        self.assertEqual((info.nearest_stop.id, info.nearest_stop_meters), ("west", 1779))

    def test_a_walk_beats_a_night_of_waiting(self):
        self.start_on_tiny_feed(plain_walks=False)
        for destination in (Coordinates(45.02, 9), "mid"):
            question = EarliestArrival(Coordinates(45.001, 9), destination, at("23:45"))
            self.assertEqual(self.client.plan(question).journey.rides, 0)

    def test_the_demo_river_has_few_bridges(self):
        self.start("--label_horizon=0s")
        north = 52 + 2 * 480 * 9e-6
        walk = self.client.walk(Coordinates(north, 9.993), Coordinates(north, 10),
                                include_steps=True)
        self.assertGreater(walk.distance_meters, 2000)
        self.assertGreaterEqual(len(walk.steps), 3)

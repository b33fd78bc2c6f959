"""Matrices and reach, and how long calls end, through the real server."""

import itertools
from datetime import timedelta

import hubline
from fixture import ServerTest, at, eventually, minutes, run
from hubline import DepartureWindow, InvalidArgument, QueryOptions, Restrictions


class MatrixTest(ServerTest):
    def setUp(self):
        self.start_on_tiny_feed()

    def matrix(self, origins=("west",), destinations=("east",), **keywords):
        return list(self.client.travel_time_matrix(origins, destinations, at("08:00"), **keywords))

    def test_rows_come_in_order(self):
        rows = self.matrix(["west", "hub"], ["east", "moor", "hub", hubline.Coordinates(45.061, 9)])
        self.assertEqual([(row.origin_index, row.travel_seconds) for row in rows],
                         [(0, [2100, -1, 1200, 2193]), (1, [2100, -1, 0, 1900])])
        self.assertEqual([rows[0].travel_time(0), rows[0].travel_time(1)], [minutes(35), None])

    def test_bounds_restrictions_and_updates_apply(self):
        self.assertEqual(self.matrix(max_travel_time=minutes(34))[0].travel_seconds, [-1])
        rail = QueryOptions(restrictions=Restrictions(modes=[hubline.Mode.RAIL]))
        self.assertEqual(self.matrix(options=rail)[0].travel_seconds, [3600])
        version = self.client.report([hubline.Delay(run("b1"), 1, minutes(2))]).version
        (row,) = self.matrix(options=QueryOptions(min_version=version))
        self.assertEqual((row.travel_seconds, row.info.version), ([2220], version))

    def test_a_window_gives_percentiles(self):
        # From 08:00, 08:10, 08:20 and 08:30, east takes 35, 25, 45 and 35 minutes.
        window = DepartureWindow(length=minutes(40), step=minutes(10), percentiles=[25, 50, 100])
        (row,) = self.matrix(destinations=["moor", "east"], window=window)
        self.assertEqual(row.travel_seconds, [-1, -1, -1, 1500, 2100, 2700])
        self.assertEqual(row.travel_time(1, percentile=100), minutes(45))

    def test_a_large_matrix_is_whole(self):
        rows = self.matrix(["west"] * 50, ["east"] * 20_000, max_travel_time=minutes(60))
        self.assertEqual([row.origin_index for row in rows], list(range(50)))
        self.assertEqual({tuple(row.travel_seconds) for row in rows}, {(2100,) * 20_000})

    def test_limits_are_named(self):
        for text, keywords in [
            ("origins is required", {"origins": []}),
            ("destinations has 20001 items", {"destinations": ["east"] * 20_001}),
            ("max_travel_time 25h", {"max_travel_time": timedelta(hours=25)}),
            ("window.step 0s", {"window": DepartureWindow(step=minutes(0))}),
            ("departures in the window is 361", {"window": DepartureWindow(length=minutes(361))}),
            ("percentile 101", {"window": DepartureWindow(percentiles=[101])}),
        ]:
            self.assertRefused(InvalidArgument, text, self.matrix, **keywords)
        self.assertRefused(hubline.NotFound, 'origins[1].stop_id "x"', self.matrix, ["west", "x"])

    def test_reach_lists_platforms_by_arrival(self):
        reach = self.client.reachable_stops("west", at("08:00"), minutes(30))
        self.assertEqual(
            [(s.stop.id, s.arrival_time, s.rides) for s in reach.stops],
            [("west", at("08:00"), 0), ("mid", at("08:15"), 1), ("hub1", at("08:20"), 1),
             ("hub2", at("08:20:47"), 1)])
        self.assertEqual(reach.stops[1].travel_time, minutes(15))
        self.assertEqual(self.client.reachable_stops("west", at("08:00")).stops[-1].stop.id, "east")
        self.assertRefused(InvalidArgument, "max_travel_time 0s", self.client.reachable_stops,
                           "west", at("08:00"), minutes(0))


class LongCallTest(ServerTest):
    """Each matrix here is far too large to end, or to fit the buffers, while a test runs."""

    def setUp(self):
        self.start("--demo_stops=60", f"--now={at('07:30').isoformat()}", "--label_horizon=1h")

    def endless(self, **keywords):
        options = QueryOptions(restrictions=Restrictions(via_stop_ids=["central"]))
        return self.client.travel_time_matrix(
            ["central"] * 20_000, ["airport"] * 1000, at("08:00"), options=options,
            window=DepartureWindow(length=minutes(360), percentiles=range(10, 101, 10)), **keywords)

    def ended(self):
        counts = self.requests()
        return sum(counts["GetTravelTimeMatrix", end] for end in ("CANCELLED", "DEADLINE_EXCEEDED"))

    def test_a_matrix_stops_at_its_deadline(self):
        self.assertRefused(hubline.DeadlineExceeded, self.client.address, self.endless,
                           timeout=timedelta(seconds=2))
        eventually(self.ended)

    def test_matrices_are_limited_leave_room_for_questions_and_stop_when_cancelled(self):
        matrices = [self.endless() for _ in range(16)]
        self.assertEqual([next(rows).origin_index for rows in matrices], [0] * 16)
        self.assertRefused(hubline.ResourceExhausted, "large matrices", self.endless)
        question = hubline.EarliestArrival("central", "airport", at("08:00"))
        self.assertIsNotNone(self.client.plan(question).journey)
        for rows in matrices:
            rows.close()
        eventually(lambda: self.ended() == 16)
        self.assertEqual(len(list(itertools.islice(self.endless(), 2))), 2)

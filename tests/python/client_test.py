"""The package's own work: types, times, errors and retries."""

import dataclasses
import socket
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone
from enum import IntEnum
from importlib import resources

import grpc
import hubline
from fixture import ServerTest, at, minutes, run, trips
from hubline import EarliestArrival, _wire

MESSAGE_NAMES = {
    "WalkAlone": "GetWalkResponse",
    "ListJourneys": "ListJourneysRequest",
    "EarliestArrival": "GetEarliestArrivalRequest",
    "LatestDeparture": "GetLatestDepartureRequest",
    "ParetoJourneys": "GetParetoJourneysRequest",
    "Profile": "GetProfileRequest",
    "Answer": "GetProfileResponse",
    "Reach": "GetReachableStopsResponse",
    "Isochrones": "GetIsochronesResponse",
    "StreetLines": "ListStreetsResponse",
    "WatchNews": "WatchJourneyResponse",
    "FoundPlaces": "SearchPlacesResponse",
    "FoundStops": "SearchStopsResponse",
    "StopDetails": "GetStopResponse",
    "RouteDetails": "GetRouteResponse",
    "StatedRun": "Run",
    "Board": "ListDeparturesResponse",
    "Trip": "GetTripResponse",
    "DelayReceipt": "ReportDelaysResponse",
    "RealtimeReceipt": "PushRealtimeResponse",
    "Reload": "ReloadScheduleResponse",
}
SHAPED_BY_HAND = {"Cancellation", "Delay", "MatrixRow", "Skip", "Status", "Withdrawal"}


class ModelTest(unittest.TestCase):
    def test_classes_have_the_fields_of_their_messages(self):
        for name in set(hubline.__all__) - SHAPED_BY_HAND:
            if dataclasses.is_dataclass(cls := getattr(hubline, name)):
                message = _wire.message_class(MESSAGE_NAMES.get(name, name)).DESCRIPTOR
                self.assertCountEqual([field.name for field in dataclasses.fields(cls)],
                                      [field.name for field in message.fields], name)

    def test_one_class_reads_a_journeys_state_from_both_calls(self):
        once, watched = (_wire.message_class(f"{rpc}JourneyResponse") for rpc in ("Get", "Watch"))
        self.assertCountEqual(once.DESCRIPTOR.fields_by_name, watched.DESCRIPTOR.fields_by_name)

    def test_enums_have_the_values_of_the_api(self):
        for name in hubline.__all__:
            if type(cls := getattr(hubline, name)) is type(IntEnum):
                values = _wire.API.FindEnumTypeByName(f"hubline.v1.{name}").values
                prefix = values[0].name.removesuffix("UNSPECIFIED")
                self.assertEqual({prefix + member.name: member.value for member in cls},
                                 {value.name: value.number for value in values})
        self.assertIs(hubline.Mode(99), hubline.Mode.UNSPECIFIED)

    def test_each_kind_of_place_is_read_as_it_is_written(self):
        for place in "west", hubline.Coordinates(45, 9), {"hub1": minutes(0), "hub2": minutes(2)}:
            found = _wire.read(hubline.FoundPlace, _wire.make("FoundPlace", place=place))
            self.assertEqual(found.place, place)

    def test_the_package_says_that_it_is_typed(self):
        self.assertTrue(resources.files("hubline").joinpath("py.typed").is_file())

    def test_an_unreachable_server_is_named(self):
        with socket.socket() as closed:
            closed.bind(("127.0.0.1", 0))
            address = f"127.0.0.1:{closed.getsockname()[1]}"
            with hubline.Client(address, retries=1) as client:
                with self.assertRaisesRegex(hubline.Unavailable, address):
                    client.status()
                with self.assertRaisesRegex(hubline.Unavailable, address):
                    list(client.stops())


class RetryTest(unittest.TestCase):
    def connect(self, handle):
        """To a server on which `handle` gives the one reply to a call, whatever its shape."""
        def reply(request, context):
            yield handle(context)

        return self.serve({("AdminService", "GetStatus"): reply,
                           ("NetworkService", "ListStops"): reply})

    def serve(self, handlers):
        server = grpc.server(ThreadPoolExecutor(1), [
            grpc.method_handlers_generic_handler(
                f"hubline.v1.{service}", {rpc: grpc.unary_stream_rpc_method_handler(handler)})
            for (service, rpc), handler in handlers.items()
        ])
        port = server.add_insecure_port("127.0.0.1:0")
        server.start()
        self.addCleanup(server.stop, None)
        client = hubline.Client(f"127.0.0.1:{port}")
        self.addCleanup(client.close)
        return client

    def test_what_a_balancer_gives_for_a_dead_server_is_retried_and_nothing_else(self):
        codes = []
        client = self.connect(lambda context: context.abort(grpc.StatusCode[codes.pop(0)], "no"))
        for call in (client.status, lambda: list(client.stops())):
            codes[:] = ["UNAVAILABLE", "CANCELLED", "INTERNAL", "NOT_FOUND", "ABORTED"]
            with self.assertRaises(hubline.NotFound):
                call()
            self.assertEqual(codes, ["ABORTED"])

    def test_a_watch_by_id_resumes_from_its_last_journey_after_each_cut(self):
        asked = []

        def watch(request, context):
            asked.append(_wire.message_class("WatchJourneyRequest").FromString(request).journey_id)
            # More cuts than retries, and then a server that stays away. Broken news has no journey.
            if len(asked) <= 6:
                journey = None if len(asked) == 3 else {"id": str(len(asked))}
                yield _wire.make("WatchJourneyResponse", journey=journey).SerializeToString()
            context.abort(grpc.StatusCode.UNAVAILABLE, "cut")

        client = self.serve({("JourneyService", "WatchJourney"): watch,
                             ("AdminService", "GetStatus"): lambda request, context: iter([b""])})
        with self.assertRaises(hubline.Unavailable):
            list(client.watch("first"))
        self.assertEqual(asked, ["first", "1", "2", "2", "4", "5", "6", "6", "6", "6"])

    def test_a_call_that_closing_the_client_cancels_is_not_retried(self):
        ended = threading.Event()
        self.addCleanup(ended.set)

        def close_and_wait(context):
            client.close()
            ended.wait()
            return b""

        client = self.connect(close_and_wait)
        with self.assertRaises(hubline.Error) as raised:
            client.status()
        self.assertEqual(raised.exception.code, "CANCELLED")


class ClientTest(ServerTest):
    def setUp(self):
        self.start_on_tiny_feed()

    def test_times_go_in_any_zone_and_come_back_local(self):
        asked = datetime(2025, 6, 2, 6, 10, 0, 1, tzinfo=timezone.utc)
        journey = self.client.plan(EarliestArrival("west", "east", asked)).journey
        self.assertEqual(journey.departure_time.isoformat(), "2025-06-02T08:40:00+02:00")
        self.assertEqual(journey.duration, minutes(25))

    def test_arithmetic_is_exact_across_a_clock_change(self):
        eve = datetime.fromisoformat("2025-10-25T08:30+02:00")
        last, first = self.client.departures("west", eve, window=minutes(1500), limit=2).departures
        self.assertEqual(first.call.departure.expected_time - last.call.departure.expected_time,
                         timedelta(hours=24, minutes=25))

    def test_slips_are_caught_before_the_call(self):
        naive = EarliestArrival("west", "east", datetime(2025, 6, 2, 8))
        self.assertRefused(ValueError, "departure_time", self.client.plan, naive)
        self.assertRefused(ValueError, "departure_time", self.client.plan_many, [naive])
        self.assertRefused(TypeError, "only exact questions", self.client.plan_many,
                           [hubline.ListJourneys("west", "east")])
        self.assertRefused(ValueError, "not both", hubline.ListJourneys, "west", "east",
                           at("08:00"), at("09:00"))
        self.assertRefused(TypeError, "must be a list", self.client.travel_time_matrix,
                           "west", ["east"], at("08:00"))
        self.assertRefused(TypeError, "origin (45, 9)", self.client.reachable_stops,
                           (45, 9), at("08:00"))

    def test_reports_have_verdicts_and_take_effect(self):
        receipt = self.client.report([hubline.Delay(run("a1"), 10, minutes(-1)),
                                      hubline.Cancellation(run("x"))])
        self.assertEqual([(v.accepted, v.code) for v in receipt.verdicts], [(True, 0), (False, 5)])
        question = EarliestArrival("west", "east", at("08:00"))
        self.assertEqual(self.client.plan(question).journey.departure_time, at("08:09"))

        batches = [[hubline.Cancellation(run("b1"))], [hubline.Withdrawal(run("a1"))]]
        self.assertEqual([r.version.sequence for r in self.client.report_stream(batches)], [2, 3])
        self.assertEqual(trips(self.client.plan(question)), ["slow"])

    def test_status(self):
        status = self.client.status()
        self.assertEqual((status.state, status.labels_current, status.schedule.trips),
                         (hubline.ServerState.SERVING, True, 5))
        self.assertEqual(status.details["labels"]["kind"], "LABEL_KIND_EXTENDED")
        self.assertFalse(self.client.reload_schedule().changed)

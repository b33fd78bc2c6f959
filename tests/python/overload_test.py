"""Loads under which the server must stay within its memory, and go on answering light calls."""

import re
import resource
import socket
import threading
from datetime import datetime, timedelta
from pathlib import Path

import grpc
import hubline
from fixture import ServerTest, eventually
from hubline import _wire

NOW = datetime.fromisoformat("2026-03-04T08:00:00+01:00")
CITY = [f"--now={NOW.isoformat()}", "--demo_stops=1000", "--label_horizon=16h"]
LIGHT = hubline.EarliestArrival("central", "airport", NOW)
MEGABYTE = 1_000_000


def field(number, payload):
    length, size = b"", len(payload)
    while size > 127:
        length, size = length + bytes([size & 127 | 128]), size >> 7
    return bytes([number << 3 | 2]) + length + bytes([size]) + payload


def request(name, **fields):
    return _wire.make(f"{name}Request", **fields).SerializeToString()


class OverloadTest(ServerTest):
    def channel(self, *options):
        """A connection of its own, which carries bytes."""
        channel = grpc.insecure_channel(self.client.address, [
            ("grpc.use_local_subchannel_pool", 1), ("grpc.enable_http_proxy", 0), *options])
        self.addCleanup(channel.close)
        return channel

    def memory(self, figure="VmRSS"):
        status = Path(f"/proc/{self.server.pid}/status").read_text()
        return 1024 * int(re.search(rf"{figure}:\s*(\d+)", status)[1])

    def peak_memory(self):
        return self.memory("VmHWM")

    def connect_idly(self, address, count):
        hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
        host, port = address.split(":")
        sockets = [socket.create_connection((host, int(port))) for _ in range(count)]
        for each in sockets:
            self.addCleanup(each.close)
        return sockets

    def test_pushes_that_decode_to_far_more_stay_within_the_budget(self):
        self.start(*CITY, "--call_memory=200MB")
        before = self.peak_memory()
        message = field(1, field(1, b"2.0")) + field(2, field(3, b"\x12\x00" * 4000)) * 50
        push = self.channel().unary_unary("/hubline.v1.DelayService/PushRealtime")
        calls = [push.future(request("PushRealtime", source="a", feed_message=message))
                 for _ in range(32)]
        self.assertEqual({call.code().name for call in calls}, {"OK", "RESOURCE_EXHAUSTED"})
        self.assertLess(self.peak_memory(), before + 400 * MEGABYTE)
        eventually(lambda: self.metric("hubline_call_memory_bytes") == 0)

    def test_a_compressed_request_is_not_inflated(self):
        self.start(*CITY)
        before = self.peak_memory()
        push = self.channel().unary_unary("/hubline.v1.DelayService/PushRealtime")
        call = push.future(field(2, bytes(500 * MEGABYTE)), compression=grpc.Compression.Gzip)
        self.assertNotEqual(call.code().name, "OK")
        self.assertLess(self.peak_memory(), before + 200 * MEGABYTE)

    def test_a_watch_does_not_keep_its_request(self):
        self.start(*CITY)
        watch = _wire.make("WatchJourneyRequest", journey=self.client.plan(LIGHT).journeys[0])
        ride = next(leg.ride for leg in watch.journey.legs if leg.HasField("ride"))
        for _ in range(60_000):
            ride.intermediate_calls.add()
        before = self.peak_memory()
        method = self.channel().unary_stream("/hubline.v1.JourneyService/WatchJourney")
        watches = []
        for _ in range(100):
            watches.append(method(watch.SerializeToString()))
            next(watches[-1])
        self.assertLess(self.metric("hubline_call_memory_bytes"), 10 * MEGABYTE)
        self.assertLess(self.peak_memory(), before + 250 * MEGABYTE)

    def test_matrices_that_nobody_reads_leave_room_and_are_ended(self):
        self.start(*CITY, "--call_memory=200MB", "--stall_time=1s")
        before = self.peak_memory()
        stops = [stop.id for stop in self.client.stops()]
        large = request("GetTravelTimeMatrix", origins=stops * 4, destinations=stops * 4,
                        departure_time=NOW, max_travel_time=timedelta(hours=1))
        channel = self.channel(("grpc.http2.bdp_probe", 0))
        method = channel.unary_stream("/hubline.v1.JourneyService/GetTravelTimeMatrix")
        calls = [method(large) for _ in range(16)]
        eventually(lambda: self.metric("hubline_call_memory_bytes") > 20 * MEGABYTE)
        self.assertTrue(list(self.client.travel_time_matrix(["central"], ["airport"], NOW)))
        eventually(lambda: self.metric("hubline_call_memory_bytes") == 0)
        self.assertLess(self.peak_memory(), before + 400 * MEGABYTE)
        errors = set()
        for call in calls:
            with self.assertRaises(grpc.RpcError) as caught:
                list(call)
            errors.add(caught.exception.code().name)
        self.assertTrue(errors - {"RESOURCE_EXHAUSTED"})
        eventually(lambda: self.memory() < before + 100 * MEGABYTE)

    def test_long_profiles_from_one_caller_leave_places_for_light_questions(self):
        self.start(*CITY, "--label_horizon=0s")
        # Each takes far longer than sending one, so that they pile up on a busy machine too.
        week = timedelta(days=7)
        long = request("GetProfile", origin="central", destination="airport", start_time=NOW,
                       end_time=NOW + week, full=True,
                       options={"limits": {"search_horizon": week}})
        channel = self.channel()
        calls = [channel.unary_unary("/hubline.v1.JourneyService/GetProfile").future(long)
                 for _ in range(300)]
        light = request("GetEarliestArrival", **_wire.fields_of(LIGHT))
        for _ in range(20):
            channel.unary_unary("/hubline.v1.JourneyService/GetEarliestArrival")(light)
        self.assertIn("RESOURCE_EXHAUSTED", {call.code().name for call in calls if call.done()})
        eventually(lambda: self.metric("hubline_long_calls") > 0 or all(c.done() for c in calls))

    def test_broken_watches_keep_neither_labels_nor_matrices_waiting_for_good(self):
        self.start(*CITY)
        journey = self.client.plan(LIGHT).journeys[0]
        run = next(leg.ride.run for leg in journey.legs if leg.ride)
        self.client.report([hubline.Cancellation(run)])
        method = self.channel().unary_stream("/hubline.v1.JourneyService/WatchJourney")
        watches = [method(request("WatchJourney", journey=journey)) for _ in range(1000)]
        for watch in watches:
            news = _wire.message_class("WatchJourneyResponse").FromString(next(watch))
            self.assertTrue(news.HasField("alternative"))
        stops = [stop.id for stop in self.client.stops()]
        for _ in range(3):
            self.client.report([hubline.Withdrawal(run)], wait_for_labels=True)
            self.client.report([hubline.Cancellation(run)], wait_for_labels=True)
        self.assertEqual(len(list(self.client.travel_time_matrix(stops, stops, NOW))), len(stops))

    def test_idle_connections_leave_files_and_the_port_recovers(self):
        self.start(*CITY, f"--state_dir={self.scratch()}", prefix=["prlimit", "--nofile=1024:1024"])
        idle = self.connect_idly(self.client.address, 1100)
        eventually(lambda: "turning connections away" in self.log.read_text())
        self.assertLess(self.metric("process_open_fds"), 900)
        for each in idle:
            each.close()
        status = self.channel().unary_unary("/hubline.v1.AdminService/GetStatus")
        self.assertTrue(status(b"", wait_for_ready=True, timeout=120))

    def test_idle_connections_hold_up_no_scrape(self):
        self.start(*CITY, "--label_horizon=0s")
        idle = self.connect_idly(self.metrics_address, 50)
        self.assertEqual(self.metric("hubline_ready"), 1)
        # They were not closed to make way.
        idle[0].sendall(b"GET /metrics HTTP/1.0\r\n\r\n")
        self.assertIn(b" 200 ", idle[0].recv(100))

    def test_an_old_connection_is_renewed_and_its_watch_goes_on(self):
        self.start(*CITY, "--max_connection_age=1s")
        channel = self.channel()
        renewed = threading.Event()
        journey = self.client.plan(LIGHT).journeys[0]
        watch = channel.unary_stream("/hubline.v1.JourneyService/WatchJourney")(
            request("WatchJourney", journey=journey))
        next(watch)
        channel.subscribe(lambda state: state.name == "READY" or renewed.set())
        self.assertTrue(renewed.wait(120))
        run = next(leg.ride.run for leg in journey.legs if leg.ride)
        self.client.report([hubline.Cancellation(run)])
        news = _wire.message_class("WatchJourneyResponse").FromString(next(watch))
        self.assertTrue(news.HasField("disruption"))

    def test_a_client_that_pings_often_is_kept(self):
        self.start(*CITY, "--label_horizon=0s")
        channel = self.channel(("grpc.keepalive_time_ms", 6000),
                               ("grpc.http2.max_pings_without_data", 0))
        health = channel.unary_stream("/grpc.health.v1.Health/Watch")(b"", timeout=27)
        with self.assertRaises(grpc.RpcError) as caught:
            list(health)
        self.assertEqual(caught.exception.code().name, "DEADLINE_EXCEEDED")

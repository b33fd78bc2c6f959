"""A real server, by default on a tiny feed. Its trips run daily in 2025, in Europe/Rome.

    west --a1 08:10, a2 08:40 (tram)--> mid --> hub1 ~ hub2 --b1 08:25, b2 08:55 (bus)--> east
    west --slow 08:05 (rail, another agency)--------------------------------------> east 09:00

hub1 and hub2 are platforms of the station hub. Nothing calls at moor. a1 bars wheelchairs, a2 and
b2 confirm them, and only slow confirms bikes.
"""

import functools
import os
import re
import subprocess
import tempfile
import time
import unittest
import urllib.request
from datetime import date, datetime, timedelta
from pathlib import Path

import hubline

TODAY = date(2025, 6, 2)

FEED = {
    "agency.txt": """agency_id,agency_name,agency_url,agency_timezone
town,Town Transit,https://example.com,Europe/Rome
state,State Rail,https://example.com,Europe/Rome
""",
    "stops.txt": """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,platform_code
west,West Gate,45.001,9,,,
mid,Città Vecchia,45.02,9,,,
hub,Hub,45.04,9,1,,
hub1,Hub,45.04,9,,hub,1
hub2,Hub,45.0405,9,,hub,2
east,East Gate,45.06,9,,,
moor,Moor,46,9,,,
""",
    "routes.txt": """route_id,agency_id,route_short_name,route_type
A,town,1,0
B,town,2,3
R,state,R,106
""",
    "calendar.txt": """service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,\
start_date,end_date
daily,1,1,1,1,1,1,1,20250101,20251231
""",
    "trips.txt": """route_id,service_id,trip_id,trip_headsign,wheelchair_accessible,bikes_allowed
A,daily,a1,Centre,2,
A,daily,a2,Centre,1,
B,daily,b1,,,
B,daily,b2,,1,
R,daily,slow,,,1
""",
    "stop_times.txt": """trip_id,arrival_time,departure_time,stop_id,stop_sequence
a1,08:10:00,08:10:00,west,10
a1,08:15:00,08:15:00,mid,20
a1,08:20:00,08:20:00,hub1,30
a2,08:40:00,08:40:00,west,10
a2,08:45:00,08:45:00,mid,20
a2,08:50:00,08:50:00,hub1,30
b1,08:25:00,08:25:00,hub2,1
b1,08:35:00,08:35:00,east,2
b2,08:55:00,08:55:00,hub2,1
b2,09:05:00,09:05:00,east,2
slow,08:05:00,08:05:00,west,1
slow,09:00:00,09:00:00,east,2
""",
}


def at(time_of_day):
    return datetime.fromisoformat(f"{TODAY}T{time_of_day}+02:00")


def minutes(count):
    return timedelta(minutes=count)


def run(trip_id):
    return hubline.Run(trip_id, TODAY)


def trips(answer):
    """Such as ["a1 b1", "slow"]."""
    return [" ".join(leg.ride.run.trip_id for leg in journey.legs if leg.ride)
            for journey in answer.journeys]


def eventually(holds):
    deadline = time.monotonic() + 120
    while not (result := holds()):
        if time.monotonic() > deadline:
            raise TimeoutError("the condition never came to hold")
        time.sleep(0.01)
    return result


class ServerTest(unittest.TestCase):
    def launch(self, *flags, prefix=()):
        """Returns once it listens. Its state goes to the test's own folder."""
        log = self.log = self.scratch() / "log"
        with log.open("w") as stream:
            server = self.server = subprocess.Popen(
                [*prefix, os.environ["HUBLINE_SERVER_PROGRAM"], "--listen=127.0.0.1:0",
                 "--metrics_listen=127.0.0.1:0", *flags], stderr=stream, stdout=stream,
                env={**os.environ, "STATE_DIRECTORY": "", "XDG_STATE_HOME": str(self.state_home)})
        self.addCleanup(server.wait)
        self.addCleanup(server.kill)

        def logged(words):
            self.assertIsNone(server.poll(), log.read_text())
            return re.search(rf"listening for {words} on (\S+)\n", log.read_text())

        self.client = hubline.Client(eventually(lambda: logged("gRPC"))[1], timeout=minutes(5))
        self.addCleanup(self.client.close)
        self.metrics_address = logged("scrapes")[1]

    def start(self, *flags, prefix=()):
        """Returns once the labels are current."""
        self.launch(*flags, prefix=prefix)
        self.client.report([], wait_for_labels=True)

    def start_on_tiny_feed(self, *flags, plain_walks=True):
        walks = ["--walk_detour=1", "--link_radius_m=0"] if plain_walks else []
        self.start(f"--gtfs={self.write_feed()}", f"--now={at('07:30').isoformat()}", *walks,
                   *flags)

    def write_feed(self, old="", new=""):
        feed = self.scratch()
        for name, text in FEED.items():
            (feed / name).write_text(text.replace(old, new), encoding="utf-8")
        return feed

    @functools.cached_property
    def state_home(self):
        return self.scratch()

    def scratch(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        return Path(folder.name)

    def scrape(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://{self.metrics_address}/metrics", timeout=120) as reply:
            return reply.read().decode()

    def metric(self, name):
        return float(re.search(rf"^{name} (\S+)", self.scrape(), re.M)[1])

    def requests(self):
        """The server's own counts, by RPC and status code."""
        text = self.scrape()
        lines = re.findall(r'^hubline_requests_total\{code="(\w+)",rpc="(\w+)"\} (\S+)', text, re.M)
        return {(rpc, code): float(count) for code, rpc, count in lines}

    def assertRefused(self, error, text, call, *arguments, **keywords):
        with self.assertRaises(error) as caught:
            result = call(*arguments, **keywords)
            if hasattr(result, "__next__"):
                list(result)
        self.assertIn(text, str(caught.exception))

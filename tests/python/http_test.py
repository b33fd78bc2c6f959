"""The HTTP port at the level of its bytes. tests/web has other makers' clients and the page."""

import http.client
import json
import os
import re
import signal
import socket
import ssl
import struct
import subprocess
import urllib.parse
from pathlib import Path

from fixture import ServerTest, eventually

EARLIEST = "/hubline.v1.JourneyService/GetEarliestArrival"
WATCH = "/hubline.v1.JourneyService/WatchJourney"
REPORT = "/hubline.v1.DelayService/ReportDelays"
STATUS = "/hubline.v1.AdminService/GetStatus"
QUESTION = {"origin": {"stopId": "west"}, "destination": {"stopId": "east"}}
CANCELLATION = {"reports": [{"run": {"tripId": "a1", "serviceDate": "20250602"},
                             "cancellation": {}}]}
TOKEN = "query-0123456789abcdef"


class HttpFixture(ServerTest):
    def serve(self, *flags):
        self.start_on_tiny_feed("--http_listen=127.0.0.1:0", *flags)
        self.find_port()

    def find_port(self):
        self.port = int(re.search(r"listening for HTTP on \S+:(\d+)", self.log.read_text())[1])

    def connect(self, tls=None):
        if tls:
            link = http.client.HTTPSConnection("127.0.0.1", self.port, timeout=120, context=tls)
        else:
            link = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        self.addCleanup(link.close)
        return link

    def send(self, method, path, body=None, link=None, **headers):
        link = link or self.connect()
        link.request(method, path, body,
                     {name.replace("_", "-"): value for name, value in headers.items()})
        self.reply = link.getresponse()
        return self.reply

    def post(self, path, message, content_type="application/json", **more):
        """The HTTP status and the JSON."""
        reply = self.send("POST", path, json.dumps(message), content_type=content_type, **more)
        return reply.status, json.load(reply)

    def raw(self, data=b""):
        link = socket.create_connection(("127.0.0.1", self.port), timeout=120)
        self.addCleanup(link.close)
        link.sendall(data)
        return link

    def watch(self, **headers):
        journey = self.post(EARLIEST, QUESTION, **headers)[1]["journey"]
        text = json.dumps({"journeyId": journey["id"]}).encode()
        return self.send("POST", WATCH, struct.pack(">BI", 0, len(text)) + text,
                         content_type="application/connect+json", **headers)

    def next_envelope(self, reply):
        flags, length = struct.unpack(">BI", reply.read(5))
        return flags, json.loads(reply.read(length))


class ProtocolTest(HttpFixture):
    def test_a_question_with_no_time_leaves_now(self):
        self.serve()
        link = self.connect()
        self.assertEqual(self.post(EARLIEST, QUESTION, link=link)[1]["journey"]["arrivalTime"],
                         "2025-06-02T06:35:00Z")
        for rpc, count in ("GetParetoJourneys", 2), ("GetProfile", 1):
            _, reply = self.post(f"/hubline.v1.JourneyService/{rpc}", QUESTION, link=link)
            self.assertEqual(len(reply["journeys"]), count)
        query = urllib.parse.urlencode({"message": json.dumps(QUESTION)})
        self.assertEqual(json.load(self.send("GET", f"{EARLIEST}?{query}"))["journey"]["rides"], 2)
        self.assertEqual(self.requests()["GetEarliestArrival", "OK"], 2)

    def test_each_mistake_has_its_status_and_names_its_cause(self):
        self.serve("--max_message_size=10kB")
        for (status, reply), expected, text in [
            (self.post(EARLIEST, {**QUESTION, "origin": {"stopId": "x"}}), 404, "origin.stop_id"),
            (self.post(EARLIEST, {**QUESTION, "wheelchair": True}), 400, "wheelchair"),
            (self.post(EARLIEST, QUESTION, "text/plain"), 415, "application/json"),
            (self.post(WATCH, {}), 415, "application/connect+json"),
            (self.post(EARLIEST, QUESTION, content_encoding="gzip"), 501, "compressed"),
            (self.post(EARLIEST, QUESTION, connect_timeout_ms="soon"), 400, "connect-timeout-ms"),
            (self.post("/hubline.v1.JourneyService/PlanJourneys", {}), 501, "needs gRPC"),
            (self.post("/nothing", {}), 404, "no such method"),
            (self.post(REPORT, {"reports": [{}] * 100_000}), 429, "over 10000 bytes"),
        ]:
            self.assertEqual(status, expected, reply)
            self.assertIn(text, reply["message"])
        self.assertEqual(self.send("GET", STATUS + "?mesage=x").status, 400)
        self.assertEqual(self.send("GET", REPORT).status, 405)
        self.assertEqual(self.send("GET", "/../../etc/passwd").status, 404)
        for junk in (b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", b"GET / HTTP/1.1\r\nA: " + b"a" * 99_999,
                     b"GET / HTTP/1.1\r\nTransfer-Encoding: gzip\r\n\r\n"):
            self.assertIn(b" 400 ", self.raw(junk).recv(100))
        chunks = self.send("POST", REPORT, iter([b" " * 6000] * 2), content_type="application/json")
        self.assertEqual(chunks.status, 429)

    def test_a_stream_ends_with_its_deadline_its_caller_or_the_server(self):
        self.serve()
        timed = self.watch(connect_timeout_ms="1500")
        while (message := self.next_envelope(timed))[0] == 0:
            self.assertEqual(message[1]["state"], "WATCH_STATE_HOLDS")
        self.assertEqual(message[1]["error"]["code"], "deadline_exceeded")

        link = self.connect()
        self.next_envelope(self.watch(link=link))
        self.assertEqual(self.metric("hubline_watches"), 1)
        link.close()
        eventually(lambda: self.metric("hubline_watches") == 0)

        last = self.watch()
        self.next_envelope(last)
        self.raw()
        self.server.terminate()
        self.assertEqual(self.next_envelope(last)[1]["error"]["code"], "unavailable")
        self.assertEqual(self.server.wait(120), 0)

    def test_a_proxy_that_speaks_http_1_0_gets_a_stream_without_chunks(self):
        self.serve()
        head = (b"POST /hubline.v1.NetworkService/ListStops HTTP/1.0\r\nContent-Length: 7\r\n"
                b"Content-Type: application/connect+json\r\n\r\n")
        reply = self.raw(head + b"\0\0\0\0\2{}").makefile("rb").read()
        self.assertTrue(reply.endswith(b"}\2\0\0\0\2{}"), reply)

    def test_the_page_is_sent_once(self):
        self.serve()
        page = self.send("GET", "/")
        self.assertIn("default-src 'self'", page.headers["content-security-policy"])
        self.assertEqual(self.send("GET", "/", if_none_match=page.headers["etag"]).status, 304)

    def test_loadtest_compares_json_with_grpc(self):
        self.serve()
        program = Path(os.environ["HUBLINE_SERVER_PROGRAM"]).with_name("hubline")
        figures = json.loads(subprocess.check_output(
            [program, f"--server={self.client.address}", "loadtest", "--rate=40", "--json",
             "--duration=250ms", "--questions=5", f"--http=http://127.0.0.1:{self.port}"]))
        self.assertGreater(figures["json"]["calls"], 0)
        self.assertGreater(figures["summary"]["json_ratio"], 0)


class CrowdTest(HttpFixture):
    def test_slow_and_idle_connections_keep_no_call_out(self):
        self.start(f"--gtfs={self.write_feed()}", "--now=2025-06-02T07:30:00+02:00",
                   "--http_listen=127.0.0.1:0", "--max_calls=4", "--stall_time=1h",
                   prefix=["prlimit", "--nofile=256"])
        self.find_port()
        watch = self.watch()
        self.next_envelope(watch)
        slow = (f"POST {EARLIEST} HTTP/1.1\r\nContent-Type: application/json\r\n"
                "Content-Length: 500\r\n\r\n{").encode()
        crowd = [self.raw(start) for _ in range(100) for start in (b"", b"GET / HT", slow)]
        self.assertEqual(crowd[0].recv(1), b"")
        self.assertEqual(self.post(EARLIEST, QUESTION)[0], 200)
        self.assertEqual(self.post(REPORT, CANCELLATION)[0], 200)
        self.assertEqual(self.next_envelope(watch)[1]["state"], "WATCH_STATE_BROKEN")

    def test_large_requests_of_others_keep_no_update_out(self):
        tokens = self.scratch() / "tokens"
        tokens.write_text(f"ingest {TOKEN}\n")
        self.launch(f"--gtfs={self.write_feed()}", "--http_listen=127.0.0.1:0", "--open_query",
                    f"--token_file={tokens}", "--call_memory=16MB", "--max_message_size=4MB")
        self.find_port()
        head = ("POST {} HTTP/1.1\r\nContent-Type: application/json\r\n"
                "Content-Length: 4000000\r\n\r\n")
        self.assertIn(b" 401 ", self.raw(head.format(REPORT).encode()).recv(100))
        matrix = "/hubline.v1.JourneyService/GetTravelTimeMatrix"
        for _ in range(2):
            self.raw(head.replace("/json", "/connect+json").format(matrix).encode()
                     + b" " * 3_999_999)
        large = json.dumps({}) + " " * 100_000
        update = self.send("POST", REPORT, large, content_type="application/json",
                           authorization=f"Bearer {TOKEN}")
        self.assertEqual(update.status, 200)

    def test_a_request_that_stalls_is_given_up(self):
        self.serve("--stall_time=1s")
        silent = self.raw()
        slow = self.raw(f"POST {EARLIEST} HTTP/1.1\r\nContent-Type: application/json\r\n"
                        "Content-Length: 500\r\n\r\n{".encode())
        self.assertIn(b"deadline_exceeded", slow.makefile("rb").read())
        self.assertEqual(silent.recv(1), b"")


class GuardTest(HttpFixture):
    def assertUntouched(self):
        self.assertEqual(self.client.status().cancelled_runs, 0)

    def test_a_page_from_elsewhere_sends_no_update(self):
        self.serve()
        rebound = f"evil.test:{self.port}"
        for headers in [
            {"origin": "https://evil.test"},
            {"origin": "null"},
            {"origin": "http://127.0.0.1:1"},
            {"host": rebound, "origin": f"http://{rebound}"},
            {"host": rebound},
        ]:
            self.assertEqual(self.post(REPORT, CANCELLATION, **headers)[0], 403, headers)
            self.assertEqual(self.post(STATUS, {}, **headers)[0], 403, headers)
            self.assertIsNone(self.reply.headers["access-control-allow-origin"])
        self.assertEqual(self.send("GET", STATUS, sec_fetch_site="cross-site").status, 403)
        self.assertEqual(self.send("GET", "/", sec_fetch_site="cross-site").status, 200)
        for form in "text/plain", "application/x-www-form-urlencoded", "multipart/form-data":
            self.assertEqual(self.post(REPORT, CANCELLATION, form)[0], 415)
        self.assertUntouched()
        own = f"localhost:{self.port}"
        self.assertEqual(self.post(REPORT, CANCELLATION, host=own, origin=f"http://{own}")[0], 200)

    def test_a_named_origin_may_call_and_a_star_only_ask(self):
        self.serve("--http_origin=HTTPS://App.test:443/", "--http_origin=*")
        self.assertEqual(self.post(EARLIEST, QUESTION, origin="https://any.test")[0], 200)
        self.assertEqual(self.post(REPORT, CANCELLATION, origin="https://any.test")[0], 403)
        self.assertUntouched()
        asked = self.send("OPTIONS", REPORT, origin="https://app.test",
                          access_control_request_headers="authorization")
        self.assertEqual([asked.headers[f"access-control-allow-{what}"]
                          for what in ("origin", "headers")], ["https://app.test", "authorization"])
        self.assertEqual(self.post(REPORT, CANCELLATION, origin="https://app.test")[0], 200)
        self.assertEqual(self.post(EARLIEST, QUESTION, host="app.test")[0], 200)

    def test_a_port_beyond_loopback_closes_updates_and_hides_sources(self):
        self.launch(f"--gtfs={self.write_feed()}", "--http_listen=0.0.0.0:0")
        eventually(lambda: "listening for HTTP" in self.log.read_text())
        self.find_port()
        self.assertEqual(self.post(REPORT, CANCELLATION)[1]["code"], "permission_denied")
        status = eventually(lambda: (reply := self.post(STATUS, {})[1]).get("feedAges") and reply)
        self.assertNotIn("feeds", status)

    def test_open_updates_are_still_not_for_a_name_that_was_pointed_here(self):
        self.serve("--http_listen=0.0.0.0:0", "--open_ingest")
        page = {"host": "evil.test", "origin": "http://evil.test"}
        self.assertEqual(self.post(EARLIEST, QUESTION, **page)[0], 200)
        self.assertEqual(self.post(REPORT, CANCELLATION, **page)[0], 403)
        self.assertUntouched()

    def test_tokens_hold_and_the_request_log_has_no_content(self):
        tokens = self.scratch() / "tokens"
        tokens.write_text(f"query {TOKEN}\n")
        self.serve(f"--token_file={tokens}", "--open_ingest", "--request_log")
        question = {**QUESTION, "origin": {"coordinates": {"latitude": 45.00123, "longitude": 9}}}
        bearer = f"Bearer {TOKEN}"
        self.assertEqual(self.post(EARLIEST, question)[0], 401)
        self.assertEqual(self.post(EARLIEST, question, "text/plain", authorization=bearer)[0], 415)
        query = urllib.parse.urlencode({"message": json.dumps(question)})
        self.assertEqual(self.send("GET", f"{EARLIEST}?{query}", authorization=bearer).status, 200)

        def codes():
            pattern = r"call transport=http rpc=GetEarliestArrival code=(\w+) ms=[\d.]+\n"
            return sorted(re.findall(pattern, self.log.read_text()))

        eventually(lambda: len(codes()) >= 3)
        self.assertEqual(codes(), ["INVALID_ARGUMENT", "OK", "UNAUTHENTICATED"])
        self.assertIn("call transport=grpc rpc=ReportDelays code=OK", self.log.read_text())
        self.assertNotRegex(self.log.read_text(), f"{TOKEN}|45\\.00123")

    def certificate(self, folder):
        cert, key = str(folder / "cert.pem"), str(folder / "key.pem")
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1",
             "-nodes", "-days", "2", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1",
             "-keyout", key, "-out", cert], check=True, capture_output=True)
        return cert, key

    def test_tls_is_mutual_and_follows_its_files(self):
        folder = self.scratch()
        (cert, key), client = self.certificate(folder), self.certificate(self.scratch())
        self.launch(f"--gtfs={self.write_feed()}", "--http_listen=127.0.0.1:0",
                    f"--tls_cert={cert}", f"--tls_key={key}", f"--tls_client_ca={client[0]}")
        self.find_port()

        def is_served(identity):
            tls = ssl.create_default_context(cafile=cert)
            if identity:
                tls.load_cert_chain(*identity)
            try:
                return self.post(STATUS, {}, link=self.connect(tls))[0] == 200
            except OSError:
                return False

        self.assertEqual([is_served(each) for each in (client, None, (cert, key))],
                         [True, False, False])
        self.assertRaises((OSError, http.client.HTTPException), self.send, "GET", "/")
        self.certificate(folder)
        self.server.send_signal(signal.SIGHUP)
        eventually(lambda: is_served(client))

"""What a server on today's dates keeps with no flags, and how it starts while its host is down."""

import http.server
import io
import os
import socket
import ssl
import subprocess
import threading
import zipfile
from datetime import date, timedelta
from unittest import mock

import hubline
from fixture import ServerTest

DATES = "20250101,20251231"
TOMORROW = hubline.Run("a1", date.today() + timedelta(days=1))


def dates_from(days):
    return ",".join(f"{date.today() + timedelta(days=each):%Y%m%d}" for each in (days, 60))


class FeedHost(http.server.HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), FeedHandler)
        self.reply = (503, {}, b"")
        self.keys = []


class FeedHandler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        status, headers, body = self.server.reply
        self.server.keys.append(self.headers["X-Key"])
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


class RestartTest(ServerTest):
    def setUp(self):
        self.feed = self.write_feed(DATES, dates_from(-7))

    def restart(self, *flags):
        self.server.kill()
        self.server.wait()
        self.start(*flags)

    def is_cancelled(self):
        return self.client.status().cancelled_runs == 1

    def serve(self, host):
        threading.Thread(target=host.serve_forever, daemon=True).start()
        self.addCleanup(host.server_close)
        self.addCleanup(host.shutdown)
        return host

    def zipped(self, feed):
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for table in feed.iterdir():
                archive.write(table, table.name)
        return data.getvalue()

    def test_an_update_outlasts_a_kill_unless_state_is_turned_off(self):
        self.start(f"--gtfs={self.feed}")
        self.client.report([hubline.Cancellation(TOMORROW)])
        self.restart(f"--gtfs={self.feed}")
        self.assertTrue(self.is_cancelled())
        self.restart(f"--gtfs={self.feed}", "--state_dir=none")
        self.assertFalse(self.is_cancelled())
        self.restart(f"--gtfs={self.write_feed(DATES, dates_from(-7))}")
        self.assertFalse(self.is_cancelled())

    def test_a_new_port_keeps_the_updates(self):
        self.start(f"--gtfs={self.feed}")
        self.client.report([hubline.Cancellation(TOMORROW)])
        self.restart(f"--gtfs={self.feed}", f"--listen={self.client.address}")
        self.assertTrue(self.is_cancelled())

    def test_two_servers_do_not_collide(self):
        self.start(f"--gtfs={self.feed}")
        first = self.client
        self.start(f"--gtfs={self.feed}")
        first.report([hubline.Cancellation(TOMORROW)])
        self.restart(f"--gtfs={self.feed}")
        self.assertFalse(self.is_cancelled())

    def test_it_starts_from_its_copy_while_the_url_has_no_feed_for_today(self):
        host = self.serve(FeedHost())
        host.reply = (200, {}, self.zipped(self.feed))
        flags = [f"--gtfs=http://127.0.0.1:{host.server_port}/SECRET/town.zip",
                 "--gtfs_header=X-Key: SECRET"]
        self.start(*flags)
        first_date = self.client.status().schedule.first_service_date
        self.assertEqual(self.client.status().details["reload"]["interval"], "3600s")
        later = self.zipped(self.write_feed(DATES, dates_from(7)))
        for host.reply in [(503, {}, b""), (200, {}, b"<html>"), (200, {}, later)]:
            self.restart(*flags)
            self.assertEqual(self.client.status().schedule.first_service_date, first_date)
            self.assertIn("warning: starting from the last good copy", self.log.read_text())
            self.assertNotIn("SECRET", self.log.read_text())
            self.assertEqual(self.metric("hubline_schedule_reload_failing"), 1)
        self.assertEqual(set(host.keys), {"SECRET"})

    def test_a_broker_that_stalls_in_its_handshake_is_tried_again(self):
        broker = socket.create_server(("127.0.0.1", 0))
        self.addCleanup(broker.close)
        broker.settimeout(60)
        server = subprocess.Popen(
            [os.environ["HUBLINE_SERVER_PROGRAM"], "--listen=127.0.0.1:0", "--metrics_listen=",
             f"--delay_log=tls://127.0.0.1:{broker.getsockname()[1]}"], stderr=subprocess.DEVNULL)
        self.addCleanup(server.wait)
        self.addCleanup(server.kill)
        for _ in range(2):
            connection, _ = broker.accept()
            self.addCleanup(connection.close)
            connection.sendall(b'INFO {"tls_required":true,"max_payload":1048576}\r\n')
        server.terminate()
        self.assertEqual(server.wait(60), 0)

    def test_https_does_not_redirect_to_http(self):
        plain = self.serve(FeedHost())
        cert, key = self.scratch() / "cert.pem", self.scratch() / "key.pem"
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test",
             "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert],
            check=True, capture_output=True)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(cert, key)
        host = FeedHost()
        host.socket = context.wrap_socket(host.socket, server_side=True)
        host.reply = (302, {"Location": f"http://127.0.0.1:{plain.server_port}/"}, b"")
        self.serve(host)
        with mock.patch.dict(os.environ, SSL_CERT_FILE=str(cert)):
            result = subprocess.run(
                [os.environ["HUBLINE_SERVER_PROGRAM"], "--listen=127.0.0.1:0", "--metrics_listen=",
                 "--state_dir=none", f"--gtfs=https://127.0.0.1:{host.server_port}/town.zip"],
                capture_output=True, text=True, timeout=120)
        self.assertIn("from https to http", result.stderr)
        self.assertEqual(plain.keys, [])

"""TLS and tokens."""

import os
import subprocess
from unittest import mock

import hubline
from fixture import ServerTest, at
from hubline import EarliestArrival

TOKEN = "query-0123456789abcdef"


class SecurityTest(ServerTest):
    def test_a_token_goes_with_each_kind_of_call(self):
        tokens = self.scratch() / "tokens"
        tokens.write_text(f"query {TOKEN}\n")
        self.start_on_tiny_feed(f"--token_file={tokens}", "--open_ingest")
        question = EarliestArrival("west", "east", at("08:00"))
        with self.assertRaises(hubline.Unauthenticated):
            self.client.plan(question)
        with hubline.Client(self.client.address, token=TOKEN) as client:
            self.assertTrue(client.plan(question).journeys)
            self.assertTrue(dict(client.plan_many([question]))[0].journeys)
            self.assertTrue(list(client.travel_time_matrix(["west"], ["east"], at("08:00"))))
            with self.assertRaises(hubline.PermissionDenied):
                client.reload_schedule()
        token_file = self.scratch() / "token"
        for encoding in ("utf-8-sig", "utf-16"):
            token_file.write_text(f"{TOKEN}\r\n", encoding=encoding)
            with mock.patch.dict(os.environ, HUBLINE_CLIENT_TOKEN_FILE=str(token_file)):
                with hubline.Client(self.client.address) as client:
                    self.assertTrue(client.plan(question).journeys)
        with self.assertRaises(ValueError):
            hubline.Client(self.client.address, token="two\nlines")

    def test_mutual_tls(self):
        cert, key = str(self.scratch() / "cert.pem"), str(self.scratch() / "key.pem")
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2", "-subj",
             "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert],
            check=True, capture_output=True)
        with mock.patch.dict(os.environ, HUBLINE_SERVER_CA=cert, HUBLINE_CLIENT_CERT=cert,
                             HUBLINE_CLIENT_KEY=key):
            self.start_on_tiny_feed(f"--tls_cert={cert}", f"--tls_key={key}",
                                    f"--tls_client_ca={cert}")
        question = EarliestArrival("west", "east", at("08:00"))
        address = self.client.address
        with hubline.Client(address, server_ca=cert, client_cert=cert, client_key=key) as client:
            self.assertTrue(client.plan(question).journeys)
        with hubline.Client(address, server_ca=cert, retries=0) as client:
            with self.assertRaises(hubline.Unavailable):
                client.plan(question)

"""Runs the Python examples of docs/api.md and the guides, each page as one program."""

import contextlib
import io
import os
import re
from pathlib import Path
from unittest import mock

from fixture import ServerTest, eventually

DOCS = Path(__file__).resolve().parents[2] / "docs"
API = (DOCS / "api.md").read_text(encoding="utf-8")
GUIDES = {path.stem: path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("guides/*.md"))}


class DocsTest(ServerTest):
    def setUp(self):
        self.start(re.search(r"--now=[^\s`]+", GUIDES["app"])[0], "--label_horizon=1h")

    def run_examples(self, page):
        names = {}
        output = ""
        for code in re.findall(r"^```python\n(.*?)^```", page, re.M | re.S):
            printed = io.StringIO()
            with mock.patch.dict(os.environ, HUBLINE_SERVER=self.client.address):
                with contextlib.redirect_stdout(printed):
                    exec(code, names)
            self.assertNotEqual(printed.getvalue(), "", code)
            output += printed.getvalue()
        if names:
            self.addCleanup(names["client"].close)
        return output

    def test_the_app_finds_lists_pages_and_follows_a_journey(self):
        self.assertRegex(self.run_examples(GUIDES["app"]),
                         r"(?s)^To Airport.*'BEST'.*\nLater:\n\d.*\nHOLDS .*\nBROKEN .*\nInstead: ")

    def test_the_examples_run_and_cover_each_rpc(self):
        before = self.requests()
        for page in API, *GUIDES.values():
            self.run_examples(page)

        def calls(counts, rpc):
            return counts[rpc, "OK"] + counts[rpc, "CANCELLED"]  # The watch is left early.

        rpcs = {rpc for rpc, _ in before}
        self.assertIn("GetTrip", rpcs)
        for rpc in rpcs:
            with self.subTest(rpc):
                self.assertIn(f"`{rpc}`", API)
                if rpc == "WatchJourney":
                    eventually(lambda: calls(self.requests(), "WatchJourney"))
                self.assertGreater(calls(self.requests(), rpc), calls(before, rpc))

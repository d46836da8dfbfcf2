#!/usr/bin/env python3
"""The server of `tollway view`: whom it answers, how changes replace each other, and what it saves."""

import contextlib
import gzip
import http.client
import json
import subprocess
import sys
import tempfile
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from browser import viewing

ROOT = Path(__file__).resolve().parents[2]
TOLLWAY = str(Path(sys.argv[1]).resolve())
LAYOUT = str(ROOT / "configs/layouts/amplifier.json")
ZONE = 2


def ask(address: str, path: str, body: Any = None, headers: dict[str, str] | None = None) -> tuple[int, Any]:
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=120)
    sent = {"Content-Type": "application/json"} | (headers or {})
    connection.request("GET" if body is None else "POST", path, None if body is None else json.dumps(body), sent)
    response = connection.getresponse()
    text = response.read()
    connection.close()
    return response.status, json.loads(text) if response.getheader("Content-Type") == "application/json" else text


def wires_of(state: Any, name: str) -> list[Any]:
    net = [entry[0] for entry in state["scene"]["nets"]].index(name)
    return [shape for shape in state["scene"]["shapes"] if shape[4] == net]


class ViewServer(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, *arguments: str) -> str:
        return self.enterContext(viewing(TOLLWAY, self.folder, *arguments))

    def assert_saved_run_repeats(self, address: str, locked: list[str]) -> None:
        run, result, *_ = ask(address, "/api/save", {"locked": locked})[1]["files"]
        again = "again" + Path(result).suffix
        subprocess.run([TOLLWAY, "route", run, "-q", "-o", again], cwd=self.folder, check=True)
        self.assertEqual((self.folder / again).read_bytes(), (self.folder / result).read_bytes())

    def test_it_answers_its_own_page_alone_and_serves_no_file(self) -> None:
        (self.folder / "notes.txt").write_text("mine")
        address = self.start(LAYOUT)
        self.assertEqual(urlsplit(address).hostname, "127.0.0.1")
        self.assertEqual(ask(address, "/api/state", headers={"Origin": address.rstrip("/")})[0], 200)
        for headers in (
            {"Host": "other.invalid"},
            {"Host": "localhost.other.invalid"},
            {"Origin": "http://other.invalid"},
            {"Origin": "null"},
            {"Sec-Fetch-Site": "cross-site"},
        ):
            self.assertEqual(ask(address, "/api/state", headers=headers)[0], 403, headers)
        self.assertEqual(ask(address, "/api/save", {}, {"Content-Type": "text/plain"})[0], 403)
        for path in ("/notes.txt", f"/../{self.folder.name}/notes.txt", str(self.folder / "notes.txt")):
            self.assertEqual(ask(address, path)[0], 404, path)

    def test_the_page_can_change_only_its_controls(self) -> None:
        address = self.start(LAYOUT)
        for settings in ({"output": "elsewhere.json"}, {"via_cost": -1}, {"effort": "most"}):
            self.assertEqual(ask(address, "/api/route", {"settings": settings})[0], 400, settings)
        self.assertEqual(ask(address, "/api/save", {})[0], 400)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_the_size_limit_holds_however_a_body_is_sent(self) -> None:
        address = self.start(LAYOUT)

        def status(body: Any, headers: dict[str, str], method: str = "POST") -> int:
            with contextlib.closing(http.client.HTTPConnection(urlsplit(address).netloc, timeout=120)) as connection:
                # The server may answer, and hang up, before all is sent.
                with contextlib.suppress(ConnectionError):
                    connection.request(method, "/api/route", body, {"Content-Type": "application/json"} | headers)
                return connection.getresponse().status

        large = b" " * (4 << 20) + b"{}"
        self.assertEqual(status(large, {}), 413)
        self.assertEqual(status(iter([large[:99], large[99:]]), {}), 413)
        self.assertEqual(status(gzip.compress(large), {"Content-Encoding": "gzip"}), 413)
        self.assertEqual(status(None, {"Transfer-Encoding": "chunked"}, "PUT"), 404)
        self.assertEqual(status(iter([b"{", b"}"]), {}), 200)

    def test_a_port_in_use_is_an_error(self) -> None:
        port = str(urlsplit(self.start(LAYOUT)).port)
        second = subprocess.run(
            [TOLLWAY, "view", LAYOUT, "--port", port], capture_output=True, text=True, timeout=60, check=False
        )
        self.assertEqual(second.returncode, 2)
        self.assertIn("--port", second.stderr)

    def test_a_newer_change_cancels_the_run_in_progress(self) -> None:
        made = subprocess.check_output([sys.executable, ROOT / "tools/layout/make_layout.py", "--nets", "300"])
        (self.folder / "large.json").write_bytes(made)
        address = self.start("large.json")
        with ThreadPoolExecutor() as pool:
            slow = pool.submit(ask, address, "/api/route", {"settings": {"effort": "best"}, "serial": 1})
            while not ask(address, "/api/progress")[1]["phase"]:
                time.sleep(0.01)
            self.assertTrue(ask(address, "/api/route", {"settings": {"effort": "fast"}, "serial": 2})[1]["legal"])
            self.assertEqual(slow.result()[0], 204)
        self.assertEqual(ask(address, "/api/route", {"serial": 1})[0], 204)

    def test_a_locked_net_stays_and_each_saved_run_repeats_its_result(self) -> None:
        address = self.start(LAYOUT)
        first = ask(address, "/api/route", {"settings": {"layout.corner_cost": 7}})[1]
        self.assert_saved_run_repeats(address, [])
        self.assert_saved_run_repeats(address, ["tail0"])
        dear = {"settings": {"via_cost": 50, "layout.wrong_way_cost": 0}}
        locked = ask(address, "/api/route", dear | {"locked": ["tail0"]})[1]
        self.assertEqual(wires_of(locked, "tail0"), wires_of(first, "tail0"))
        self.assert_saved_run_repeats(address, ["tail0"])
        self.assertNotEqual(wires_of(ask(address, "/api/route", dear)[1], "tail0"), wires_of(first, "tail0"))
        self.assertTrue((self.folder / "amplifier.view-3.json").exists())

    def test_a_board_a_chip_and_a_graph_can_be_steered_and_saved(self) -> None:
        for example in ("board", "chip", "graph"):
            with self.subTest(example):
                address = self.start(str(ROOT / f"configs/{example}.json"))
                first = ask(address, "/api/route", {})[1]
                poured = {shape[4] for shape in first["scene"]["shapes"] if shape[1] == ZONE}
                nets = first["scene"]["nets"]
                longest = max([nets[net] for net in poured] or nets, key=lambda net: net[1])
                locked = ask(address, "/api/route", {"settings": {"via_cost": 15}, "locked": longest[:1]})[1]
                self.assertIn(longest, locked["scene"]["nets"])
                self.assert_saved_run_repeats(address, longest[:1])
                self.assert_saved_run_repeats(address, [])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])

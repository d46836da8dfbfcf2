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


def state_of(address: str) -> Any:
    return ask(address, "/api/state")[1]


def routed(address: str, settings: dict[str, Any], locked: tuple[str, ...] = ()) -> Any:
    """The result on show after a run with just these nets locked."""
    set_locks(address, locked)
    assert ask(address, "/api/route", {"settings": settings})[0] == 200
    return state_of(address)["shown"]


def set_locks(address: str, locked: tuple[str, ...]) -> None:
    state = state_of(address)
    for net in (*state["locked"], *locked):
        assert ask(address, "/api/lock", {"result": state["result"], "net": net, "locked": net in locked})[0] == 200


def wires_of(state: Any, name: str) -> list[Any]:
    net = [entry[0] for entry in state["scene"]["nets"]].index(name)
    return [shape for shape in state["scene"]["shapes"] if shape[4] == net]


class ViewServer(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, *arguments: str) -> str:
        return self.enterContext(viewing(TOLLWAY, self.folder, *arguments))

    def assert_saved_run_repeats(self, address: str, *locked: str) -> None:
        set_locks(address, locked)
        saved = ask(address, "/api/save", {"result": state_of(address)["result"]})[1]
        self.assertTrue(saved["repeats"])
        run, result, *_ = saved["files"]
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
        self.assertEqual(ask(address, "/api/save", {"result": state_of(address)["result"]})[0], 400)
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
            while not (state_of(address)["run"] or {}).get("phase"):
                time.sleep(0.01)
            self.assertEqual(ask(address, "/api/route", {"settings": {"effort": "fast"}, "serial": 2})[0], 200)
            self.assertTrue(state_of(address)["shown"]["legal"])
            self.assertEqual(slow.result()[0], 204)
        self.assertEqual(ask(address, "/api/route", {"serial": 1})[0], 204)

    def test_a_locked_net_stays_and_each_saved_run_repeats_its_result(self) -> None:
        address = self.start(LAYOUT)
        first = routed(address, {"layout.corner_cost": 7})
        self.assert_saved_run_repeats(address)
        self.assert_saved_run_repeats(address, "tail0")
        dear = {"via_cost": 50, "layout.wrong_way_cost": 0}
        self.assertEqual(wires_of(routed(address, dear, ("tail0",)), "tail0"), wires_of(first, "tail0"))
        self.assert_saved_run_repeats(address, "tail0")
        self.assertNotEqual(wires_of(routed(address, dear), "tail0"), wires_of(first, "tail0"))
        self.assertTrue((self.folder / "amplifier.view-3.json").exists())

    def test_a_board_a_chip_and_a_graph_can_be_steered_and_saved(self) -> None:
        for example in ("board", "chip", "graph"):
            with self.subTest(example):
                address = self.start(str(ROOT / f"configs/{example}.json"))
                first = routed(address, {})
                poured = {shape[4] for shape in first["scene"]["shapes"] if shape[1] == ZONE}
                nets = first["scene"]["nets"]
                longest = max([nets[net] for net in poured] or nets, key=lambda net: net[1])
                locked = routed(address, {"via_cost": 15}, (longest[0],))
                self.assertIn(longest, locked["scene"]["nets"])
                self.assert_saved_run_repeats(address, longest[0])
                self.assert_saved_run_repeats(address)

    def test_a_routed_board_is_saved_with_its_fills_and_a_lock_spares_a_net_from_removal(self) -> None:
        board = ROOT / "configs/boards/logger.kicad_pcb"
        subprocess.run([TOLLWAY, "route", board, "-q", "-o", "done.kicad_pcb"], cwd=self.folder, check=True)
        address = self.start("done.kicad_pcb")
        self.assert_saved_run_repeats(address)
        self.assertIn("filled_polygon", (self.folder / "done.view.routed.kicad_pcb").read_text())
        first = state_of(address)["shown"]["scene"]["nets"]
        afresh = {"board.existing": "remove", "via_cost": 0}
        signal = max((net for net in first if net[4] == "signal"), key=lambda net: net[1])
        self.assertIn(signal, routed(address, afresh, (signal[0],))["scene"]["nets"])
        self.assert_saved_run_repeats(address, signal[0])
        self.assertNotIn(signal, routed(address, afresh)["scene"]["nets"])

    def test_a_failed_run_leaves_the_result_on_show_to_be_saved(self) -> None:
        address = self.start(str(ROOT / "configs/board.json"))
        routed(address, {})
        self.assertEqual(ask(address, "/api/route", {"settings": {"board.parts": "NONE"}})[0], 400)
        state = state_of(address)
        self.assertEqual((state["failure"], state["changes"]), ("no part matches 'NONE'", {}))
        self.assert_saved_run_repeats(address)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])

#!/usr/bin/python3
"""Tries the Windows archives in a new Wine prefix, with nothing installed. tools/package/windows --test runs it.

windows_test.py LINUX_PROGRAM PROGRAM_ARCHIVE PLUGIN_ARCHIVE WINDOWS_PYTHON
"""

from __future__ import annotations

import json
import os
import random
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest
import urllib.request
import zipfile
from pathlib import Path

import google.protobuf

sys.dont_write_bytecode = True

import same_bytes  # noqa: E402

LINUX, ARCHIVE, PLUGIN, PYTHON = (Path(sys.argv.pop(1)).absolute() for _ in range(4))
BOARD, CHIP = "boards/logger.kicad_pcb", "chips/two_macros.gr"
needs_python = unittest.skipUnless(PYTHON.is_file(), "there is no Python for Windows")


def crowded_chip() -> str:
    """One that takes long to route."""
    place = random.Random(1)
    nets = "".join(
        f"n{net} {net} 3\n" + "".join(f"{place.randrange(60)} {place.randrange(60)}\n" for _ in range(3))
        for net in range(3000)
    )
    return f"grid 60 60\nvertical capacity 36\nhorizontal capacity 36\nnum net 3000\n{nets}"


class Windows(same_bytes.SameBytes):
    home: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.home = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        os.environ.update(
            WINEPREFIX=str(cls.home / "wine"), WINEDEBUG="-all", WINEDLLOVERRIDES="mscoree,mshtml=", LC_ALL="C.UTF-8"
        )
        (cls.home / "wine").mkdir()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "check": True}
        # The prefix's own server stays, since starting it takes longer than most of these runs.
        subprocess.run(["wineserver", "--persistent=60"], **quiet)
        cls.addClassCleanup(subprocess.run, ["wineserver", "--wait"])
        cls.addClassCleanup(subprocess.run, ["wineserver", "--kill"])
        subprocess.run(["wine", "wineboot", "--init"], **quiet)
        with zipfile.ZipFile(ARCHIVE) as archive:
            archive.extractall(cls.home / "Program Fichiers é")
        cls.usual, cls.other = [str(LINUX)], ["wine", str(cls.home / "Program Fichiers é/tollway.exe")]

    def start(self, *command: str) -> subprocess.Popen[bytes]:
        pipe = subprocess.PIPE
        process = self.enterContext(subprocess.Popen(command, cwd=self.folder, stdin=pipe, stdout=pipe, stderr=pipe))
        self.addCleanup(process.kill)
        return process

    def names(self, folder: str) -> set[str]:
        return {file.name for file in (self.folder / folder).iterdir()}

    def test_the_archives_have_the_licences_and_need_only_the_systems_libraries(self) -> None:
        for path, folder in ((ARCHIVE, ""), (PLUGIN, "plugins/program/")):
            with zipfile.ZipFile(path) as archive:
                self.assertIn(b"Apache", archive.read(folder + "licences/oneTBB.txt"))
        headers = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", self.other[1]], text=True)
        needed = {name.lower() for name in re.findall(r"DLL Name: (\S+)\.dll", headers)}
        self.assertIn("kernel32", needed)
        self.assertLessEqual(needed, {"advapi32", "kernel32", "msvcrt", "shell32", "user32", "ws2_32"})

    def test_paths_with_spaces_accents_and_any_script(self) -> None:
        folder, name = "Mes cartes à router", "größe 基板 🙂"
        (self.folder / folder).mkdir()
        for extension in ("kicad_pcb", "kicad_pro"):
            shutil.copy(self.folder / f"boards/logger.{extension}", self.folder / folder / f"{name}.{extension}")
        whole = "Z:" + str(self.folder / folder / name).replace("/", "\\")
        said = self.tollway("route", whole + ".kicad_pcb", "--summary", f"{folder}/résumé.json")
        self.assertIn(f"Wrote {whole}.routed.kicad_pcb", said)
        self.tollway("route", f"{folder}/{name}.kicad_pcb", "-o", "usual.kicad_pcb", usual=True)
        self.assert_same_files("usual.kicad_pcb", f"{folder}/{name}.routed.kicad_pcb")
        summary = json.loads((self.folder / folder / "résumé.json").read_bytes())
        self.assertEqual(summary["input"], whole + ".kicad_pcb")
        self.assertGreater(summary["peak_memory_bytes"], 1e6)
        self.assertGreater(summary["cpu_seconds"], 0)
        (self.folder / "é.json").write_text(json.dumps({"tollway": 1, "kind": "run", "input": f"{whole}.kicad_pcb"}))
        self.tollway("check", "é.json")

    def test_a_path_that_starts_with_a_slash_is_no_option(self) -> None:
        self.assertIn("Wrote", self.tollway("route", str(self.folder / CHIP)))

    def test_a_network_share(self) -> None:
        server = self.home / "wine/dosdevices/unc/server"
        server.mkdir(parents=True)
        (server / "share").symlink_to(self.folder)
        self.tollway("route", r"\\server\share\boards\logger.kicad_pcb")
        self.tollway("check", "boards/logger.routed.kicad_pcb", usual=True)

    def test_ctrl_c_writes_the_best_result_so_far(self) -> None:
        (self.folder / "crowded.gr").write_text(crowded_chip())
        run = self.start(*self.other, "route", "crowded.gr", "--effort", "best", "--summary", "s.json", "--supervised")
        self.assertIn(b"progress:", run.stderr.readline())
        run.send_signal(signal.SIGINT)  # which Wine delivers as Ctrl-C
        self.assertIn(b"interrupted: this is the best result so far", run.stderr.read())
        self.assertEqual(run.wait(), 1)
        self.assertEqual(json.loads((self.folder / "s.json").read_bytes())["unrouted"], 0)
        self.assertEqual((self.folder / "crowded.routed.sol").read_text().count("!"), 3000)

    def test_a_result_is_replaced_whole_and_a_design_keeps_a_backup(self) -> None:
        (self.folder / "out").mkdir()
        (self.folder / "out/chip.sol").write_text("old")
        self.tollway("route", CHIP, "-o", r"out\chip.sol")
        self.tollway("check", CHIP, "out/chip.sol", usual=True)
        shutil.copy(self.folder / BOARD, self.folder / "out/mine.kicad_pcb")
        self.assertIn("It is kept as", self.tollway("route", BOARD, "-o", r"out\mine.kicad_pcb"))
        self.assert_same_files(BOARD, "out/mine.kicad_pcb.bak")
        self.tollway("check", "out/mine.kicad_pcb", usual=True)
        self.assertEqual(self.names("out"), {"chip.sol", "mine.kicad_pcb", "mine.kicad_pcb.bak", "mine.kicad_pro"})

    def test_the_input_is_known_under_another_spelling(self) -> None:
        self.assertIn("is an input", self.tollway("route", BOARD, "-o", r"BOARDS\Logger.kicad_pcb", code=2))

    def test_nul_takes_an_output_and_a_bad_place_is_refused(self) -> None:
        before = self.names(".")
        self.tollway("route", BOARD, "-o", "NUL")
        for place in (r"absent\chip.sol", "a?b.sol", "chips"):
            self.assertIn("cannot write", self.tollway("route", CHIP, "-o", place, code=2))
        self.assertEqual(self.names("."), before)

    @needs_python
    def test_a_file_that_another_program_has_open_is_refused(self) -> None:
        (self.folder / "held.sol").write_text("old")
        holder = self.start("wine", str(PYTHON), "-c", "f = open('held.sol'); print(flush=True); input()")
        holder.stdout.readline()
        self.assertIn("another program has it open", self.tollway("route", CHIP, "-o", "held.sol", code=2))
        self.assertEqual((self.folder / "held.sol").read_text(), "old")

    def test_the_exact_method_finds_the_same_optimum(self) -> None:
        for usual in (True, False):
            self.tollway("route", "switchbox.json", "--summary", f"{usual}.json", usual=usual)
        linux, windows = (json.loads((self.folder / f"{usual}.json").read_bytes()) for usual in (True, False))
        self.assertEqual((windows["status"], windows["cost"]), ("optimal", linux["cost"]))
        self.assertEqual(windows["lp_solver"].split()[0], "HiGHS")

    def test_the_viewer_serves_its_page_and_ends_on_ctrl_c(self) -> None:
        viewer = self.start(*self.other, "view", "layouts/amplifier.json")
        address = viewer.stdout.readline().decode().split()[1]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self.assertIn(b"Tollway", direct.open(address).read())
        self.assertIn(b"WebGLRenderer", direct.open(address + "three.js").read())
        viewer.send_signal(signal.SIGINT)
        self.assertEqual(viewer.wait(60), 0)

    @needs_python
    def test_the_plugin_speaks_through_a_named_pipe_and_runs_its_program(self) -> None:
        with zipfile.ZipFile(PLUGIN) as archive:
            archive.extractall(self.folder)
        # Without its compiled part, which is for Linux, the library runs on Python alone.
        shutil.copytree(Path(google.protobuf.__file__).parent, self.folder / "plugins/google/protobuf")
        script = shutil.copy(Path(__file__).with_name("plugin_on_windows.py"), self.folder / "plugins")
        run = self.start("wine", str(PYTHON), "-B", str(script), BOARD)
        said = run.communicate(timeout=300)[1].decode(errors="replace")
        self.assertEqual(run.returncode, 0, said)


unittest.main()

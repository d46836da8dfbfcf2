"""A private X display with KiCad's PCB editor on it, and the plugin installed as its manager would."""

from __future__ import annotations

import json
import os
import signal
import struct
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Found = TypeVar("Found")
IDENTIFIER = "org.tollway.router"
PYTHON = "/usr/bin/python3"  # the one that has KiCad's wxPython
PATIENCE = 120  # seconds


def wait_for(what: str, attempt: Callable[[], Found | None]) -> Found:
    deadline = time.monotonic() + PATIENCE
    while not (found := attempt()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.2)
    return found


class Desktop:
    def __init__(self, home: Path, package: Path) -> None:
        self.home = home
        self.socket = home / "kicad" / "api.sock"
        self.processes: list[subprocess.Popen[bytes]] = []
        self.environment = {
            "PATH": "/usr/bin:/bin",
            "HOME": str(home),
            "TMPDIR": str(home),
            "LANG": "C.UTF-8",
            "NO_AT_BRIDGE": "1",
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
        }
        self._configure()
        self.plugin = home / ".local/share/kicad/9.0/3rdparty/plugins" / IDENTIFIER.replace(".", "_")
        self._install(package)

    def _configure(self) -> None:
        """Answers every question of a first start, so that no dialog is in the way."""
        folder = self.home / ".config/kicad/9.0"
        folder.mkdir(parents=True)
        common = {
            "meta": {"version": 3},
            "api": {"enable_server": True, "interpreter_path": PYTHON},
            "do_not_show_again": {"data_collection_prompt": True, "update_check_prompt": True},
            "auto_backup": {"enabled": False},
        }
        editor = {
            "meta": {"version": 5},
            "graphics": {"canvas_type": 2},
            "window": {"size_x": 1500, "size_y": 900, "pos_x": 0, "pos_y": 0},
        }
        (folder / "kicad_common.json").write_text(json.dumps(common))
        (folder / "pcbnew.json").write_text(json.dumps(editor))
        (folder / "fp-lib-table").write_text("(fp_lib_table (version 7))\n")

    def _install(self, package: Path) -> None:
        with zipfile.ZipFile(package) as archive:
            for name in archive.namelist():
                if name.startswith("plugins/"):
                    file = self.plugin / name.removeprefix("plugins/")
                    file.parent.mkdir(parents=True, exist_ok=True)
                    file.write_bytes(archive.read(name))
        # Left to itself, KiCad would make this environment and then go online to upgrade its pip. It still
        # runs pip on requirements.txt, which the system's protobuf satisfies.
        environment = self.home / ".cache/kicad/9.0/python-environments" / IDENTIFIER
        subprocess.run([PYTHON, "-m", "venv", "--system-site-packages", "--without-pip", environment], check=True)
        (environment / "pip.conf").write_text("[global]\nno-index = true\ndisable-pip-version-check = true\n")

    def _start(self, *command: str | Path, stdout: int = subprocess.DEVNULL) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            command, env=self.environment, stdout=stdout, stderr=sys.stderr, start_new_session=True
        )
        self.processes.append(process)
        return process

    def open(self, board: Path) -> None:
        server = self._start(
            "Xvfb",
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-screen",
            "0",
            "1500x900x24",
            stdout=subprocess.PIPE,
        )
        assert server.stdout is not None
        with server.stdout:
            self.environment["DISPLAY"] = ":" + server.stdout.readline().decode().strip()
        self._start("pcbnew", board)
        wait_for("the editor", lambda: self.socket.exists() and self.window("PCB Editor"))

    def close(self) -> None:
        for process in reversed(self.processes):
            os.killpg(process.pid, signal.SIGTERM)
            process.wait()

    def xdotool(self, *words: str | int) -> subprocess.CompletedProcess[str]:
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, check=False)

    def window(self, title: str) -> str:
        """Its id, or nothing if none has that title. A search dies when any window closes under it."""

        def search() -> subprocess.CompletedProcess[str] | None:
            done = self.xdotool("search", "--onlyvisible", "--name", title)
            return None if "X Error" in done.stderr else done

        return wait_for(f"a search for {title}", search).stdout.partition("\n")[0]

    def press(self, title: str, *keys: str) -> bool:
        """Whether there was such a window to take the keys."""
        window = self.window(title)
        words = ("windowfocus", "--sync", window, "key", "--delay", "100", *keys)
        return bool(window) and self.xdotool(*words).returncode == 0

    def find_colour(self, rgb: bytes, rows: int) -> tuple[int, int] | None:
        """The middle of the first run of this colour in the top rows of the screen."""
        dump = subprocess.run(["xwd", "-root", "-silent"], env=self.environment, capture_output=True, check=True).stdout
        header = struct.unpack(">25I", dump[:100])
        pixel_size, row_size, start = header[11] // 8, header[12], header[0] + 12 * header[19]
        for row in range(rows):
            pixels = dump[start + row * row_size : start + (row + 1) * row_size]
            run = [x for x in range(header[4]) if pixels[x * pixel_size : x * pixel_size + 3] == rgb[::-1]]
            if len(run) > 8:
                return run[len(run) // 2], row + 8
        return None

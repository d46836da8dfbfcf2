"""Drives headless Chromium through its debugging pipe, and starts `tollway view` for it."""

import base64
import contextlib
import json
import os
import select
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PATIENCE_SECONDS = 120
FLAGS = [
    "--headless",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    # WebGL without a graphics card.
    "--disable-gpu",
    "--enable-unsafe-swiftshader",
    "--remote-debugging-pipe",
]


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)


class Browser:
    """One tab. `errors` collects what its pages throw or log as errors."""

    def __init__(self, width: int = 1400, height: int = 860) -> None:
        self.errors: list[str] = []
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        command = [str(find_chromium()), *FLAGS, f"--user-data-dir={self._profile.name}"]
        if os.geteuid() == 0:
            command.append("--no-sandbox")
        # Chromium reads descriptor 3 and writes 4.
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        self._unread = b""
        self._serial = 0
        self._session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Runtime", "Log", "Page"):
            self.call(f"{domain}.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def close(self) -> None:
        self._process.terminate()
        self._process.communicate()
        self._profile.cleanup()

    def _next_message(self) -> Any:
        assert self._process.stdout
        while b"\0" not in self._unread:
            ready = select.select([self._process.stdout], [], [], PATIENCE_SECONDS)[0]
            more = self._process.stdout.read(1 << 20) if ready else b""
            if not more:
                raise RuntimeError(f"Chromium does not answer; its pages reported {self.errors}")
            self._unread += more
        text, self._unread = self._unread.split(b"\0", 1)
        message = json.loads(text)
        if message.get("method") == "Runtime.exceptionThrown":
            self.errors.append(json.dumps(message["params"]["exceptionDetails"]))
        if message.get("method") == "Log.entryAdded" and message["params"]["entry"]["level"] == "error":
            self.errors.append(message["params"]["entry"]["text"])
        return message

    def call(self, method: str, **params: Any) -> Any:
        assert self._process.stdin
        self._serial += 1
        request = {"id": self._serial, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        while (message := self._next_message()).get("id") != self._serial:
            pass
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message["result"]

    def open(self, address: str) -> None:
        self.call("Page.navigate", url=address)
        while self._next_message().get("method") != "Page.loadEventFired":
            pass

    def value(self, expression: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(f"{expression}: {answer['result']}")
        return answer["result"].get("value")

    def wait_for(self, condition: str = "true") -> None:
        """Until the condition holds, and what followed from it has been drawn."""
        frame = "await new Promise(requestAnimationFrame);"
        self.value(f"(async () => {{ while (!({condition})) {frame} {frame} {frame} }})()")

    def press(self, label: str) -> None:
        self.value(f"[...document.querySelectorAll('button')].find(b => b.textContent === {json.dumps(label)}).click()")
        self.wait_for()

    def enter(self, selector: str, text: str) -> None:
        field = f"Object.assign(document.querySelector({json.dumps(selector)}), {{value: {json.dumps(text)}}})"
        self.value(f"{field}.dispatchEvent(new Event('input'))")

    def drag(self, x: int, y: int, dx: int, dy: int) -> None:
        for kind, step in (("mousePressed", 0), ("mouseMoved", 1), ("mouseReleased", 1)):
            self.call(
                "Input.dispatchMouseEvent", type=kind, x=x + step * dx, y=y + step * dy, button="left", clickCount=1
            )
        self.wait_for()

    def picture(self, **options: Any) -> bytes:
        return base64.b64decode(self.call("Page.captureScreenshot", **options)["data"])


@contextlib.contextmanager
def viewing(tollway: str, folder: Path, *arguments: str) -> Iterator[str]:
    """The address of a viewer that saves in `folder`."""
    with subprocess.Popen([tollway, "view", *arguments], cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().split()[1]
        finally:
            server.send_signal(signal.SIGINT)
        assert server.wait(PATIENCE_SECONDS) == 0

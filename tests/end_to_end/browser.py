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


def find(selector: str) -> str:
    return f"document.querySelector({json.dumps(selector)})"


def button(label: str) -> str:
    return f"[...document.querySelectorAll('button')].find(it => it.textContent === {json.dumps(label)})"


class Browser:
    """Calls go to the tab in front. `errors` collects what the pages throw or log as errors."""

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
        self._add_tab()
        self.resize(width, height)

    def _add_tab(self) -> Any:
        self._session = {}
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Runtime", "Log", "Page"):
            self.call(f"{domain}.enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)
        return target

    @contextlib.contextmanager
    def second_tab(self) -> Iterator[None]:
        first = self._session
        target = self._add_tab()
        try:
            yield
        finally:
            self._session = first
            self.call("Target.closeTarget", **target)
            self.call("Page.bringToFront")

    def resize(self, width: int, height: int) -> None:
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
        late = f"if (performance.now() > start + {500 * PATIENCE_SECONDS}) throw new Error(document.body.innerText);"
        waiting = f"const start = performance.now(); while (!({condition})) {{ {late} {frame} }}"
        self.value(f"(async () => {{ {waiting} {frame} {frame} }})()")

    def texts(self, selector: str) -> list[str]:
        """Of the elements that match and are displayed."""
        shown = f"[...document.querySelectorAll({json.dumps(selector)})].filter(it => it.checkVisibility())"
        return list(self.value(f"{shown}.map(it => it.textContent)"))

    def box(self, selector: str) -> dict[str, float]:
        return dict(self.value(f"{find(selector)}.getBoundingClientRect().toJSON()"))

    def in_sight(self, selector: str) -> bool:
        """Whether neither the window nor anything that scrolls cuts it off."""
        watch = f"new IntersectionObserver(([seen]) => done(seen.intersectionRatio)).observe({find(selector)})"
        return bool(self.value(f"new Promise(done => {watch})") > 0.99)

    def press(self, label: str) -> None:
        self.value(f"{button(label)}.click()")
        self.wait_for()

    def click(self, selector: str) -> None:
        self.value(f"{find(selector)}.click()")
        self.wait_for()

    def enter(self, selector: str, text: str, finished: bool = True) -> None:
        """Types in a box or moves a slider. Unless `finished`, more of the same is to follow."""
        field = f"Object.assign({find(selector)}, {{value: {json.dumps(text)}}})"
        events = ["input", "change"] if finished else ["input"]
        self.value(f"(field => {events}.forEach(kind => field.dispatchEvent(new Event(kind))))({field})")

    def space(self) -> None:
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=" ", text=" ", windowsVirtualKeyCode=32)
        self.wait_for()

    def hover(self, x: float, y: float) -> None:
        self.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
        self.wait_for()

    def drag(self, x: float, y: float, dx: float, dy: float) -> None:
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

"""A run goes on in a thread of its own, so that the caller's thread can take Ctrl-C and call back."""

from __future__ import annotations

import json
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from . import _core
from ._errors import Interrupted

Made = TypeVar("Made")

# Seconds. A wait is not broken by Ctrl-C on every system, nor by a signal that reaches another thread.
SIGNAL_POLL = 0.1


@dataclass(frozen=True)
class Progress:
    """The state after one iteration. In a comparison, it is of run number `run` of `runs`, counted from 1."""

    stage: str
    phase: str
    cost: float
    total_overflow: int
    max_overflow: int
    dual_value: float | None
    bound: float | None
    seconds: float
    run: int
    runs: int


class Relay:
    """Hands each iteration to the caller's thread, and holds the run until that has answered."""

    def __init__(self) -> None:
        self._events: queue.SimpleQueue[Progress | None] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[None] = queue.SimpleQueue()
        self._closed = threading.Event()

    def tell(self, trace: str, run: int, runs: int) -> None:
        if self._closed.is_set():
            return
        (row,) = json.loads(trace)
        del row["iteration"]
        self._events.put(Progress(**row, run=run, runs=runs))
        self._answers.get()

    def end(self, _: object) -> None:
        self._events.put(None)

    def next(self) -> Progress | None:
        """None once the run has ended."""
        while True:
            with suppress(queue.Empty):
                return self._events.get(timeout=SIGNAL_POLL)

    def answer(self) -> None:
        self._answers.put(None)

    def close(self) -> None:
        """From now on, the run waits for no answer."""
        self._closed.set()
        self.answer()


def run_stoppably(work: Callable[[_core.Control], Made], progress: Callable[[Progress], object] | None) -> Made:
    relay = Relay()
    control = _core.Control(None if progress is None else relay.tell)
    pool = ThreadPoolExecutor(max_workers=1, thread_name_prefix="tollway")
    future: Future[Made] | None = None
    try:
        future = pool.submit(work, control)
        future.add_done_callback(relay.end)
        while (event := relay.next()) is not None:
            try:
                if progress is not None:
                    progress(event)
            except StopIteration:
                control.cancel()
                progress = None
            relay.answer()
    except BaseException as error:
        control.cancel()
        relay.close()
        # A second Ctrl-C gives up this wait, and the run then ends by itself.
        if future is not None and future.exception() is None and isinstance(error, KeyboardInterrupt):
            raise Interrupted(future.result()) from None
        raise
    finally:
        pool.shutdown(wait=False)
    return future.result()

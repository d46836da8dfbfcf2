"""What the package raises, and how it warns."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any


class Error(Exception):
    """Bad input or usage, or an output that cannot be written. The message names the file, line and cause."""

    __module__ = "tollway"


class OpenInKicad(Error):
    """KiCad has the output open, so it was not written."""

    __module__ = "tollway"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` is the best `Result` so far, or the `Comparison` of the rows so far."""

    __module__ = "tollway"

    def __init__(self, result: Any) -> None:
        super().__init__("the best result so far is this exception's `result`")
        self.result = result


class TollwayWarning(UserWarning):
    """What the program would print as a warning."""

    __module__ = "tollway"


def warn(messages: Iterable[str], depth: int = 1) -> None:
    """`depth` is how many of our functions lie between the user's line and this one."""
    for message in messages:
        warnings.warn(message, TollwayWarning, stacklevel=2 + depth)


def saved(path_and_warnings: tuple[Path, list[str]]) -> Path:
    path, messages = path_and_warnings
    warn(messages, depth=2)
    return path

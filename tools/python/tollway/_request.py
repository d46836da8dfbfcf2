"""An input and its settings, on their way to the compiled module."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Union

from . import _core
from ._errors import Error

FilePath = Union[str, "os.PathLike[str]"]


def as_json(value: object) -> str:
    """Paths, NumPy's values and any iterable stand for what they would be in a file."""

    def plain(item: Any) -> object:
        if isinstance(item, os.PathLike):
            return os.fspath(item)
        if hasattr(item, "tolist"):
            return item.tolist()
        if isinstance(item, Mapping):
            return dict(item)
        if isinstance(item, (set, frozenset)):
            return sorted(item, key=str)
        if isinstance(item, Iterable) and not isinstance(item, bytes):
            return list(item)
        raise TypeError(f"{item!r} cannot be a value in one of Tollway's files")

    try:
        return json.dumps(value, default=plain, allow_nan=False)
    except ValueError as error:
        raise Error(f"{value!r}: {error}") from None


def file_text(kind: str, members: Mapping[str, object]) -> str:
    """One of our JSON files, with each item of a list on a line of its own."""
    lines = [f'{{"tollway": 1, "kind": "{kind}"']
    for key, value in members.items():
        text = "[\n" + ",\n".join(map(as_json, value)) + "\n]" if isinstance(value, list) else as_json(value)
        lines.append(f'"{key}": {text}')
    return ",\n".join(lines) + "\n}"


@contextmanager
def quoting(name: str, text: str | None) -> Iterator[None]:
    """An error in a text that the user has never seen quotes its line, in place of the line's number."""
    try:
        yield
    except Error as error:
        place = re.match(rf"{re.escape(name)}:(\d+): (.*)", str(error), re.S)
        if place is None or text is None:
            raise
        line = text.splitlines()[int(place[1]) - 1].rstrip(",")
        raise Error(f"{name}: {place[2]}, in {line[:200]}") from None


def named(path: FilePath) -> bytes:
    name = os.fsencode(path)
    if not name or b"\0" in name:
        raise Error(f"{path!r} cannot be a file's name")
    return name


def encoded(path: FilePath | None) -> bytes:
    """No path is the empty one."""
    return b"" if path is None else named(path)


def fixed(path: FilePath) -> str:
    """The path, such that it names the same file after a change of folder."""
    return os.path.join(os.getcwd(), os.fsdecode(named(path)))


@dataclass(frozen=True)
class Request:
    name: str
    text: str | None = None  # in place of a file
    configs: tuple[str, ...] = ()
    arguments: tuple[tuple[str, str, bytes], ...] = ()

    def with_settings(self, settings: Mapping[str, object], config: FilePath | None) -> Request:
        arguments = [(key, as_json(value), os.getcwdb()) for key, value in settings.items()]
        configs = self.configs if config is None else (*self.configs, fixed(config))
        return replace(self, configs=configs, arguments=(*self.arguments, *arguments))

    def compiled(self) -> _core.Request:
        return _core.Request(named(self.name), self.text, list(map(named, self.configs)), list(self.arguments))

"""Results that are slow to make, kept in a folder under a hash of all that they depend on."""

from __future__ import annotations

import hashlib
import os
import pickle
from pathlib import Path
from typing import Callable, TypeVar, cast

T = TypeVar("T")


def cached(folder: Path | None, key: object, make: Callable[[], T]) -> T:
    if folder is None:
        return make()
    path = folder / hashlib.sha256(repr(key).encode()).hexdigest()
    if path.exists():
        return cast(T, pickle.loads(path.read_bytes()))
    value = make()
    folder.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}")  # several runs may share the folder
    draft.write_bytes(pickle.dumps(value))
    draft.replace(path)
    return value

"""Says to Tollway, which takes patterns with * and ?, that exactly these nets are meant."""

from __future__ import annotations

Region = tuple[float, float, float, float]  # left, top, right and bottom, in millimetres


def pattern_for(name: str) -> str:
    """Patterns have no escape, but a ? in the place of a * stands for one byte only."""
    return name.replace("*", "?")


def _matches(pattern: str, name: str) -> bool:
    wanted, given = pattern.encode(), name.encode()
    return len(wanted) == len(given) and all(byte in (given[at], ord("?")) for at, byte in enumerate(wanted))


def selection_settings(selected: list[str], on_board: set[str]) -> dict[str, list[str]]:
    """The run file's keys. `exclude` is given only where a pattern would catch another net."""
    patterns = [pattern_for(name) for name in selected]
    loose = [pattern for pattern in patterns if "?" in pattern]
    caught = {pattern_for(name) for name in on_board - set(selected) if any(_matches(p, name) for p in loose)}
    exclude = sorted(pattern for pattern in caught if not any(_matches(pattern, name) for name in selected))
    return {"nets": patterns, "exclude": exclude} if exclude else {"nets": patterns}

"""What the dialog offers, and the settings that the user's answers stand for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from selection import pattern_for

# A run that stops at once still reads the project's run file, and says what it took the nets for.
SURVEY = {"time_limit": 0.001, "board.fill": False, "report": "", "trace": "", "certificate": ""}
GUESSED_ROLES = {"Taken for ground:": "ground", "Taken for supplies:": "supply"}


@dataclass(frozen=True)
class Supply:
    name: str  # of a net that was found, or a pattern from the run file
    pattern: str
    role: str  # "ground" or "supply"; "signal" once the user has turned it down
    amperes: float | None = None


@dataclass(frozen=True)
class Choices:
    effort: str
    existing: str
    layers: list[str]
    supplies: list[Supply]


def _supplies(summary: dict[str, Any]) -> list[Supply]:
    roles, currents = (summary["settings"].get(key) or {} for key in ("board.roles", "board.currents"))
    found = [
        Supply(net, pattern_for(net), role)
        for guess in summary.get("guesses", [])
        for start, role in GUESSED_ROLES.items()
        if guess["message"].startswith(start)
        for net in guess["nets"]
        if net not in currents
    ]
    stated = {**dict.fromkeys(currents, "supply"), **roles}
    return found + [
        Supply(pattern, pattern, role, currents.get(pattern))
        for pattern, role in stated.items()
        if role in GUESSED_ROLES.values()
    ]


def first_choices(summary: dict[str, Any], layers: dict[str, str]) -> Choices:
    """From the summary of a run with the settings SURVEY. `layers` gives the user's name for each copper layer."""
    settings = summary["settings"]
    named = settings.get("layers")
    return Choices(
        effort=settings["effort"],
        existing=settings["board.existing"],
        layers=[layer for layer, name in layers.items() if not named or layer in named or name in named],
        supplies=_supplies(summary),
    )


def settings_for(chosen: Choices, first: Choices, summary: dict[str, Any]) -> dict[str, Any]:
    """A run file's keys. What the user left alone keeps the meaning that it had."""
    settings: dict[str, Any] = {"effort": chosen.effort, "board.existing": chosen.existing}
    if chosen.layers != first.layers:
        settings["layers"] = chosen.layers
    roles, currents = (dict(summary["settings"].get(key) or {}) for key in ("board.roles", "board.currents"))
    for supply in chosen.supplies:
        if supply in first.supplies:
            continue
        roles[supply.pattern] = supply.role
        currents.pop(supply.pattern, None)
        if supply.amperes is not None:
            currents[supply.pattern] = supply.amperes
    return {**settings, "board.roles": roles, "board.currents": currents}

"""From the board on screen to the routed board, step by step."""

from __future__ import annotations

import os
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from choices import SURVEY, first_choices, settings_for
from choices_dialog import ask
from connection import Connection
from copper import copper_layers, difference, net_names
from editor import Editor
from failure import Failure
from router import Result, Run, find_program
from selection import selection_settings
from window import tell, watch


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _scope(editor: Editor, board: str) -> tuple[str, dict[str, Any]]:
    """What the selection asks to have routed, in words and as settings."""
    nets = editor.selected_nets()
    if nets is None:
        return "the board", {}
    if nets:
        return _counted(len(nets), "selected net"), selection_settings(nets, net_names(board))
    if region := editor.selected_region():
        return "the region", {"board.region": ",".join(f"{side:f}" for side in region)}
    raise Failure("Select pads, footprints or a rectangle around a region, or nothing at all.")


def _report(result: Result, changed: bool) -> None:
    notes = result.notes()
    if open_count := result.summary["unrouted"]:
        tell(f"{_counted(open_count, 'connection')} could not be made.", notes)
    elif not result.legal:
        tell("Every connection is made, but not every rule is met.", notes)
    elif not changed:
        tell("There was nothing left to route.", notes)
    elif notes:
        tell("Every connection is made.", notes)


def _route(editor: Editor, copy: Path) -> None:
    program = find_program()
    editor.save_copy(copy)
    before = editor.text()
    what, scope = _scope(editor, before)
    with closing(Run(program, copy, editor.folder, SURVEY)) as run:
        if not watch(run, "Looking for supplies", may_stop=False):
            return
        survey = run.result().summary
    layers = copper_layers(before)
    first = first_choices(survey, layers)
    chosen = ask(f"Route {what}", first, layers)
    if chosen is None:
        return
    # The editor stays in use while the dialog is open.
    editor.save_copy(copy)
    before = editor.text()
    with closing(Run(program, copy, editor.folder, {**scope, **settings_for(chosen, first, survey)})) as run:
        if not watch(run, f"Routing {what}", may_stop=True):
            return
        result = run.result()
    if editor.text() != before:
        raise Failure("It was edited during the run, so the new tracks might not fit. None was added.")
    change = difference(before, result.board)
    changed = bool(change.added or change.removed)
    if changed:
        editor.apply(change)
        editor.refill_zones()
    _report(result, changed)


def route_open_board() -> None:
    connection = Connection(os.environ["KICAD_API_SOCKET"], os.environ.get("KICAD_API_TOKEN", ""))
    with closing(connection), tempfile.TemporaryDirectory(prefix="tollway-") as folder:
        _route(Editor(connection), Path(folder) / "board.kicad_pcb")

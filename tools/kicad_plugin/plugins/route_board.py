"""What KiCad runs when the toolbar's button is pressed."""

from __future__ import annotations

import os
import tempfile
from contextlib import closing
from pathlib import Path

from connection import Connection, KiCadError
from copper import difference
from editor import Editor
from router import RouterError, Run, find_program
from window import Windows


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def locate_program(windows: Windows) -> Path | None:
    remembered = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "tollway" / "program.txt"
    program = find_program(remembered)
    if program is None and (program := windows.ask_for_program()) and os.access(program, os.X_OK):
        remembered.parent.mkdir(parents=True, exist_ok=True)
        remembered.write_text(f"{program}\n", encoding="utf-8")
    return program


def route(editor: Editor, windows: Windows, program: Path, folder: Path) -> None:
    nets = editor.selected_nets()
    region = editor.selected_region() if nets == [] else None
    if region is not None:
        nets = None
    elif nets == []:
        windows.tell("Select pads, footprints or a rectangle around a region, or nothing at all.", [])
        return
    copy = folder / "board.kicad_pcb"
    editor.save_copy(copy)
    before = editor.text()
    what = counted(len(nets), "selected net") if nets else "the region" if region else "the board"
    with closing(Run(program, copy, nets, editor.folder, region)) as run:
        if not windows.watch(run, f"Routing {what}"):
            return
        result = run.result()
    if editor.text() != before:
        windows.tell(
            "The board was edited while it was being routed, so the new tracks might not fit. None was added.",
            [],
        )
        return
    change = difference(before, result.board)
    if change.added or change.removed:
        editor.apply(change)
        editor.refill_zones()
    if result.open_count:
        windows.tell(f"{counted(result.open_count, 'connection')} could not be made.", result.notes)
    elif not change.added:
        windows.tell("There was nothing left to route.", result.notes)
    elif result.notes:
        windows.tell("Every connection is made.", result.notes)


def main() -> None:
    windows = Windows()
    try:
        connection = Connection(os.environ["KICAD_API_SOCKET"], os.environ.get("KICAD_API_TOKEN", ""))
        with closing(connection), tempfile.TemporaryDirectory(prefix="tollway-") as folder:
            editor = Editor(connection)
            if program := locate_program(windows):
                route(editor, windows, program, Path(folder))
    except (KiCadError, RouterError, OSError) as error:
        windows.tell("The board could not be routed.", [str(error)])


if __name__ == "__main__":
    main()

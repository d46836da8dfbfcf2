"""The dialog that comes before a run."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import wx
from choices import Choices, Supply
from failure import Failure
from window import TITLE, show_modal, tell

EFFORTS = {"fast": "&Fast", "normal": "&Normal", "best": "&Best"}
EXISTING = {
    "keep": "&Keep them as they are",
    "move": "&Move those that are in the way",
    "remove": "Remo&ve them, and route afresh",
}
GAP = 10  # pixels
ROWS_SHOWN = 6  # more than these scroll


def _radio_box(parent: Any, label: str, options: dict[str, str], first: str, columns: int) -> Any:
    box = wx.RadioBox(parent, label=label, choices=list(options.values()), majorDimension=columns)
    box.SetSelection(list(options).index(first))
    return box


def _tick_box(parent: Any, text: str, ticked: bool) -> Any:
    box = wx.CheckBox(parent, label=text.replace("&", "&&"))
    box.SetValue(ticked)
    return box


class SupplyRow:
    def __init__(self, parent: Any, supply: Supply) -> None:
        self._supply = supply
        name = supply.name.replace("{slash}", "/")
        self._ticked = _tick_box(parent, name + (" (ground)" if supply.role == "ground" else ""), True)
        self._amperes = wx.TextCtrl(parent, value="" if supply.amperes is None else f"{supply.amperes:g}")
        self._ticked.Bind(wx.EVT_CHECKBOX, lambda _: self._amperes.Enable(self._ticked.GetValue()))
        self.controls = [self._ticked, self._amperes, wx.StaticText(parent, label="A")]

    def answer(self) -> Supply:
        if not self._ticked.GetValue():
            return replace(self._supply, role="signal", amperes=None)
        if not (text := self._amperes.GetValue().strip()):
            return replace(self._supply, amperes=None)
        try:
            amperes = float(text.replace(",", "."))
        except ValueError:
            amperes = math.nan
        if not 0 < amperes < math.inf:
            raise Failure(f"The current of {self._supply.name} must be a number of amperes above 0, not '{text}'.")
        return replace(self._supply, amperes=amperes)


class ChoicesForm:
    def __init__(self, dialog: Any, heading: str, first: Choices, layers: dict[str, str]) -> None:
        title = wx.StaticText(dialog)
        title.SetLabelText(heading)
        title.SetFont(title.GetFont().Bold())
        self._effort = _radio_box(dialog, "Effort", EFFORTS, first.effort, len(EFFORTS))
        layer_box = self._layer_box(dialog, layers, first.layers)
        self._existing = _radio_box(dialog, "Unlocked tracks and vias", EXISTING, first.existing, 1)
        supply_box = self._supply_box(dialog, first.supplies)
        buttons = dialog.CreateStdDialogButtonSizer(wx.OK | wx.CANCEL)
        route = dialog.FindWindow(wx.ID_OK)
        route.SetLabel("&Route")
        route.SetFocus()
        column = wx.BoxSizer(wx.VERTICAL)
        for part in (title, self._effort, layer_box, self._existing, supply_box):
            column.Add(part, flag=wx.EXPAND | wx.LEFT | wx.RIGHT | wx.TOP, border=GAP)
        column.Add(buttons, flag=wx.EXPAND | wx.ALL, border=GAP)
        dialog.SetSizerAndFit(column)

    def _layer_box(self, dialog: Any, layers: dict[str, str], ticked: list[str]) -> Any:
        box = wx.StaticBoxSizer(wx.VERTICAL, dialog, "Layers for tracks")
        self._layers = {layer: _tick_box(box.GetStaticBox(), name, layer in ticked) for layer, name in layers.items()}
        grid = wx.GridSizer(cols=max(4, math.ceil(len(layers) / 4)), vgap=2, hgap=GAP)
        grid.AddMany(self._layers.values())
        box.Add(grid, flag=wx.ALL, border=GAP // 2)
        return box

    def _supply_box(self, dialog: Any, supplies: list[Supply]) -> Any:
        box = wx.StaticBoxSizer(wx.VERTICAL, dialog, "Supplies")
        advice = "These get wider tracks. Untick any that is a signal.\nGive a current to size a net's copper for it."
        label = wx.StaticText(box.GetStaticBox(), label=advice if supplies else "None was found.")
        box.Add(label, flag=wx.ALL, border=GAP // 2)
        pane = wx.ScrolledWindow(box.GetStaticBox(), style=wx.VSCROLL | wx.TAB_TRAVERSAL)
        self._supplies = [SupplyRow(pane, supply) for supply in supplies]
        grid = wx.FlexGridSizer(cols=3, vgap=2, hgap=GAP // 2)
        grid.AddGrowableCol(0)
        for row in self._supplies:
            for control in row.controls:
                grid.Add(control, flag=wx.ALIGN_CENTER_VERTICAL | wx.RIGHT, border=GAP // 2)
        pane.SetSizer(grid)
        pane.SetScrollRate(0, GAP)
        width, height = grid.GetMinSize()
        pane.SetMinSize((width + 2 * GAP, height * ROWS_SHOWN // max(ROWS_SHOWN, len(supplies))))
        box.Add(pane, flag=wx.EXPAND | wx.ALL, border=GAP // 2)
        return box

    def answers(self) -> Choices:
        layers = [layer for layer, box in self._layers.items() if box.GetValue()]
        if not layers:
            raise Failure("Tick at least one layer.")
        return Choices(
            effort=list(EFFORTS)[self._effort.GetSelection()],
            existing=list(EXISTING)[self._existing.GetSelection()],
            layers=layers,
            supplies=[row.answer() for row in self._supplies],
        )


def ask(heading: str, first: Choices, layers: dict[str, str]) -> Choices | None:
    """None if the user cancels. `layers` gives the name to show for each copper layer."""
    with wx.Dialog(None, title=f"Route with {TITLE}", style=wx.DEFAULT_DIALOG_STYLE | wx.STAY_ON_TOP) as dialog:
        form = ChoicesForm(dialog, heading, first, layers)
        while show_modal(dialog):
            try:
                return form.answers()
            except Failure as mistake:
                tell(str(mistake), [], "error")
    return None

"""The windows for progress and for messages, in the wxPython that comes with KiCad."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

import wx

if TYPE_CHECKING:
    from router import Run

TITLE = "Tollway"
TICK = 100  # milliseconds


def show_modal(dialog: Any) -> bool:
    """Whether it ends with OK. An exception in one of its handlers, which wx would only print, is raised here."""
    raised: list[BaseException] = []

    def keep(_: object, error: BaseException, __: object) -> None:
        raised.append(error)
        dialog.EndModal(wx.ID_ABORT)

    dialog.Centre()
    sys.excepthook = keep
    try:
        answer = dialog.ShowModal()
    finally:
        sys.excepthook = sys.__excepthook__
    if raised:
        raise raised[0]
    return bool(answer == wx.ID_OK)


def watch(run: Run, heading: str, may_stop: bool) -> bool:
    """Shows the progress until the run ends. False if the user cancels."""
    with wx.Dialog(None, title=TITLE, style=wx.DEFAULT_DIALOG_STYLE | wx.STAY_ON_TOP) as dialog:
        gauge = wx.Gauge(dialog, size=(440, -1))
        status = wx.StaticText(dialog, label="Reading the board")
        keep = wx.Button(dialog, label="&Stop and keep")
        keep.Show(may_stop)
        buttons = wx.BoxSizer()
        buttons.Add(keep, flag=wx.RIGHT, border=8)
        buttons.Add(wx.Button(dialog, wx.ID_CANCEL))
        column = wx.BoxSizer(wx.VERTICAL)
        for control in (wx.StaticText(dialog, label=heading), gauge, status):
            column.Add(control, flag=wx.EXPAND | wx.LEFT | wx.RIGHT | wx.TOP, border=12)
        column.Add(buttons, flag=wx.ALIGN_RIGHT | wx.ALL, border=12)
        dialog.SetSizerAndFit(column)
        timer = wx.Timer(dialog)

        def tick(_: object) -> None:
            if not run.running():
                dialog.EndModal(wx.ID_OK)
                return
            gauge.Pulse()
            status.SetLabelText(run.progress() or status.GetLabelText())
            timer.StartOnce(TICK)

        def stop(_: object) -> None:
            keep.Disable()
            run.finish_early()

        keep.Bind(wx.EVT_BUTTON, stop)
        dialog.Bind(wx.EVT_TIMER, tick)
        timer.StartOnce(TICK)
        try:
            finished = show_modal(dialog)
        finally:
            timer.Stop()
    wx.Yield()
    return finished


def tell(heading: str, notes: list[str], title: str = "result") -> None:
    style = wx.DEFAULT_DIALOG_STYLE | wx.RESIZE_BORDER | wx.STAY_ON_TOP
    with wx.Dialog(None, title=f"{TITLE}: {title}", style=style) as dialog:
        column = wx.BoxSizer(wx.VERTICAL)
        label = wx.StaticText(dialog)
        label.SetLabelText(heading)
        label.Wrap(640)
        column.Add(label, flag=wx.ALL, border=12)
        if notes:
            text = wx.TextCtrl(
                dialog, value="\n\n".join(notes), size=(640, 260), style=wx.TE_MULTILINE | wx.TE_READONLY
            )
            column.Add(text, proportion=1, flag=wx.EXPAND | wx.LEFT | wx.RIGHT, border=12)
        column.Add(dialog.CreateButtonSizer(wx.OK), flag=wx.EXPAND | wx.ALL, border=12)
        dialog.SetSizerAndFit(column)
        show_modal(dialog)

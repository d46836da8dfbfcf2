"""The plugin's dialogs, in the wxPython that comes with KiCad."""

from __future__ import annotations

from pathlib import Path

import wx
from router import Run

TITLE = "Tollway"
TICK = 100  # milliseconds


class Windows:
    def __init__(self) -> None:
        self._application = wx.App()

    def ask_for_program(self) -> Path | None:
        with wx.FileDialog(None, "Where is the tollway program?", style=wx.FD_OPEN | wx.FD_FILE_MUST_EXIST) as dialog:
            return Path(dialog.GetPath()) if dialog.ShowModal() == wx.ID_OK else None

    def watch(self, run: Run, heading: str) -> bool:
        """Shows the progress until the run ends. False if the user cancels."""
        with wx.Dialog(None, title=TITLE, style=wx.DEFAULT_DIALOG_STYLE | wx.STAY_ON_TOP) as dialog:
            gauge = wx.Gauge(dialog, size=(440, -1))
            status = wx.StaticText(dialog, label="Reading the board")
            keep = wx.Button(dialog, label="&Stop and keep")
            buttons = wx.BoxSizer()
            buttons.Add(keep, flag=wx.RIGHT, border=8)
            buttons.Add(wx.Button(dialog, wx.ID_CANCEL))
            column = wx.BoxSizer(wx.VERTICAL)
            for control in (wx.StaticText(dialog, label=heading), gauge, status):
                column.Add(control, flag=wx.EXPAND | wx.LEFT | wx.RIGHT | wx.TOP, border=12)
            column.Add(buttons, flag=wx.ALIGN_RIGHT | wx.ALL, border=12)
            dialog.SetSizerAndFit(column)
            dialog.Centre()
            timer = wx.Timer(dialog)

            def tick(_: object) -> None:
                if not run.running():
                    timer.Stop()
                    dialog.EndModal(wx.ID_OK)
                    return
                gauge.Pulse()
                status.SetLabelText(run.progress() or status.GetLabelText())

            def stop(_: object) -> None:
                keep.Disable()
                run.finish_early()

            keep.Bind(wx.EVT_BUTTON, stop)
            dialog.Bind(wx.EVT_TIMER, tick)
            timer.Start(TICK)
            finished = bool(dialog.ShowModal() == wx.ID_OK)
            timer.Stop()
        wx.Yield()
        return finished

    def tell(self, heading: str, notes: list[str]) -> None:
        style = wx.DEFAULT_DIALOG_STYLE | wx.RESIZE_BORDER | wx.STAY_ON_TOP
        with wx.Dialog(None, title=f"{TITLE}: result", style=style) as dialog:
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
            dialog.Centre()
            dialog.ShowModal()

"""What KiCad runs when the toolbar's button is pressed. KiCad shows nothing that a plugin prints."""

import traceback

import wx
from failure import Failure
from window import tell


def main() -> None:
    _application = wx.App()
    try:
        # Here, so that a library that is missing or broken gets its message too.
        from steps import route_open_board

        route_open_board()
    except (Failure, OSError) as error:
        tell("The board could not be routed.", [str(error)], "error")
    except ImportError as error:
        advice = "In the PCB editor's list of plugins, right-click Tollway and choose Recreate Plugin Environment."
        tell("A library that the plugin needs could not be loaded.", [str(error), advice], "error")
    except Exception:
        tell("The plugin failed. Please report this text.", [traceback.format_exc()], "error")


if __name__ == "__main__":
    main()

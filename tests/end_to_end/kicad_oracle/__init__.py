"""Tests Tollway against KiCad 9 on generated boards. `python3 -m kicad_oracle --help` gives the command line."""

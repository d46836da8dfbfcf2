"""A small placed chip in LEF and DEF: a ring of cells around one macro."""

from pathlib import Path

LAYERS = (("met1", "HORIZONTAL"), ("met2", "VERTICAL"), ("met3", "HORIZONTAL"), ("met4", "VERTICAL"))
PLACES = [(x, y) for x in (2, 14, 26, 38, 50) for y in (2, 14, 26, 38, 50) if not (14 < x < 50 and 14 < y < 50)]


def library() -> str:
    text = "VERSION 5.8 ;\nUNITS DATABASE MICRONS 1000 ; END UNITS\n"
    for name, direction in LAYERS:
        text += f"LAYER {name} TYPE ROUTING ; DIRECTION {direction} ;\n"
        text += f"PITCH 0.2 ; WIDTH 0.1 ; SPACING 0.1 ; END {name}\n"
    text += "MACRO BUF CLASS CORE ; SIZE 1 BY 1 ;\n"
    for pin, left in (("A", 0.1), ("Y", 0.7)):
        text += f"PIN {pin} PORT LAYER met1 ; RECT {left} 0.2 {left + 0.2:.1f} 0.8 ; END END {pin}\n"
    walls = " ".join(f"LAYER {name} ; RECT 0 0 24 24 ;" for name, _ in LAYERS[:3])
    return f"{text}END BUF\nMACRO RAM CLASS BLOCK ; SIZE 24 BY 24 ; OBS {walls} END END RAM\nEND LIBRARY\n"


def design() -> str:
    count = len(PLACES)
    lines = ["VERSION 5.8 ;", "DESIGN ring ;", "UNITS DISTANCE MICRONS 1000 ;", "DIEAREA ( 0 0 ) ( 60000 60000 ) ;"]
    lines += [f"TRACKS {axis} 100 DO 300 STEP 200 LAYER {name} ;" for name, _ in LAYERS for axis in "XY"]
    lines += [f"COMPONENTS {count + 1} ;", "- ram RAM + FIXED ( 21000 21000 ) N ;"]
    lines += [f"- u{i} BUF + PLACED ( {x}000 {y}000 ) N ;" for i, (x, y) in enumerate(PLACES)]
    lines += ["END COMPONENTS", f"NETS {count} ;"]
    lines += [f"- n{i} ( u{i} Y ) ( u{(i + 8) % count} A ) ;" for i in range(count)]
    return "\n".join([*lines, "END NETS", "END DESIGN", ""])


def write_placed_chip(folder: Path) -> list[str]:
    """Returns the arguments that open it from that folder."""
    (folder / "ring.lef").write_text(library())
    (folder / "ring.def").write_text(design())
    return ["ring.def", "--lef", "ring.lef"]

"""Makes KiCad boards around one dense part, whose pins lead to a ring of pads."""

import json
import math
from pathlib import Path
from random import Random


class DenseBoard:
    """A square board with the part in its middle. GND has a plane on the second layer, VCC on the last but one."""

    def __init__(self, side, layers, track, via, drill):
        self.side, self.sizes = side, (track, via, drill)
        self.layers = ["F.Cu", *(f"In{layer}.Cu" for layer in range(1, layers - 1)), "B.Cu"]
        self.nets = ["GND", "VCC"]
        self.pads = []
        self.signals = []  # each one's bearing from the middle, and net
        self.degrees = 0

    def add_pad(self, x, y, shape, size, net=None):
        """With no net, it gets a signal of its own."""
        if net is None:
            net = f"S{len(self.signals)}"
            self.nets.append(net)
            self.signals.append((math.atan2(y, x) - math.radians(self.degrees), net))
        self.pads.append(self.pad(len(self.pads) + 1, f"{x:.4f} {y:.4f} {self.degrees}", shape, size, net))

    def pad(self, number, place, shape, size, net):
        net = f'(net {self.nets.index(net) + 1} "{net}")'
        return f'(pad "{number}" smd {shape} (at {place}) (size {size[0]} {size[1]}) (layers "F.Cu" "F.Mask") {net})'

    def ring(self):
        """The signals' other ends, in nearly the order of their bearings, and a pad of each supply."""
        rng = Random(1)
        order = sorted(self.signals, key=lambda signal: (signal[0] + rng.uniform(-0.15, 0.15)) % math.tau)
        nets = [net for _, net in order] + ["GND", "VCC"]
        for index, net in enumerate(nets):
            turn, radius = math.tau * index / len(nets), self.side / 2 - 1.5
            place = f"{radius * math.cos(turn):.4f} {radius * math.sin(turn):.4f}"
            yield self.pad(index + 1, place, "circle", (0.3, 0.3), net)

    def save(self, folder, planes=True):
        side, middle = self.side, f"{self.side / 2} {self.side / 2}"
        numbers = [0, *range(4, 2 * len(self.layers), 2), 2]
        layers = " ".join(f'({number} "{name}" signal)' for number, name in zip(numbers, self.layers))
        corners = f"(xy 0 0) (xy {side} 0) (xy {side} {side}) (xy 0 {side})"
        forms = [
            f'(version 20241229) (generator "test") (layers {layers} (1 "F.Mask" user) (25 "Edge.Cuts" user))',
            '(net 0 "")',
            *(f'(net {number + 1} "{name}")' for number, name in enumerate(self.nets)),
            f'(gr_rect (start 0 0) (end {side} {side}) (layer "Edge.Cuts") (stroke (width 0.1) (type solid)))',
        ]
        for name, degrees, pads in (("U1", self.degrees, self.pads), ("J1", 0, self.ring())):
            head = f'(footprint "{name}" (layer "F.Cu") (at {middle} {degrees}) (property "Reference" "{name}")'
            forms.append("\n".join([head, *pads]) + ")")
        for net, layer in ((1, self.layers[1]), (2, self.layers[-2])) if planes else ():
            forms.append(
                f'(zone (net {net}) (net_name "{self.nets[net - 1]}") (layer "{layer}") (min_thickness 0.1)'
                f" (connect_pads (clearance 0.1)) (fill yes) (polygon (pts {corners})))"
            )
        track, via, drill = self.sizes
        netclass = {"name": "Default", "clearance": track, "track_width": track}
        netclass |= {"via_diameter": via, "via_drill": drill}
        limits = {"min_track_width": track, "min_via_diameter": via, "min_through_hole_diameter": drill}
        limits |= {"min_via_annular_width": 0.05, "min_hole_clearance": 0.1, "min_hole_to_hole": 0.2}
        project = {"board": {"design_settings": {"rules": limits}}, "net_settings": {"classes": [netclass]}}
        path = Path(folder) / "board.kicad_pcb"
        path.write_text("(kicad_pcb " + "\n".join(forms) + ")\n", encoding="utf-8")
        path.with_suffix(".kicad_pro").write_text(json.dumps(project), encoding="utf-8")
        return path


def with_balls(board, count, pitch, ball, degrees=0):
    """`count` rows and columns. The balls of the core, and one in five of the others, are the supplies'."""
    board.degrees = degrees
    for row in range(count):
        for column in range(count):
            depth = min(row, column, count - 1 - row, count - 1 - column)
            supply = depth >= count // 4 or (row + 2 * column) % 5 == 0
            x, y = ((index - (count - 1) / 2) * pitch for index in (column, row))
            board.add_pad(x, y, "circle", (ball, ball), ("GND", "VCC")[(row + column) % 2] if supply else None)
    return board


def coarse_bga(degrees=0):
    return with_balls(DenseBoard(50, 6, 0.1, 0.45, 0.2), 20, 0.8, 0.4, degrees)


def fine_bga():
    return with_balls(DenseBoard(26, 6, 0.075, 0.25, 0.15), 12, 0.5, 0.25)


def qfn():
    """32 pins at 0.5 mm around an exposed pad of 3.4 mm, which no track can leave."""
    board = DenseBoard(20, 4, 0.2, 0.6, 0.3)
    for pin in range(8):
        along = (pin - 3.5) * 0.5
        for across in (-2.4, 2.4):
            board.add_pad(along, across, "rect", (0.25, 0.8))
            board.add_pad(across, along, "rect", (0.8, 0.25))
    board.add_pad(0, 0, "rect", (3.4, 3.4), "GND")
    return board

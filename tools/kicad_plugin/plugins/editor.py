"""The board that is open in KiCad's PCB editor. Field numbers are those of KiCad's published API."""

from __future__ import annotations

from pathlib import Path

from connection import Connection, KiCadError
from copper import Change, Point, Track, Via
from selection import Region
from wire_format import Message, field, pack

COMMON, BOARD, TYPES = "common.commands.", "board.commands.", "kiapi.board.types."
PCB_DOCUMENT = 3
COMMIT, DROP = 1, 2
ITEM_OK = 1
ZONE_ITEMS = 16
LAYERS = {"F.Cu": 3, **{f"In{number}.Cu": 3 + number for number in range(1, 31)}, "B.Cu": 34}
VIA_KINDS = {"through": 1, "blind": 2, "buried": 2, "micro": 3}
NET_FIELDS = {"Track": 7, "Arc": 8, "Via": 5, "Pad": 4}
ID_FIELDS = {"BoardGraphicShape": 4, "Zone": 1}
ITEM_ONLY = 1


def _vector(point: Point) -> bytes:
    return field(1, point[0]) + field(2, point[1])


def _track(track: Track, net: bytes) -> bytes:
    """Track and Arc differ only in the arc's middle point, which moves the later fields up by one."""
    points = b"".join(field(2 + index, _vector(point)) for index, point in enumerate(track.points))
    after = 2 + len(track.points)
    rest = field(after, field(1, track.width)) + field(after + 2, LAYERS[track.layer]) + field(after + 3, net)
    return pack(TYPES + ("Arc" if len(track.points) == 3 else "Track"), points + rest)


def _via(via: Via, net: bytes) -> bytes:
    same_on_all_layers, circle, keep_every_ring = 1, 1, 1
    top, bottom = sorted(LAYERS[layer] for layer in via.layers)
    drill = field(1, top) + field(2, bottom) + field(3, _vector((via.drill, via.drill))) + field(4, circle)
    ring = field(1, LAYERS["F.Cu"]) + field(2, circle) + field(3, _vector((via.diameter, via.diameter)))
    stack = field(1, same_on_all_layers) + field(3, drill) + field(4, keep_every_ring) + field(5, ring)
    body = field(2, _vector(via.at)) + field(3, stack) + field(5, net) + field(6, VIA_KINDS[via.kind])
    return pack(TYPES + "Via", body)


def _nets_of(packed: Message) -> set[str]:
    type_name, item = packed.unpack()
    kind = type_name.removeprefix(TYPES)
    if kind == "FootprintInstance":
        return {net for part in item.child(6).children(11) for net in _nets_of(part)}
    if kind == "Zone":
        return {item.child(6).child(8).text(2)}
    return {item.child(NET_FIELDS[kind]).text(2)} if kind in NET_FIELDS else set()


class Editor:
    def __init__(self, connection: Connection) -> None:
        self.call = connection.call
        documents = self.call(COMMON + "GetOpenDocuments", field(1, PCB_DOCUMENT)).children(1)
        if not documents:
            raise KiCadError("No board is open.")
        self.document = field(1, documents[0].data)
        self.item_header = field(1, self.document)
        self.folder = Path(documents[0].child(5).text(2))

    def text(self) -> str:
        """The board as KiCad would save it now."""
        return self.call(COMMON + "SaveDocumentToString", self.document).text(2)

    def save_copy(self, path: Path) -> None:
        """Writes the board as it is on screen, with its project's rules beside it."""
        overwrite_with_project = field(1, 1) + field(2, 1)
        self.call(
            COMMON + "SaveCopyOfDocument",
            self.document + field(2, str(path)) + field(3, overwrite_with_project),
        )

    def selected_nets(self) -> list[str] | None:
        """The nets of the selected pads, tracks, vias, zones and footprints; None if nothing is selected."""
        items = self.call(COMMON + "GetSelection", self.item_header).children(1)
        return sorted({net for item in items for net in _nets_of(item)} - {""}) if items else None

    def selected_region(self) -> Region | None:
        """The bounds of the selected drawings and rule areas, if there are any."""
        items = [item.unpack() for item in self.call(COMMON + "GetSelection", self.item_header).children(1)]
        ids = [item.child(ID_FIELDS[kind]) for name, item in items if (kind := name.removeprefix(TYPES)) in ID_FIELDS]
        if not ids:
            return None
        asked = self.item_header + b"".join(field(2, each.data) for each in ids) + field(3, ITEM_ONLY)
        boxes = [(box.child(1), box.child(2)) for box in self.call(COMMON + "GetBoundingBox", asked).children(2)]
        left, top = (min(at.integer(axis) for at, _ in boxes) / 1e6 for axis in (1, 2))
        right, bottom = (max(at.integer(axis) + size.integer(axis) for at, size in boxes) / 1e6 for axis in (1, 2))
        return left, top, right, bottom

    def apply(self, change: Change) -> None:
        """Makes the whole change as one step of the undo list, or none of it."""
        nets = {net.text(2): net.data for net in self.call(BOARD + "GetNets", self.document).children(1)}
        items = [
            _via(item, nets[item.net]) if isinstance(item, Via) else _track(item, nets[item.net])
            for item in change.added
        ]
        commit = field(1, self.call(COMMON + "BeginCommit").child(1).data)
        outcome = DROP
        try:
            if change.removed:
                ids = b"".join(field(2, field(1, uuid)) for uuid in change.removed)
                self.call(COMMON + "DeleteItems", self.item_header + ids)
            self._create(items)
            outcome = COMMIT
        finally:
            self.call(COMMON + "EndCommit", commit + field(2, outcome) + field(3, "Route with Tollway"))

    def refill_zones(self) -> None:
        if self.call(COMMON + "GetItems", self.item_header + field(2, ZONE_ITEMS)).children(3):
            self.call(BOARD + "RefillZones", self.document)

    def _create(self, items: list[bytes]) -> None:
        reply = self.call(COMMON + "CreateItems", self.item_header + b"".join(field(2, item) for item in items))
        statuses = [result.child(1) for result in reply.children(3)]
        refusals = [status.text(2) for status in statuses if status.integer(1) != ITEM_OK]
        if refusals or len(statuses) != len(items):
            raise KiCadError("KiCad refused a track or via, so nothing was changed. " + "".join(refusals[:1]))

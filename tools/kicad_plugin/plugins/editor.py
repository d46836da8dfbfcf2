"""The board that is open in KiCad's PCB editor."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import kicad_board_pb2 as board
import kicad_common_pb2 as common
from connection import Connection
from copper import Change, Via
from failure import Failure
from items import nets_of, track_message, unpacked, via_message
from kicad_items_pb2 import BoardGraphicShape, Zone
from selection import Region

PCB_DOCUMENT = 3
COMMIT, DROP = 1, 2
ITEM_OK = 1
ZONE_ITEMS = 16
ITEM_ONLY = 1


class Editor:
    def __init__(self, connection: Connection) -> None:
        self.call = connection.call
        documents = self.call(common.GetOpenDocuments(kind=PCB_DOCUMENT), common.GetOpenDocumentsResponse).documents
        if not documents:
            raise Failure("No board is open.")
        self.document = documents[0]
        self.place = common.Place(document=self.document)
        self.folder = Path(self.document.project.folder)

    def text(self) -> str:
        """The board as KiCad would save it now."""
        return str(self.call(common.SaveDocumentToString(document=self.document), common.SavedDocumentResponse).text)

    def save_copy(self, path: Path) -> None:
        """Writes the board as it is on screen, with its project's rules beside it."""
        options = {"overwrite": True, "with_project": True}
        self.call(common.SaveCopyOfDocument(document=self.document, path=str(path), options=options))

    def selected_nets(self) -> list[str] | None:
        """The nets of the selected pads, tracks, vias, zones and footprints; None if nothing is selected."""
        items = self._selection()
        return sorted({net for item in items for net in nets_of(item)} - {""}) if items else None

    def selected_region(self) -> Region | None:
        """The bounds of the selected drawings and rule areas, if there are any."""
        outlines = [unpacked(item, BoardGraphicShape, Zone) for item in self._selection()]
        ids = [outline.id for outline in outlines if outline is not None]
        if not ids:
            return None
        asked = common.GetBoundingBox(place=self.place, ids=ids, mode=ITEM_ONLY)
        boxes = self.call(asked, common.GetBoundingBoxResponse).boxes
        return (
            min(box.corner.x for box in boxes) / 1e6,
            min(box.corner.y for box in boxes) / 1e6,
            max(box.corner.x + box.size.x for box in boxes) / 1e6,
            max(box.corner.y + box.size.y for box in boxes) / 1e6,
        )

    def apply(self, change: Change) -> None:
        """Makes the whole change as one step of the undo list, or none of it."""
        version = self.call(common.GetVersion(), common.GetVersionResponse).version.major
        nets = {net.name: net for net in self.call(board.GetNets(board=self.document), board.NetsResponse).nets}
        creation = common.CreateItems(place=self.place)
        for item in change.added:
            net = nets[item.net]
            message = via_message(item, net, version) if isinstance(item, Via) else track_message(item, net)
            creation.items.add().Pack(message)
        commit = self.call(common.BeginCommit(), common.BeginCommitResponse).id
        action = DROP
        try:
            if change.removed:
                self.call(common.DeleteItems(place=self.place, ids=[{"value": uuid} for uuid in change.removed]))
            self._create(creation)
            action = COMMIT
        finally:
            self.call(common.EndCommit(id=commit, action=action, title="Route with Tollway"))

    def refill_zones(self) -> None:
        if self.call(common.GetItems(place=self.place, kinds=[ZONE_ITEMS]), common.GetItemsResponse).items:
            self.call(board.RefillZones(board=self.document))

    def _selection(self) -> list[Any]:
        return list(self.call(common.GetSelection(place=self.place), common.SelectionResponse).items)

    def _create(self, creation: Any) -> None:
        statuses = [result.status for result in self.call(creation, common.CreateItemsResponse).results]
        refusals = [status.reason for status in statuses if status.code != ITEM_OK]
        if refusals or len(statuses) != len(creation.items):
            raise Failure("KiCad refused a track or via, so nothing was changed. " + "".join(refusals[:1]))

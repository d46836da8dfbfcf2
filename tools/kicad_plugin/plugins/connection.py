"""Requests to KiCad's IPC API: the request side of nanomsg's REQ/REP protocol, on a Unix socket."""

from __future__ import annotations

import os
import socket
import struct
import time

from wire_format import Message, field, pack

GREETING = b"\0SP\0\0\x30\0\0"  # "I send requests"; a replier answers with 0x31
REPLIER = b"\0SP\0\0\x31\0\0"
FRAME = struct.Struct(">BQI")  # 1, the size of what follows, and the request's id
OK, NOT_READY, BUSY = 1, 4, 7
PATIENCE = 300.0  # seconds; KiCad does not answer while it fills zones, which is slow on large boards
BUSY_PATIENCE = 10.0  # seconds to wait while a tool or a dialog is in use


class KiCadError(Exception):
    """KiCad could not be reached, or refused a request. The text is meant for the user."""


class Connection:
    def __init__(self, address: str, token: str = "") -> None:
        self._header = field(1, field(1, token) + field(2, f"tollway-{os.getpid()}"))
        self._requests = 0
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(PATIENCE)
        try:
            self._socket.connect(address.removeprefix("ipc://"))
            self._socket.sendall(GREETING)
            if self._receive(len(REPLIER)) != REPLIER:
                raise KiCadError(f"{address} is not KiCad's API.")
        except OSError as error:
            self.close()
            raise KiCadError(f"KiCad's API does not answer at {address}: {error}") from error

    def close(self) -> None:
        self._socket.close()

    def call(self, command: str, body: bytes = b"") -> Message:
        """Sends the message `kiapi.<command>`, and returns the reply's content."""
        deadline = time.monotonic() + BUSY_PATIENCE
        while True:
            reply = self._exchange(self._header + field(2, pack("kiapi." + command, body)))
            status = reply.child(2)
            if status.integer(1) == OK:
                return reply.child(3).unpack()[1]
            if status.integer(1) not in (NOT_READY, BUSY):
                raise KiCadError(f"KiCad refused {command.rpartition('.')[2]}: {status.text(2)}")
            if time.monotonic() > deadline:
                raise KiCadError(
                    "KiCad is busy. Close its dialogs, press Esc to leave the current tool, and try again."
                )
            time.sleep(0.1)

    def _exchange(self, request: bytes) -> Message:
        self._requests += 1
        request_id = self._requests | 1 << 31
        try:
            self._socket.sendall(FRAME.pack(1, 4 + len(request), request_id) + request)
            _, size, reply_id = FRAME.unpack(self._receive(FRAME.size))
            reply = self._receive(size - 4)
        except OSError as error:
            raise KiCadError(f"The connection to KiCad was lost: {error}") from error
        if reply_id != request_id:
            raise KiCadError("KiCad answered another request than the one it was sent.")
        return Message(reply)

    def _receive(self, size: int) -> bytes:
        data = bytearray()
        while len(data) < size:
            part = self._socket.recv(min(size - len(data), 1 << 20))
            if not part:
                raise ConnectionError("KiCad closed it")
            data += part
        return bytes(data)

"""Requests to KiCad's IPC API: the request side of nanomsg's REQ/REP protocol, on a socket or a named pipe."""

from __future__ import annotations

import os
import socket
import struct
import sys
import time
from typing import Any, BinaryIO

from failure import Failure
from kicad_common_pb2 import Reply, Request

GREETING = b"\0SP\0\0\x30\0\0"  # "I send requests"; a replier answers with 0x31
REPLIER = b"\0SP\0\0\x31\0\0"
FRAME = struct.Struct(">BQI")  # 1, the size of what follows, and the request's id
OK, NOT_READY, BUSY = 1, 4, 7
PATIENCE = 300.0  # seconds; KiCad does not answer while it fills zones, which is slow on large boards
BUSY_PATIENCE = 10.0  # seconds to wait while a tool or a dialog is in use


def _open(address: str) -> BinaryIO:
    """KiCad gives a file's path on every system. On Windows that is only the name of a pipe."""
    path = address.removeprefix("ipc://")
    if sys.platform == "win32":
        return open("\\\\.\\pipe\\" + path, "r+b", buffering=0)
    with socket.socket(socket.AF_UNIX) as link:
        link.settimeout(PATIENCE)
        link.connect(path)
        return link.makefile("rwb", buffering=0)  # type: ignore[return-value]  # it keeps the socket open


class Connection:
    def __init__(self, address: str, token: str = "") -> None:
        self._header = Request.Header(token=token, client=f"tollway-{os.getpid()}")
        self._requests = 0
        try:
            self._stream = _open(address)
            self._send(GREETING)
            if self._receive(len(REPLIER)) != REPLIER:
                raise ConnectionError("what answers is not KiCad")
        except OSError as error:
            raise Failure(f"KiCad's API does not answer at {address}: {error}") from error

    def close(self) -> None:
        self._stream.close()

    def call(self, command: Any, answer: Any = None) -> Any:
        """Sends a message, and returns the reply as a message of the class `answer`, if that is given."""
        request = Request(header=self._header)
        request.command.Pack(command)
        deadline = time.monotonic() + BUSY_PATIENCE
        while True:
            reply = Reply.FromString(self._exchange(request.SerializeToString()))
            if reply.status.code == OK:
                return answer.FromString(reply.content.value) if answer else None
            if reply.status.code not in (NOT_READY, BUSY):
                raise Failure(f"KiCad refused {command.DESCRIPTOR.name}: {reply.status.reason}")
            if time.monotonic() > deadline:
                raise Failure("KiCad is busy. Close its dialogs, press Esc to leave the current tool, and try again.")
            time.sleep(0.1)

    def _exchange(self, request: bytes) -> bytes:
        self._requests += 1
        request_id = self._requests | 1 << 31
        try:
            self._send(FRAME.pack(1, 4 + len(request), request_id) + request)
            _, size, reply_id = FRAME.unpack(self._receive(FRAME.size))
            reply = self._receive(size - 4)
        except OSError as error:
            raise Failure(f"The connection to KiCad was lost: {error}") from error
        if reply_id != request_id:
            raise Failure("KiCad answered another request than the one it was sent.")
        return reply

    def _send(self, data: bytes) -> None:
        while data:
            data = data[self._stream.write(data) :]

    def _receive(self, size: int) -> bytes:
        data = bytearray()
        while len(data) < size:
            part = self._stream.read(min(size - len(data), 1 << 20))
            if not part:
                raise ConnectionError("KiCad closed it")
            data += part
        return bytes(data)

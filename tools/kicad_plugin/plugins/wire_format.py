"""The part of the Protocol Buffers encoding that KiCad's API uses: integers, text and nested messages."""

from __future__ import annotations

VARINT, FIXED64, LENGTH, FIXED32 = 0, 1, 2, 5
TYPE_URL = "type.googleapis.com/"


def _varint(value: int) -> bytes:
    value &= (1 << 64) - 1
    encoded = bytearray()
    while value > 0x7F:
        encoded.append(value & 0x7F | 0x80)
        value >>= 7
    encoded.append(value)
    return bytes(encoded)


def field(number: int, value: int | str | bytes) -> bytes:
    """One encoded field. A message is its fields, joined."""
    if isinstance(value, int):
        return _varint(number << 3 | VARINT) + _varint(value)
    data = value.encode() if isinstance(value, str) else value
    return _varint(number << 3 | LENGTH) + _varint(len(data)) + data


def pack(type_name: str, body: bytes) -> bytes:
    """A google.protobuf.Any that holds `body`."""
    return field(1, TYPE_URL + type_name) + field(2, body)


def _read_varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for count, byte in enumerate(data[at : at + 10]):
        value |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return value, at + count + 1
    raise ValueError("a message ends inside a number")


class Message:
    """A decoded message. A field that is absent reads as zero or empty, as in proto3."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._integers: dict[int, int] = {}
        self._blocks: dict[int, list[bytes]] = {}
        at = 0
        while at < len(data):
            key, at = _read_varint(data, at)
            number, kind = key >> 3, key & 7
            if kind == VARINT:
                self._integers[number], at = _read_varint(data, at)
            elif kind == LENGTH:
                size, at = _read_varint(data, at)
                self._blocks.setdefault(number, []).append(data[at : at + size])
                at += size
            elif kind in (FIXED64, FIXED32):
                at += 8 if kind == FIXED64 else 4
            else:
                raise ValueError(f"a message has a field of unknown kind {kind}")
        if at > len(data):
            raise ValueError("a message ends inside a field")

    def integer(self, number: int) -> int:
        value = self._integers.get(number, 0)
        return value - (1 << 64) if value >> 63 else value

    def text(self, number: int) -> str:
        return self._blocks.get(number, [b""])[-1].decode(errors="replace")

    def child(self, number: int) -> Message:
        return Message(self._blocks.get(number, [b""])[-1])

    def children(self, number: int) -> list[Message]:
        return [Message(block) for block in self._blocks.get(number, [])]

    def unpack(self) -> tuple[str, Message]:
        """The type's name and the content of a google.protobuf.Any."""
        return self.text(1).removeprefix(TYPE_URL), self.child(2)

"""Runs in a Python for Windows, with the unpacked plugin on its path: plugin_on_windows.py BOARD.

It plays KiCad's side of the named pipe, and runs the plugin's own tollway.exe.
"""

import _winapi
import ctypes
import msvcrt
import struct
import sys
import threading
import unittest
from contextlib import closing
from pathlib import Path

from connection import Connection
from kicad_common_pb2 import Reply, Request, SavedDocumentResponse, SaveDocumentToString
from router import Run, find_program

BOARD = Path(sys.argv.pop(1)).resolve()
ADDRESS = r"C:\users\René B\Temp\kicad\api.sock"


class Plugin(unittest.TestCase):
    def test_a_request_and_a_long_reply_pass_through_the_pipe(self) -> None:
        name = "\\\\.\\pipe\\" + ADDRESS
        handle = ctypes.windll.kernel32.CreateNamedPipeW(name, _winapi.PIPE_ACCESS_DUPLEX, 0, 1, 4096, 4096, 0, None)
        heard = []

        def answer() -> None:
            try:
                _winapi.ConnectNamedPipe(handle)
            except OSError as error:
                if error.winerror != _winapi.ERROR_PIPE_CONNECTED:
                    raise
            with open(msvcrt.open_osfhandle(handle, 0), "r+b", buffering=0) as pipe:
                heard.append(pipe.read(8))
                pipe.write(b"\0SP\0\0\x31\0\0")
                _, size, number = struct.unpack(">BQI", pipe.read(13))
                heard.append(Request.FromString(pipe.read(size - 4)).header.token)
                reply = Reply(status={"code": 1})
                reply.content.Pack(SavedDocumentResponse(text="µ\n\x1a" * 100_000))
                body = reply.SerializeToString()
                pipe.write(struct.pack(">BQI", 1, 4 + len(body), number) + body)
                pipe.read(1)

        threading.Thread(target=answer, daemon=True).start()
        with closing(Connection("ipc://" + ADDRESS, "token")) as connection:
            text = connection.call(SaveDocumentToString(), SavedDocumentResponse).text
        self.assertTrue(text == "µ\n\x1a" * 100_000)
        self.assertEqual(heard, [b"\0SP\0\0\x30\0\0", "token"])

    def test_the_program_routes_tells_its_progress_and_stops_when_asked(self) -> None:
        with closing(Run(find_program(), BOARD, BOARD.parent, {})) as run:
            self.assertTrue(run.result().legal)
            self.assertRegex(run.progress(), r"^[\d.]+ s \w+")
        with closing(Run(find_program(), BOARD, BOARD.parent, {"effort": "best"})) as run:
            run.finish_early()
            self.assertIn("interrupted: this is the best result so far", run.result().notes())


unittest.main()

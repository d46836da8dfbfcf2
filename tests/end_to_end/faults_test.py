#!/usr/bin/env python3
"""Whatever goes wrong around a run, the input and the earlier output stay whole."""

import json
import os
import pty
import random
import re
import resource
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOLLWAY = sys.argv.pop(1)
ENDLESS = ["--set", "price.sweeps=1000000"]


def chip(nets, capacity):
    rng = random.Random(1)
    lines = [f"grid 64 64\nvertical capacity {capacity}\nhorizontal capacity {capacity}\nnum net {nets}"]
    for net in range(nets):
        lines.append(f"n{net} {net} 2\n" + "\n".join(f"{rng.randrange(64)} {rng.randrange(64)}" for _ in range(2)))
    return "\n".join(lines) + "\n"


class Faults(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.problem, self.output = self.folder / "chip.txt", self.folder / "out.sol"
        self.output.write_text("earlier")

    def command(self, nets, capacity, *options):
        self.problem.write_text(chip(nets, capacity))
        return [TOLLWAY, "route", self.problem, "-o", self.output, *options]

    def limited(self, limit, value, command):
        def lower():
            resource.setrlimit(limit, (value, value))

        return subprocess.run(command, capture_output=True, text=True, preexec_fn=lower, check=False)

    def started(self, command):
        """Returns once the progress line shows on a terminal."""
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal)
        self.addCleanup(process.kill)
        os.close(terminal)
        self.assertTrue(select.select([screen], [], [], 120)[0])
        self.assertIn(b"overflow", os.read(screen, 200))
        return process

    def assert_untouched(self):
        self.assertEqual(self.output.read_text(), "earlier")
        self.assertEqual(sorted(self.folder.iterdir()), [self.problem, self.output])

    def assert_whole(self):
        summary = self.folder / "summary.json"
        subprocess.run([TOLLWAY, "check", self.problem, self.output, "--summary", summary, "--quiet"], check=False)
        self.assertEqual(json.loads(summary.read_text())["unrouted"], 0)

    def test_the_memory_of_the_program_that_starts_a_run_is_not_counted(self):
        ballast = b"x" * 300_000_000
        summary = self.folder / "summary.json"
        subprocess.run(self.command(2, 100, "--summary", summary, "--quiet"), check=True)
        self.assertIn(json.loads(summary.read_text())["peak_memory_bytes"], range(1_000_000, len(ballast)))

    def test_a_write_that_runs_out_of_room_changes_nothing(self):
        done = self.limited(resource.RLIMIT_FSIZE, 4096, self.command(2000, 100))
        self.assertEqual(done.returncode, 2)
        self.assertIn("out.sol: cannot write", done.stderr)
        self.assert_untouched()

    def test_a_full_device_is_reported(self):
        done = subprocess.run([*self.command(10, 100), "-o", "/dev/full"], capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 2)
        self.assertIn("No space left", done.stderr)

    def test_too_little_memory_changes_nothing(self):
        command = self.command(10, 100, "--threads", "1", "--set", "memory_limit=100")
        self.problem.write_text(self.problem.read_text().replace("grid 64 64", "grid 9000 9000"))
        done = self.limited(resource.RLIMIT_AS, 400 << 20, command)
        self.assertEqual((done.returncode, done.stderr), (2, "tollway: out of memory\n"))
        self.assert_untouched()

    def test_threads_that_do_not_fit_in_memory_change_nothing(self):
        # Which thread fails first, and whether on a stack or on the heap, varies with the limit.
        command = self.command(2000, 8, "--threads", "256", *ENDLESS)
        for megabytes in range(200, 500, 50):
            done = self.limited(resource.RLIMIT_AS, megabytes << 20, command)
            self.assertEqual(done.returncode, 2, done.stderr)
            self.assertRegex(done.stderr, r"\Atollway: (cannot start a thread: )?out of memory")
            self.assert_untouched()

    def test_a_kill_changes_nothing(self):
        process = self.started(self.command(2000, 8, *ENDLESS))
        process.kill()
        process.wait()
        self.assert_untouched()

    def test_ctrl_c_writes_the_best_result_so_far(self):
        process = self.started(self.command(2000, 8, *ENDLESS))
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(120), 1)
        self.assert_whole()

    def test_a_closed_pipe_does_not_cost_the_result(self):
        reader, writer = os.pipe()
        os.close(reader)
        done = subprocess.run(self.command(100, 100), stdout=writer, stderr=writer, check=False)
        os.close(writer)
        self.assertEqual(done.returncode, 0)
        self.assert_whole()

    def test_standard_output_is_added_to_and_never_replaced(self):
        for name in ("/dev/stdout", "/dev/fd/1"):
            self.output.write_text("earlier")
            with self.output.open("a") as log:
                subprocess.run([*self.command(1, 100), "-o", name, "--summary", name], stdout=log, check=True)
            self.assertRegex(self.output.read_text(), r'(?s)\Aearliern0 0 .*"summary".*Wrote')

    def test_a_table_or_manual_that_cannot_be_printed_is_a_failure(self):
        self.problem.write_text(chip(1, 100))
        for words in (["reference", "manual"], ["--help"], ["compare", self.problem, "--methods", "hybrid"]):
            with open("/dev/full", "w") as full:
                done = subprocess.run([TOLLWAY, *words], stdout=full, stderr=subprocess.PIPE, text=True, check=False)
            self.assertEqual(done.returncode, 2, words)
            self.assertIn("No space left", done.stderr)

    @unittest.skipUnless(os.geteuid() == 0, "needs a second user")
    def test_what_another_user_owns_is_refused_before_routing(self):
        self.folder.chmod(0o1777)
        self.output.chmod(0o666)
        os.mkfifo(self.folder / "pipe", 0o600)
        _, *words = self.command(2000, 8, *ENDLESS)
        self.problem.chmod(0o644)
        # The build's folder may be closed to others.
        program = shutil.copy(TOLLWAY, self.folder)
        for library in re.findall(r"=> (?!/usr/|/lib)(/.*) \(", subprocess.check_output(["ldd", TOLLWAY], text=True)):
            shutil.copy(library, self.folder)
        as_other = {"user": 65534, "env": {"LD_LIBRARY_PATH": str(self.folder)}, "timeout": 60}
        for output in (self.output, self.folder / "pipe"):
            command = [program, *words, "-o", output]
            done = subprocess.run(command, capture_output=True, text=True, check=False, **as_other)
            self.assertIn(f"{output.name}: cannot write", done.stderr)

    def test_one_high_node_number_takes_little_memory(self):
        (self.folder / "arcs.dat").write_text("1 2 1\n2 9999999 1\n")
        (self.folder / "terms.dat").write_text("1 1\n9999999 1\n")
        for words in (["route", self.folder, "-o", self.output], ["check", self.folder, self.output]):
            done = self.limited(resource.RLIMIT_AS, 400 << 20, [TOLLWAY, *words, "--threads", "1"])
            self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("2 9999999 1\n", self.output.read_text())

    def test_a_huge_file_is_refused_unread(self):
        command = self.command(10, 100)
        os.truncate(self.problem, 3 << 30)
        done = self.limited(resource.RLIMIT_AS, 400 << 20, command)
        self.assertIn("larger than the limit", done.stderr)
        self.assert_untouched()


unittest.main()

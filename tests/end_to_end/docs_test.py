#!/usr/bin/python3
"""The docs show commands that work, links that lead somewhere, and schemas that fit what the program writes."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import jsonschema

TOLLWAY = Path(sys.argv.pop(1))
ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCHEMAS = {path.name.split(".")[0]: json.loads(path.read_text()) for path in (ROOT / "docs/schemas").glob("*.json")}


def reference(topic):
    return subprocess.check_output([TOLLWAY, "reference", topic], text=True)


def runnable_commands(page):
    """Of each shell block that works on the examples, the lines that run Tollway and end by themselves."""
    for block in re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.M | re.S):
        if "configs/" in block:
            for line in block.replace("\\\n", " ").replace("tools/run ", "tollway ").splitlines():
                if re.match(r"tollway (?!view)", line):
                    yield line


class Docs(unittest.TestCase):
    def assert_fits_a_schema(self, path):
        document = json.loads(path.read_text())
        errors = [
            [error.message[:200] for error in jsonschema.Draft202012Validator(schema).iter_errors(document)]
            for schema in SCHEMAS.values()
            if schema["properties"]["kind"].get("const") == document["kind"]
        ]
        self.assertIn([], errors, path.name)

    def test_the_commands_shown_succeed_and_write_what_the_schemas_say(self):
        environment = {**os.environ, "PATH": f"{TOLLWAY.parent}:{os.environ['PATH']}"}
        ran = 0
        for page in PAGES:
            with self.subTest(page.name), tempfile.TemporaryDirectory() as folder:
                shutil.copytree(ROOT / "configs", Path(folder) / "configs", ignore=shutil.ignore_patterns("*.routed.*"))
                for command in runnable_commands(page):
                    done = subprocess.run(command, shell=True, cwd=folder, env=environment, capture_output=True)
                    self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}\n{done.stderr}")
                    ran += 1
                for path in [*Path(folder).glob("*.json"), *Path(folder).rglob("*.routed.json")]:
                    self.assert_fits_a_schema(path)
        self.assertGreater(ran, 8)

    def test_the_examples_and_released_files_fit_their_schemas(self):
        for path in [*(ROOT / "configs").rglob("*.json"), *(ROOT / "tests/released").rglob("*.json")]:
            with self.subTest(path.name):
                self.assert_fits_a_schema(path)

    def test_each_page_starts_with_a_heading(self):
        for page in PAGES:
            self.assertRegex(page.read_text()[:80], r"\A# \S", page.name)

    def test_links_lead_to_files(self):
        for page in PAGES:
            for target in re.findall(r"\w\]\((?!https?:)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_the_references_match_the_program(self):
        self.assertEqual(SCHEMAS["run"], json.loads(reference("schema")), "see `tollway reference schema`")
        page = (ROOT / "docs/settings.md").read_text()
        self.assertTrue(reference("settings") in page, "see `tollway reference settings`")

    def test_the_library_examples_are_the_ones_that_are_built(self):
        for name in ("embedder.cpp", "files.cpp"):
            self.assertTrue((ROOT / "tests/embed" / name).read_text() in (ROOT / "docs/library.md").read_text(), name)


unittest.main()

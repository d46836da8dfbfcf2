#!/usr/bin/env python3
"""Writes the archive that KiCad's Plugin and Content Manager installs with "Install from File"."""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
THIS_PLATFORM = {"darwin": "macos", "win32": "windows"}.get(sys.platform, "linux")


def project_version() -> str:
    found = re.search(r"project\(Tollway VERSION ([\d.]+)", (ROOT / "CMakeLists.txt").read_text())
    if found is None:
        raise SystemExit("CMakeLists.txt gives no version")
    return found[1]


def compile_api(folder: Path) -> None:
    """Writes a Python module for each file in api/."""
    sources = sorted((HERE / "api").glob("*.proto"))
    subprocess.run(["protoc", f"--proto_path={HERE / 'api'}", f"--python_out={folder}", *sources], check=True)


def _files_in(folder: Path, under: str) -> dict[str, bytes]:
    return {f"{under}/{file.name}": file.read_bytes() for file in folder.iterdir() if file.is_file()}


def write_package(path: Path, program: Path, platform: str = THIS_PLATFORM, licences: Path | None = None) -> None:
    metadata = json.loads((HERE / "metadata.json").read_text(encoding="utf-8"))
    metadata["versions"][0].update(version=project_version(), platforms=[platform])
    contents = _files_in(HERE / "plugins", "plugins")
    with tempfile.TemporaryDirectory() as folder:
        compile_api(Path(folder))
        contents |= _files_in(Path(folder), "plugins")
    contents["plugins/program/tollway" + (".exe" if platform == "windows" else "")] = program.read_bytes()
    if licences:
        contents |= _files_in(licences, "plugins/program/licences")
    contents["resources/icon.png"] = contents.pop("plugins/icon-64.png")
    contents["metadata.json"] = json.dumps(metadata, indent=2).encode()
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in sorted(contents.items()):
            entry = zipfile.ZipInfo(name)  # with no date, so that the same files give the same bytes
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="such as tollway-kicad.zip")
    parser.add_argument("--program", type=Path, default=ROOT / "build/tollway", help="build/tollway by default")
    parser.add_argument("--platform", choices=["linux", "macos", "windows"], default=THIS_PLATFORM)
    parser.add_argument("--licences", type=Path, help="a folder with those of the libraries in the program")
    arguments = parser.parse_args()
    try:
        write_package(arguments.output, arguments.program, arguments.platform, arguments.licences)
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}")

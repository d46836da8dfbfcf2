#!/usr/bin/env python3
"""Writes the archive that KiCad's Plugin and Content Manager installs with "Install from File"."""

import argparse
import json
import re
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


def project_version() -> str:
    found = re.search(r"project\(Tollway VERSION ([\d.]+)", (HERE.parent.parent / "CMakeLists.txt").read_text())
    if found is None:
        raise SystemExit("CMakeLists.txt gives no version")
    return found[1]


def write_package(path: Path) -> None:
    metadata = json.loads((HERE / "metadata.json").read_text(encoding="utf-8"))
    metadata["versions"][0]["version"] = project_version()
    contents = {f"plugins/{file.name}": file.read_bytes() for file in (HERE / "plugins").iterdir() if file.is_file()}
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
    write_package(parser.parse_args().output)

#!/usr/bin/env python3
"""Run clang-tidy on what a build folder compiles: tidy.py CLANG-TIDY BUILD [PART OF A PATH...]."""

import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def findings(program: str, build: str, source: str) -> str:
    command = [program, "--quiet", "-p", build, f"--config-file={ROOT / '.clang-tidy'}", "--extra-arg=-w"]
    done = subprocess.run([*command, source], capture_output=True, text=True, check=False)
    return f"{source}\n{done.stdout or done.stderr}" if done.returncode else ""


def main() -> int:
    program, build, *parts = sys.argv[1:]
    commands = json.loads((Path(build) / "compile_commands.json").read_text(encoding="utf-8"))
    # Clang cannot read g++'s precompiled header, and without it a missing include shows.
    for entry in commands:
        entry["command"] = re.sub(r" -include \S*cmake_pch\S*", "", entry["command"])
    files = {entry["file"] for entry in commands if not re.search("/generated/|cmake_pch", entry["file"])}
    sources = sorted(file for file in files if not parts or any(part in file for part in parts))
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        (Path(folder) / "compile_commands.json").write_text(json.dumps(commands), encoding="utf-8")
        failures = [text for text in pool.map(lambda source: findings(program, folder, source), sources) if text]
    print(*failures, f"clang-tidy: {len(failures)} of {len(sources)} translation units have findings", sep="\n")
    return 1 if failures or not sources else 0


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env python3
"""Usage: tidy.py BUILD_FOLDER FILE...

Runs clang-tidy on JOBS cores. It spends half a minute on deal.II's headers and a second on a file
of ours, so the files of one folder that have the same flags are checked as one translation unit.
Files whose private names clash are told apart by the compiler's errors, and checked separately.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path

Batch = list[Path]

COMPILER_ERROR = re.compile(r"^(.+?):\d+:\d+: error: .*\[clang-diagnostic-error\]$", re.MULTILINE)


def make_batches(build: Path, files: list[Path]) -> list[Batch]:
    flags: dict[Path, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags.setdefault(Path(entry["file"]).resolve(), []).extend(words[:words.index("-o")])
    batches: dict[tuple[object, ...], Batch] = {}
    for file in files:
        batches.setdefault((file.parent, *flags.get(file, [])), []).append(file)
    return sorted(batches.values(), key=len, reverse=True)


def check(build: Path, batch: Batch) -> "subprocess.CompletedProcess[str]":
    # The last file is the main one, and the others come before it as headers do.
    command = ["clang-tidy", "-p", str(build), "--quiet", str(batch[-1]),
               "--extra-arg=-Wno-unknown-warning-option"]
    if len(batch) > 1:
        command += [f"--extra-arg=--include={file}" for file in batch[:-1]]
        command += ["--checks=-bugprone-suspicious-include"]
    return subprocess.run(command, capture_output=True, text=True, errors="replace")


def split(batch: Batch, messages: str) -> list[Batch]:
    """Two smaller batches if this one did not compile as a whole, or else none."""
    culprits = {Path(name).resolve() for name in COMPILER_ERROR.findall(messages)}
    if len(batch) == 1 or not culprits:
        return []
    parts = [[file for file in batch if (file in culprits) == side] for side in (False, True)]
    return parts if all(parts) else [batch[::2], batch[1::2]]


def main() -> int:
    build, *files = (Path(argument).resolve() for argument in sys.argv[1:])
    status = 0
    with ThreadPoolExecutor(int(os.environ.get("JOBS", len(os.sched_getaffinity(0))))) as pool:
        running = {pool.submit(check, build, batch): batch for batch in make_batches(build, files)}
        while running:
            for done in wait(running, return_when=FIRST_COMPLETED).done:
                batch, result = running.pop(done), done.result()
                parts = split(batch, result.stdout)
                running.update({pool.submit(check, build, part): part for part in parts})
                outcome = "split" if parts else "FAILED" if result.returncode else "clean"
                print(f"  {os.path.relpath(batch[0].parent)}, {len(batch)} files: {outcome}",
                      flush=True)
                if outcome == "FAILED":
                    print(result.stdout, result.stderr, sep="", flush=True)
                    status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())

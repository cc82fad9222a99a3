#!/usr/bin/env python3
"""Kill runs at random moments, resume each, and compare it with an uninterrupted run, bit for bit."""

import argparse
import random
import subprocess
import tempfile
import time
from pathlib import Path

import h5py


def numbers(path: Path) -> dict[str, bytes]:
    """Every numeric dataset but the timings and the state kept for resuming."""
    found = {}

    def visit(name: str, item: object) -> None:
        is_result = "seconds" not in name and not name.startswith("resume")
        if isinstance(item, h5py.Dataset) and item.dtype.kind in "fiu" and is_result:
            found[name] = item[()].tobytes()

    with h5py.File(path) as file:
        file.visititems(visit)
    return found


def count_failures(permea: str, deck: Path, kills: int, settings: list[str]) -> int:
    moments = random.Random(0)
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "result.h5"
        command = [permea, "run", str(deck), "--output", str(output)]
        command += [f"--set={setting}" for setting in settings]
        start = time.monotonic()
        subprocess.run(command, check=True, capture_output=True)
        duration, expected = time.monotonic() - start, numbers(output)
        failures = resumed = 0
        for _ in range(kills):
            output.unlink()
            process = subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            time.sleep(duration * moments.random())
            process.kill()
            process.wait()
            run = subprocess.run([*command, "--resume"], check=True, capture_output=True, text=True)
            resumed += "Resuming" in run.stderr
            failures += numbers(output) != expected
    print(f"{deck.name}: {kills} kills, {resumed} resumed from a checkpoint, {failures} differ")
    if not resumed:
        raise SystemExit("no run reached a checkpoint; lengthen it, as with --set time.max_step=1")
    return failures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("permea")
    parser.add_argument("decks", nargs="+", type=Path)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--set", action="append", default=[], help="a solver setting")
    options = parser.parse_args()
    failures = [
        count_failures(options.permea, deck, options.kills, options.set) for deck in options.decks
    ]
    raise SystemExit(any(failures))


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Runs a deck on several numbers of ranks, of one thread each, and prints what that takes.

Messages, bytes and collective calls are those of the busiest rank over the whole run, counted by
Open MPI's monitoring, for each linear iteration. One rank runs without mpirun.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py

# Stands between mpirun and each rank, and notes that rank's peak memory in KiB.
WATCH = """import os, resource, subprocess, sys
status = subprocess.call(sys.argv[2:], close_fds=False)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
open(f"{sys.argv[1]}/peak.{os.environ.get('OMPI_COMM_WORLD_RANK', 0)}", "w").write(str(peak))
sys.exit(status)"""


def launcher(ranks: int, folder: Path) -> list[str]:
    if ranks == 1:
        return []
    options = {
        "mpi_yield_when_idle": int(ranks > (os.cpu_count() or 1)),
        "pml_monitoring_enable": 2,
        "pml_monitoring_enable_output": 3,
        "pml_monitoring_filename": folder / "traffic",
    }
    tuning = [word for name, value in options.items() for word in ("--mca", name, str(value))]
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", str(ranks), *tuning]


def traffic(folder: Path) -> list[int]:
    """The most messages and bytes that a rank sent to single ranks, and its collective calls."""
    most = [0, 0, 0]
    for path in folder.glob("traffic.*.prof"):
        text = path.read_text()
        sent = re.findall(r"^E\t\d+\t\d+\t(\d+) bytes\t(\d+) msgs", text, re.MULTILINE)
        calls = re.findall(r"^A2A\t\d+\t\d+ bytes\t(\d+) msgs", text, re.MULTILINE)
        own = [sum(int(n) for _, n in sent), sum(int(n) for n, _ in sent), sum(map(int, calls))]
        most = [max(pair) for pair in zip(most, own, strict=True)]
    return most


def measure(permea: Path, deck: Path, ranks: int, folder: Path) -> list[str]:
    run = [str(permea), "run", str(deck), "--threads=1", f"--output={folder}/out.h5"]
    run.append("--set=newton.localise=false")
    command = [*launcher(ranks, folder), sys.executable, "-S", "-c", WATCH, str(folder), *run]
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    seconds = time.perf_counter() - start
    with h5py.File(folder / "out.h5") as file:
        newton, linear = (file["solver"].attrs[f"{n}_iterations"] for n in ("newton", "linear"))
    first, *others = (int((folder / f"peak.{rank}").read_text()) // 1024 for rank in range(ranks))
    each = [round(count / linear) for count in traffic(folder)]
    figures = [ranks, f"{seconds:.2f}", newton, linear, first, max(others, default=""), *each]
    return [str(figure) for figure in figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("permea", type=Path, help="a release build with the `mpi` feature")
    parser.add_argument("deck", type=Path)
    parser.add_argument("ranks", type=int, nargs="+")
    arguments = parser.parse_args()

    heads = ["ranks", "seconds", "Newton iterations", "linear iterations", "MiB on rank 0"]
    heads += ["MiB on any other", "messages", "bytes", "collective calls"]
    print(f"| {' | '.join(heads)} |\n|{'--:|' * len(heads)}")
    for ranks in arguments.ranks:
        with tempfile.TemporaryDirectory() as folder:
            row = measure(arguments.permea, arguments.deck, ranks, Path(folder))
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

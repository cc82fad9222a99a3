#!/usr/bin/env python3
"""Times permea's multigrid with CG beside PyAMG's Ruge-Stüben solver with CG, on one thread.

Both start from zero and stop at a relative residual of 1e-8. The times include the set-up and
leave out reading the matrix. It prints a Markdown table.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

# The numerical libraries read these as they load.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np
import pyamg
import scipy
import spe10
from spe10 import Vector

TOLERANCE = 1e-8


class Timing(NamedTuple):
    seconds: float
    iterations: int


def pressure_drop(path: Path) -> tuple[Any, Vector]:
    """SPE10, with the pressure 1 and 0 on the two ends of the long side."""
    rock = spe10.permeability(path)
    halves = [2 * k / length**2 for k, length in zip(rock, spe10.CELL, strict=True)]
    inlet, outlet = np.zeros(spe10.SHAPE), np.zeros(spe10.SHAPE)
    inlet[:, 0], outlet[:, -1] = halves[1][:, 0], halves[1][:, -1]
    return spe10.two_point(halves, inlet + outlet), inlet.ravel()


def systems(rock: Path | None) -> Iterator[tuple[str, Any, Vector]]:
    b = np.random.default_rng(1).random(10**6)
    yield "Poisson, 1000²", pyamg.gallery.poisson((1000, 1000), format="csr"), b
    yield "Poisson, 100³", pyamg.gallery.poisson((100, 100, 100), format="csr"), b
    if rock:
        yield "SPE10, 60 × 220 × 85", *pressure_drop(rock)


def time_pyamg(matrix: Any, b: Vector) -> Timing:
    residuals: list[float] = []
    start = time.perf_counter()
    solver = pyamg.ruge_stuben_solver(matrix)
    x = solver.solve(b, tol=TOLERANCE, accel="cg", maxiter=2000, residuals=residuals)
    seconds = time.perf_counter() - start
    if np.linalg.norm(b - matrix @ x) > 2 * TOLERANCE * np.linalg.norm(b):
        raise SystemExit("PyAMG did not converge")
    return Timing(seconds, len(residuals) - 1)


def time_permea(permea: Path, folder: str) -> Timing:
    command = [str(permea.resolve()), "solve", "A.mtx", "--rhs=b.mtx", "--threads=1", "--json"]
    settings = ["method=cg", "pressure=amg", f"tolerance={TOLERANCE}"]
    command += [f"--set=linear.{setting}" for setting in settings]
    report = json.loads(subprocess.check_output(command, cwd=folder))
    return Timing(report["seconds"], report["linear_iterations"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("permea", type=Path, help="a release build")
    parser.add_argument("rock", type=Path, nargs="?", help="the permeability of SPE10 model 2")
    parser.add_argument("--repeat", type=int, default=3, help="keep the best of so many runs")
    arguments = parser.parse_args()

    print(
        f"| matrix | permea (s) | iterations | PyAMG {pyamg.__version__} (s) | iterations | ratio |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    for name, matrix, b in systems(arguments.rock):
        with tempfile.TemporaryDirectory() as folder:
            scipy.io.mmwrite(f"{folder}/A.mtx", matrix, symmetry="symmetric")
            scipy.io.mmwrite(f"{folder}/b.mtx", b[:, None])
            ours = min(time_permea(arguments.permea, folder) for _ in range(arguments.repeat))
        theirs = min(time_pyamg(matrix, b) for _ in range(arguments.repeat))
        cells = " | ".join(f"{run.seconds:.2f} | {run.iterations}" for run in (ours, theirs))
        print(f"| {name} | {cells} | {theirs.seconds / ours.seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()

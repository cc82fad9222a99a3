#!/usr/bin/env python3
"""Prints Tables 3 and 4 of Diaz Cortes, Vuik and Jansen's report: deflation on SPE10 model 2.

The edges are closed, with a producer in each corner and an injector in the middle.
"""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import scipy
import spe10
from spe10 import Vector

WELL_RADIUS = 0.5
# Which producers run in each snapshot, one to a bit. The first four are independent.
SNAPSHOTS = [14, 13, 11, 7, 15, 12, 9, 3, 10, 5, 6, 1, 2, 4, 8]
ROWS = [
    "contrast, in 10⁷",
    "ICCG",
    "15 dependent snapshots",
    "4 independent snapshots",
    "4 POD vectors of the 15",
]
# The paper's figures for those rows, by the cells along z, y and x.
PUBLISHED: dict[tuple[int, int, int], Sequence[object]] = {
    (1, 56, 16): [1.04, 34, 1, 1, 1],
    (1, 110, 30): [2.52, 74, 1, 1, 1],
    (1, 166, 46): [2.6, 128, 1, 1, 1],
    (1, 220, 60): [2.8, 162, 1, 1, 1],
    spe10.SHAPE: [3, 357, 3, 1, 1],
}


def mean(values: Vector, axis: int, cells: int) -> Vector:
    """Over so many equal cells along the axis, which need not end where the fine ones do."""
    fine = values.shape[axis]
    edges, starts = np.linspace(0, fine, cells + 1)[:, None], np.arange(fine)
    overlap = (np.minimum(edges[1:], starts + 1) - np.maximum(edges[:-1], starts)).clip(min=0)
    return np.moveaxis(np.tensordot(overlap * cells / fine, values, (1, axis)), 0, axis)


def second_layer(rock: list[Vector], ny: int, nx: int) -> list[Vector]:
    """Upscaled by harmonic means along the flow, and then arithmetic ones across it."""
    z, y, x = (k[1:2] for k in rock)
    return [
        mean(mean(z, 1, ny), 2, nx),
        mean(1 / mean(1 / y, 1, ny), 2, nx),
        mean(1 / mean(1 / x, 2, nx), 1, ny),
    ]


def five_spot(rock: list[Vector]) -> tuple[Any, Any]:
    """The matrix, and a column for each well: the right-hand side of its unit pressure."""
    _, ky, kx = rock
    _, ny, nx = kx.shape
    lengths = np.multiply(spe10.CELL, (1, spe10.SHAPE[1] / ny, spe10.SHAPE[2] / nx))
    dz, dy, dx = lengths
    # Peaceman's connection factor.
    ratio = np.sqrt(ky / kx)
    radius = 0.28 * np.sqrt(ratio * dx**2 + dy**2 / ratio) / (ratio**0.5 + ratio**-0.5)
    factor = 2 * np.pi * np.sqrt(kx * ky) * dz / np.log(radius / WELL_RADIUS)
    wells = np.zeros((5, *kx.shape))
    places = [(0, 0), (0, -1), (-1, 0), (-1, -1), (ny // 2 - 1, nx // 2 - 1)]
    for well, (j, i) in zip(wells, places, strict=True):
        well[:, j, i] = factor[:, j, i]
    halves = [2 * k * lengths.prod() / length**2 for k, length in zip(rock, lengths, strict=True)]
    return spe10.two_point(halves, wells.sum(axis=0)), wells.reshape(5, -1).T


def pressures(producers: int) -> list[int]:
    return [-(producers >> k & 1) for k in range(4)] + [producers.bit_count()]


def iterations(permea: Path, rock: list[Vector], folder: Path) -> list[int]:
    def solve(pressure: str, *options: str) -> int:
        settings = ["method=cg", "tolerance=1e-7", "max_iterations=5000", f"pressure={pressure}"]
        command = [str(permea.resolve()), "solve", "A.mtx", "--threads=1", "--json", *options]
        command += [f"--set=linear.{setting}" for setting in settings]
        return int(json.loads(subprocess.check_output(command, cwd=folder))["linear_iterations"])

    def write(name: str, choices: list[int]) -> None:
        columns = wells @ np.transpose([pressures(producers) for producers in choices])
        scipy.io.mmwrite(folder / name, columns)

    matrix, wells = five_spot(rock)
    scipy.io.mmwrite(folder / "A.mtx", matrix, symmetry="symmetric")
    write("b.mtx", [15])
    # On the whole model, ICCG would take many minutes over the snapshots.
    method = "amg" if rock[0].shape == spe10.SHAPE else "ic"
    for count in (4, 15):
        write("B.mtx", SNAPSHOTS[:count])
        solve(method, "--rhs=B.mtx", f"--solution=Z{count}.mtx")
    deflations = [(15, "basis = 'snapshots'"), (4, "basis = 'snapshots'"), (15, "vectors = 4")]
    return [solve("ic", "--rhs=b.mtx")] + [
        solve(f"{{ kind = 'deflated', {basis} }}", "--rhs=b.mtx", f"--snapshots=Z{count}.mtx")
        for count, basis in deflations
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("permea", type=Path, help="a release build")
    parser.add_argument("rock", type=Path, help="the permeability of SPE10 model 2")
    parser.add_argument("--one-layer", action="store_true", help="leave the whole model out")
    arguments = parser.parse_args()

    whole, columns = spe10.permeability(arguments.rock), {}
    for (nz, ny, nx), published in PUBLISHED.items():
        if nz > 1 and arguments.one_layer:
            continue
        rock = whole if nz > 1 else second_layer(whole, ny, nx)
        with tempfile.TemporaryDirectory() as folder:
            counts = iterations(arguments.permea, rock, Path(folder))
        ours = [f"{rock[2].max() / rock[2].min() / 1e7:.3g}", *counts]
        columns[f"{nx} × {ny} × {nz}"] = [
            f"{a} ({b})" for a, b in zip(ours, published, strict=True)
        ]
    print(f"| grid | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for row in zip(ROWS, *columns.values(), strict=True):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()

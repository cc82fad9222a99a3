"""Runs a build with the `mpi` feature under mpirun. PERMEA may name another binary."""

import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
PERMEA = os.environ.get("PERMEA", ROOT / "target/debug/permea")
DECK = ROOT / "tests/cluster/SPANNING.DATA"
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "mpi_yield_when_idle", "1"]
# So tight that the answer does not depend on the preconditioner.
TIGHT = [
    f"--set=newton.{setting}"
    for setting in ["forcing=1e-8", "local_tolerance=1e-7", "relaxed_share=0", "localise=false"]
]


def run(ranks, deck, output, *more):
    launcher = [*MPIRUN, "-np", str(ranks)] if ranks else []
    command = [*launcher, PERMEA, "run", deck, "--output", output, *more]
    return subprocess.run(command, capture_output=True, text=True, timeout=200, check=False)


def results(ranks, deck, output, *more):
    done = run(ranks, deck, output, *TIGHT, *more)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("The results are in") == 1
    assert (f"each of {ranks} ranks" in done.stdout) == (ranks > 1)
    with h5py.File(output) as file:
        assert file.attrs["status"] == "complete"
        paths = []
        file.visit(paths.append)
        physical = (path for path in paths if not path.startswith(("solver", "resume")))
        items = ((path, file[path]) for path in physical)
        return {
            path: item[...]
            for path, item in items
            if isinstance(item, h5py.Dataset) and item.dtype.kind in "fiu"
        }


def assert_same(found, expected):
    assert found.keys() == expected.keys()
    for path, values in expected.items():
        slack = 1e-4 * np.abs(values).max(initial=0) + 1e-6
        np.testing.assert_allclose(found[path], values, rtol=0, atol=slack, err_msg=path)


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    return results(0, DECK, tmp_path_factory.mktemp("serial") / "out.h5")


@pytest.mark.parametrize("ranks", [1, 2, 4])
def test_ranks_write_the_serial_file(ranks, serial, tmp_path):
    assert_same(results(ranks, DECK, tmp_path / "out.h5"), serial)


def test_ranks_and_threads_combine(tmp_path):
    deck = tmp_path / "LARGER.DATA"
    deck.write_text(box([30, 30, 5]))
    expected = results(0, deck, tmp_path / "serial.h5")
    assert_same(results(2, deck, tmp_path / "out.h5", "--threads=2"), expected)
    with h5py.File(tmp_path / "out.h5") as file:
        assert file["solver"].attrs["threads"] == 2


def test_a_rank_may_have_no_cells(tmp_path):
    deck = tmp_path / "TINY.DATA"
    deck.write_text(box([2, 1, 3]))
    expected = results(0, deck, tmp_path / "serial.h5")
    assert_same(results(4, deck, tmp_path / "out.h5"), expected)


def test_a_run_resumes_on_other_ranks(serial, tmp_path):
    short = tmp_path / "SHORT.DATA"
    short.write_text(DECK.read_text().replace("TSTEP\n 4*10 /", "TSTEP\n 2*10 /"))
    results(4, short, tmp_path / "out.h5")
    assert_same(results(2, DECK, tmp_path / "out.h5", "--resume"), serial)


@pytest.mark.parametrize(
    ("deck", "options", "status", "message"),
    [
        ("MISSING.DATA", [], 2, "MISSING.DATA"),
        (DECK, ["--no-such-flag"], 2, "--no-such-flag"),
        (DECK, ["--set=linear.pressure=lsor"], 2, "`lsor` cannot run across MPI ranks"),
        (DECK, ["--write-systems=systems"], 2, "cannot run across MPI ranks"),
        (
            DECK,
            [*TIGHT, "--set=newton.max_iterations=1", "--set=newton.local_tolerance=1e-30"],
            1,
            "no convergence",
        ),
    ],
)
def test_a_failure_ends_all_ranks_with_one_message(deck, options, status, message, tmp_path):
    done = run(2, deck, tmp_path / "out.h5", *options)
    [error] = [line for line in done.stderr.splitlines() if line.startswith("error")]
    assert (done.returncode, message in error) == (status, True), done.stderr


def box(dimensions):
    """A waterflood between two corners."""
    nx, ny, nz = dimensions
    sizes = {"DX": 20, "DY": 20, "DZ": 4, "PORO": 0.2, "PERMX": 100, "PERMY": 100, "PERMZ": 10}
    arrays = "\n".join(f"{name}\n {nx * ny * nz}*{value} /" for name, value in sizes.items())
    return f"""RUNSPEC\nDIMENS\n {nx} {ny} {nz} /\nMETRIC\nOIL\nWATER
GRID\n{arrays}\nTOPS\n {nx * ny}*2000 /
PROPS\nPVTW\n 200 1.02 4e-5 0.5 0 /\nPVCDO\n 200 1.1 1e-4 2 0 /\nDENSITY\n 850 1020 0.9 /
ROCK\n 200 5e-5 /\nSWOF\n 0.2 0 0.9 0\n 0.5 0.2 0.2 0\n 1 1 0 0 /
SOLUTION\nEQUIL\n 2000 200 2100 /
SCHEDULE\nWELSPECS\n I G 1 1 1* WATER /\n P G {nx} {ny} 1* OIL /\n/
COMPDAT\n '*' 2* 1 {nz} OPEN 2* 0.2 /\n/
WCONINJE\n I WATER OPEN RATE 20 1* 400 /\n/\nWCONPROD\n P OPEN BHP 5* 190 /\n/
TSTEP\n 1 2 /
"""

"""Small cases, and the command line to hold the package against."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import permea

os.environ["MPLBACKEND"] = "agg"
ROOT = Path(__file__).parents[2]
FAULTED = ROOT / "decks/cases/faulted.DATA"


def flood(**changes):
    """The keys of a waterflood on 6 × 5 × 2 cells."""
    liquid = {"compressibility": 1e-4, "reference_pressure": 200}
    return {
        "grid": {"cells": [6, 5, 2], "dx": 20, "dy": 20, "dz": 5, "top": 2000},
        "rock": {"porosity": 0.2, "permeability": 200},
        "water": {"density": 1000, "viscosity": 0.5, **liquid},
        "oil": {"density": 850, "viscosity": 3, **liquid},
        "saturation": {"water_oil": {"connate_water": 0.2, "residual_oil": 0.2}},
        "initial": {"pressure": 200, "water_saturation": 0.2},
        "wells": {
            "INJ": {"at": [1, 1], "inject": {"water_rate": 40, "bhp": 400}},
            "PROD": {"at": [6, 5], "produce": {"bhp": 180}},
        },
        "schedule": {"until": 360, "every": 60},
        **changes,
    }


@pytest.fixture(scope="session")
def case():
    return permea.Case.from_dict(flood())


@pytest.fixture(scope="session")
def result(case):
    return permea.run(case)


@pytest.fixture(scope="session")
def faulted():
    return permea.load(FAULTED)


def command(*words, status=0):
    done = subprocess.run(
        [sys.executable, "-m", "permea", *map(str, words)],
        check=False,
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, done.stderr
    return done


def assert_same_bits(one, other):
    """In every array of the first but for wall times."""
    paths = [path for path in one.paths() if not path.endswith("_seconds")]
    assert len(paths) > 50
    for path in paths:
        ours, theirs = one[path], other[path]
        assert (ours.shape, one.unit(path)) == (theirs.shape, other.unit(path)), path
        if ours.dtype.kind == "U":
            assert ours.tolist() == theirs.tolist(), path
        else:
            assert ours.tobytes() == theirs.tobytes(), path


def members(case, count):
    size = case.array("permx").size
    fields = np.random.default_rng(1).lognormal(5, 1, (count, size))
    return [case.replace(permx=k, permy=k) for k in fields]

"""Runs the decks that the checks of exports and reports look at. PERMEA names another binary."""

import os
import subprocess
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
DECKS = [ROOT / "decks/cases/faulted.DATA", ROOT / "tests/viewing/awkward.DATA"]


class Run:
    def __init__(self, deck, folder):
        self.deck, self.folder = deck, folder
        self.permea("run", deck, "--output", "result.h5")
        self.result = h5py.File(folder / "result.h5")

    def permea(self, *arguments, status=0):
        binary = Path(os.environ.get("PERMEA", ROOT / "target/debug/permea")).resolve()
        done = subprocess.run(
            [binary, *arguments], cwd=self.folder, check=False, stdout=subprocess.PIPE
        )
        assert done.returncode == status
        return done.stdout

    def export(self, form):
        self.permea("export", "result.h5", "--format", form, "--output", form)
        return self.folder / form


@pytest.fixture(scope="session", params=DECKS, ids=lambda deck: deck.stem)
def run(request, tmp_path_factory):
    return Run(request.param, tmp_path_factory.mktemp(request.param.stem))


@pytest.fixture(scope="session")
def browser():
    # The checks of exports run without Playwright.
    from browsing import chromium

    with chromium() as launched:
        yield launched

"""Runs permea on the decks in decks/cases/study, for the tables of study.py."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

DECKS = Path(__file__).resolve().parent.parent / "decks/cases/study"

Settings = dict[str, str]


@dataclass
class Run:
    complete: bool
    newton: int
    linear: int
    processor_seconds: float

    @property
    def per_newton(self) -> float:
        return self.linear / self.newton if self.complete else float("inf")

    def beside(self, paper: str) -> str:
        ours = f"{self.per_newton:.1f}" if self.complete else "failed"
        return ours if paper == "-" else f"{ours} ({paper})"

    def timed(self, paper: str) -> str:
        return self.beside(paper) + (f", {self.processor_seconds:.2f} s" if self.complete else "")


class Runner:
    def __init__(self, permea: str, folder: Path) -> None:
        self.permea = permea
        self.folder = shutil.copytree(DECKS, folder / "decks")
        self.done: dict[tuple[str, ...], Run] = {}

    def command(self, name: str, file: Path, settings: Settings, *options: str) -> tuple[str, ...]:
        changes = [f"--set={key}={value}" for key, value in settings.items()]
        return (self.permea, name, str(file), "--threads=1", *changes, *options)

    def run(self, deck: str, settings: Settings, preset: str = "default") -> Run:
        path = self.folder / f"{deck}.DATA"
        command = self.command("compare", path, settings, "--json", "--solver", preset)
        if command not in self.done:
            print(deck, preset, *settings.values(), file=sys.stderr)
            (row,), seconds = json_and_processor_time(command)
            counts = row["newton_iterations"], row["linear_iterations"]
            self.done[command] = Run(row["status"] == "complete", *counts, seconds)
        return self.done[command]

    def result(self, deck: str, settings: Settings) -> Path:
        """The result file of a run."""
        path = Path(tempfile.mkdtemp(dir=self.folder)) / "result.h5"
        command = self.command("run", self.folder / f"{deck}.DATA", settings, f"--output={path}")
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return path

    def first_jacobians(self, deck: str, days: int) -> Path:
        """A folder with the systems of the first two Newton iterations of a step so long."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        path = self.folder / f"{self.with_steps(deck, str(days))}.DATA"
        # The rest of the step is not needed, so the run is made to fail after those two.
        settings = {
            "newton.forcing": "1e-2",
            "newton.localise": "false",
            "newton.max_iterations": "2",
            "time.first_step": str(days),
            "time.min_step": str(days),
        }
        options = f"--output={folder}/result.h5", f"--write-systems={folder}", "--systems=1,2"
        command = self.command("run", path, settings, *options)
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if not (folder / "jacobian-2.mtx").exists():
            sys.exit(done.stderr)
        return folder

    def solve(self, folder: Path, system: int, settings: Settings, varied: str) -> list[str]:
        """The iterations on one of those systems, for each value of the varied setting."""
        options = f"--rhs={folder}/jacobian-rhs-{system}.mtx", f"--vary={varied}", "--json"
        command = self.command("solve", folder / f"jacobian-{system}.mtx", settings, *options)
        rows, _ = json_and_processor_time(command)
        return [
            str(row["linear_iterations"]) if row["status"] == "complete" else "failed"
            for row in rows
        ]

    def with_steps(self, deck: str, days: str) -> str:
        """A copy of the deck with just these report steps."""
        text = (self.folder / f"{deck}.DATA").read_text()
        handle, copy = tempfile.mkstemp(".DATA", f"{deck}-", self.folder)
        with open(handle, "w") as file:
            file.write(re.sub(r"TSTEP[^/]*", f"TSTEP\n {days} ", text))
        return Path(copy).stem


def json_and_processor_time(command: tuple[str, ...]) -> tuple[Any, float]:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        if output.seek(0, os.SEEK_END) == 0:
            errors.seek(0)
            sys.exit(errors.read().decode())
        output.seek(0)
        return json.load(output), usage.ru_utime + usage.ru_stime

#!/usr/bin/env python3
"""Run OPM Flow on the decks in decks/, and store its results in flow.csv for the tests.

record.py [FOLDER]    keeps the assembled decks and Flow's output in FOLDER
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import resfo

HERE = Path(__file__).parent
SECTIONS = ["RUNSPEC", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE"]
DAYS = [5, 50, 100, 150, 200]
# By a mnemonic's first letter, and by the rest.
OWNERS = {
    "F": "field",
    "W": "wells/{name}",
    "G": "groups/{name}",
    "R": "regions/{number}",
    "A": "aquifers/{number}",
}
QUANTITIES = {
    "PR": "pressure",
    "OIP": "oil_in_place",
    "WIP": "water_in_place",
    "GIP": "gas_in_place",
    "BHP": "bhp",
    "OPT": "oil_total",
    "WPT": "water_total",
    "GPT": "gas_total",
    "WIT": "water_injection_total",
    "GIT": "gas_injection_total",
    "AQT": "influx_total",
}
# One time step for each report step, converged tightly, so that only the physics can differ.
OPTIONS = [
    "--full-time-step-initially=true",
    "--tolerance-cnv=1e-4",
    "--tolerance-cnv-relaxed=1e-3",
    "--threads-per-process=1",
]


def read_decks():
    """For each name: its file, its parents and its lines."""
    decks = {}
    for path in sorted((HERE / "decks").glob("*.txt")):
        for block in ("\n" + path.read_text()).split("\n== ")[1:]:
            header, *lines = block.splitlines()
            name, parents = header.split(":")
            decks[name] = (path.stem, parents.split(), lines)
    return decks


def section(decks, name, wanted):
    _, parents, lines = decks[name]
    found = [line for parent in parents for line in section(decks, parent, wanted)]
    current = None
    for line in lines:
        if line in SECTIONS:
            current = line
        elif current == wanted:
            found.append(line)
    return found


def assemble(decks, name):
    parts = {title: section(decks, name, title) for title in SECTIONS}
    return "".join("\n".join([title, *lines, ""]) for title, lines in parts.items() if lines)


def flow_rows(deck):
    run = subprocess.run(["flow", deck, *OPTIONS], capture_output=True, text=True, check=False)
    if run.returncode:
        sys.exit(f"{deck.name}: {run.stdout[-1000:]}{run.stderr[-1000:]}")
    header = {key.strip(): values for key, values in resfo.read(deck.with_suffix(".SMSPEC"))}
    steps = [values for key, values in resfo.read(deck.with_suffix(".UNSMRY")) if key == "PARAMS  "]
    chosen = [step for step in steps if step[0] in DAYS]
    for column, number in enumerate(header["NUMS"]):
        key, name = (header[array][column].decode().strip() for array in ("KEYWORDS", "WGNAMES"))
        values = [step[column] for step in chosen]
        if key[1:] in QUANTITIES and any(values):
            path = f"{OWNERS[key[0]].format(name=name, number=number)}/{QUANTITIES[key[1:]]}"
            yield [deck.stem.lower(), path, *(f"{value:.6g}" for value in values)]


def record(folder):
    decks = read_decks()
    rows = [["deck", "dataset", *DAYS]]
    for name, (file, _, _) in decks.items():
        if file not in ("parts", "closed_forms"):
            deck = folder / f"{name.upper()}.DATA"
            deck.write_text(assemble(decks, name))
            rows += flow_rows(deck)
    with (HERE / "flow.csv").open("w") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))

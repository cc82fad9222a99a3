#!/usr/bin/env python3
"""Measures the tables of docs/high-contrast.md anew, and writes them into that page.

Each table stands under a comment that names it. Run it from the root of the repository.
"""

import argparse
import json
import re
import subprocess
from pathlib import Path

PAGE = Path("docs/high-contrast.md")
TABLE = re.compile(r"^<!-- (\w+) -->\n((?:\|.*\n)*)", re.MULTILINE)


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, encoding="utf-8")


def example(package: str, name: str) -> str:
    return output("cargo", "run", "--locked", "--release", "-q", "-p", package, "--example", name)


def compressible(permea: Path) -> str:
    """The work of the deflation paper's compressible simulation."""
    deck = "decks/cases/deflation/compressible.toml"
    methods = {
        "`ic`": "ic",
        "`deflated`": "deflated",
        "`deflated`, 10 snapshots": '{ kind = "deflated", window = 10, basis = "snapshots" }',
        "`deflated`, 5 POD vectors of 10": '{ kind = "deflated", window = 10, vectors = 5 }',
    }
    vary = f"--vary=linear.pressure={','.join(methods.values())}"
    options = vary, "--set=newton.localise=false", "--threads=1", "--json"
    runs = json.loads(output(permea, "compare", deck, *options))
    lines = ["| `linear.pressure` | time steps | Newton iterations | linear iterations |"]
    lines.append("|---|--:|--:|--:|")
    for label, run in zip(methods, sorted(runs, key=lambda run: run["run"]), strict=True):
        counts = (run[key] for key in ("time_steps", "newton_iterations", "linear_iterations"))
        lines.append(f"| {label} | {' | '.join(map(str, counts))} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("permea", type=Path, help="a release build")
    parser.add_argument("--spe10", type=Path, help="the permeability of SPE10 model 2")
    arguments = parser.parse_args()

    tables = dict(TABLE.findall(example("permea-solvers", "papers")))
    tables["combined"] = example("permea-physics", "combined_table")
    tables["compressible"] = compressible(arguments.permea)
    if arguments.spe10:
        tables["spe10"] = output("scripts/deflation_table.py", arguments.permea, arguments.spe10)
        tables["pyamg"] = output("scripts/race_pyamg.py", arguments.permea, arguments.spe10)

    page = PAGE.read_text(encoding="utf-8")
    if missing := tables.keys() - dict(TABLE.findall(page)).keys():
        raise SystemExit(f"{PAGE} has no place for {', '.join(missing)}")
    page = TABLE.sub(lambda old: f"<!-- {old[1]} -->\n{tables.get(old[1], old[2])}", page)
    PAGE.write_text(page, encoding="utf-8")
    print(f"wrote {len(tables)} tables to {PAGE}")


if __name__ == "__main__":
    main()

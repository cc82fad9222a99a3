#!/usr/bin/env python3
"""Repeat the study of Lacroix, Vassilevski and Wheeler on the decks in decks/cases/study.

It prints our counts beside those of the paper's tables, and fails if the paper's findings on the
layered hydrology model do not hold.
"""

import argparse
import itertools
import re
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import study_figures as figures
from study_runs import Run, Runner, Settings

GRIDS = ("coarse", "fine")
CASES = [f"{model}-layered-{grid}" for model in ("hydrology", "black-oil") for grid in GRIDS]
PRESETS = ["default", "ipars", "ilu"]
# The paper's usual settings. Its GMRES(20) is the flexible one here, which counts the same.
NEWTON = {
    "newton.forcing": "1e-2",
    "newton.localise": "false",
    "newton.local_tolerance": "1e-3",
    "newton.relaxed_share": "0",
    # Nothing is to shorten the ten steps.
    "time.total_error": "1e9",
    "time.target_iterations": "40",
}
USUAL = NEWTON | {
    "linear.restart": "20",
    "linear.decoupling": "householder",
    "linear.scheme": "combinative",
    "linear.smoother": "lsor",
    "linear.pressure": "lsor",
}

# The settings of the rows of Tables 7 and 8.
SCHEMES = [{"linear.scheme": "block-gauss-seidel"}, {"linear.smoother": "richardson"}, {}]
MULTILEVEL = list(figures.PRESSURE)[6:]

Table = Iterator[list[str]]


def pressure_settings(method: str) -> Settings:
    settings = USUAL | {"linear.pressure": method}
    # As in the paper, multigrid is classical on every level, and levels are never reused.
    if method in MULTILEVEL:
        settings["linear.pressure.reuse"] = "false"
    if method == "amg":
        settings["linear.pressure.aggregation_levels"] = "0"
    return settings


class Study(Runner):
    def pressure(self, deck: str, method: str) -> Run:
        return self.run(deck, pressure_settings(method))

    def presets(self, decks: list[str]) -> Table:
        for name in PRESETS:
            runs = [self.run(deck, NEWTON, preset=name) for deck in decks]
            yield [f"preset `{name}`", *(run.timed("-") for run in runs)]

    def first_guess(self) -> Table:
        def first_errors(guess: str) -> list[float]:
            with h5py.File(self.result(CASES[2], USUAL | {"newton.initial_guess": guess})) as file:
                iterations = file["solver/iterations"]
                _, firsts = np.unique(iterations["attempt"], return_index=True)
                return list(iterations["local_error"][firsts])

        constant, linear = map(first_errors, ["constant", "linear"])
        yield ["time step", "`constant`", "`linear`", "ratio"]
        for step, theirs in figures.TABLE_1.items():
            ours = constant[step - 1], linear[step - 1]
            cells = [f"{a:.3f} ({b})" for a, b in zip(ours, theirs, strict=True)]
            yield [str(step), *cells, f"{ours[0] / ours[1]:.1f} ({theirs[0] / theirs[1]:.1f})"]

    def correction(self) -> Table:
        phases = ["oil", "water", "gas"]
        yield ["`newton.mass_balance_correction`", "time step", *phases]
        deck = self.with_steps(CASES[3], "1.0 1.1 1.3 1.4")
        for choice, paper in figures.TABLE_3.items():
            settings = USUAL | {
                "newton.mass_balance_correction": choice,
                "newton.mass_balance_tolerance": "1e-3",
            }
            with h5py.File(self.result(deck, settings)) as file:
                errors = np.transpose([file[f"solver/mass_balance/{name}"] for name in phases])
            for step, (ours, theirs) in enumerate(zip(errors, paper, strict=True), 1):
                cells = [f"{1e7 * a:.1f} ({b})" for a, b in zip(ours, theirs, strict=True)]
                yield [f"`{choice}`", str(step), *cells]

    def krylov(self) -> Table:
        cases = list(itertools.product(["hydrology", "black-oil"], ["gmres", "fgmres"]))
        yield ["`linear.pressure`", *(f"{m.replace('-', ' ')}, `{name}`" for m, name in cases)]
        for pressure, paper in figures.TABLE_4.items():
            settings = pressure_settings(pressure) | {"newton.forcing": "1e-4"}
            row = [f"`{pressure}`"]
            for (model, method), theirs in zip(cases, paper.split(), strict=True):
                deck = self.with_steps(f"{model}-layered-fine", "1")
                run = self.run(deck, settings | {"linear.method": method})
                row.append(f"{run.linear if run.complete else 'failed'} ({theirs})")
            yield row

    def forcing(self) -> Table:
        yield ["`newton.forcing`", "hydrology", "black oil"]
        for term, paper in figures.TABLE_2.items():
            runs = [
                self.run(self.with_steps(deck, "1"), USUAL | {"newton.forcing": term})
                for deck in CASES[1::2]
            ]
            yield [
                f"`{term}`",
                *(
                    f"{run.newton}, {run.linear} ({theirs})"
                    for run, theirs in zip(runs, paper, strict=True)
                ),
            ]

    def single_systems(self, key: str, paper: dict[str, str]) -> Table:
        """Tables 5 and 6, which solve the pressure equation closely."""
        settings = {
            "linear.tolerance": "1e-3",
            "linear.decoupling": "householder",
            "linear.scheme": "block-gauss-seidel",
            "linear.pressure": "combined",
        }
        settings.pop(key)
        yield [f"`{key}`", *(f"{grid}, {days} d, {n}" for grid, days, n in figures.JACOBIANS)]
        columns = []
        for grid, days, iteration in figures.JACOBIANS:
            if iteration == 1:
                folder = self.first_jacobians(f"black-oil-layered-{grid}", days)
            columns.append(self.solve(folder, iteration, settings, f"{key}={','.join(paper)}"))
        for (name, theirs), *ours in zip(paper.items(), *columns, strict=True):
            yield [f"`{name}`", *map("{} ({})".format, ours, theirs.split())]

    def scheme(self, table: int) -> Table:
        yield ["scheme and smoother", *case_headings()]
        usual = pressure_settings("lsor" if table == 7 else "amg-two-stage")
        cell = Run.timed if table == 7 else Run.beside
        for settings, (name, paper) in zip(SCHEMES, figures.TABLES_7_AND_8.items(), strict=True):
            runs = (self.run(deck, usual | settings) for deck in CASES)
            yield [name, *map(cell, runs, paper[table - 7].split())]

    def layered(self) -> Table:
        yield ["`linear.pressure`", *case_headings()]
        for name, (paper, _, _) in figures.PRESSURE.items():
            yield [
                f"`{name}`",
                *map(Run.timed, (self.pressure(deck, name) for deck in CASES), paper.split()),
            ]
        yield from self.presets(CASES)

    def heterogeneous(self, model: str) -> Table:
        cases = [(rock, grid) for grid in GRIDS for rock in ("moderate", "severe")]
        decks = [f"{model}-{rock}-{grid}" for rock, grid in cases]
        yield ["`linear.pressure`", *map(", ".join, cases)]
        for name, (_, hydrology, black_oil) in figures.PRESSURE.items():
            paper = f"- - {hydrology if model == 'hydrology' else black_oil}".split()
            yield [
                f"`{name}`",
                *map(Run.timed, (self.pressure(deck, name) for deck in decks), paper),
            ]
        yield from self.presets(decks)

    def broken_findings(self) -> Iterator[str]:
        for deck in CASES[:2]:
            count = {name: self.pressure(deck, name).per_newton for name in figures.PRESSURE}
            count["block-gauss-seidel"] = self.run(
                deck, USUAL | {"linear.scheme": "block-gauss-seidel"}
            ).per_newton
            pairs = [
                ("lsor", "line-gauss-seidel"),
                ("neumann-gmres", "neumann"),
                ("lsor", "block-gauss-seidel"),
            ]
            pairs += [(fewer, more) for fewer in MULTILEVEL for more in list(figures.PRESSURE)[:4]]
            yield from (
                f"{deck}: {a} needs no fewer iterations than {b}"
                for a, b in pairs
                if not count[a] < count[b]
            )


def case_headings() -> list[str]:
    return [f"{model}, {grid}" for model in ("hydrology", "black oil") for grid in GRIDS]


def markdown(table: Table) -> str:
    headings, *rows = table
    return "".join(f"| {' | '.join(row)} |\n" for row in [headings, ["---"] * len(headings), *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("permea", help="the program, built for release")
    parser.add_argument("--page", type=Path, help="also replace the tables in this page")
    parser.add_argument("--jobs", type=int, default=1, help="tables to work on at once")
    parser.add_argument("--only", nargs="+", default=[], help='just these tables, as "Table 6"')
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(arguments.jobs) as pool:
        study = Study(arguments.permea, Path(folder))
        tables = {
            "Table 1": study.first_guess(),
            "Table 2": study.forcing(),
            "Table 3": study.correction(),
            "Table 4": study.krylov(),
            "Table 5": study.single_systems("linear.decoupling", figures.TABLE_5),
            "Table 6": study.single_systems("linear.scheme", figures.TABLE_6),
            "Table 7": study.scheme(7),
            "Table 8": study.scheme(8),
            "Tables 9 to 13": study.layered(),
            "Table 14": study.heterogeneous("hydrology"),
            "Table 15": study.heterogeneous("black-oil"),
        }
        if unknown := set(arguments.only) - tables.keys():
            parser.error(f"no {', '.join(unknown)}: choose from {', '.join(tables)}")
        tables = {title: tables[title] for title in arguments.only or tables}
        for title, text in zip(tables, pool.map(markdown, tables.values()), strict=True):
            print(f"{title}, with the paper's figures in brackets\n\n{text}", flush=True)
            if arguments.page:
                mark = f"<!-- {title} -->\n"
                arguments.page.write_text(
                    re.sub(rf"{mark}(\|.*\n)*", mark + text, arguments.page.read_text())
                )
        if not arguments.only:
            sys.exit("\n".join(study.broken_findings()) or None)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Reads the files of two runs with res2df and xtgeo, and prints where their tables differ most.

compare_files.py FLOW/CASE PERMEA/CASE

A difference is the mean over the rows, as a share of the largest value of any column of that kind.
"""

import sys
import warnings
from collections.abc import Iterator

import pandas as pd
import xtgeo
from res2df import ResdataFiles, fipreports, grid, nnc, rft, summary

OF_THE_RUN = ("TCPU", "ELAPSED", "NEWTON", "MLINEARS", "MSUM", "NLIN", "TELAPLIN", "TIMESTEP")


def tables(case: str) -> Iterator[tuple[str, pd.DataFrame]]:
    files = ResdataFiles(case)
    yield "summary", summary.df(files, time_index="monthly")
    yield "grid", grid.df(files)
    yield "rft", rft.df(files)
    pairs = nnc.df(files)
    yield "nnc", pairs.sort_values(list(pairs.columns))
    yield "fipreports", fipreports.df(files)
    cells = xtgeo.grid_from_file(f"{case}.EGRID")
    yield "xtgeo grid", cells.get_dataframe()
    rock = xtgeo.gridproperties_from_file(f"{case}.INIT", fformat="init", names="all", grid=cells)
    yield "xtgeo init", rock.get_dataframe()
    dates = xtgeo.GridProperties.scan_dates(f"{case}.UNRST", datesonly=True)
    names = ["PRESSURE", "SWAT", "SOIL"]
    state = xtgeo.gridproperties_from_file(
        f"{case}.UNRST", fformat="unrst", names=names, dates=dates[-1:], grid=cells
    )
    yield "xtgeo restart", state.get_dataframe()


def differences(flow: pd.DataFrame, ours: pd.DataFrame) -> dict[str, float]:
    found = {}
    for name in (it for it in flow if it in ours and not it.startswith(OF_THE_RUN)):
        if flow[name].dtype.kind not in "fi":
            found[name] = float((flow[name].to_numpy() != ours[name].to_numpy()).mean())
            continue
        kind = [it for it in flow if it.split(":")[0] == name.split(":")[0]]
        scale = max(flow[kind].abs().max().max(), 1.0)
        gaps = pd.Series(abs(flow[name].to_numpy() - ours[name].to_numpy()))
        found[name] = float(gaps.mean() / scale)
    return found


def main(flow_case: str, our_case: str) -> None:
    warnings.simplefilter("ignore")
    for (name, flow), (_, ours) in zip(tables(flow_case), tables(our_case)):
        lacking = [column for column in flow if column not in ours]
        print(
            f"{name:14} {len(ours)} rows of {len(flow)}; lacking {lacking or 'no column'}", end=""
        )
        found = differences(flow, ours) if len(flow) == len(ours) else {}
        worst = sorted(found, key=found.__getitem__, reverse=True)[:3]
        print("".join(f"; {column} {found[column]:.1e}" for column in worst))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])

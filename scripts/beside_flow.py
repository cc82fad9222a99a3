#!/usr/bin/env python3
"""Draw summary vectors of permea and OPM Flow in one picture. Needs matplotlib and resdata.

Each case is the path of an SMSPEC file. `permea export --format eclipse` writes permea's.
"""

import argparse
import math

from matplotlib import pyplot
from resdata.summary import Summary

COLUMNS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("permea")
    parser.add_argument("flow")
    parser.add_argument("vectors", nargs="+", help="such as FOPR or WBHP:P1")
    parser.add_argument("--output", required=True, help="a PNG or SVG file")
    options = parser.parse_args()
    ours, flows = Summary(options.permea), Summary(options.flow)
    rows = math.ceil(len(options.vectors) / COLUMNS)
    figure = pyplot.figure(figsize=(4 * COLUMNS, 2.6 * rows), layout="constrained")
    for place, vector in enumerate(options.vectors, start=1):
        axes = figure.add_subplot(rows, COLUMNS, place)
        for label, case, colour, width in [("Flow", flows, "silver", 4), ("permea", ours, "C0", 1)]:
            days, values = (case.numpy_vector(key, report_only=True) for key in ("TIME", vector))
            axes.plot(days, values, label=label, color=colour, linewidth=width)
        unit = flows.unit(vector).lower()
        axes.set_title(f"{vector}, {unit}" if unit else vector, fontsize="medium")
    figure.axes[0].legend(frameon=False)
    figure.supxlabel("days", fontsize="medium")
    figure.savefig(options.output, dpi=80)


if __name__ == "__main__":
    main()

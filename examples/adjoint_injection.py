"""Finds each water injector's rate in each report step that gives the greatest net present value.

python adjoint_injection.py Egg_Model_ECL.DATA --picture rates.png
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

import permea

Array = NDArray[np.float64]
# For each m³, and for each year.
NPV = permea.npv(oil_price=126, water_cost=19, water_injection_cost=6, discount_rate=0.1)
# Fixed time steps keep the value smooth. The search needs no tighter tolerances than the default.
FIXED_STEPS = {"time.adaptive": False, "time.max_step": 30}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("deck", nargs="?", default=Path(__file__).with_name("nine_wells.toml"))
parser.add_argument("--evaluations", type=int, default=10, help="about how many to make")
parser.add_argument("--picture", help="a PNG file to draw")
arguments = parser.parse_args()

case = permea.load(arguments.deck)
before = permea.gradient(case, NPV, [])
wells = [well for well in case.well_names if before.result[f"WWIT:{well}"][-1] > 0]
# Each rate is sought as a share of the deck's.
most = np.array([case.targets(well) for well in wells])
values: list[float] = []


def planned(shares: Array) -> permea.Case:
    return case.replace(controls=dict(zip(wells, most * shares.reshape(most.shape))))


def loss(shares: Array) -> tuple[float, Array]:
    found = permea.gradient(planned(shares), NPV, "controls", "default", FIXED_STEPS)
    values.append(found.value)
    print(f"evaluation {len(values)}: {found.value / 1e6:.3f} million", flush=True)
    slopes = most * np.array([found["controls"][well] for well in wells])
    # The first trial follows the slopes as they are, so they should be of the size of a share.
    scale = -0.2 * most.size / abs(before.value)
    return scale * found.value, scale * slopes.ravel()


bounds, limit = most.size * [(0.2, 1)], {"maxfun": arguments.evaluations - 1}
best = minimize(loss, np.ones(most.size), jac=True, method="L-BFGS-B", bounds=bounds, options=limit)
after = permea.gradient(planned(best.x), NPV, [])
print(f"{most.size} rates raise the value from {before.value / 1e6:.2f}", end=" ")
print(f"to {after.value / 1e6:.2f} million, in {len(values)} evaluations")

if arguments.picture:
    figure, (left, right) = plt.subplots(
        1, 2, figsize=(10, 3.4), width_ratios=[2, 3], layout="constrained"
    )
    left.plot(range(1, len(values) + 1), np.array(values) / 1e6, ".-")
    left.set(xlabel="evaluation", ylabel="net present value, million")
    edges = np.append(0, case.report_times), np.arange(len(wells) + 1)
    rates = right.pcolormesh(*edges, most * best.x.reshape(most.shape), cmap="Blues", vmin=0)
    right.set(xlabel="day", yticks=edges[1][1:] - 0.5, yticklabels=wells)
    figure.colorbar(rates, label=f"injection rate, {after.result.unit('FWIR')}")
    figure.savefig(arguments.picture, dpi=90)

"""Matches each cell's permeability to the well data of a synthetic field.

python adjoint_permeability.py MODEL.DATA --picture match.png
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.optimize import minimize

import permea

Array = NDArray[np.float64]
# The standard deviation of each kind of measurement, and the cells over which the rock varies.
SIGMA, REACH = {"WBHP": 1.0, "WOPR": 2.0, "WWPR": 2.0}, 1.5

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("deck", nargs="?", default=Path(__file__).with_name("nine_wells.toml"))
parser.add_argument("--evaluations", type=int, default=60, help="about how many to make")
parser.add_argument("--picture", help="a PNG file to draw")
arguments = parser.parse_args()

case = permea.load(arguments.deck)
count = case.active_cells.size


def smoothed(values: Array) -> Array:
    """This map is its own transpose, so it also takes the gradient back."""
    blurred = gaussian_filter(np.nan_to_num(case.to_grid(values)), (0, REACH, REACH))
    return np.asarray(3 * REACH * blurred.ravel()[case.active_cells])


def field(noise: Array) -> permea.Case:
    """The deck's horizontal permeabilities, times a smooth log-normal factor."""
    factor = np.exp(smoothed(noise))
    return case.replace(permx=factor * case.array("permx"), permy=factor * case.array("permy"))


truth = field(np.random.default_rng(3).standard_normal(count))
measured = permea.run(truth, solver="smooth")
table = {key: measured.at(key) for mnemonic in SIGMA for key in measured.keys(f"{mnemonic}:*")}
objective = permea.misfit({"day": case.report_times, **table}, sigma=SIGMA)
misfits: list[float] = []


def loss(noise: Array) -> tuple[float, Array]:
    guess, names = field(noise), ["permx", "permy"]
    found = permea.gradient(guess, objective, names)
    misfits.append(found.value)
    by_logarithm = np.sum([found[name] * guess.array(name) for name in names], axis=0)
    return found.value, smoothed(by_logarithm)


limit = {"maxfun": arguments.evaluations - 1}
best = minimize(loss, np.zeros(count), jac=True, method="L-BFGS-B", options=limit)
print(f"the misfit falls from {misfits[0]:.4g} to {best.fun:.4g}, in {len(misfits)} evaluations")

if arguments.picture:
    figure, (left, *maps) = plt.subplots(1, 3, figsize=(10, 3.2), layout="constrained")
    left.semilogy(range(1, len(misfits) + 1), misfits, ".-")
    left.set(xlabel="evaluation", ylabel="misfit")
    layers = [case.to_grid(each.array("permx"))[0] for each in (truth, field(best.x))]
    for axes, layer, title in zip(maps, layers, ["true", "matched"]):
        drawn = axes.imshow(layer, norm="log", vmin=np.nanmin(layers), vmax=np.nanmax(layers))
        axes.set(title=title, xticks=[], yticks=[])
    figure.colorbar(drawn, ax=maps, label="permeability, mD")
    figure.savefig(arguments.picture, dpi=90)

"""Matches a permeability field to noisy well data with an ensemble smoother (ES-MDA).

Emerick and Reynolds, "Ensemble smoother with multiple data assimilation".
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

import permea

Array = NDArray[np.float64]
MEMBERS, PASSES = 50, 4
# What is measured at each report time, and the standard deviation of its error.
NOISE = {"WBHP:INJ": 1.0} | {f"W{phase}PR:P{n}": 2.0 for phase in "OW" for n in "1234"}

case = permea.load(Path(__file__).with_name("waterflood.toml"))
random = np.random.default_rng(1)


def draw() -> Array:
    """The logarithm of a permeability from the prior."""
    field = gaussian_filter(random.standard_normal(case.dimensions[::-1]), 2, mode="wrap").ravel()
    return np.asarray(np.log(200) + 0.8 * field / field.std())


def measure(result: permea.Result) -> Array:
    return np.concatenate([result.at(key) for key in NOISE])


def simulate(fields: Array) -> Array:
    members = [case.replace(permx=k, permy=k) for k in np.exp(fields)]
    return np.array(permea.run_many(members, keep=measure))


truth, sigma = draw(), np.repeat(list(NOISE.values()), case.report_times.size)
observed = random.normal(simulate(truth[None])[0], sigma)
fields, misfits = np.array([draw() for _ in range(MEMBERS)]), []
for number in range(PASSES + 1):
    residuals = (observed - simulate(fields)) / sigma
    misfits.append(np.sqrt(np.mean(residuals**2)))
    print(f"after {number} passes, the data are {misfits[-1]:.1f} standard deviations off")
    if number < PASSES:
        # The data count PASSES times, so each pass takes their variance as that much larger.
        dm, dd = fields - fields.mean(0), residuals.mean(0) - residuals
        covariance = dd.T @ dd + (MEMBERS - 1) * PASSES * np.eye(sigma.size)
        perturbed = random.normal(residuals, np.sqrt(PASSES))
        fields = fields + perturbed @ np.linalg.solve(covariance, dd.T @ dm)

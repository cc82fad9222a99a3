"""Finds the injection rates that give a waterflood its greatest net present value."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

import permea

Array = NDArray[np.float64]
# For each m³, and for each year.
PRICES, DISCOUNT = {"FOPT": 400.0, "FWPT": -50.0, "FWIT": -30.0}, 0.1
# Each rate holds for two report steps, and is sought as a share of the most.
RATES, MOST_RATE, STEP = 4, 1000.0, 0.002

case = permea.load(Path(__file__).with_name("waterflood.toml"))


def value(result: permea.Result) -> float:
    """In millions."""
    cash = sum(price * np.diff(result.at(key), prepend=0) for key, price in PRICES.items())
    return float(np.sum(cash / (1 + DISCOUNT) ** (result.report_times / 365))) / 1e6


def loss(shares: Array) -> tuple[float, Array]:
    """The value's negative and its slopes, from runs that go side by side."""
    plans = MOST_RATE * np.vstack([shares, shares + STEP * np.eye(RATES)])
    members = [case.replace(controls={"INJ": np.repeat(rates, 2)}) for rates in plans]
    # Under `smooth`, a small change of the rates makes a small change of the results.
    values = np.array(permea.run_many(members, keep=value, solver="smooth"))
    return -values[0], (values[0] - values[1:]) / STEP


start = case.targets("INJ")[::2] / MOST_RATE
best = minimize(
    loss, start, jac=True, method="SLSQP", bounds=RATES * [(0.01, 1)], options={"maxiter": 8}
)
before, after = value(permea.run(case, solver="smooth")), -best.fun
print(f"rates of {np.round(MOST_RATE * best.x)} m³/day")
print(f"raise the value from {before:.2f} to {after:.2f} million")

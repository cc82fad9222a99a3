"""What a gradient can be of, beside the last value of a vector."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arguments import floats, mapping, number
from ._errors import InputError

Row = tuple[str, float, float, float | None]


@dataclass(frozen=True)
class Npv:
    """What `permea.npv` gives."""

    terms: dict[str, float]


@dataclass(frozen=True)
class Misfit:
    """What `permea.misfit` gives. With neither rows nor a file, it is to the deck's history."""

    rows: list[Row] | None = field(repr=False)
    file: str | None
    sigmas: dict[str, float]


def npv(
    *,
    oil_price: float = 0,
    gas_price: float = 0,
    water_cost: float = 0,
    water_injection_cost: float = 0,
    gas_injection_cost: float = 0,
    discount_rate: float = 0,
) -> Npv:
    """The net present value: each time step's income less its costs, discounted from its end.

    Prices and costs are for one of the deck's surface volumes, and `water_cost` is of produced
    water. `discount_rate` is for a year of 365.25 days, as in 0.1.
    """
    terms = {
        "oil_price": oil_price,
        "gas_price": gas_price,
        "water_cost": water_cost,
        "water_injection_cost": water_injection_cost,
        "gas_injection_cost": gas_injection_cost,
        "discount_rate": discount_rate,
    }
    return Npv({name: number(name, value) for name, value in terms.items()})


def misfit(observed: Any = None, *, sigma: Mapping[str, float] | None = None) -> Misfit:
    """Half the sum, over some observations, of ((simulated − observed) / σ)².

    observed: by default, the rates and pressures of the deck's wells in history mode. Or a table,
        as a dict of columns, a DataFrame or the path of a CSV file. Its columns are `key`, `day`,
        `value` and perhaps `sigma`; or `day` and one for each key, as in
        `{"day": [30, 60], "WBHP:P1": [210, 205]}`. A DataFrame's index stands in for `day`.
        NaN is no observation.
    sigma: the standard deviation by key or by mnemonic, as in `{"WBHP": 2, "WOPR:P1": 10}`. By
        default it is 5% of the root mean square of all that is observed under one mnemonic.
        Infinity leaves those observations out.
    """
    sigmas = {
        str(key): np.inf
        if np.ndim(value) == 0 and value == np.inf
        else number(f"sigma {key}", value)
        for key, value in mapping("sigma", sigma).items()
    }
    if isinstance(observed, str | os.PathLike):
        return Misfit(None, os.fspath(observed), sigmas)
    return Misfit(None if observed is None else _rows(observed), None, sigmas)


def _rows(table: Any) -> list[Row]:
    if not hasattr(table, "keys"):
        raise InputError(f"`observed` must be a table or a path, not {type(table).__name__}")
    columns = {str(name): table[name] for name in table}
    days = columns.pop("day", columns.pop("time", getattr(table, "index", None)))
    if days is None or getattr(days, "name", "day") is None:
        raise InputError("`observed` has no column `day`")
    days = floats("day", days).ravel()

    def column(name: str, kind: type = float) -> list[Any]:
        try:
            return list(np.broadcast_to(np.asarray(columns[name], kind), days.shape).tolist())
        except (TypeError, ValueError):
            raise InputError(f"`{name}` must have a value for each of {days.size} days") from None

    if {"key", "value"} <= columns.keys():
        own = column("sigma") if "sigma" in columns else days.size * [np.nan]
        sigmas = [None if np.isnan(each) else each for each in own]
        rows = list(zip(column("key", str), days, column("value"), sigmas))
    else:
        rows = [(key, *pair, None) for key in columns for pair in zip(days, column(key))]
    return [row for row in rows if not np.isnan(row[2])]

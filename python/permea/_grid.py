"""Between arrays over the active cells and the whole grid, and between times and dates."""

from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Floats
from ._errors import InputError


def to_grid(values: ArrayLike, dimensions: tuple[int, ...], active: NDArray[Any]) -> Floats:
    given = np.asarray(values)
    if given.shape[-1:] != active.shape:
        raise InputError(f"the shape is {given.shape}, but there are {active.size} active cells")
    whole = np.full((*given.shape[:-1], int(np.prod(dimensions))), np.nan)
    whole[..., active] = given
    return whole.reshape(*given.shape[:-1], *dimensions[::-1])


def to_dates(times: Floats, start: datetime, unit_system: str) -> NDArray[np.datetime64]:
    milliseconds = np.round(times * (3600e3 if unit_system == "lab" else 86400e3))
    dates: NDArray[np.datetime64] = np.datetime64(start, "ms") + milliseconds.astype("m8[ms]")
    return dates

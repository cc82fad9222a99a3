"""Checks what callers pass, and brings it into the forms that the extension takes."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Floats = NDArray[np.float64]
Path = str | os.PathLike[str]
Settings = Mapping[str, Any]

MOST_THREADS = 1024


def floats(name: str, values: object) -> Floats:
    """Finite numbers of any dtype and stride, as an aligned array of doubles."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(f"`{name}` has masked values")
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "biufO" or values is None:
            raise TypeError(f"not {'None' if values is None else given.dtype}")
        with np.errstate(over="ignore"):
            array: Floats = np.require(given, np.float64, ["C", "A"])
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"`{name}` must be real numbers: {error}") from None
    if not np.isfinite(array).all():
        at = np.unravel_index(np.argmin(np.isfinite(array)), array.shape)
        place = f" at index {', '.join(map(str, at))}" if at else ""
        value = "NaN" if np.isnan(array[at]) else array[at]
        raise InputError(f"`{name}` must be finite, but is {value}{place}")
    return array


def number(name: str, value: object) -> float:
    array = floats(name, value)
    if array.size != 1:
        raise InputError(f"`{name}` must be one number, but has the shape {array.shape}")
    return float(array.item())


def whole(name: str, value: Any, least: int = 1, most: int = 2**31 - 1) -> int:
    try:
        if least <= operator.index(value) <= most:
            return operator.index(value)
    except TypeError:
        pass
    raise InputError(f"`{name}` must be a whole number from {least} to {most}, not {value!r}")


def mapping(name: str, value: object) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping | None):
        raise InputError(f"`{name}` must be a dict, not {type(value).__name__}")
    return value or {}


def wrong_shape(name: str, shape: tuple[int, ...], flat: str, grid: tuple[int, ...]) -> InputError:
    hint = "; give its transpose" if shape == grid[::-1] else ""
    return InputError(
        f"`{name}` has the shape {shape}, but must have {flat}, or {grid} as [k, j, i]{hint}"
    )


def assignments(settings: Settings | None, prefix: str = "") -> Iterator[str]:
    """Each setting as `--set` takes it. Keys may be dotted or nested."""
    for key, value in mapping("settings", settings).items():
        if isinstance(value, Mapping):
            yield from assignments(value, f"{prefix}{key}.")
        elif isinstance(value, bool | np.bool_):
            yield f"{prefix}{key}={str(value).lower()}"
        else:
            yield f"{prefix}{key}={value if isinstance(value, str) else np.array(value).tolist()}"


@dataclass(frozen=True)
class Options:
    """How to simulate a case. The extension reads the attributes."""

    threads: int | None
    solver: str | None
    assignments: list[str]
    store_every: int
    vectors: list[str]


def options(
    threads: int | None,
    solver: Path | None,
    settings: Settings | None,
    cells: bool | int = False,
    vectors: Iterable[str] = (),
) -> Options:
    return Options(
        threads=None if threads is None else whole("threads", threads, most=MOST_THREADS),
        solver=None if solver is None else os.fspath(solver),
        assignments=list(assignments(settings)),
        store_every=whole("cells", cells, least=0),
        vectors=[vectors] if isinstance(vectors, str) else list(map(str, vectors)),
    )

"""A dict as the text of a TOML deck, so that one reader checks both.

Each value has a line of its own under its dotted key, which the reader's messages then show.
"""

from __future__ import annotations

import datetime
import json
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._arguments import floats, wrong_shape
from ._errors import InputError

# The reader takes no deeper, and a dict may hold itself.
MOST_DEPTH = 32
TABLES_OF_CELL_ARRAYS = ("grid", "rock", "regions", "initial", "end_points")


def deck_text(deck: Mapping[str, Any]) -> str:
    return "".join(f"{line}\n" for line in _lines(deck, (), _grid_shape(deck)))


def _grid_shape(deck: Mapping[str, Any]) -> tuple[int, ...]:
    try:
        nx, ny, nz = map(int, deck["grid"]["cells"])
    except (KeyError, TypeError, ValueError, IndexError, OverflowError):
        return ()  # An included file gives it, or the reader says what is wrong.
    return nz, ny, nx


def _lines(table: Mapping[str, Any], path: tuple[str, ...], grid: tuple[int, ...]) -> Iterator[str]:
    for key, value in table.items():
        inner = (*path, _key(key))
        if isinstance(value, Mapping) and value and len(inner) < MOST_DEPTH:
            yield from _lines(value, inner, grid)
        elif value is not None:
            name = ".".join(inner)
            if grid and inner[0] in TABLES_OF_CELL_ARRAYS and isinstance(value, np.ndarray):
                _check_shape(name, value, grid)
            yield f"{name} = {_value(name, value, len(inner))}"


def _check_shape(name: str, array: np.ndarray[Any, Any], grid: tuple[int, ...]) -> None:
    """The reader flattens lists, and would take a transposed array for a good one."""
    cells, layer = grid[0] * grid[1] * grid[2], grid[1] * grid[2]
    lengths = [length for length in array.shape if length > 1]
    fits = any(lengths == [length for length in shape if length > 1] for shape in (grid, grid[1:]))
    if array.size in (cells, layer) and len(lengths) > 1 and not fits:
        raise wrong_shape(name, array.shape, f"{cells} values", grid)


def _key(key: object) -> str:
    return str(key) if re.fullmatch(r"[\w-]+", str(key), re.ASCII) else _text(str(key))


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _value(name: str, value: Any, depth: int) -> str:
    if depth > MOST_DEPTH:
        raise InputError(f"`{name}` is nested too deeply")
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, str | os.PathLike):
        return _text(os.fsdecode(value))
    if isinstance(value, np.datetime64):
        return _text(str(value.astype("datetime64[s]")))
    if isinstance(value, datetime.date):
        return _text(value.isoformat())
    if isinstance(value, int | np.integer):
        return str(int(value))
    if isinstance(value, Mapping):
        given = [(key, each) for key, each in value.items() if each is not None]
        pairs = (f"{_key(k)} = {_value(f'{name}.{k}', each, depth + 1)}" for k, each in given)
        return "{ " + ", ".join(pairs) + " }"
    if hasattr(value, "__array__") and np.asarray(value).dtype.kind in "MUO":
        value = list(np.atleast_1d(value))
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(_value(name, each, depth + 1) for each in value) + "]"
    array = floats(name, value)
    is_whole = np.asarray(value).dtype.kind in "biu"
    # The shortest digits that give the same double back.
    return repr((np.asarray(value, np.int64) if is_whole else array).tolist())

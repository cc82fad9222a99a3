"""Where a result's arrays are: in memory, or in a file from which each is read when asked for."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core

# A path, its summary key if it has one, its units and its values.
Named = tuple[str, str | None, str, Any]


def _as_array(values: Any) -> NDArray[Any]:
    return np.array(values, dtype=str) if isinstance(values, list) else np.asarray(values)


@lru_cache(maxsize=8)
def _index(
    names: tuple[tuple[str, str | None, str], ...],
) -> tuple[dict[str, tuple[int, str]], dict[str, str]]:
    """The members of an ensemble have the same names, and so share one index."""
    paths = {path: (place, unit) for place, (path, _, unit) in enumerate(names)}
    return paths, {key: path for path, key, _ in names if key}


class InMemory:
    def __init__(self, named: list[Named]) -> None:
        self.paths, self.keys = _index(tuple(each[:3] for each in named))
        # Many vectors are all zero, or repeat another.
        distinct: dict[tuple[str, bytes], NDArray[Any]] = {}
        self._arrays = [
            distinct.setdefault((array.dtype.str, array.tobytes()), array)
            if array.ndim == 1
            else array
            for array in (_as_array(each[3]) for each in named)
        ]

    def read(self, path: str) -> NDArray[Any]:
        array = self._arrays[self.paths[path][0]]
        if array.ndim == 1:
            return array.copy()
        view = array.view()
        view.flags.writeable = False
        return view

    def state(self, quantity: str, state: int) -> NDArray[np.float32]:
        return np.array(self.read(f"cells/{quantity}")[state])

    def unit(self, path: str) -> str:
        return self.paths[path][1]

    def __reduce__(self) -> tuple[Any, ...]:
        keys = {path: key for key, path in self.keys.items()}
        rows = self.paths.items()
        return InMemory, (
            [(path, keys.get(path), unit, self._arrays[n]) for path, (n, unit) in rows],
        )


class InFile:
    def __init__(self, file: _core.File) -> None:
        self._file, listed = file, file.paths()
        self.paths = dict.fromkeys(path for _, path in listed)
        self.keys = {key: path for key, path in listed if key}

    def read(self, path: str) -> NDArray[Any]:
        return _as_array(self._file.read(path)[3])

    def state(self, quantity: str, state: int) -> NDArray[np.float32]:
        return self._file.state(quantity, state)

    def unit(self, path: str) -> str:
        return self._file.units(path)

    def __reduce__(self) -> tuple[Any, ...]:
        """The file may not be there when the pickle is read."""
        return InMemory, ([self._file.read(path) for path in self.paths],)

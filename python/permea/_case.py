"""Cases: read from a deck or built from a dict, and varied without reading again."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _display, _grid
from ._arguments import Floats, Path, floats, mapping, number, wrong_shape
from ._errors import InputError, unknown, warn
from ._toml import deck_text


def load(path: Path, *, allow_unsupported: bool = False) -> Case:
    """Reads and checks a TOML deck if the name ends in `.toml`, and otherwise an ECLIPSE deck.

    With `allow_unsupported`, a keyword that permea lacks is left out with a warning.
    """
    return Case._read(_core.Case.load(path, bool(allow_unsupported)))


def example(name: str) -> Case:
    """One of the decks that `permea example` lists, such as `five-spot`."""
    return Case._read(_core.Case.example(name))


class Case:
    """A model with its schedule. It never changes: `replace` gives a new one.

    `permea.load`, `permea.example`, `Case.from_dict` and `Case.from_toml` make one.
    """

    def __init__(self, core: _core.Case) -> None:
        if not isinstance(core, _core.Case):
            raise TypeError("a Case comes from permea.load(path) or Case.from_dict(deck)")
        self._core = core

    @classmethod
    def from_dict(cls, deck: Mapping[str, Any], folder: Path = ".") -> Case:
        """Builds a case from the keys of a TOML deck. Any list may be a NumPy array.

        A cell array covers all cells, and is flat with i fastest or has the shape (nz, ny, nx).
        A key whose value is None is left out. Files are found from `folder`.
        """
        return cls._read(_core.Case.from_toml(deck_text(mapping("deck", deck)), "dict", folder))

    @classmethod
    def from_toml(cls, text: str, folder: Path = ".") -> Case:
        """Builds a case from the text of a TOML deck. Files are found from `folder`."""
        return cls._read(_core.Case.from_toml(text, "deck", folder))

    @classmethod
    def _read(cls, core: _core.Case) -> Case:
        case = cls(core)
        warn(case.warnings)
        return case

    @cached_property
    def _facts(self) -> dict[str, Any]:
        return self._core.describe()

    @property
    def title(self) -> str:
        """The deck's title, which may be empty."""
        return str(self._facts["title"])

    @property
    def start(self) -> datetime:
        """The date of time 0."""
        return datetime.fromisoformat(self._facts["start"][:26])

    @property
    def unit_system(self) -> str:
        """`metric`, `field` or `lab`."""
        return str(self._facts["unit_system"])

    @property
    def dimensions(self) -> tuple[int, ...]:
        """(nx, ny, nz)."""
        return tuple(self._facts["dimensions"])

    @property
    def active_cells(self) -> NDArray[np.intp]:
        """Each active cell's index among all cells, from 0 with i fastest."""
        return self._core.active_cells().astype(np.intp)

    @property
    def array_names(self) -> list[str]:
        """What `array` and `replace` take for this case."""
        return list(self._facts["arrays"])

    @property
    def well_names(self) -> list[str]:
        """Every well of the schedule, in the order of first mention."""
        return list(self._facts["wells"])

    @property
    def faults(self) -> dict[str, float]:
        """Each fault's transmissibility multiplier."""
        return dict(self._facts["faults"])

    @property
    def report_times(self) -> Floats:
        """The time at which each report step ends."""
        return np.array(self._facts["report_times"])

    @property
    def warnings(self) -> list[str]:
        """What reading the deck warned of."""
        return list(self._facts["warnings"])

    def array(self, name: str) -> Floats:
        """A copy of a cell array, such as `permx`, `poro` or `ntg`, over the active cells."""
        return self._core.array(self._array_name(name))

    def targets(self, well: str) -> Floats:
        """A well's target in each report step: its first rate limit, or else its pressure limit.

        It is 0 until the well is declared.
        """
        return np.array(self._core.targets(well))

    def to_grid(self, values: ArrayLike) -> Floats:
        """Values over the active cells in the shape (nz, ny, nx), with NaN in inactive cells."""
        return _grid.to_grid(values, self.dimensions, self.active_cells)

    def replace(
        self,
        *,
        faults: Mapping[str, float] | None = None,
        controls: Mapping[str, ArrayLike | Mapping[str, ArrayLike]] | None = None,
        **arrays: ArrayLike,
    ) -> Case:
        """A new case that shares all the rest with this one.

        Only what is named changes, and what permea computes from it: pore volumes,
        transmissibilities, connection factors and the initial state. A deck's COPY is not redone.

        arrays: by their `array_names`. Each is one number, a value for each active cell, or the
            whole grid, flat or as (nz, ny, nx), of which the active cells are taken.
        faults: the transmissibility multipliers of faults.
        controls: for each well, its new `targets`, or limits by name, as in
            `{"INJ": {"water_rate": 100, "bhp": 400}}`. Each is one number, or one for each report
            step. As with WELTARG, the well keeps its other limits and its status.
        """
        # Names that are given one array share one copy of it.
        shared: dict[int, tuple[list[str], Floats]] = {}
        for given, values in arrays.items():
            name = self._array_name(given)
            if id(values) not in shared:
                shared[id(values)] = [], self._over_active_cells(name, values)
            shared[id(values)][0].append(name)
        multipliers = {
            name: self._multiplier(name, value) for name, value in mapping("faults", faults).items()
        }
        targets = [
            (well, limit, self._by_report_step(f"{well} {limit or 'target'}", values))
            for well, control in mapping("controls", controls).items()
            for limit, values in (
                control if isinstance(control, Mapping) else {None: control}
            ).items()
        ]
        other = Case(self._core.replace(list(shared.values()), multipliers, targets))
        other._facts = {**self._facts, "faults": {**self._facts["faults"], **multipliers}}
        return other

    def _array_name(self, name: str) -> str:
        usual = str(name).lower().replace("-", "_minus")
        if usual not in self._facts["arrays"]:
            raise unknown("array", name, self.array_names)
        return usual

    def _over_active_cells(self, name: str, values: ArrayLike) -> Floats:
        array, count = floats(name, values), self._facts["cell_count"]
        nz, ny, nx = grid = self.dimensions[::-1]
        if array.shape in ((), (count,)):
            return np.broadcast_to(array, count)
        if array.shape in (grid, (nx * ny * nz,)) or (nz, *array.shape) == (1, ny, nx):
            return array.ravel()[self.active_cells]
        raise wrong_shape(name, array.shape, f"({count},), a value for each active cell", grid)

    def _multiplier(self, fault: str, value: float) -> float:
        if fault not in self._facts["faults"]:
            raise unknown("fault", fault, self.faults)
        if (multiplier := number(fault, value)) < 0:
            raise InputError(f"the multiplier of fault {fault} cannot be {multiplier}")
        return multiplier

    def _by_report_step(self, name: str, values: object) -> Floats:
        array, steps = floats(name, values), len(self._facts["report_times"])
        if array.shape not in ((), (steps,)):
            raise InputError(
                f"`{name}` has the shape {array.shape}, but must be one number, or one for each of "
                f"the {steps} report steps"
            )
        return np.broadcast_to(array, steps)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (_core.VERSION, self._core.to_bytes())

    def __copy__(self) -> Case:
        return self

    def __deepcopy__(self, memo: object) -> Case:
        return self

    def __repr__(self) -> str:
        facts = self._facts
        return (
            f"<permea.Case {facts['name']!r}: {facts['cell_count']} active cells, "
            f"{len(facts['wells'])} wells, {len(facts['report_times'])} report steps>"
        )

    def _repr_html_(self) -> str:
        facts, grid = self._facts, " × ".join(map(str, self.dimensions))
        ends = _grid.to_dates(self.report_times, self.start, self.unit_system)
        end = f" to {ends[-1].astype('M8[D]')}" if ends.size else ""
        rows = {
            "deck": facts["name"],
            "grid": f"{grid}, with {facts['cell_count']} active cells",
            "phases": ", ".join(facts["phases"]),
            "units": self.unit_system,
            "schedule": f"{ends.size} report steps from {self.start.date()}{end}",
            "wells": _display.listed(self.well_names),
            "faults": _display.listed(list(self.faults)),
            "arrays": ", ".join(self.array_names),
        }
        return _display.table(self.title or "Case", rows)


def _unpickle(version: str, data: bytes) -> Case:
    if version != _core.VERSION:
        raise InputError(f"the case was pickled by permea {version}, and this is {_core.VERSION}")
    return Case(_core.Case.from_bytes(data))


def as_case(case: Case | Path) -> Case:
    return case if isinstance(case, Case) else load(case)

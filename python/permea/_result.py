"""The results of a run: the same from memory and from a file."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _display, _grid, _plots
from ._arguments import Floats, Path, floats, whole
from ._datasets import InFile, InMemory
from ._errors import InputError, optional, unknown

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


def open(path: Path) -> Result:
    """Opens a result file of `permea run` or of `permea.run`. Arrays are read when asked for."""
    file = _core.File(path)
    return Result(file.header(), InFile(file))


@dataclass(frozen=True)
class SolverFigures:
    """The work of a run. Iterations include those of cut steps.

    The figures of each try and each Newton iteration are arrays, such as
    `result["solver/attempts/linear_iterations"]`.
    """

    time_steps: int
    cut_steps: int
    newton_iterations: int
    linear_iterations: int
    wasted_newton_iterations: int
    #: The estimated time-step error of the field totals, as a share of them.
    time_error: float | None
    seconds: float
    threads: int
    #: Every setting, as TOML.
    settings: str = field(repr=False)


class Result:
    """What a run gave. `result["WBHP:PROD"]` and `result["wells/PROD/bhp"]` are one vector, with
    an entry for each of `result.time`. Any other path of the result file's layout works too."""

    def __init__(self, header: dict[str, Any], datasets: InMemory | InFile) -> None:
        self._header, self._datasets = header, datasets
        self.title: str = header["title"]
        #: The date of time 0.
        self.start = datetime.fromisoformat(header["start"][:26])
        #: `metric`, `field` or `lab`.
        self.unit_system: str = header["unit_system"]
        #: `complete`, `failed`, or `running` if it has yet to end.
        self.status: str = header["status"]
        #: Why the run failed.
        self.message: str = header["message"]
        #: What the run warned of. A file does not keep them.
        self.warnings: list[str] = header["warnings"]

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._datasets.read(self._path(name))

    def __contains__(self, name: object) -> bool:
        return self._find(name) is not None

    def __iter__(self) -> Any:
        return iter(self.keys())

    def keys(self, pattern: str = "*") -> list[str]:
        """The summary keys that fit a pattern such as `WBHP:P*`. `WBHP` stands for all wells'."""
        usual = _core.usual_key(pattern)
        keys = self._datasets.keys
        return [key for key in keys if fnmatchcase(key, usual) or fnmatchcase(key, f"{usual}:*")]

    def paths(self, pattern: str = "*") -> list[str]:
        """The paths that fit a pattern such as `solver/*`."""
        return [path for path in self._datasets.paths if fnmatchcase(path, pattern.strip("/"))]

    def unit(self, name: str) -> str:
        """The unit of a vector, a cell quantity or any path; `1` if it has none."""
        return self._datasets.unit(self._find(f"cells/{name}") or self._path(name))

    @property
    def time(self) -> Floats:
        """The end of each time step, in days, or under `lab` units in hours."""
        return self["time"]

    @property
    def dates(self) -> NDArray[np.datetime64]:
        """The same as dates."""
        return _grid.to_dates(self.time, self.start, self.unit_system)

    @property
    def report_times(self) -> Floats:
        """The end of each report step. Runs of one schedule share these, unlike their `time`."""
        return self.time[np.flatnonzero(np.diff(self["report_step"], append=0))]

    def at(self, name: str, times: ArrayLike | None = None) -> Floats:
        """A vector at any times, or by default at the `report_times`. It is NaN outside the run.

        A rate or a ratio holds through the time step that it ends. The rest are interpolated.
        """
        wanted = self.report_times if times is None else floats("times", times)
        path, known, values = self._path(name), self.time, self._vector(name).astype(float)
        # Rounding must not move a report time into the next step.
        step = np.searchsorted(known * (1 + 1e-12), wanted)
        start = self["solver/attempts/start_time"].min(initial=np.inf)
        is_inside = (wanted >= start) & (step < known.size)
        if self._is_held(name) or not known.size:
            return np.where(is_inside, np.append(values, np.nan)[step], np.nan)
        first = 0.0 if "total" in path.rpartition("/")[2] and start == 0 else values[0]
        if f"initial/{path}" in self:
            first = self[f"initial/{path}"][0]
        found = np.interp(wanted, np.append(start, known), np.append(first, values))
        return np.where(is_inside, found, np.nan)

    @property
    def cell_quantities(self) -> list[str]:
        """What `cells` takes, such as `pressure` and `water_saturation`."""
        return [path.partition("/")[2] for path in self.paths("cells/*") if path != "cells/time"]

    @property
    def state_times(self) -> Floats:
        """The time of each stored state of the cells."""
        return self["cells/time"] if "cells/time" in self else np.zeros(0)

    def cells(self, quantity: str, state: int | None = None) -> NDArray[np.float32]:
        """A quantity in the shape (states, active cells), or in one state; -1 is the last."""
        if not self.cell_quantities:
            raise InputError("the run kept no cell states; run it with cells=True")
        if quantity not in self.cell_quantities:
            raise unknown("cell quantity", quantity, self.cell_quantities)
        if state is None:
            return self[f"cells/{quantity}"]
        count = self.state_times.size
        return self._datasets.state(quantity, whole("state", state, -count, count - 1) % count)

    def to_grid(self, values: ArrayLike) -> Floats:
        """Values over the active cells in the shape (..., nz, ny, nx), with NaN in the others."""
        return _grid.to_grid(values, tuple(self["grid/dimensions"]), self["grid/active_cells"])

    @property
    def events(self) -> np.recarray[Any, Any]:
        """What the run did of its own accord, with the fields time, kind, name and message."""
        names = ["time", "kind", "name", "message"]
        empty: list[Any] = [np.zeros(0)] + 3 * [np.zeros(0, str)]
        columns = [self[f"events/{name}"] for name in names] if "events/time" in self else empty
        return np.rec.fromarrays(columns, formats=None, names=names)

    @property
    def solver(self) -> SolverFigures:
        """The work that the run took."""
        is_cut = self["solver/attempts/accepted"] == 0
        newton = self["solver/attempts/newton_iterations"]
        return SolverFigures(
            time_steps=int(np.sum(~is_cut)),
            cut_steps=int(np.sum(is_cut)),
            newton_iterations=int(newton.sum()),
            linear_iterations=int(self["solver/attempts/linear_iterations"].sum()),
            wasted_newton_iterations=int(newton[is_cut].sum()),
            **{
                name: self._header[name]
                for name in ("time_error", "seconds", "threads", "settings")
            },
        )

    def to_pandas(self, *names: str) -> DataFrame:
        """A table by date, of `time` and of the vectors with these names or patterns, or of all.

        Its `attrs["units"]` has each column's unit.
        """
        pandas, columns = optional("pandas"), ["time", *self._expanded(names or ("*",))]
        index = pandas.DatetimeIndex(self.dates, name="date")
        frame: DataFrame = pandas.DataFrame({name: self._vector(name) for name in columns}, index)
        frame.attrs["units"] = {name: self.unit(name) for name in columns}
        return frame

    def plot(self, *names: str, dates: bool = False, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws vectors against time, as in `result.plot("WBHP:*")`. `style` goes to Matplotlib."""
        return _plots.plot_vectors(self, self._expanded(names or ("FPR",)), dates, ax, style)

    def plot_layer(
        self, quantity: str, layer: int = 1, state: int = -1, ax: Axes | None = None, **style: Any
    ) -> Axes:
        """Draws a cell quantity in one layer, counted from 1. `style` goes to `imshow`."""
        return _plots.plot_layer(self, quantity, layer, state, ax, style)

    def _find(self, name: object) -> str | None:
        if not isinstance(name, str):
            return None
        if name.strip("/") in self._datasets.paths:
            return name.strip("/")
        return self._datasets.keys.get(_core.usual_key(name))

    def _path(self, name: str) -> str:
        if path := self._find(name):
            return path
        if isinstance(name, str) and (keys := self.keys(name)):
            raise unknown("single vector", name, keys)
        raise unknown("vector", name, [*self._datasets.keys, *self._datasets.paths])

    def _vector(self, name: str) -> NDArray[Any]:
        values = self[name]
        if values.shape != self.time.shape:
            raise InputError(f"`{name}` has no entry for each time step")
        return values

    def _is_held(self, name: str) -> bool:
        words = self._path(name).rpartition("/")[2].split("_")
        return not {"rate", "cut", "ratio", "control"}.isdisjoint(words)

    def _expanded(self, names: tuple[str, ...]) -> list[str]:
        found = (
            [name] if name in self else self.keys(name) or [self._path(name)] for name in names
        )
        return [name for some in found for name in some]

    def __repr__(self) -> str:
        steps = self.time.size if "time" in self else 0
        return (
            f"<permea.Result {self.title!r}: {self.status}, {steps} time steps, "
            f"{len(self._datasets.keys)} vectors, {self.state_times.size} cell states>"
        )

    def _repr_html_(self) -> str:
        rows: dict[str, object] = {"status": f"{self.status} {self.message}"}
        if "time" in self and self.time.size:
            solver = self.solver
            rows["period"] = f"{self.start.date()} to {self.dates[-1].astype('M8[D]')}"
            for key in filter(self.__contains__, ["FOPT", "FWPT", "FGPT", "FWIT", "FGIT", "FPR"]):
                meaning = self._path(key).rpartition("/")[2].replace("_", " ")
                rows[f"{key}, {meaning}"] = f"{self[key][-1]:,.1f} {self.unit(key)}"
            rows["work"] = (
                f"{solver.time_steps} time steps, {solver.newton_iterations} Newton and "
                f"{solver.linear_iterations} linear iterations, {solver.seconds:.2f} s"
            )
        kinds = zip(*np.unique(self.events["kind"], return_counts=True), strict=True)
        rows["events"] = ", ".join(f"{count} {kind}" for kind, count in kinds)
        rows["vectors"] = _display.listed(self.keys())
        rows["cells"] = ", ".join(self.cell_quantities)
        return _display.table(self.title or "Result", rows)

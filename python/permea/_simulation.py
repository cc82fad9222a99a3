"""A run that its caller steps through."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import Floats, Path, Settings, number, options
from ._case import Case, as_case
from ._datasets import InMemory
from ._errors import InputError, unknown, warn
from ._result import Result
from ._state import Event, FieldState, PhaseValues, WellState, Work

# What a well in each role injects.
ROLES = {"producer": None, "water_injector": "water", "gas_injector": "gas", "oil_injector": "oil"}


class Simulation:
    """A case on its way through its schedule, one report step at a time.

    The arguments are those of `run`; `cells` says which states `result()` has. The methods are
    those of the Rust library.
    """

    def __init__(
        self,
        case: Case | Path,
        threads: int | None = None,
        solver: Path = "default",
        settings: Settings | None = None,
        *,
        cells: bool | int = False,
        vectors: Iterable[str] = (),
    ) -> None:
        self.case = as_case(case)
        self._core = _core.Simulation(
            self.case._core, options(threads, solver, settings, cells, vectors)
        )
        # What each well that `set_control` has taken over injects, and its pressure limit.
        self._controls: dict[str, tuple[str | None, float]] = {}
        self._warnings = self.case.warnings
        self._warn()

    def advance(self) -> bool:
        """Simulates the next report step. Returns False, and does nothing, once none is left.

        After Ctrl-C the simulation stands within that step, and the next call completes it.
        """
        try:
            return self._core.advance()
        finally:
            self._warn()

    def finish(self) -> Result:
        """Simulates the rest of the schedule, and returns the whole result."""
        while self.advance():
            pass
        return self.result()

    def fork(self) -> Simulation:
        """A second simulation from this state, which shares the model.

        Given the same controls, the two agree bit for bit. To that end both start their
        preconditioner afresh, so a run that is never forked agrees with them only to the solver's
        tolerances. Each fork can be advanced on a thread of its own.
        """
        other = object.__new__(type(self))
        vars(other).update(vars(self), _core=self._core.fork(), _controls=dict(self._controls))
        return other

    def set_control(
        self,
        well: str,
        *,
        bhp: float | None = None,
        oil_rate: float | None = None,
        water_rate: float | None = None,
        gas_rate: float | None = None,
        liquid_rate: float | None = None,
        reservoir_rate: float | None = None,
        role: str | None = None,
        shut: bool = False,
    ) -> None:
        """Replaces the deck's controls of a well from the next report step on, and opens it.

        The well flows as fast as these limits allow; its earlier rate limits end. Without `bhp` it
        keeps its pressure limit. It goes on producing or injecting, unless `role` is `producer`,
        `water_injector`, `gas_injector` or `oil_injector`. `shut=True` shuts it.
        """
        given = {
            "oil_rate": oil_rate,
            "water_rate": water_rate,
            "gas_rate": gas_rate,
            "liquid_rate": liquid_rate,
            "reservoir_rate": reservoir_rate,
        }
        rates = {name: number(name, rate) for name, rate in given.items() if rate is not None}
        if shut:
            if rates or bhp is not None or role is not None:
                raise InputError(f"well {well}: a shut well takes no limit and no role")
            return self._core.set_control(well, None, None, {})
        if role is not None and role not in ROLES:
            raise unknown("role", role, ROLES)
        injected, limit = self._controls.get(well) or self._core.planned_control(well)
        injects = injected if role is None else ROLES[role]
        if bhp is None and (injects is None) != (injected is None):
            raise InputError(f"well {well}: a new role needs a new `bhp`")
        limit = limit if bhp is None else number("bhp", bhp)
        self._core.set_control(well, injects, limit, rates)
        self._controls[well] = injects, limit

    def clear_control(self, well: str) -> None:
        """Gives a well back to the deck's schedule."""
        self._core.clear_control(well)
        self._controls.pop(well, None)

    def day(self) -> float:
        """Days from the start."""
        return self._core.progress()[0]

    def report_step(self) -> int:
        """How many report steps are complete."""
        return self._core.progress()[1]

    def is_finished(self) -> bool:
        """Whether no report step is left."""
        return self._core.progress()[2]

    def field(self) -> FieldState:
        """The field at the end of the last time step."""
        pressure, values = self._core.field()
        return FieldState(pressure, *map(PhaseValues._make, values))

    def well_names(self) -> list[str]:
        """Every well of the schedule, those yet to come included."""
        return self.case.well_names

    def well(self, name: str) -> WellState:
        """A well at the end of the last time step."""
        bhp, values = self._core.well(name)
        return WellState(bhp, *map(PhaseValues._make, values))

    def cells(self) -> NDArray[np.intp]:
        """A row of (i, j, k), counted from 1, for each active cell."""
        return self._core.cells().astype(np.intp).reshape(-1, 3)

    def pressure(self) -> Floats:
        """The oil pressure; without oil, the gas pressure; without either, the water pressure."""
        return self._core.state(None)

    def saturation(self, phase: str) -> Floats:
        """Of `water`, `oil` or `gas`; zeros for a phase that the case lacks."""
        return self._core.state(str(phase))

    def work(self) -> Work:
        """The time steps and iterations so far."""
        return Work._make(self._core.work())

    def warnings(self) -> list[str]:
        """What the deck and the run so far have warned of."""
        return list(self._warnings)

    def events(self) -> list[Event]:
        """What the run has done of its own accord so far, in order."""
        return list(map(Event._make, self._core.events()))

    def result(self) -> Result:
        """All results so far, as `run` gives them. A fork's reach back to time 0."""
        header, arrays = self._core.result()
        return Result(header, InMemory(arrays))

    def _warn(self) -> None:
        new = [each for each in self._core.warnings() if each not in self._warnings]
        self._warnings = self._warnings + new
        warn(new)

    def __copy__(self) -> Simulation:
        return self.fork()

    def __deepcopy__(self, memo: Any) -> Simulation:
        return self.fork()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Simulation cannot be pickled, but its `case` and its `result()` can")

    def __repr__(self) -> str:
        steps = f"{self.report_step()} of {self.case.report_times.size} report steps"
        return f"<permea.Simulation at day {self.day():g}, after {steps}>"

"""Gradients by the adjoint method."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from . import _core
from ._arguments import Path, Settings, options
from ._case import Case, as_case
from ._datasets import InMemory
from ._errors import InputError, unknown, warn
from ._objectives import Misfit, Npv
from ._result import Result


@dataclass(frozen=True, eq=False, repr=False)
class Gradient(Mapping[str, Any]):
    """An objective's `value`, and by name its derivatives, in the deck's units.

    `permx`, `permy`, `permz`, `poro`: an array over the active cells.
    `faults`: a dict, by each fault's multiplier.
    `controls`: a dict with an array for each well, by its `Case.targets` in each report step.
    `limits`: with `controls`, the same by every limit, as in `found["limits"]["INJ"]["bhp"]`.

    `result` is the forward run, with the first and the last state of the cells.
    """

    value: float
    result: Result
    #: The linear iterations of the backward pass.
    adjoint_iterations: int
    warnings: list[str]
    _derivatives: dict[str, Any]

    def __getitem__(self, name: str) -> Any:
        if name not in self._derivatives:
            raise unknown("derivative by", name, self._derivatives)
        return self._derivatives[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._derivatives)

    def __len__(self) -> int:
        return len(self._derivatives)

    def __repr__(self) -> str:
        return f"<permea.Gradient of {self.value:.6g} by {', '.join(self) or 'nothing'}>"


def gradient(
    case: Case | Path,
    objective: str | Npv | Misfit,
    parameters: str | Iterable[str] = ("permx", "permy", "permz", "poro", "faults", "controls"),
    solver: Path = "smooth",
    settings: Settings | None = None,
    threads: int | None = None,
    *,
    approximate: bool = False,
) -> Gradient:
    """An objective's value and its derivatives, for the cost of about two runs.

    objective: a summary key such as `FOPT`, for its last value; or `permea.npv` or `permea.misfit`.
    parameters: some of the default ones. With none, it finds the value alone.
    solver, settings, threads: as for `permea.run`.
    approximate: whether to hold fixed, with a warning, what is not differentiated, such as
        hysteresis or the time of an action. Otherwise that raises `InputError` with its name.

    Each derivative is by that array alone: a deck's COPY of PERMX is not followed. If one field
    fills several arrays, add theirs up.
    """
    if not isinstance(objective, str | Npv | Misfit):
        raise InputError(
            "`objective` must be a summary key, permea.npv(...) or permea.misfit(...), "
            f"not {type(objective).__name__}"
        )
    names = [parameters] if isinstance(parameters, str) else [str(name) for name in parameters]
    how, case = options(threads, solver, settings), as_case(case)
    (value, iterations, warnings), derivatives, (header, arrays) = _core.gradient(
        case._core, objective, names, how, bool(approximate)
    )
    warn(warnings)
    return Gradient(value, Result(header, InMemory(arrays)), iterations, warnings, derivatives)

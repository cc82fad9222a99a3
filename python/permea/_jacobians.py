"""The linear systems of a run, as SciPy's matrices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, Path, Settings, whole
from ._case import Case
from ._errors import ComputationError, optional, warn
from ._simulation import Simulation

if TYPE_CHECKING:
    from scipy.sparse import bsr_array, csr_array


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """What one Newton iteration solves, as `permea run --write-systems` writes it.

    Each cell is a row of blocks, with the pressure first, and the wells' rows follow. `solve` and
    `preconditioner` take it whole, and then know its grid and its accumulation terms too.
    """

    #: Counted from 1 over the run, with those of cut steps.
    iteration: int
    matrix: bsr_array
    rhs: Floats = field(repr=False)
    #: The reduction of the residual that Newton's method asked for.
    tolerance: float
    #: What `linear.decoupling` makes of it, for the first stage of CPR.
    pressure_matrix: csr_array = field(repr=False)
    pressure_rhs: Floats = field(repr=False)
    _grid: list[int] | None = field(repr=False)
    _cells: NDArray[np.uint32] = field(repr=False)
    _accumulation: Floats = field(repr=False)

    @property
    def cells(self) -> NDArray[np.intp]:
        """The (i, j, k), counted from 1, of each row of blocks that is a cell."""
        return self._cells.astype(np.intp).reshape(-1, 3) + 1


def jacobians(
    case: Case | Path,
    iterations: Iterable[int] | None = None,
    *,
    threads: int | None = None,
    solver: Path = "default",
    settings: Settings | None = None,
) -> Iterator[LinearSystem]:
    """Runs a case, and yields the systems of these Newton iterations, counted from 1, or of all.

    The run goes only as far as is asked for, one report step at a time. The other arguments are
    those of `run`.
    """
    wanted = None if iterations is None else {whole("iterations", each) for each in iterations}
    simulation = Simulation(case, threads, solver, settings)
    simulation._core.collect_jacobians(wanted)
    return _systems(simulation, wanted)


def _systems(simulation: Simulation, missing: set[int] | None) -> Iterator[LinearSystem]:
    while missing != set() and not simulation.is_finished():
        failure = None
        try:
            simulation.advance()
        except ComputationError as error:
            # The systems that led up to it may be the very ones to study.
            failure = error
        for captured in simulation._core.take_jacobians():
            missing = missing and missing - {captured["iteration"]}
            yield _system(**captured)
        if failure and missing != set():
            raise failure
    if missing:
        count = simulation.work().newton_iterations
        warn([f"the run has {count} Newton iterations, so there is no system {min(missing)}"])


def _system(
    iteration: int,
    block_size: int,
    tolerance: float,
    dimensions: list[int],
    indices: list[Any],
    floats: list[Any],
) -> LinearSystem:
    sparse = optional("scipy.sparse")
    (start, columns, cells), (blocks, rhs, accumulation, pressure, pressure_rhs) = indices, floats
    blocks = blocks.reshape(-1, block_size, block_size)
    # Each matrix gets indices of its own, which SciPy may change in place.
    patterns = [(columns.astype(np.int32), start.astype(np.int32)) for _ in range(2)]
    return LinearSystem(
        iteration=iteration,
        matrix=sparse.bsr_array((blocks, *patterns[0]), shape=2 * rhs.shape),
        rhs=rhs,
        tolerance=tolerance,
        pressure_matrix=sparse.csr_array((pressure, *patterns[1]), shape=2 * pressure_rhs.shape),
        pressure_rhs=pressure_rhs,
        _grid=dimensions if cells.size else None,
        _cells=cells,
        _accumulation=accumulation,
    )

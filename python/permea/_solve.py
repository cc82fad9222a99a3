"""The linear solvers by themselves, on SciPy's matrices."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import Floats, Options, Path, Settings, floats, options, whole
from ._errors import ComputationError, InputError, optional, warn
from ._jacobians import LinearSystem

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

MOST_BLOCK_SIZE = 4
MOST_ENTRIES = 2**31 - 1


@dataclass(frozen=True)
class SolveReport:
    """How a solve went. Over several right-hand sides, iterations and seconds are sums."""

    converged: bool
    iterations: int
    #: The true ‖b − Ax‖ / ‖b‖ of the worst solution; None if the set-up failed.
    residual: float | None
    setup_seconds: float
    solve_seconds: float
    #: Under `cg`, Lanczos estimates for the preconditioned matrix.
    eigenvalues: list[float] | None
    condition_estimate: float | None
    #: What the preconditioner and the Krylov vectors hold; on Linux only.
    memory_bytes: int | None
    operator_complexity: float | None
    #: The `rows` and `entries` of each level of a multilevel method.
    levels: list[dict[str, int]] | None = field(repr=False)
    #: For each right-hand side, the relative residual at the start and after each iteration.
    residual_history: list[Floats] = field(repr=False)


@dataclass(frozen=True)
class Problem:
    """A matrix by rows, and how to solve it. The extension reads the attributes."""

    indptr: NDArray[np.uint32]
    indices: NDArray[np.uint32]
    data: Floats
    block_size: int
    grid: Sequence[int] | None
    cells: NDArray[np.uint32]
    accumulation: Floats
    options: Options


def solve(
    A: Any,
    b: ArrayLike | None = None,
    settings: Settings | None = None,
    *,
    solver: Path = "default",
    block_size: int | None = None,
    grid: Sequence[int] | None = None,
    snapshots: ArrayLike | None = None,
    threads: int | None = None,
) -> tuple[Floats, SolveReport]:
    """Solves A x = b as `permea solve` does, and returns x and a report.

    A: a square `scipy.sparse` matrix, or a `LinearSystem` of a run, which has its own `b`.
    b: a vector, or several as columns.
    settings, solver, threads: as for `run`. The solve stops at `linear.tolerance`.
    block_size: A has so many adjacent unknowns to a cell, the pressure first, and gets a
        two-stage (CPR) preconditioner. By default that of a BSR matrix, and otherwise 1.
    grid: (nx, ny, nz) behind the rows, x fastest, which the line and separable methods need.
    snapshots: solutions of like systems as columns, for `linear.pressure=deflated`.

    A solve that fails raises `ComputationError`, which has the `report`.
    """
    problem = _problem(A, block_size, grid, options(threads, solver, settings))
    if b is None and isinstance(A, LinearSystem):
        b = A.rhs
    size = problem.indptr.size - 1
    known = [] if snapshots is None else _columns("snapshots", snapshots, size)
    solutions, text, is_unsuitable = _core.solve(problem, _columns("b", b, size), known)
    facts = json.loads(text)
    facts.update(converged=facts["error"] is None, iterations=facts["linear_iterations"])
    facts["residual_history"] = [np.array(each, float) for each in facts["residual_history"]]
    report = SolveReport(**{name: facts[name] for name in SolveReport.__dataclass_fields__})
    if is_unsuitable:
        raise InputError(facts["error"])
    if not report.converged:
        error = ComputationError(facts["error"])
        error.report = report
        raise error
    return np.stack(solutions, axis=1) if np.ndim(np.asarray(b)) == 2 else solutions[0], report


def preconditioner(
    A: Any,
    settings: Settings | None = None,
    *,
    solver: Path = "default",
    block_size: int | None = None,
    grid: Sequence[int] | None = None,
    threads: int | None = 1,
) -> LinearOperator:
    """A preconditioner of A, for the argument `M` of SciPy's Krylov methods.

    By default it is one cycle of algebraic multigrid, or CPR for a block matrix. The arguments are
    those of `solve`.
    """
    problem = _problem(A, block_size, grid, options(threads, solver, settings))
    method, size = _core.Preconditioner(problem), problem.indptr.size - 1
    if not method.is_linear:
        warn(
            ["this preconditioner iterates inside, so it needs a flexible method, such as gcrotmk"]
        )

    def apply(r: ArrayLike) -> Floats:
        return method.apply(_columns("r", r, size)[0])

    return optional("scipy.sparse.linalg").LinearOperator((size, size), apply, dtype=np.float64)


def _columns(name: str, values: object, size: int) -> list[Floats]:
    array = floats(name, values)
    if array.ndim not in (1, 2) or len(array) != size or not array.size:
        raise InputError(f"`{name}` has the shape {array.shape}, but the matrix has {size} rows")
    return list(array.reshape(size, -1).T)


def _problem(A: Any, block_size: int | None, grid: Sequence[int] | None, how: Options) -> Problem:
    cells, accumulation = np.zeros(0, np.uint32), np.zeros(0)
    if isinstance(A, LinearSystem):
        if block_size is not None or grid is not None:
            raise InputError("a run's system has its own `block_size` and `grid`")
        A, grid, cells, accumulation = A.matrix, A._grid, A._cells, A._accumulation
    if block_size is None:
        rows, columns = getattr(A, "blocksize", (1, 1))
        block_size = rows if rows == columns <= MOST_BLOCK_SIZE else 1
    if grid is not None:
        if np.shape(grid) not in ((2,), (3,)):
            raise InputError(f"`grid` must be (nx, ny, nz), not {grid!r}")
        grid = [whole("grid", length) for length in (*grid, 1)[:3]]
    matrix = _by_rows(A)
    return Problem(
        indptr=matrix.indptr.astype(np.uint32),
        indices=matrix.indices.astype(np.uint32),
        data=matrix.data,
        block_size=whole("block_size", block_size, most=MOST_BLOCK_SIZE),
        grid=grid,
        cells=cells,
        accumulation=accumulation,
        options=how,
    )


def _by_rows(A: Any) -> Any:
    """A CSR matrix of finite doubles, with rising columns and no place given twice."""
    sparse = optional("scipy.sparse")
    given = A if sparse.issparse(A) else floats("A", A)
    if (
        given.ndim != 2
        or given.shape[0] != given.shape[1]
        or not 0 < given.shape[0] <= MOST_ENTRIES
    ):
        raise InputError(f"`A` has the shape {given.shape}, but must be square and not empty")
    if given.dtype.kind not in "biuf":
        raise InputError(f"`A` must be real numbers, not {given.dtype}")
    try:
        # SciPy's own conversions trust the indices.
        if hasattr(given, "check_format"):
            given.check_format(full_check=True)
        matrix = sparse.csr_array(given.astype(np.float64))
    except ValueError as error:
        raise InputError(f"`A` is damaged: {error}") from None
    matrix.sum_duplicates()
    if matrix.nnz > MOST_ENTRIES:
        raise InputError(f"`A` may have at most {MOST_ENTRIES} entries")
    if not np.isfinite(matrix.data).all():
        entry = np.argmin(np.isfinite(matrix.data))
        row, column = np.searchsorted(matrix.indptr, entry, "right") - 1, matrix.indices[entry]
        value = "NaN" if np.isnan(matrix.data[entry]) else matrix.data[entry]
        raise InputError(f"`A` must be finite, but is {value} at index {row}, {column}")
    return matrix

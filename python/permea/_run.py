"""A whole run."""

from __future__ import annotations

from collections.abc import Iterable

from . import _core
from ._arguments import Options, Path, Settings, options
from ._case import Case, as_case
from ._datasets import InMemory
from ._errors import ComputationError, warn
from ._result import Result


def run(
    case: Case | Path,
    output: Path | None = None,
    threads: int | None = None,
    solver: Path = "default",
    settings: Settings | None = None,
    *,
    cells: bool | int = True,
    vectors: Iterable[str] = (),
) -> Result:
    """Simulates a case, or the deck at a path, as `permea run` does and with its bits.

    output: a result file to write as well.
    threads: the most to use; by default one for each core.
    solver: a preset (see `permea presets`) or a TOML file, over the deck's own settings.
    settings: single settings over those, as in `{"linear.pressure": "lsor"}`.
    cells: True keeps the cells at each report step, a number N at every Nth and the last, and
        False keeps vectors alone.
    vectors: the keys of more vectors than the deck asks for, such as `COPR:P1` or `BPR:3,4,2`.

    A run that fails raises `ComputationError`, whose `result` reaches up to the failure.
    Other threads go on meanwhile, and Ctrl-C stops it.
    """
    how, case = options(threads, solver, settings, cells, vectors), as_case(case)
    result = simulate(case, how, output, _core.Stop())
    warn(result.warnings)
    return checked(result)


def simulate(case: Case, how: Options, output: Path | None, stop: _core.Stop) -> Result:
    header, arrays = _core.run(case._core, how, output, stop)
    # Those of the deck were given when it was read.
    known = case.warnings
    header["warnings"] = [each for each in header["warnings"] if each not in known]
    return Result(header, InMemory(arrays))


def checked(result: Result) -> Result:
    if result.status == "failed":
        error = ComputationError(result.message)
        error.result = result
        raise error
    return result

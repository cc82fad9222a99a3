"""Many runs side by side: on this machine's cores, or on any executor."""

from __future__ import annotations

import contextlib
import itertools
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from typing import Any

from . import _core
from ._arguments import MOST_THREADS, Options, Path, Settings, options, whole
from ._case import Case
from ._errors import ComputationError, Error, InputError, optional, warn
from ._result import Result
from ._run import checked, simulate

# Without `workers`, the members that an executor is handed at a time.
MOST_SUBMITTED = 1000


def run_many(
    cases: Iterable[Case | Path],
    workers: int | None = None,
    *,
    executor: Executor | None = None,
    keep: Callable[[Result], Any] | None = None,
    outputs: Iterable[Path] | None = None,
    progress: bool | None = None,
    threads: int = 1,
    solver: Path = "default",
    settings: Settings | None = None,
    cells: bool | int = False,
    vectors: Iterable[str] = (),
) -> list[Any]:
    """Runs cases side by side, and returns their results in order.

    A member that fails is a `permea.Error` in the list, and does not stop the rest. Each result
    has the bits of `run` with the same `threads`, wherever it ran.

    cases: cases or paths of decks. A generator is drawn from only as workers come free.
    workers: how many run at once; by default as many as the cores allow.
    executor: any `concurrent.futures` executor, or a Dask client, in place of this process.
    keep: a function of a result, called where it was computed. The list then holds its values.
    outputs: a result file to write for each member.
    progress: whether to show a bar; by default in a terminal and in a notebook.
    threads, solver, settings, cells, vectors: as for `run`, for each member.
    """
    if isinstance(cases, Case | str | os.PathLike):
        raise InputError("`cases` must be a list of cases; `run` takes a single one")
    how = options(threads, solver, settings, cells, vectors)
    _core.check_options(how)
    if workers is not None:
        workers = whole("workers", workers, most=MOST_THREADS if executor is None else 10**6)
    members = enumerate(_with_outputs(cases, outputs))
    found: dict[int, Any] = {}
    running: dict[Future[tuple[Any, list[str]]], int] = {}
    warnings: dict[str, None] = {}
    with contextlib.ExitStack() as stack:
        stop = None
        if executor is None:
            workers, stop = workers or max(1, _core.cores() // (how.threads or 1)), _core.Stop()
            executor = stack.enter_context(ThreadPoolExecutor(workers, "permea"))
            stack.callback(stop.set)
        elif hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        stack.callback(lambda: [future.cancel() for future in running])
        advance = stack.enter_context(_bar(progress, cases))
        # One more than there are workers keeps this process's own from waiting for the next.
        room = MOST_SUBMITTED if workers is None else workers + (stop is not None)
        while True:
            for place, (case, output) in itertools.islice(members, room - len(running)):
                running[_submit(executor, case, how, output, keep, stop)] = place
            if not running:
                break
            # With no timeout, Windows would not hear Ctrl-C.
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                outcome, messages = _outcome(future)
                found[running.pop(future)] = outcome
                warnings.update(dict.fromkeys(messages))
                advance(isinstance(outcome, Error))
    warn(warnings)
    return [found[place] for place in range(len(found))]


def _with_outputs(
    cases: Iterable[Case | Path], outputs: Iterable[Path] | None
) -> Iterator[tuple[Case | Path, Path | None]]:
    if isinstance(outputs, str | os.PathLike):
        raise InputError("`outputs` must be a list of files, one for each case")
    files, seen = iter(outputs or ()), set()
    for case in cases:
        output = next(files, None)
        if outputs is not None:
            if output is None or os.path.abspath(output) in seen:
                raise InputError("`outputs` must name a file of its own for each case")
            seen.add(os.path.abspath(output))
        yield case, output


def _member(
    case: Case | Path,
    how: Options,
    output: Path | None,
    keep: Callable[[Result], Any] | None,
    stop: _core.Stop | None,
) -> tuple[Any, list[str]]:
    messages: list[str] = []
    try:
        if not isinstance(case, Case):
            # Its warnings are for the caller, who may be in another process.
            case = Case(_core.Case.load(case, False))
            messages += case.warnings
        result = simulate(case, how, output, stop or _core.Stop())
        messages += result.warnings
        return keep(checked(result)) if keep else checked(result), messages
    except Error as error:
        # Its frames would keep the case alive.
        return error.with_traceback(None), messages


def _submit(executor: Executor, *arguments: Any) -> Future[tuple[Any, list[str]]]:
    try:
        return executor.submit(_member, *arguments)
    except BrokenExecutor as error:
        failed: Future[tuple[Any, list[str]]] = Future()
        failed.set_exception(error)
        return failed


def _outcome(future: Future[tuple[Any, list[str]]]) -> tuple[Any, list[str]]:
    """A worker that dies, or a `keep` that raises, must not lose the other members' results."""
    try:
        return future.result()
    except Exception as cause:  # noqa: BLE001
        error = ComputationError(f"{type(cause).__name__}: {cause}")
        error.__cause__ = cause
        return error, []


@contextlib.contextmanager
def _bar(is_wanted: bool | None, cases: object) -> Iterator[Callable[[bool], None]]:
    """Gives a function to call with each member that ends, and whether it failed."""
    if is_wanted is None:
        is_wanted = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    if not is_wanted:
        yield lambda has_failed: None
        return
    failures = itertools.count(1)
    total = len(cases) if isinstance(cases, Sized) else None
    with optional("tqdm").tqdm(total=total, unit="run") as bar:

        def advance(has_failed: bool) -> None:
            if has_failed:
                bar.set_postfix(failed=next(failures), refresh=False)
            bar.update()

        yield advance

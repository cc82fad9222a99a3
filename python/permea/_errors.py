"""How things go wrong: exceptions and warnings."""

from __future__ import annotations

import difflib
import importlib
import inspect
import os
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._result import Result
    from ._solve import SolveReport


class Error(Exception):
    """The base of permea's exceptions."""

    __module__ = "permea"


class InputError(Error, ValueError):
    """A deck, a setting or an argument is wrong. The message has the place and the cause."""

    __module__ = "permea"


class UnknownNameError(InputError, KeyError):
    """There is no vector, array or fault of this name. The message has the nearest names."""

    __module__ = "permea"

    def __str__(self) -> str:
        # A KeyError would quote its message.
        return Exception.__str__(self)


class ComputationError(Error, RuntimeError):
    """A run or a solve failed. A run leaves its `result` so far, and a solve its `report`."""

    __module__ = "permea"
    result: Result | None = None
    report: SolveReport | None = None


class PermeaWarning(UserWarning):
    """What a deck or a run warns of."""

    __module__ = "permea"


def unknown(what: str, name: object, known: Iterable[str], hint: str = "") -> UnknownNameError:
    names = {each.lower(): each for each in known}
    if len(names) > 20:
        nearest = difflib.get_close_matches(str(name).lower(), names, n=5, cutoff=0)
        listed = "the nearest are " + ", ".join(names[each] for each in nearest)
    else:
        listed = "there are " + (", ".join(names.values()) or "none")
    return UnknownNameError(f"there is no {what} `{name}`; {listed}{hint}")


def warn(messages: Iterable[str]) -> None:
    """Warns of each, at the line that called into the package."""
    level, frame, folder = 1, inspect.currentframe(), os.path.dirname(__file__)
    while frame and os.path.dirname(frame.f_code.co_filename) == folder:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, PermeaWarning, stacklevel=level)


def optional(module: str) -> Any:
    """Imports a module that permea can be installed without."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        raise ModuleNotFoundError(f"this needs {package}: pip install {package}") from error

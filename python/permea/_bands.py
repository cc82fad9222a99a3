"""The spread of an ensemble."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats, floats
from ._errors import Error, InputError

if TYPE_CHECKING:
    from ._result import Result


class Bands(NamedTuple):
    """As for reserves, 90% of the members exceed P90, which is so the low estimate."""

    time: Floats
    p90: Floats
    p50: Floats
    p10: Floats


def complete(results: Iterable[Result | Error]) -> list[Result]:
    members = [
        each for each in results if not isinstance(each, Error) and each.status == "complete"
    ]
    if not members:
        raise InputError("no member of the ensemble is complete")
    if len({(each.unit_system, each.start) for each in members}) > 1:
        raise InputError("the members differ in their units or their start")
    return members


def bands(results: Iterable[Result | Error], name: str, times: ArrayLike | None = None) -> Bands:
    """P90, P50 and P10 of a vector, at some times or by default at the report times.

    Members that failed are left out, and one that ends early counts until it does.
    """
    members = complete(results)
    longest = max((each.report_times for each in members), key=lambda own: own.max(initial=0))
    time = longest if times is None else floats("times", times)
    low, middle, high = np.nanpercentile([each.at(name, time) for each in members], [10, 50, 90], 0)
    return Bands(time, p90=low, p50=middle, p10=high)

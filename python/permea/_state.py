"""What a program can read between report steps, in the deck's units."""

from typing import NamedTuple


class PhaseValues(NamedTuple):
    """A value for each phase; 0 for one that the case lacks."""

    water: float
    oil: float
    gas: float


class WellState(NamedTuple):
    """Rates and totals are at the surface, and never negative. `bhp` is 0 while it is shut."""

    bhp: float
    production_rate: PhaseValues
    injection_rate: PhaseValues
    produced: PhaseValues
    injected: PhaseValues


class FieldState(NamedTuple):
    """`pressure` is the average by hydrocarbon pore volume."""

    pressure: float
    in_place: PhaseValues
    production_rate: PhaseValues
    injection_rate: PhaseValues
    produced: PhaseValues
    injected: PhaseValues


class Work(NamedTuple):
    """The work so far. The first three counts include steps that were cut."""

    time_steps: int
    newton_iterations: int
    linear_iterations: int
    wasted_newton_iterations: int


class Event(NamedTuple):
    """Something that the run did of its own accord. `name` is a well's or a group's, or empty."""

    day: float
    kind: str
    name: str
    message: str

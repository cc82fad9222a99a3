"""A fast, fully implicit reservoir simulator.

>>> import permea
>>> case = permea.example("five-spot")  # or permea.load("MODEL.DATA")
>>> result = permea.run(case.replace(permx=2 * case.array("permx")))
>>> result["FOPT"].shape == result.time.shape
True

Arrays are NumPy's, over the active cells with i fastest, in the deck's units.
"""

from ._bands import Bands, bands
from ._case import Case, example, load
from ._core import VERSION as __version__
from ._ensemble import run_many
from ._errors import ComputationError, Error, InputError, PermeaWarning, UnknownNameError
from ._gradient import Gradient, gradient
from ._jacobians import LinearSystem, jacobians
from ._objectives import Misfit, Npv, misfit, npv
from ._plots import plot_bands
from ._result import Result, SolverFigures, open
from ._run import run
from ._simulation import Simulation
from ._solve import SolveReport, preconditioner, solve
from ._state import Event, FieldState, PhaseValues, WellState, Work

__all__ = [
    "Bands",
    "Case",
    "ComputationError",
    "Error",
    "Event",
    "FieldState",
    "Gradient",
    "InputError",
    "LinearSystem",
    "Misfit",
    "Npv",
    "PermeaWarning",
    "PhaseValues",
    "Result",
    "Simulation",
    "SolveReport",
    "SolverFigures",
    "UnknownNameError",
    "WellState",
    "Work",
    "__version__",
    "bands",
    "example",
    "gradient",
    "jacobians",
    "load",
    "misfit",
    "npv",
    "open",
    "plot_bands",
    "preconditioner",
    "run",
    "run_many",
    "solve",
]

"""How the iterations of some pressure preconditioners grow with the contrast in permeability."""

import numpy as np
from scipy.sparse.linalg import gmres

import permea

METHODS = ["ilu", "lsor", "mlilu", "amg"]

case = permea.example("five-spot")
noise = np.random.default_rng(1).standard_normal(case.array("permx").size)
iterations: dict[float, dict[str, int]] = {}
print("deviation of ln k", *(f"{name:>8}" for name in [*METHODS, "SciPy"]))
for deviation in 0.0, 1.0, 2.0, 3.0:
    k = 200 * np.exp(deviation * noise)
    (system,) = permea.jacobians(case.replace(permx=k, permy=k, permz=k / 10), [20])

    # The whole Jacobian under CPR, with each method as its first stage.
    row = {
        method: permea.solve(system, settings={"linear.pressure": method})[1].iterations
        for method in METHODS
    }

    # Its pressure matrix alone, by SciPy's GMRES with permea's multigrid.
    A, b = system.pressure_matrix, system.pressure_rhs
    steps: list[float] = []
    gmres(A, b, M=permea.preconditioner(A), callback=steps.append, callback_type="pr_norm")

    iterations[deviation] = row | {"SciPy": len(steps)}
    print(f"{deviation:17}", *(f"{count:8}" for count in iterations[deviation].values()))

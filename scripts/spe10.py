"""The rock of SPE10 model 2 (Christie and Blunt, 2001), and two-point fluxes through it."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

# Along z, y and x: the cells, and their lengths in feet.
SHAPE = (85, 220, 60)
CELL = (2.0, 10.0, 20.0)

Vector = NDArray[np.float64]


def keyword(text: str, name: str) -> Vector | None:
    """The values of an ECLIPSE array keyword, if the text has it."""
    found = re.search(rf"^{name}\s([^/]*)/", text, re.MULTILINE)
    if found is None:
        return None
    values: list[float] = []
    for word in found[1].split():
        count, _, value = word.rpartition("*")
        values += [float(value)] * int(count or 1)
    return np.array(values)


def permeability(path: Path) -> list[Vector]:
    """Along z, y and x, from PERMX, PERMY and PERMZ or from the bare numbers of spe_perm.dat."""
    try:
        text = re.sub("--.*", "", path.read_text())
        x = keyword(text, "PERMX")
        if x is None:
            x, y, z = np.array(text.split(), dtype=float).reshape(3, -1)
        else:
            y, z = (keyword(text, name) for name in ("PERMY", "PERMZ"))
        return [(x if k is None else k).reshape(SHAPE) for k in (z, y, x)]
    except (OSError, ValueError) as error:
        raise SystemExit(f"{path} is not the permeability of SPE10 model 2: {error}") from None


def two_point(halves: list[Vector], held: Vector) -> Any:
    """The matrix for these half transmissibilities. `held` ties cells to fixed pressures."""
    cells = np.arange(held.size, dtype=np.int32).reshape(held.shape)
    couplings = scipy.sparse.csr_array((held.size, held.size))
    for axis, half in enumerate(halves):
        index, t = np.moveaxis(cells, axis, 0), np.moveaxis(half, axis, 0)
        between = (t[:-1] * t[1:] / (t[:-1] + t[1:])).ravel()
        places = (index[:-1].ravel(), index[1:].ravel())
        couplings += scipy.sparse.csr_array((between, places), shape=couplings.shape)
    couplings += couplings.T
    return (scipy.sparse.diags_array(couplings.sum(axis=1) + held.ravel()) - couplings).tocsr()

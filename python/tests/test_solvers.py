import json

import numpy as np
import pytest
import scipy.io
from conftest import FAULTED, command
from scipy import sparse
from scipy.sparse import linalg

import permea

LINE = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(30, 30))
POISSON = sparse.kronsum(LINE, LINE, "csr")
X = np.random.default_rng(0).standard_normal(900)
B = POISSON @ X


@pytest.mark.parametrize(
    "form",
    [
        sparse.csr_matrix,
        sparse.csc_array,
        sparse.lil_array,
        sparse.dia_matrix,
        lambda A: A.astype(np.int8),
        lambda A: A.toarray(),
        lambda A: sparse.coo_array((np.tile(A.data / 2, 2), np.tile(A.nonzero(), 2))),
    ],
)
def test_any_format_is_solved(form):
    x, report = permea.solve(form(POISSON), B, settings={"linear.tolerance": 1e-11})
    assert x == pytest.approx(X, abs=1e-7)
    assert report.converged and report.iterations <= 20 and len(report.levels) > 1
    assert report.residual == pytest.approx(
        np.linalg.norm(B - POISSON @ x) / np.linalg.norm(B), 0.01
    )


def test_columns_grids_and_eigenvalues():
    settings = {"linear.method": "cg", "linear.pressure": "rilu"}
    x, report = permea.solve(POISSON, np.c_[B, 2 * B], settings, grid=(30, 30))
    assert x == pytest.approx(np.c_[X, 2 * X], abs=1e-5)
    assert len(report.residual_history) == 2 and report.condition_estimate < 20


def test_a_preconditioner_speeds_scipy_up():
    def iterations(M):
        seen = []
        x, info = linalg.cg(POISSON, B, M=M, rtol=1e-9, callback=seen.append)
        assert info == 0 and x == pytest.approx(X, abs=1e-5)
        return len(seen)

    M = permea.preconditioner(POISSON)
    assert (
        iterations(M) <= 15 < iterations(permea.preconditioner(POISSON, {"linear.pressure": "ic"}))
    )
    assert (M @ np.c_[B, B]).shape == (900, 2)


def test_a_failed_solve_has_its_report():
    with pytest.raises(permea.ComputationError, match="reached only") as caught:
        permea.solve(POISSON, B, {"linear.max_iterations": 2})
    assert caught.value.report.iterations == 2
    with pytest.raises(permea.ComputationError):
        permea.solve(sparse.csr_array((5, 5)), np.ones(5))


def with_index_outside():
    A = POISSON.copy()
    A.indices[5] = 10**6
    return A


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A": POISSON[:5]}, "must be square"),
        ({"A": POISSON * 1j}, "real numbers"),
        ({"A": POISSON * np.nan}, "NaN at index 0, 0"),
        ({"A": with_index_outside()}, "damaged"),
        ({"b": B[1:]}, "has 900 rows"),
        ({"b": B * np.inf}, "must be finite"),
        ({"block_size": 5}, "from 1 to 4"),
        ({"grid": (30, 31, 1)}, "does not fit"),
        ({"snapshots": X}, "need linear.pressure=deflated"),
        ({"A": sparse.triu(POISSON), "settings": {"linear.method": "cg"}}, "symmetric"),
    ],
)
def test_a_bad_system_is_refused(arguments, message):
    with pytest.raises(permea.InputError, match=message):
        permea.solve(**{"A": POISSON, "b": B, **arguments})


def test_jacobians_and_their_solves_are_those_of_the_command_line(faulted, tmp_path):
    words = ["--output", tmp_path / "a.h5", "--write-systems", tmp_path, "--systems", "9"]
    command("run", FAULTED, *words)
    (system,) = permea.jacobians(faulted, [9])
    files = [tmp_path / f"{name}-9.mtx" for name in ("jacobian", "jacobian-rhs", "pressure")]
    matrix, rhs, pressure = map(scipy.io.mmread, files)
    assert abs(system.matrix - matrix).max() == abs(system.pressure_matrix - pressure).max() == 0
    assert np.array_equal(system.rhs, rhs.ravel())
    printed = json.loads(command("solve", files[0], "--rhs", files[1], "--json").stdout)
    assert permea.solve(system)[1].residual_history[0].tolist() == printed["residual_history"][0]
    assert permea.solve(system.matrix, system.rhs)[1].iterations < 50


def test_all_jacobians_come_in_turn(case, result):
    count = result.solver.newton_iterations
    assert [system.iteration for system in permea.jacobians(case)] == list(range(1, count + 1))
    with pytest.warns(permea.PermeaWarning, match="no system 9999"):
        assert len(list(permea.jacobians(case, [1, 9999]))) == 1

import multiprocessing
import os
import weakref
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from conftest import FAULTED, assert_same_bits, members
from distributed import Client

import permea


@pytest.fixture(scope="module")
def cases(case):
    return members(case, 6)


@pytest.fixture(scope="module")
def alone(cases):
    return [permea.run(case, threads=1, cells=False) for case in cases]


def assert_same_ensemble(found, alone):
    assert len({result["FOPT"][-1] for result in found}) == len(alone)
    for one, other in zip(found, alone, strict=True):
        assert_same_bits(one, other)


def test_members_come_in_order_with_vectors_alone(cases, alone):
    found = permea.run_many(cases, workers=3)
    assert_same_ensemble(found, alone)
    assert found[0].cell_quantities == []


def test_a_failure_does_not_stop_the_rest(case, capsys):
    found = permea.run_many([case, case.replace(poro=0), "none.DATA", 7, FAULTED], progress=True)
    assert [isinstance(each, permea.Error) for each in found] == [False, True, True, True, False]
    assert "no active cell" in str(found[1])
    assert "5/5" in (bar := capsys.readouterr().err) and "failed=3" in bar


def test_a_mistake_in_the_call_is_raised_at_once(case):
    with pytest.raises(permea.InputError, match="linear.presure"):
        permea.run_many([case], settings={"linear.presure": "ilu"})
    with pytest.raises(permea.InputError, match="list of cases"):
        permea.run_many(case)
    assert permea.run_many([]) == []


def test_a_generator_has_few_cases_alive_at_a_time(case):
    alive, counts = weakref.WeakSet(), []

    def drawn():
        for number in range(30):
            member = case.replace(permx=100 + number)
            alive.add(member)
            counts.append(len(alive))
            yield member

    totals = permea.run_many(drawn(), 2, keep=lambda result: result["FWIT"][-1])
    assert totals == pytest.approx(30 * [14400]) and max(counts) <= 6


def test_members_can_write_files(cases, alone, tmp_path):
    files = [tmp_path / f"{number}.h5" for number in range(6)]
    permea.run_many(cases, outputs=files)
    assert_same_ensemble(alone, list(map(permea.open, files)))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_processes_give_the_same_bits(cases, alone, start):
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as executor:
        assert_same_ensemble(permea.run_many(cases, executor=executor), alone)


def test_a_dask_cluster_gives_the_same_bits(cases, alone):
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        assert_same_ensemble(permea.run_many(cases, executor=client.get_executor()), alone)
        (failure,) = permea.run_many([cases[0].replace(poro=0)], executor=client)
    assert isinstance(failure, permea.InputError)


def die(result):
    os._exit(1)


def test_a_worker_that_dies_leaves_errors_in_the_list(cases):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        found = permea.run_many(cases, 1, executor=executor, keep=die)
    assert len(found) == 6 and all("BrokenProcessPool" in str(error) for error in found)


def test_bands_are_exceeded_by_so_many_percent(case):
    rates = np.arange(10, 21)
    results = permea.run_many([case.replace(controls={"INJ": rate}) for rate in rates] + ["none"])
    found = permea.bands(results, "FWIT")
    assert np.array(found[1:]) == pytest.approx(np.outer([11, 15, 19], case.report_times))
    assert permea.plot_bands(results, "FWIR").lines[0].get_ydata() == pytest.approx(15)

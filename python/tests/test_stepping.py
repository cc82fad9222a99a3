import copy
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import assert_same_bits

import permea


def test_stepping_through_equals_a_run(case, result):
    simulation = permea.Simulation(case, cells=True)
    assert simulation.advance() and (simulation.day(), simulation.report_step()) == (60, 1)
    assert simulation.result().status == "running"
    assert_same_bits(result, simulation.finish())
    assert simulation.is_finished() and not simulation.advance()
    assert simulation.field().produced.oil == result["FOPT"][-1]
    assert simulation.well("INJ").bhp == result["WBHP:INJ"][-1]
    assert simulation.pressure() == pytest.approx(result.cells("pressure", -1))
    assert simulation.saturation("water") == pytest.approx(result.cells("water_saturation", -1))
    assert simulation.work().newton_iterations == result.solver.newton_iterations
    assert simulation.cells()[7].tolist() == [2, 2, 1]


@pytest.mark.parametrize("steps", [0, 1, 4])
def test_a_fork_with_the_same_controls_equals_its_parent(faulted, steps):
    parent = permea.Simulation(faulted, cells=True)
    for _ in range(steps):
        parent.advance()
    parent.set_control("P2", bhp=150, oil_rate=100)
    twin, other = parent.fork(), copy.deepcopy(parent)
    for simulation in parent, twin:
        simulation.set_control("P1", bhp=150)
    with ThreadPoolExecutor() as threads:
        results = list(threads.map(permea.Simulation.finish, [parent, twin, other]))
    assert_same_bits(*results[:2])
    assert parent.pressure().tobytes() == twin.pressure().tobytes()
    assert not np.array_equal(parent.pressure(), other.pressure())


def test_a_simulation_goes_on_after_an_interruption(case):
    settings = {"time.max_step": 0.05}
    simulation, expected = (permea.Simulation(case, settings=settings) for _ in range(2))
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        simulation.finish()
    signal.signal(signal.SIGALRM, before)
    assert not simulation.is_finished()
    assert simulation.finish()["FOPT"][-1] == pytest.approx(expected.finish()["FOPT"][-1], 1e-5)


def test_a_well_keeps_its_role_and_its_pressure_limit(case):
    simulation = permea.Simulation(case)
    simulation.set_control("INJ", water_rate=1e5)
    simulation.set_control("PROD", bhp=150.0, oil_rate=20.0)
    simulation.advance()
    assert simulation.well("INJ").bhp == pytest.approx(400)
    assert simulation.well("PROD").production_rate.oil == pytest.approx(20)
    simulation.clear_control("INJ")
    simulation.set_control("PROD", role="water_injector", bhp=500, water_rate=1)
    simulation.advance()
    assert simulation.well("PROD").injection_rate == pytest.approx((1, 0, 0))


@pytest.mark.parametrize(
    ("well", "control", "message"),
    [
        ("PRODUCER", {"bhp": 1}, "no well PRODUCER"),
        ("PROD", {"bhp": np.nan}, "NaN"),
        ("PROD", {"oil_rate": -1}, "cannot be -1"),
        ("PROD", {"gas_rate": 1}, "no gas"),
        ("PROD", {"role": "water_injector"}, "needs a new `bhp`"),
        ("PROD", {"shut": True, "bhp": 1}, "takes no limit"),
    ],
)
def test_a_bad_control_is_refused(case, well, control, message):
    with pytest.raises(permea.InputError, match=message):
        permea.Simulation(case).set_control(well, **control)

import pickle
import re
import signal
import subprocess
import sys
import threading

import h5py
import numpy as np
import pytest
from conftest import FAULTED, ROOT, assert_same_bits, command, flood

import permea

FAILING = {"newton.max_iterations": 1, "time.min_step": 0.5}


@pytest.mark.parametrize("deck", [FAULTED, ROOT / "decks/cases/gas-injection.toml"])
def test_a_run_has_the_bits_of_the_command_line(deck, tmp_path):
    settings = ["--solver", "robust", "--set", "linear.restart=15"]
    command("run", deck, "--output", tmp_path / "a.h5", *settings)
    result = permea.run(deck, tmp_path / "b.h5", solver="robust", settings={"linear.restart": 15})
    stored = permea.open(tmp_path / "a.h5")
    assert_same_bits(result, stored)
    assert_same_bits(stored, permea.open(tmp_path / "b.h5"))
    assert sorted(result.keys()) == sorted(stored.keys())
    assert result.solver.settings == stored.solver.settings
    with h5py.File(tmp_path / "a.h5") as file:
        assert np.array_equal(result["FOPT"], file["field/oil_total"])
        assert np.array_equal(result.cells("pressure"), file["cells/pressure"])
        assert result.solver.newton_iterations == file["solver"].attrs["newton_iterations"]
        assert result.solver.time_error == file["solver"].attrs["time_error"]


def test_vectors_go_by_key_or_path_with_units_and_dates(result):
    assert np.array_equal(result["wbhp:PROD"], result["/wells/PROD/bhp"])
    assert [result.unit(name) for name in ("FOPR", "pressure", "time")] == ["sm3/day", "bar", "day"]
    assert result.dates[-1] == np.datetime64("2000-12-26")
    assert result.report_times.tolist() == [60, 120, 180, 240, 300, 360]
    assert result.keys("WBHP") == result.keys("WBHP:*") == ["WBHP:INJ", "WBHP:PROD"]
    assert "FOPT" in result and "FGPT" not in result
    with pytest.raises(KeyError, match="the nearest are WBHP:PROD"):
        result["WBHP:PRO"]
    with pytest.raises(permea.InputError, match="WBHP:INJ, WBHP:PROD"):
        result["WBHP"]


def test_further_vectors_are_recorded_by_key(case, result, tmp_path):
    more = permea.run(case, tmp_path / "a.h5", vectors=["COPR:PROD", "bpr:2,3,1", "WOPP", "FOPT"])
    assert more.keys("COPR") == ["COPR:PROD:6,5,1", "COPR:PROD:6,5,2"]
    assert sum(more[key] for key in more.keys("COPR")) == pytest.approx(result["WOPR:PROD"])
    assert more["BPR:2,3,1"][-1] == pytest.approx(result.cells("pressure", -1)[13])
    assert "WOPP:PROD" in more and "WOPP:PROD" not in result
    stored = permea.open(tmp_path / "a.h5")
    assert_same_bits(more, stored)
    assert sorted(more.keys()) == sorted(stored.keys())


def test_a_deck_restarts_from_a_result_file(faulted, tmp_path):
    whole = permea.run(faulted, tmp_path / "A.h5")
    text, count = re.subn(r"(?ms)^EQUIL\n.*?/", "RESTART\n A 4 /", FAULTED.read_text())
    assert count == 1
    (tmp_path / "B.DATA").write_text(text.replace("\nSCHEDULE\n", "\nSCHEDULE\nSKIPREST\n"))
    rest = permea.run(tmp_path / "B.DATA", tmp_path / "B.h5")
    assert_same_bits(rest, permea.open(tmp_path / "B.h5"))
    assert rest.state_times.tolist() == whole.state_times[4:].tolist()
    assert rest.at("FOPT") == pytest.approx(whole.at("FOPT")[4:], 0.01)
    assert np.isnan(rest.at("FOPT", 1))


def test_changing_a_vector_leaves_the_result_alone(result):
    result["FWIT"][:] = 0
    assert result.at("FWIT", [0, 0.01, 45, 360]) == pytest.approx([0, 0.4, 1800, 14400])
    assert np.isnan(result.at("FOPR", [-1, 361])).all()


def test_cell_states_are_kept_as_asked(case, result):
    assert result.cells("pressure").shape == (7, 60)
    assert np.array_equal(result.cells("pressure", -1), result.cells("pressure")[6])
    assert result.to_grid(result.cells("water_saturation")).shape == (7, 2, 5, 6)
    assert permea.run(case, cells=4).state_times.tolist() == [0, 240, 360]
    with pytest.raises(permea.InputError, match="cells=True"):
        permea.run(case, cells=False).cells("pressure")
    with pytest.raises(permea.InputError, match="from -7 to 6"):
        result.cells("pressure", 7)


def test_events_are_an_array(case):
    events = permea.run(case.replace(controls={"INJ": [40, 40, 4000, 40, 40, 40]})).events
    assert "INJ" in events[events["kind"] == "control_switched"]["name"]


def test_pandas_plots_and_the_notebook(result):
    frame = result.to_pandas("FOPT", "WBHP")
    assert list(frame) == ["time", "FOPT", "WBHP:INJ", "WBHP:PROD"]
    assert frame.loc[result.dates[-1], "FOPT"] == result["FOPT"][-1]
    assert result.to_pandas().attrs["units"]["FWCT"] == "1"
    axes = result.plot("WBHP:*")
    assert np.array_equal(axes.lines[1].get_ydata(), result["WBHP:PROD"])
    assert axes.get_ylabel() == "bhp (bar)"
    image = result.plot_layer("pressure", layer=2).images[0].get_array()
    assert np.array_equal(image.ravel(), result.cells("pressure", -1)[30:])
    assert "14,400.0 sm3" in result._repr_html_()


def test_results_pickle_without_their_file(case, result, tmp_path):
    permea.run(case, tmp_path / "a.h5")
    pickled = pickle.dumps([result, permea.open(tmp_path / "a.h5")])
    (tmp_path / "a.h5").unlink()
    for copy in pickle.loads(pickled):
        assert_same_bits(result, copy)


def test_files_of_the_first_release_and_steady_ones_open(tmp_path):
    old = permea.open(ROOT / "tests/stored/version-1/finished.h5")
    assert old["FOPT"][-1] > 0 and old.events.size == 0 and "FOPT" in old._repr_html_()
    command("run", ROOT / "decks/cases/steady.toml", "--output", tmp_path / "a.h5")
    steady = pickle.loads(pickle.dumps(permea.open(tmp_path / "a.h5")))
    assert steady.cells("pressure", 0).size > 1 and "pressure" in steady._repr_html_()
    with pytest.raises(permea.InputError, match="not an HDF5 file"):
        permea.open(FAULTED)


def test_a_failed_run_leaves_its_results(case, tmp_path):
    with pytest.raises(permea.ComputationError, match="no convergence") as caught:
        permea.run(case, tmp_path / "a.h5", settings=FAILING)
    result = pickle.loads(pickle.dumps(caught.value)).result
    assert result.status == permea.open(tmp_path / "a.h5").status == "failed"
    assert result.solver.cut_steps > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"threads": 0}, "`threads` must be a whole number from 1"),
        ({"solver": "fastest"}, "the presets are"),
        ({"settings": {"linear": {"presure": "ilu"}}}, "did you mean `pressure`"),
        ({"settings": ["linear.pressure=ilu"]}, "must be a dict"),
        ({"vectors": ["FOPX"]}, "`FOPX` is not a summary vector"),
        ({"vectors": ["COPR:P9"]}, "`COPR:P9` names nothing"),
        ({"vectors": ["BPR:11,1,1"]}, "I,J,K of a cell"),
        ({"output": FAULTED}, "one of the inputs"),
    ],
)
def test_bad_arguments_are_refused(faulted, arguments, message):
    with pytest.raises(permea.InputError, match=message):
        permea.run(faulted, **arguments)


ENDLESS = f"""
import permea, threading
case = permea.Case.from_dict({flood(schedule={"until": 1e5, "every": 1e5})})
settings = {{"time.max_step": 0.001}}
# This thread gets its turn only if the run lets go of the interpreter.
threading.Timer(0.3, print, ["running"], {{"flush": True}}).start()
try:
    %s
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.parametrize(
    "call",
    [
        "permea.run(case, settings=settings)",
        "permea.run_many(5 * [case], 2, settings=settings)",
        "permea.Simulation(case, settings=settings).advance()",
    ],
)
def test_other_threads_go_on_and_ctrl_c_stops_a_run(call):
    script = "import signal; signal.signal(2, signal.default_int_handler)" + ENDLESS % call
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child:
        watchdog = threading.Timer(60, child.kill)
        watchdog.start()
        assert child.stdout.readline() == b"running\n"
        child.send_signal(signal.SIGINT)
        printed, status = child.stdout.read(), child.wait()
        watchdog.cancel()
    assert (printed, status) == (b"interrupted\n", 0)


def test_the_command_has_its_version_and_exit_status():
    assert command("--version").stdout.split() == ["permea", permea.__version__]
    assert "cannot read" in command("run", "none.DATA", status=2).stderr

"""Gradients beside differences of plain runs, and the two examples."""

import pickle
import re
import runpy
import sys

import numpy as np
import pandas as pd
import pytest
from conftest import FAULTED, ROOT, flood

import permea

FAULT = {"name": "MID", "face": "x+", "i": 3, "multiplier": 0.1}


@pytest.fixture(scope="module")
def model():
    rock = {"porosity": 0.2, "permeability": np.random.default_rng(2).lognormal(5, 1, 60)}
    return permea.Case.from_dict(flood(rock=rock, faults=[FAULT]))


@pytest.fixture(scope="module")
def found(model):
    return permea.gradient(model, "FOPT")


@pytest.mark.parametrize("name", ["permx", "permy", "permz", "poro", "MID", "INJ", "PROD"])
def test_each_derivative_is_by_what_replace_changes(model, found, name):
    if name in model.faults:
        values, slopes = np.array(model.faults[name]), found["faults"][name]
    elif name in model.well_names:
        values, slopes = model.targets(name), found["controls"][name]
    else:
        values, slopes = model.array(name), found[name]
    change = 1e-3 * values * np.random.default_rng(1).uniform(0, 1, values.shape)

    def oil(values):
        kind = "faults" if name in model.faults else "controls"
        changes = {name: values} if name.islower() else {kind: {name: values}}
        return permea.run(model.replace(**changes), solver="smooth")["FOPT"][-1]

    central = (oil(values + change) - oil(values - change)) / 2
    assert np.sum(slopes * change) == pytest.approx(central, rel=1e-3)


def test_a_gradient_has_its_run_and_its_limits(model, found):
    assert found.value == pytest.approx(found.result["FOPT"][-1], rel=1e-12)
    assert list(found["limits"]["INJ"]) == ["bhp", "water_rate"]
    assert not found["limits"]["INJ"]["bhp"].any()
    assert np.array_equal(pickle.loads(pickle.dumps(found))["poro"], found["poro"])
    value = permea.gradient(model, permea.npv(oil_price=3, water_injection_cost=1), []).value
    assert value == pytest.approx(3 * found.value - 40 * 360)


def test_every_form_of_table_gives_the_same_misfit(model, found, tmp_path):
    days = [60, 180, 360]
    values = found.result.at("WBHP:INJ", days) + [2, np.nan, -4]
    wide = {"day": days, "WBHP:INJ": values}
    long = pd.DataFrame({"key": "WBHP:INJ", "day": days, "value": values, "sigma": 2})
    long.to_csv(tmp_path / "long.csv", index=False)
    for objective in [
        permea.misfit(wide, sigma={"WBHP": 2}),
        permea.misfit(pd.DataFrame(wide).set_index("day"), sigma={"WBHP:INJ": 2}),
        permea.misfit(long),
        permea.misfit(tmp_path / "long.csv"),
    ]:
        assert permea.gradient(model, objective, []).value == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda case: permea.gradient(case, "FOPT", ["ntg"]), "permx, permy"),
        (lambda case: permea.gradient(case, 3), "summary key"),
        (lambda case: permea.gradient(case, "FOPT", "poro")["permx"], "there are poro"),
        (lambda case: permea.gradient(case, permea.misfit()), "history mode"),
        (lambda case: permea.gradient(case, permea.misfit({"day": 999, "FOPT": 1})), "by day 360"),
        (lambda case: permea.gradient(case.replace(poro=np.arange(60) / 99), "FOPT"), "pore"),
        (lambda _: permea.misfit({"day": [1, 2], "FOPT": [1, 2, 3]}), "each of 2 days"),
        (lambda _: permea.misfit(pd.DataFrame({"FOPT": [1]})), "no column `day`"),
        (lambda _: permea.npv(oil_price=np.nan), "oil_price"),
    ],
)
def test_wrong_arguments_are_named(model, call, words):
    with pytest.raises(permea.InputError, match=words):
        call(model)


def test_a_reservoir_rate_that_follows_a_history_is_no_target_to_scale(faulted):
    rates = faulted.targets("P1")
    assert np.allclose(faulted.replace(controls={"P1": rates}).targets("P1"), rates)
    with pytest.raises(permea.InputError, match="observed rates"):
        faulted.replace(controls={"P1": 0.9 * rates})


def test_hysteresis_is_refused_or_warned_of():
    case = permea.Case.from_dict(flood(hysteresis={"end_points": {"residual_oil_to_water": 0.3}}))
    with pytest.raises(permea.InputError, match="hysteresis"):
        permea.gradient(case, "FOPT")
    with pytest.warns(permea.PermeaWarning, match="hysteresis"):
        permea.gradient(case, "FOPT", approximate=True)


@pytest.fixture
def example(monkeypatch, tmp_path):
    def run(name, evaluations):
        picture = tmp_path / "picture.png"
        words = [name, "--evaluations", str(evaluations), "--picture", str(picture)]
        monkeypatch.setattr(sys, "argv", words)
        names = runpy.run_path(str(ROOT / "examples" / name))
        assert picture.exists()
        return names

    return run


def test_the_injection_example_raises_the_value(example):
    names = example("adjoint_injection.py", 5)
    assert names["after"].value > 1.1 * names["before"].value > 0


def test_the_permeability_example_cuts_the_misfit_a_hundredfold(example):
    names = example("adjoint_permeability.py", 25)
    assert names["best"].fun < 0.01 * names["misfits"][0]


def test_the_code_of_the_page_runs():
    code = re.findall(r"```python\n(.*?)```", (ROOT / "docs/gradients.md").read_text(), re.DOTALL)
    names = {}
    exec("".join(code).replace("MODEL.DATA", str(FAULTED)), names)  # noqa: S102
    assert names["found"]["permx"].any()

"""The examples and the manual do what they say."""

import doctest
import re
import runpy
import shutil

import pytest
from conftest import FAULTED, ROOT

import permea


def example(name):
    return runpy.run_path(str(ROOT / "examples" / name))


def test_the_history_match_comes_near_the_noise():
    misfits = example("history_match.py")["misfits"]
    assert misfits[-1] < 2 and misfits[0] > 5


def test_the_optimised_rates_are_worth_more():
    found = example("optimise_rates.py")
    assert found["after"] > 1.02 * found["before"] > 0


def test_multigrid_wins_the_solver_study():
    for row in example("solver_study.py")["iterations"].values():
        assert 0 < row["amg"] < row["ilu"] and 0 < row["SciPy"] < 30


@pytest.mark.parametrize("pages", [["README.md"], ["docs/python.md", "docs/ensembles.md"]])
def test_the_code_of_the_manual_runs(pages, tmp_path, monkeypatch):
    text = "".join((ROOT / page).read_text() for page in pages)
    blocks = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    shutil.copy(FAULTED, tmp_path / "MODEL.DATA")
    monkeypatch.chdir(tmp_path)
    names = {}
    # A cluster has a test of its own.
    exec("".join(block for block in blocks if "Client" not in block), names)  # noqa: S102
    assert names["result"]["FOPT"][-1] > 0


def test_the_docstring_of_the_package_holds():
    failed, attempted = doctest.testmod(permea)
    assert failed == 0 < attempted

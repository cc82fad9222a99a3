import datetime
import pickle
import re

import numpy as np
import pytest
from conftest import FAULTED, ROOT, assert_same_bits, flood

import permea

FIELD = np.random.default_rng(0).lognormal(5, 1, (2, 5, 6))


def with_rock(**rock):
    return permea.Case.from_dict(flood(rock={"porosity": 0.2, "permeability": 200, **rock}))


def test_replacing_arrays_equals_a_deck_that_has_them(case):
    poro = np.linspace(0.1, 0.3, 60)
    replaced = case.replace(permx=FIELD, permy=FIELD, permz=FIELD, poro=poro)
    built = with_rock(permeability=FIELD, porosity=poro)
    assert_same_bits(permea.run(replaced), permea.run(built))
    assert replaced.array("PERMX").tolist() == FIELD.ravel().tolist()
    assert case.array("permx") == pytest.approx(200)


def test_only_the_named_array_changes(faulted):
    other = faulted.replace(permx=1.0)
    for name in set(faulted.array_names) - {"permx"}:
        assert np.array_equal(other.array(name), faulted.array(name)), name


def test_putting_back_what_a_case_has_changes_no_bit(faulted):
    arrays = {name: faulted.array(name) for name in faulted.array_names if name != "satnum"}
    same = faulted.replace(faults=faulted.faults, **arrays)
    assert_same_bits(permea.run(same), permea.run(faulted))


def test_arrays_are_over_the_active_cells():
    poro = np.where(np.arange(60) % 7 == 3, 0, 0.2)
    case = with_rock(porosity=poro, permeability=FIELD)
    assert case.active_cells.tolist() == np.flatnonzero(poro).tolist()
    assert case.array("permx") == pytest.approx(FIELD.ravel()[poro > 0])
    assert case.replace(ntg=FIELD).array("ntg").tolist() == FIELD.ravel()[poro > 0].tolist()
    assert np.isnan(case.to_grid(case.array("poro"))).ravel().tolist() == (poro == 0).tolist()


def unaligned(values):
    return np.frombuffer(b"x" + values.astype(float).tobytes(), float, offset=1)


@pytest.mark.parametrize(
    "form",
    [
        list,
        unaligned,
        lambda k: k.astype(np.uint8),
        lambda k: k.astype(np.float16),
        lambda k: k.astype(">f8"),
        lambda k: k.astype(object),
        lambda k: np.repeat(k, 3)[::3],
        lambda k: k[::-1].copy()[::-1],
        lambda k: np.asfortranarray(k.reshape(2, 5, 6)),
    ],
)
def test_any_dtype_and_stride_is_taken(case, form):
    k = np.arange(1, 61)
    assert case.replace(permx=form(k)).array("permx").tolist() == k.tolist()
    assert with_rock(permeability=form(k)).array("permx") == pytest.approx(k)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"permx": np.ones(59)}, r"shape \(59,\), but must have \(60,\)"),
        ({"permx": FIELD.T}, "give its transpose"),
        ({"permx": np.where(np.arange(60) == 7, np.nan, 1)}, "is NaN at index 7"),
        ({"permx": np.ma.masked_less(FIELD, 100)}, "masked"),
        ({"permx": 1j}, "real numbers"),
        ({"permx": "high"}, "real numbers"),
        ({"permx": None}, "real numbers"),
        ({"permx": [[1], [1, 2]]}, "real numbers"),
        ({"permx": -FIELD}, r"not be negative.* in cell \(1, 1, 1\)"),
        ({"poro": 1.2}, "between 0 and 1"),
        ({"satnum": 2}, "1 to 1"),
        ({"perm": 1}, "no array `perm`.*permx"),
        ({"faults": {"F": 1}}, "no fault `F`"),
        ({"controls": {"IN": 1}}, "no well IN"),
        ({"controls": {"INJ": [1, 2]}}, "each of the 6 report steps"),
        ({"controls": {"INJ": -1}}, "cannot be -1"),
        ({"controls": {"INJ": {"gas_rate": 1}}}, "no limit `gas_rate`"),
        ({"controls": {"INJ": {"oil_rate": 1}}}, "report step 1: the well injects water"),
    ],
)
def test_a_bad_replacement_says_what_is_wrong(case, change, message):
    with pytest.raises(permea.InputError, match=message):
        case.replace(**change)


@pytest.mark.parametrize(
    ("rock", "message"),
    [
        ({"porosity": np.full(60, np.nan)}, "`rock.porosity` must be finite, but is NaN"),
        ({"permeability": FIELD.T}, "`rock.permeability` has the shape.*transpose"),
        ({"permeability": np.ones(7)}, "`rock.permeability`"),
        ({"porosty": 0.2}, "unknown key `rock.porosty`"),
        ({"porosity": {1, 2}}, "`rock.porosity` must be real numbers"),
    ],
)
def test_a_bad_dict_names_the_key(rock, message):
    with pytest.raises(permea.InputError, match=message):
        with_rock(**rock)


def test_a_dict_that_holds_itself_is_refused():
    deck = flood()
    deck["rock"]["boxes"] = deck
    with pytest.raises(permea.InputError, match="nested too deeply"):
        permea.Case.from_dict(deck)


def test_a_dict_gives_what_its_toml_deck_gives():
    tomllib = pytest.importorskip("tomllib")
    path = ROOT / "decks/cases/gas-injection.toml"
    built = permea.Case.from_dict(tomllib.loads(path.read_text()))
    assert_same_bits(permea.run(built), permea.run(path))


def test_a_dict_takes_dates_and_any_text():
    deck = flood(title='"Ø" \\ 😀', start=np.datetime64("2031-02-03"), units=None)
    case = permea.Case.from_dict(deck)
    assert (case.title, case.start.date()) == (deck["title"], datetime.date(2031, 2, 3))


def test_a_fault_multiplier_equals_that_of_a_deck(faulted, tmp_path):
    name = next(iter(faulted.faults))
    text, count = re.subn(rf"(MULTFLT[^/]*{name}'?\s+)\S+", r"\g<1>0.003", FAULTED.read_text())
    assert count == 1
    (tmp_path / "A.DATA").write_text(text)
    changed = faulted.replace(faults={name: 0.003})
    assert changed.faults[name] == 0.003 != faulted.faults[name]
    assert_same_bits(permea.run(changed), permea.run(tmp_path / "A.DATA"))


def test_targets_hold_in_their_report_steps(case):
    rates = np.array([10, 20, 0, 30, 30, 5])
    changed = case.replace(controls={"INJ": rates, "PROD": {"bhp": 150}})
    result = permea.run(changed)
    assert result.at("WWIR:INJ") == pytest.approx(rates)
    assert result.at("WBHP:PROD")[[0, 1, 4]] == pytest.approx(150)
    assert changed.targets("INJ") == pytest.approx(rates)
    assert case.targets("PROD") == pytest.approx(180)


def test_an_error_in_a_deck_has_its_line(tmp_path):
    lines = FAULTED.read_text().splitlines()
    line = lines.index("PORO")
    lines[line] = "PORRO"
    (tmp_path / "A.DATA").write_text("\n".join(lines))
    with pytest.raises(permea.InputError, match=f"A.DATA:{line + 1}"):
        permea.load(tmp_path / "A.DATA")
    with pytest.raises(permea.InputError, match="cannot read"):
        permea.load(tmp_path / "B.DATA")


def test_a_warning_points_at_the_caller():
    with pytest.warns(permea.PermeaWarning, match="inactive cells") as caught:
        with_rock(porosity=np.append(0, np.full(59, 0.2)))
    assert caught[0].filename == __file__


def test_a_case_pickles_with_its_changes(faulted):
    well = faulted.well_names[-1]
    case = faulted.replace(
        poro=0.9 * faulted.array("poro"),
        faults=dict.fromkeys(faulted.faults, 0.5),
        controls={well: 0.9 * faulted.targets(well)},
    )
    assert_same_bits(permea.run(pickle.loads(pickle.dumps(case))), permea.run(case))


def test_a_notebook_shows_a_case_with_its_text_escaped():
    shown = permea.Case.from_dict(flood(title="<b>"))._repr_html_()
    assert "&lt;b&gt;" in shown and "6 × 5 × 2" in shown and "INJ, PROD" in shown

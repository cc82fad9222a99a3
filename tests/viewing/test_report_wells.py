"""Wells through time: their history, their table, and their marks on the maps."""

import h5py
import numpy as np
import pytest
from browsing import ON_ONE_DECK, number, report, rows, variant, walk
from playwright.sync_api import expect

pytestmark = ON_ONE_DECK
LATE = "<b>A_LONG_NAME</b>"


@pytest.mark.parametrize("pause", ["OPEN", "SHUT"])
def test_observed_zeros_are_drawn_and_observations_end_with_the_history(browser, run, pause):
    history = f"""ORAT 100 0 0 /\n/\nTSTEP\n 5 /
WCONHIST\n 'P/1' {pause} ORAT 0 0 0 /\n/\nTSTEP\n 5 /
WCONHIST\n 'P/1' OPEN ORAT 80 0 0 /\n/\nTSTEP\n 10 /
WCONPROD\n 'P/1' OPEN ORAT 50 4* 1000 /\n/\nTSTEP"""
    name = variant(run, "forecast", ("ORAT 100 5 0 /\n/\nTSTEP", history))
    with report(browser, run, [name]) as page:
        page.select_option("#well", label="P/1")
        for part in ("#field", "#wells"):
            oil, water, total = (
                {
                    day: values.get("Observed")
                    for day, values in walk(page, f"{part} [data-vector={vector}]").items()
                }
                for vector in ("oil_rate", "water_rate", "oil_total")
            )
            assert [oil[day] for day in (5, 10, 20, 30, 60)] == [100, 0, 80, None, None]
            assert [water[day] for day in (5, 10, 20, 30, 60)] == [0, 0, 0, None, None]
            assert [total[day] for day in (5, 10, 20, 30, 60)] == [500, 500, 1300, None, None]
        # The injector has no history.
        assert "Observed" not in walk(page, "#field [data-vector=water_injection_rate]")[5]


def test_the_table_has_a_misfit_and_sorts(browser, run):
    well, days = run.result["wells/P%2F1"], np.diff(run.result["time"], prepend=0)
    apart = sum(
        abs(well[rate][:] - well[f"observed_{rate}"][:]) for rate in ("oil_rate", "water_rate")
    )
    with report(browser, run) as page:
        misfits = {row["Well"]: row["Liquid misfit"] for row in rows(page, "#wells")}
        assert number(misfits["P/1"]) == pytest.approx(100 * (apart @ days) / (105 * 40), abs=0.05)
        assert misfits[LATE] == misfits["=SUM(A1)"] == "–"
        heading = page.get_by_role("button", name="Oil produced")
        for order in (["P/1", LATE, "=SUM(A1)"], [LATE, "P/1", "=SUM(A1)"]):
            heading.press("Enter")
            assert [row["Well"] for row in rows(page, "#wells")] == order
        page.locator("#wells tbody tr").first.click()
        expect(page.locator("#well")).to_have_value(LATE)


def test_the_map_shows_the_wells_as_they_were(browser, run):
    changes = """COMPDAT\n '=SUM(A1)' 2* 1 1 OPEN 2* 0.5 /\n/
WCONINJE\n 'P/1' WATER OPEN RATE 10 1* 6000 /\n/\nTSTEP\n 10 /
WELOPEN\n '=SUM(A1)' SHUT /\n/\nWCONPROD"""
    name = variant(
        run, "changing", ("'=SUM(A1)' 2* 1 2", "'=SUM(A1)' 2* 2 2"), ("WCONPROD", changes)
    )
    with report(browser, run, [name]) as page, h5py.File(run.folder / name) as result:
        page.fill("#layer", "0")
        late = f"{LATE}: producer, not open in this layer"
        for day, wells in [
            (20, ["=SUM(A1): water injector, not open in this layer", "P/1: producer"]),
            (50, ["=SUM(A1): shut water injector", "P/1: water injector", late]),
            (0, ["=SUM(A1): water injector, not open in this layer", "P/1: producer"]),
        ]:
            page.fill("#time", str(list(result["cells/time"]).index(day)))
            expect(page.locator("#layer-map li")).to_have_text(wells)

"""Several runs on one page: each keeps its own values, dates, wells and outcome."""

import json

import h5py
import numpy as np
import pytest
from browsing import (
    ON_ONE_DECK,
    check_map,
    hover,
    number,
    opened,
    report,
    reveal,
    rows,
    variant,
    walk,
)
from playwright.sync_api import expect

pytestmark = ON_ONE_DECK


def test_each_run_is_read_on_the_day_that_is_pointed_at(browser, run):
    fine = variant(run, "fine", options=["--set", "time.max_step=1.3"])
    with report(browser, run, ["result.h5", fine]) as page, h5py.File(run.folder / fine) as other:
        box, between = reveal(page, "#field [data-vector=oil_total] .u-over"), 0
        for across in (0.1, 0.35, 0.6, 0.85):
            title, values = hover(page, box, across, 0.5)
            day = number(title.removeprefix("Day "))
            totals = [
                np.interp(day, [0, *each["time"]], [0, *each["field/oil_total"]])
                for each in (run.result, other)
            ]
            assert values[:2] == pytest.approx(totals, rel=1e-4)
            between += np.abs(run.result["time"][:] - day).min() > 0.1
        assert between > 0
        # A rate holds through its step, and the late well raises it after day 20.
        for day, values in walk(page, "#field [data-vector=oil_rate]").items():
            assert [values["result"], values["fine"]] == pytest.approx(
                [100 if day <= 20 else 120] * 2, rel=1e-3
            )


def test_runs_line_up_by_date(browser, run):
    later = variant(run, "later", ("1 JAN 2020", "11 JAN 2020"))
    with report(browser, run, [later, "result.h5"]) as page:
        days = walk(page, "#field [data-vector=oil_total]")
        assert "later" not in days[10]
        assert [days[20]["result"], days[20]["later"]] == pytest.approx([2000, 1000], rel=1e-3)
        assert "later" in days[50] and "result" not in days[50]
        expect(page.locator(".tooltip")).to_contain_text("20 Feb 2020")
        expect(page.locator("#field .axis-title").first).to_have_text("Date")


def test_the_well_table_has_each_runs_last_state(browser, run):
    renamed = variant(run, "renamed", ("P/1", "P2"), ("ORAT 20", "ORAT 30"))
    with report(browser, run, ["result.h5", renamed]) as page:
        table = {(row["Well"], row["Run"]): row for row in rows(page, "#wells")}
        assert len(table) == 6 and ("P2", "result") not in table
        assert [table["P2", "renamed"][column] for column in ("Kind", "Last control")] == [
            "producer",
            "oil rate",
        ]
        late = [table["<b>A_LONG_NAME</b>", name]["Oil produced"] for name in ("result", "renamed")]
        assert list(map(number, late)) == [400, 600]


def test_another_run_keeps_the_maps_layer_time_and_quantity(browser, run):
    # It stores other days, so the same day is at another place of the slider.
    other = variant(run, "halves", (" 2*10 /", " 4*5 /"), ("RATE 120", "RATE 300"))
    with (
        report(browser, run, ["result.h5", other]) as page,
        h5py.File(run.folder / other) as result,
    ):
        page.select_option("#quantity", label="Water saturation")
        page.select_option("#direction", label="Section at i")
        for control, value in [("#time", "1"), ("#layer", "0"), ("#section", "1")]:
            page.fill(control, value)
        page.select_option("#map-run", label="halves")
        expect(page.locator("#time")).to_have_value("2")
        expect(page.locator("#time + output")).to_contain_text("Day 10 ")
        expected = result["cells/water_saturation"][2]
        assert {k for _, _, k in check_map(page, result, "#layer-map", expected)} == {1}
        assert {i for i, _, _ in check_map(page, result, "#section-map", expected)} == {2}


def compare(run, *solvers, status=0):
    (run.folder / "refused.toml").write_text(
        "linear = { method = 'gmres', pressure = 'neumann-gmres' }"
    )
    weak = "linear = { scheme = 'single-stage', smoother = 'richardson', max_iterations = 1 }"
    (run.folder / "weak.toml").write_text(f"{weak}\ntime.min_step = 0.5")
    (run.folder / "fine.toml").write_text("time.max_step = 1")
    options = [f"--solver={solver}" for solver in solvers]
    return json.loads(
        run.permea(
            "compare", run.deck, *options, "--json", "--report", "compared.html", status=status
        )
    )


def test_a_comparison_has_the_tables_seconds_rank_and_departure(browser, run):
    printed = compare(run, "fine.toml", "default")
    with opened(browser, run.folder / "compared.html") as page:
        solver = {row["Run"]: row["Seconds"] for row in rows(page, "#solver")}
        for shown, row in zip(rows(page, "#comparison"), printed, strict=True):
            assert [shown["Rank"], shown["Run"]] == [str(row["rank"]), row["name"]]
            assert shown["Seconds"] == solver[row["name"]] == f"{row['seconds']:.3f}"
            if row["name"] == "default":
                assert shown["Departure"] == f"{row['departure']:.4%}" != "0.0000%"


def test_a_setting_that_fails_is_marked_and_last(browser, run):
    printed = compare(run, "weak.toml", "refused.toml", "default")
    with opened(browser, run.folder / "compared.html") as page:
        table = rows(page, "#comparison")
        assert [row["Rank"] for row in table] == ["1", "failed", "failed"]
        assert [row["Seconds"] for row in table[1:]] == ["–", "–"]
        causes = [f"{row['name']}: {row['error']}" for row in printed if row["error"]]
        assert page.locator(".notice.warning").all_text_contents() == causes
        weak = page.locator("#solver tbody tr").first
        assert weak.locator(".status.failed").count() == 1 and weak.locator(".bar").count() == 0
    compare(run, "refused.toml", status=1)
    with opened(browser, run.folder / "compared.html", ready="#comparison") as page:
        assert [row["Rank"] for row in rows(page, "#comparison")] == ["failed"]

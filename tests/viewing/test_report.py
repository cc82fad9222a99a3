"""A browser finds the result file's values in the report, with no error and no network."""

import shutil
from urllib.parse import unquote

import h5py
import numpy as np
import pytest
from browsing import (
    HOPELESS,
    ON_ONE_DECK,
    check_map,
    hover,
    number,
    opened,
    report,
    reveal,
    rows,
    variant,
)
from conftest import ROOT
from playwright.sync_api import expect


def test_the_slider_and_the_pickers_show_each_cells_value(browser, run):
    result = run.result
    with report(browser, run) as page:
        page.fill("#layer", "1")
        for state, quantity in [(1, "Pressure"), (3, "Pressure"), (2, "Oil saturation")]:
            page.select_option("#quantity", label=quantity)
            page.fill("#time", str(state))
            expect(page.locator("#time + output")).to_contain_text(
                f"Day {result['cells/time'][state]:,g} "
            )
            expected = result["cells"][quantity.lower().replace(" ", "_")][state]
            assert {k for _, _, k in check_map(page, result, "#layer-map", expected)} == {2}
        page.select_option("#direction", label="Section at j")
        page.fill("#section", "0")
        page.select_option("#quantity", label="Permeability x")
        expect(page.locator(".colour-bar b")).to_have_text("Permeability x")
        cells = check_map(page, result, "#section-map", result["grid/permeability_x"])
        assert {j for _, j, _ in cells} == {1}


def test_picking_a_well_shows_its_curves_and_its_history(browser, run):
    result = run.result
    with report(browser, run) as page:
        for name, well in list(result["wells"].items())[:4]:
            page.select_option("#well", label=unquote(name))
            for vector in ("bhp", "oil_rate"):
                if not well[vector][-1]:
                    continue
                title, values = hover(
                    page, reveal(page, f"#wells [data-vector={vector}] .u-over"), 0.97, 0.5
                )
                row = np.abs(result["time"][:] - number(title.removeprefix("Day "))).argmin()
                stored = [
                    well[each][row] for each in (vector, f"observed_{vector}") if each in well
                ]
                assert values == pytest.approx([value for value in stored if value], rel=1e-5)


def test_titles_and_names_stay_text(browser, run):
    with report(browser, run, width=380) as page:
        assert page.locator("h1").text_content() == run.result.attrs["title"]
        assert set(page.locator("#well option").all_text_contents()) == set(
            map(unquote, run.result["wells"])
        )
        assert page.locator("img").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 380


@ON_ONE_DECK
def test_two_runs_overlay(browser, run):
    run.permea("run", run.deck, "--output", "other.h5", "--set", "linear.smoother=dilu")
    with report(browser, run, ("result.h5", "other.h5")) as page:
        _, values = hover(page, reveal(page, "#field [data-vector=oil_total] .u-over"), 1, 0.5)
        assert values[:2] == pytest.approx([run.result["field/oil_total"][-1]] * 2, rel=1e-2)
        first = page.locator("#solver tbody tr").first.locator("td").all_text_contents()
        assert number(first[5]) == run.result["solver"].attrs["newton_iterations"]
        page.fill("#attempt", "0")
        page.select_option("#map-run", label="other")
        expect(page.locator(".colour-bar .strip")).to_be_visible()


@ON_ONE_DECK
def test_a_failed_run_shows_why_and_where(browser, run):
    run.permea("run", run.deck, "--output", "earlier.h5", "--report", "run.html")
    run.permea(
        "run", run.deck, "--output", "failed.h5", "--report", "run.html", *HOPELESS, status=1
    )
    with (
        opened(browser, run.folder / "run.html") as page,
        h5py.File(run.folder / "failed.h5") as result,
    ):
        assert page.locator(".facts .status").text_content() == "failed"
        assert page.locator(".notice.warning").text_content() == result.attrs["message"]
        causes = [cause.decode() for cause in result["solver/cuts/cause"]]
        assert [row["Cause"] for row in rows(page, "#cuts")] == causes != []


@ON_ONE_DECK
def test_the_deck_the_events_and_the_time_step_error_are_shown(browser, run):
    limit = ("WCONPROD", "WECON\n '<b>A_LONG_NAME</b>' 50 4* WELL /\n/\nWCONPROD")
    name = variant(run, "closing", limit)
    with report(browser, run, [name]) as page, h5py.File(run.folder / name) as result:
        deck = page.locator(".deck").text_content()
        assert deck == f"closing.DATA, hash {result.attrs['deck_hash']}"
        events = rows(page, "#events")
        messages = [message.decode() for message in result["events/message"]]
        assert [event["What happened"] for event in events] == messages
        assert "<b>A_LONG_NAME</b>" in [event["Name"] for event in events]
        error = rows(page, "#solver")[0]["Time-step error"].removesuffix("%")
        assert float(error) == pytest.approx(100 * result["solver"].attrs["time_error"], rel=0.05)


@ON_ONE_DECK
def test_a_steady_run_shows_its_wells_and_its_solver(browser, run):
    run.permea("run", ROOT / "decks/cases/steady.toml", "--report", "steady.html")
    with (
        opened(browser, run.folder / "steady.html") as page,
        h5py.File(run.folder / "steady.h5") as result,
    ):
        wells = rows(page, "#wells")
        assert [(row["Well"], row["Kind"]) for row in wells] == [
            ("INJ", "injector"),
            ("PROD", "producer"),
        ]
        for row in wells:
            well = result["wells"][row["Well"]]
            shown = [number(row["Bottom-hole pressure"]), number(row["Reservoir rate"])]
            assert shown == pytest.approx(
                [well["bhp"][0], abs(well["reservoir_rate"][0])], rel=1e-3
            )
        assert page.locator("#layer-map li").all_text_contents() == [
            "INJ: injector",
            "PROD: producer",
        ]
        (solve,) = rows(page, "#solver")
        assert number(solve["Linear iterations"]) == result["solver"].attrs["linear_iterations"]
        assert page.locator("#solver pre").text_content() == result["solver"].attrs["settings"]
    run.permea("run", ROOT / "decks/cases/faulted.DATA")
    with report(browser, run, ["steady.h5", "faulted.h5"]) as page:
        assert "1 Jan 2021 to 1 Jan 2024" in page.locator(".facts").text_content()


def enlarge(path, dimensions, states):
    """Gives a result a large, rough grid and states of pure noise, which nothing compresses."""
    random, (nx, ny, nz) = np.random.default_rng(1), dimensions
    cells = nx * ny * nz
    y, x = np.mgrid[: ny + 1, : nx + 1] * 20.0 + random.random((2, ny + 1, nx + 1))
    levels = (np.arange(2 * nz) + 1) // 2
    arrays = {
        "grid/dimensions": dimensions,
        "grid/active_cells": np.arange(cells),
        "grid/coord": np.stack([x, y, 0 * x, x + 5, y, 0 * x + 100], axis=-1).ravel(),
        "grid/zcorn": np.repeat(levels, 4 * nx * ny) + random.random(8 * cells, "f4") / 2,
        "cells/time": np.arange(states, dtype=float),
    }
    with h5py.File(path, "r+") as result:
        for axis, shift in [("i", 36), ("j", 52)]:
            result["connections"][axis][:] += shift
        for name, old in [*result["grid"].items(), *result["cells"].items()]:
            if isinstance(old, h5py.Dataset) and name != "map_axes":
                shape = (states, cells) if old.ndim == 2 else cells
                where, units = old.name[1:], old.attrs["units"]
                del result[where]
                result[where] = arrays[where] if where in arrays else random.random(shape, "f4")
                result[where].attrs["units"] = units


@ON_ONE_DECK
def test_a_million_cells_are_thinned_to_fit_and_keep_the_sections_through_wells(browser, run):
    large = run.folder / "large.h5"
    shutil.copy(run.folder / "result.h5", large)
    enlarge(large, (100, 125, 80), 20)
    with report(browser, run, [large.name]) as page, h5py.File(large) as result:
        assert (run.folder / "report.html").stat().st_size < 30e6
        notice = page.locator(".notice").text_content()
        assert "of 80 layers" in notice and "of 20 stored states" in notice
        check_map(page, result, "#section-map", result["cells/pressure"][-1])
        for axis in "ij":
            page.select_option("#direction", label=f"Section at {axis}")
            page.locator("#section").press("Home")
            kept = set()
            for _ in range(int(page.locator("#section").get_attribute("max")) + 1):
                kept.add(number(page.locator("#section + output").text_content()))
                page.keyboard.press("ArrowRight")
            assert set(result["connections"][axis]) <= kept and len(kept) < 20
    large.unlink()

"""What a reader does with the page: points, types, zooms, saves and switches the theme."""

import csv
import struct
from xml.etree import ElementTree

import pytest
from browsing import ON_ONE_DECK, cell_at, check_map, hover, report, reveal, tooltip, walk
from playwright.sync_api import expect

pytestmark = ON_ONE_DECK
SVG = "{http://www.w3.org/2000/svg}"


def save(page, chart, form):
    reveal(page, f"{chart} .u-over")
    with page.expect_download() as download:
        page.locator(chart).get_by_role("button", name=form).click()
    assert download.value.suggested_filename.endswith(f".{form.lower()}")
    return download.value.path()


def svg_texts(page, chart):
    return [text.text for text in ElementTree.parse(save(page, chart, "SVG")).iter(f"{SVG}text")]


def test_a_chart_is_saved_and_names_stay_text(browser, run):
    chart, late = "#wells [data-vector=bhp]", "<b>A_LONG_NAME</b>"
    label = '=1+1,"x"'
    (run.folder / f"{label}.h5").write_bytes((run.folder / "result.h5").read_bytes())
    with report(browser, run, ["result.h5", f"{label}.h5"]) as page:
        page.select_option("#well", label="=SUM(A1)")
        with open(save(page, chart, "CSV"), newline="") as file:
            headings, *points = csv.reader(file)
        assert headings[:3] == ["Line", "Day", "Date"]
        own = [point[1:] for point in points if point[0] == f"'{label}"]
        assert [float(day) for day, _, _ in own] == list(run.result["time"])
        stored = run.result["wells/=SUM(A1)/bhp"][:]
        assert [float(value) for _, _, value in own] == pytest.approx(stored, rel=1e-6)
        assert own[-1][1] == "2020-02-10T12:00:00"

        page.select_option("#well", label=late)
        assert {f"Well {late}: Bottom-hole pressure", label} <= set(svg_texts(page, chart))
        lines = ElementTree.parse(save(page, chart, "SVG")).findall(f"{SVG}g/{SVG}path")
        steps = (run.result["time"][:] > 20).sum()
        assert [line.get("d").count("L") + 1 for line in lines] == [steps] * 2
        picture = save(page, chart, "PNG").read_bytes()
        assert picture[1:4] == b"PNG" and struct.unpack(">I", picture[16:20]) == (1920,)
        assert len(picture) > 30_000, "a blank picture is smaller"


def test_the_time_axis_switches_to_dates(browser, run):
    chart = "#field [data-vector=oil_total]"
    with report(browser, run) as page:
        assert {"Days", "20", "40"} <= set(svg_texts(page, chart))
        before = drawn(page, f"{chart} canvas")
        page.click("#dates")
        assert {"Date", "9 Jan 2020", "6 Feb 2020"} <= set(svg_texts(page, chart))
        assert drawn(page, f"{chart} canvas") != before


def test_the_value_under_the_pointer_follows_the_time(browser, run):
    with report(browser, run) as page:
        page.locator("#time").focus()
        title, _ = hover(page, reveal(page, "#layer-map"), 0.3, 0.4)
        page.keyboard.press("ArrowLeft")
        expect(page.locator("#time + output")).to_contain_text("Day 30 ")
        earlier, last = run.result["cells/pressure"][-2:, cell_at(run.result, title)[1]]
        assert tooltip(page) == (title, [pytest.approx(earlier, rel=1e-4)])
        assert earlier != pytest.approx(last, rel=1e-3)


def test_the_keyboard_reads_curves_and_cells(browser, run):
    result = run.result
    with report(browser, run) as page:
        read = [values[None] for values in walk(page, "#field [data-vector=pressure]").values()]
        assert read == pytest.approx(result["field/pressure"][:], rel=1e-5)
        page.fill("#layer", "1")
        reveal(page, "#layer-map")
        for key in ("Up", "Up", "Left", "Left"):
            page.locator("#layer-map").press(f"Arrow{key}")
        for key, expected in [("Left", (1, 1, 2)), ("Right", (2, 1, 2)), ("Down", (2, 2, 2))]:
            page.keyboard.press(f"Arrow{key}")
            title, values = tooltip(page)
            position, cell = cell_at(result, title)
            assert position == expected
            assert values == [pytest.approx(result["cells/pressure"][-1, cell], rel=1e-4)]


def test_a_map_zooms_and_pans(browser, run):
    with report(browser, run) as page:
        page.fill("#layer", "1")
        box = reveal(page, "#layer-map")

        def columns():
            return [cell_at(run.result, hover(page, box, x, 0.4)[0])[0][0] for x in (0.2, 0.9)]

        assert columns() == [1, 3]
        page.keyboard.down("Control")
        page.mouse.wheel(0, -500)
        page.keyboard.up("Control")
        expect(page.locator("#layer-map.zoomed")).to_be_visible()
        assert columns() == [3, 3]
        section = page.input_value("#section")
        for _ in range(3):
            hover(page, box, 0.2, 0.7)
            page.mouse.down()
            hover(page, box, 0.9, 0.7)
            page.mouse.up()
        assert columns() == [2, 2] and page.input_value("#section") == section
        page.get_by_role("button", name="Fit", exact=True).first.click()
        assert len(check_map(page, run.result, "#layer-map", run.result["cells/pressure"][-1])) > 2


def drawn(page, canvas):
    reveal(page, canvas)
    return page.locator(canvas).evaluate("(canvas) => canvas.toDataURL()")


def test_the_theme_follows_the_system_until_it_is_switched(browser, run):
    dark, light = "rgb(16, 22, 29)", "rgb(244, 246, 249)"
    canvases = ["#field [data-vector=pressure] canvas", "#layer-map"]
    with report(browser, run, color_scheme="dark") as page:
        body = page.locator("body")
        expect(body).to_have_css("background-color", dark)
        in_the_dark = [drawn(page, canvas) for canvas in canvases]
        page.emulate_media(color_scheme="light")
        expect(body).to_have_css("background-color", light)
        assert not {drawn(page, canvas) for canvas in canvases} & set(in_the_dark)
        page.click("#theme")
        expect(body).to_have_css("background-color", dark)

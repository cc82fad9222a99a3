"""Opens a report in Chromium, where it must raise no error and ask for nothing, and reads it."""

import re
import shutil
from contextlib import contextmanager

import pytest
from conftest import DECKS
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)

ON_ONE_DECK = pytest.mark.parametrize("run", DECKS[1:], indirect=True)
HOPELESS = [
    *("--set", "newton.max_iterations=1", "--set", "newton.local_tolerance=1e-30"),
    *("--set", "newton.mass_balance_tolerance=1e-30", "--set", "time.min_step=0.05"),
]
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    found = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=QUIET)


def report(browser, run, results=("result.h5",), **options):
    run.permea("report", *results, "--output", "report.html")
    return opened(browser, run.folder / "report.html", **options)


@contextmanager
def opened(browser, path, width=1280, ready=".colour-bar .strip", **options):
    page, faults = browser.new_page(viewport={"width": width, "height": 900}, **options), []
    address = path.as_uri()
    page.on("pageerror", faults.append)
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.url == address or faults.append(request.url))
    page.goto(address)
    expect(page.locator(ready)).to_be_visible()
    yield page
    assert faults == []
    page.close()


def variant(run, name, *changes, options=()):
    """Runs the deck with each (old, new) text replaced, and returns the result's name."""
    text = run.deck.read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (run.folder / f"{name}.DATA").write_text(text)
    run.permea("run", f"{name}.DATA", *options)
    return f"{name}.h5"


def rows(page, selector):
    """The rows of the first table within an element, each by its headings less their units."""
    return page.locator(f"{selector} table").first.evaluate(
        """(table) => {
            const heading = (cell) => (cell.querySelector("button") ?? cell).firstChild.textContent;
            const headings = [...table.tHead.rows[0].cells].map(heading);
            return [...table.tBodies[0].rows].map((row) =>
                Object.fromEntries(headings.map((name, at) => [name, row.cells[at].textContent])));
        }"""
    )


def number(text):
    return float(text.split()[0].replace(",", ""))


def reveal(page, selector):
    """Scrolls to an element, waits until the page is drawn, and returns the element's box."""
    return page.locator(selector).evaluate(
        """async (target) => {
            target.scrollIntoView({ block: "center" });
            await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
            return target.getBoundingClientRect().toJSON();
        }"""
    )


def hover(page, box, across, down):
    """The tooltip's first line and its values, at a point given as shares of a box."""
    page.mouse.move(box["x"] + across * (box["width"] - 1), box["y"] + down * (box["height"] - 1))
    return tooltip(page)


def tooltip(page):
    title, values = page.locator(".tooltip").evaluate(
        """(tip) => tip.hidden ? [null, []] :
            [tip.firstChild.textContent, [...tip.querySelectorAll("b")].map((b) => b.textContent)]"""
    )
    return title, [number(text) for text in values]


def walk(page, chart):
    """Each day of a chart with its values by line, as the arrow keys read them."""
    reveal(page, f"{chart} .u-over")
    page.locator(f"{chart} .plot").press("Home")
    days = {}
    while (day := number((read := tooltip(page))[0].removeprefix("Day "))) not in days:
        lines = page.locator(".tooltip b").evaluate_all(
            "(all) => all.map((value) => value.nextSibling?.textContent.trim())"
        )
        days[day] = dict(zip(lines, read[1], strict=True))
        page.keyboard.press("ArrowRight")
    return days


def cell_at(result, title):
    """The position and the active cell that a map's tooltip names."""
    nx, ny, _ = result["grid/dimensions"]
    i, j, k = (int(index) for index in re.findall(r"\d+", title))
    active = result["grid/active_cells"][:].tolist()
    return (i, j, k), active.index(i - 1 + nx * (j - 1 + ny * (k - 1)))


def check_map(page, result, view, expected):
    """Compares some cells of a view with the values by active cell. Returns their positions."""
    box, seen = reveal(page, view), set()
    for point in [(0.3, 0.3), (0.55, 0.4), (0.8, 0.5), (0.4, 0.65), (0.7, 0.7)]:
        title, values = hover(page, box, *point)
        if title:
            position, cell = cell_at(result, title)
            assert values[0] == pytest.approx(expected[cell], rel=2e-4, abs=1e-4), title
            seen.add(position)
    assert len(seen) >= 2
    return seen

"""The bands of an ensemble's report, against NumPy's percentiles."""

import h5py
import numpy as np
import pytest
from browsing import opened, rows, walk
from conftest import DECKS


@pytest.mark.parametrize("run", DECKS[:1], indirect=True)
def test_bands_are_the_percentiles_of_the_complete_members(browser, run):
    names = [f"member-{number}" for number in range(5)]
    for number, name in enumerate(names):
        text = run.deck.read_text().replace("RATE 700", f"RATE {400 + 100 * number}")
        (run.folder / f"{name}.DATA").write_text(text)
    decks = [f"{name}.DATA" for name in [*names, "missing"]]
    run.permea("ensemble", *decks, "--report", "bands.html", status=2)
    members = [h5py.File(run.folder / f"{name}.h5") for name in names]
    with opened(browser, run.folder / "bands.html") as page:
        statuses = [row["Status"] for row in rows(page, "#members")]
        assert statuses == 5 * ["complete"] + ["failed"]
        days = walk(page, "#field [data-vector=pressure]")
        for day, lines in days.items():
            pressures = [np.interp(day, it["time"], it["field/pressure"]) for it in members]
            expected = np.percentile(pressures, [90, 50, 10])
            assert [lines[it] for it in ("P10", "P50", "P90")] == pytest.approx(expected, 1e-3)
        # The band is far wider than that tolerance.
        assert lines["P10"] > 1.01 * lines["P90"]
        assert "Observed" in page.locator("#wells [data-vector=oil_rate] .legend").inner_text()
        with page.expect_download() as saved:
            page.locator("#field [data-vector=pressure]").get_by_text("SVG").click()
        assert "fill-opacity" in saved.value.path().read_text()

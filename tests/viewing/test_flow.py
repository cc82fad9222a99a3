"""Reads the files of `permea flow` with resdata and opm.io, and holds them against its result file."""

import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from opm.io.ecl import EclFile
from resdata.grid import Grid
from resdata.resfile import ResdataFile
from resdata.rft import ResdataRFTFile
from resdata.summary import Summary
from resdata.well import WellInfo

ROOT = Path(__file__).resolve().parents[2]
DECK = (ROOT / "tests/cli/REPORTS.DATA").read_text()


def permea(folder, *words):
    binary = Path(os.environ.get("PERMEA", ROOT / "target/debug/permea")).resolve()
    subprocess.run([binary, *words], cwd=folder, check=True, capture_output=True)


def flow(folder, deck):
    (folder / "A.DATA").write_text(deck)
    permea(folder, "flow", "A")
    return str(folder / "A")


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return flow(tmp_path_factory.mktemp("flow"), DECK)


@pytest.mark.parametrize("form", ["UNIFOUT", "FMTOUT", "UNIFOUT\nFMTOUT", ""])
def test_the_summary_has_what_the_deck_lists(form, tmp_path):
    # resdata misreads any unified file of text lazily, Flow's too.
    summary = Summary(flow(tmp_path, DECK.replace("UNIFOUT", form)), lazy_load="FMT" not in form)
    paths = {
        "FOPT": "field/oil_total",
        "COPR:P1:1,1,2": "well_connections/P1:1,1,2/oil_rate",
        "WOPRL__2:P1": "completions/P1:2/oil_rate",
        "ROIP_LYR:3": "family_regions/LYR:3/oil_in_place",
        "ROFT:1-2": "region_pairs/1-2/oil_total_across",
        "BOKR:1,1,1": "blocks/1,1,1/oil_permeability",
    }
    with h5py.File(tmp_path / "A.h5") as result:
        for key, path in paths.items():
            assert summary.numpy_vector(key) == pytest.approx(result[path][:], rel=1e-6), key
        assert summary.last_value("MSUMNEWT") == result["solver"].attrs["newton_iterations"]
    assert "WBP4:P1" in summary and "WBP4:I1" not in summary and "FLPR" not in summary


@pytest.mark.parametrize("is_exported", [False, True])
def test_the_restart_file_has_the_wells_rates_and_factors(case, is_exported, tmp_path):
    summary = Summary(case)
    if is_exported:
        permea(tmp_path, "export", f"{case}.h5", "--format", "eclipse")
        case = tmp_path / "A"
    wells = WellInfo(Grid(f"{case}.EGRID"), f"{case}.UNRST")
    producer, injector = wells["P1"][-1], wells["I1"][-1]
    oil, water, gas = (summary.last_value(f"W{phase}PR:P1") for phase in "OWG")
    assert ResdataFile(f"{case}.UNRST")["XWEL"][-1][0] == pytest.approx(oil)
    # What resdata calls the oil rate is the liquid's, in Flow's files too.
    rates = [producer.oilRate(), producer.waterRate(), producer.gasRate()]
    assert rates == pytest.approx([oil + water, water, gas])
    assert injector.waterRate() == pytest.approx(-summary.last_value("WWIR:I1"))
    factors = [connection.connectionFactor() for connection in producer.globalConnections()]
    assert factors == pytest.approx([summary.last_value(f"CTFAC:P1:1,1,{k}") for k in (1, 2, 3)])
    assert producer.isOpen() and not wells["P2"][-1].isOpen()


def test_the_restart_file_has_the_arrays_of_rptrst(case):
    restart, summary = ResdataFile(f"{case}.UNRST"), Summary(case)
    assert restart["OILKR"][-1][0] == pytest.approx(summary.last_value("BOKR:1,1,1"))
    # An Rs of 90 lies between the table's 50 at 100 bar and its 100 at 200 bar.
    assert restart["PBUB"][0].numpy_view() == pytest.approx(180)
    assert restart["WAT_DEN"][0].numpy_view() == pytest.approx(1000, rel=1e-3)


def test_the_init_file_is_whole(case):
    init = EclFile(f"{case}.INIT")
    assert [init[name][0] for name in ("DX", "DY", "DZ", "NTG")] == pytest.approx([80, 60, 6, 1])
    assert list(init["MULTX"][:3]) == [1, 0.5, 1]
    assert [init[name][-1] for name in ("FIPLYR", "IMBNUM", "EQLNUM", "SATNUM")] == [3, 2, 2, 1]
    sizes, tables = init["TABDIMS"], init["TAB"]
    assert tables[sizes[18] - 1 :][:3] == pytest.approx([850, 1020, 0.9])
    water = tables[sizes[20] - 1 :][: 5 * sizes[21] * sizes[22]].reshape(5, sizes[22], sizes[21])
    assert water[:3, 0].T[1] == pytest.approx([0.4, 0.06, 0.3])


def test_logs_show_the_cells_and_the_inflow(case, tmp_path):
    summary, logs = Summary(case), EclFile(f"{case}.RFT")
    last = {name: logs[index] for index, (name, *_) in enumerate(logs.arrays)}
    assert last["PRESSURE"] == pytest.approx(
        [summary.last_value(f"BPR:1,1,{k}") for k in (1, 2, 3)]
    )
    assert last["CONOTUB"][0] == pytest.approx(summary.last_value("WOPR:P1"))
    only_inflow = flow(tmp_path, DECK.replace("P1 REPT REPT", "P1 NO REPT"))
    log = ResdataRFTFile(f"{only_inflow}.RFT")[5]
    assert log.is_PLT() and np.allclose([cell.orat for cell in log], last["CONORAT"])

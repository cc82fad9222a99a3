#!/usr/bin/env python3
"""Matches a fault's multiplier with ERT, whose stock FLOW step runs permea through a link.

ert_example.py PERMEA FOLDER     needs `ert` on the PATH; FOLDER is made afresh
"""

import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from resdata.summary import Summary

DECK = (Path(__file__).resolve().parents[1] / "tests/cli/REPORTS.DATA").read_text()
TRUE_MULTIPLIER = "0.05"
CONFIGURATION = """\
NUM_REALIZATIONS 5
RANDOM_SEED 1
QUEUE_SYSTEM LOCAL
QUEUE_OPTION LOCAL MAX_RUNNING 2
ECLBASE MODEL
DATA_FILE template.DATA
GEN_KW FAULT fault.template fault.inc fault.priors
SUMMARY WBHP:*
OBS_CONFIG observations.txt
FORWARD_MODEL FLOW
"""


def observations(truth: Summary) -> str:
    pressures = truth.numpy_vector("WBHP:P1", report_only=True)
    return "".join(
        f"SUMMARY_OBSERVATION BHP{number} {{ KEY = WBHP:P1; DATE = {date:%F}; "
        f"VALUE = {pressure}; ERROR = 4; }};\n"
        for number, (date, pressure) in enumerate(zip(truth.report_dates, pressures))
    )


def misfit(case: Path, truth: Summary) -> float:
    own, true = (it.numpy_vector("WBHP:P1", report_only=True) for it in (Summary(str(case)), truth))
    return float(((own - true) ** 2).mean() ** 0.5)


def main(permea: Path, folder: Path) -> None:
    if (folder / "model.ert").exists():
        shutil.rmtree(folder)
    (folder / "bin").mkdir(parents=True)
    (folder / "bin/flow").symlink_to(permea)
    environment = {**os.environ, "PATH": f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"}

    def run(*words: str) -> None:
        subprocess.run(words, cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)

    files = {
        "model.ert": CONFIGURATION,
        "TRUTH.DATA": DECK.replace(" F 0.5 /", f" F {TRUE_MULTIPLIER} /"),
        "template.DATA": DECK.replace("MULTFLT\n F 0.5 /\n/", "INCLUDE\n fault.inc /"),
        "fault.template": "MULTFLT\n F <MULTIPLIER> /\n/\n",
        "fault.priors": "MULTIPLIER LOGUNIF 0.02 0.3\n",
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    run("flow", "TRUTH")
    truth = Summary(str(folder / "TRUTH"))
    (folder / "observations.txt").write_text(observations(truth))
    run("ert", "ensemble_smoother", "--disable-monitoring", "model.ert")

    print(f"The true multiplier is {TRUE_MULTIPLIER}.")
    for iteration, name in enumerate(["prior", "updated"]):
        members = sorted(folder.glob(f"simulations/realization-*/iter-{iteration}"))
        assert len(members) == 5 and all((member / "MODEL.OK").exists() for member in members)
        texts = [(member / "fault.inc").read_text() for member in members]
        multipliers = " ".join(f"{float(text.split()[2]):.3f}" for text in texts)
        error = statistics.mean(misfit(member / "MODEL", truth) for member in members)
        print(f"{name:8} multipliers {multipliers}; mean misfit {error:.1f} bar")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())

# The checks of docs/flow.md, with ERT, res2df and xtgeo from PyPI.

.PHONY: ert compare-files

target/tools/bin/ert:
	python3 -m venv target/tools
	target/tools/bin/pip install --quiet ert res2df xtgeo resdata

ert: build target/tools/bin/ert
	PATH="$(abspath target/tools/bin):$$PATH" python3 scripts/ert_example.py target/release/permea target/ert

# DECK is a deck, and FLOW the folder into which OPM Flow has written its files for that.
compare-files: build target/tools/bin/ert
	target/release/permea flow $(DECK) --output-dir=target/flow-files
	target/tools/bin/python scripts/compare_files.py $(addsuffix /$(basename $(notdir $(DECK))),$(FLOW) target/flow-files)

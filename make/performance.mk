# The figures of docs/performance.md and docs/running.md. Run them on an idle machine.

.PHONY: benchmark random-models kills

# DECKS lists the decks to time beside OPM Flow.
benchmark: build
	cargo bench --locked -p permea-solvers --bench bandwidth
	cargo bench --locked -p permea --bench assembly
	scripts/install-packages libopm-simulators-bin openmpi-bin
	python3 scripts/benchmark.py target/release/permea $(or $(DECKS),decks/cases/faulted.DATA)

random-models: setup
	cargo test --locked --release --test validation a_thousand_ -- --ignored --nocapture

# Fifty kills and resumptions of each deck in DECKS. The bundled one takes short steps, to last.
kills: build
	python3 -m pip install --quiet h5py numpy
	python3 scripts/kill_and_resume.py target/release/permea $(or $(DECKS),decks/cases/faulted.DATA --set time.max_step=1)

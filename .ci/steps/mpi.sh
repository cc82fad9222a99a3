#!/usr/bin/env bash
# Builds and lints the `mpi` feature, and runs small decks on 1, 2 and 4 ranks.
set -euo pipefail

make mpi-setup
cargo clippy --locked --features mpi --package permea -- -D warnings
# With a test among the targets, the other crates are those that `make test` has built.
cargo build --locked --workspace --features mpi --bin permea --test architecture
python3 -m pip install --quiet pytest h5py numpy
python3 -B -m pytest --quiet -p no:cacheprovider tests/cluster/test_ranks.py

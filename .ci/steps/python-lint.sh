#!/usr/bin/env bash
# Lints all Python, and type-checks that which is not a test.
set -euo pipefail

python3 -m pip install --quiet ruff mypy numpy h5py matplotlib
python3 -m ruff check .
python3 -m ruff format --check .
python3 -m mypy --strict --ignore-missing-imports --allow-untyped-calls scripts examples python/permea

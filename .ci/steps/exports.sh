#!/usr/bin/env bash
# Reads each export with the readers that users have.
set -euo pipefail

python3 -m pip install --quiet pytest h5py numpy matplotlib pandas resdata opm vtk
python3 -B -m pytest --quiet -p no:cacheprovider tests/viewing/test_exports.py tests/viewing/test_flow.py

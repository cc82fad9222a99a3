#!/usr/bin/env bash
# Opens the report in headless Chromium and reads values from it.
set -euo pipefail

command -v chromium chromium-browser google-chrome >/dev/null || scripts/install-packages chromium
python3 -m pip install --quiet pytest h5py numpy playwright
python3 -B -m pytest --quiet -p no:cacheprovider tests/viewing/test_report*.py

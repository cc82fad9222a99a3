# The Python package; see docs/python.md.

.PHONY: python-develop python-test wheel check-python-install ensemble-speed

venv = target/venv

test: python-test

$(venv)/installed: python/requirements.txt
	@python3 -m ensurepip --version >/dev/null 2>&1 || scripts/install-packages python3-venv
	python3 -m venv $(venv)
	$(venv)/bin/python -m pip install --quiet --requirement $<
	echo $(abspath python) > "$$($(venv)/bin/python -c 'import site; print(site.getsitepackages()[0])')/permea.pth"
	touch $@

# Makes the checkout's package importable in that environment, linked to the system's HDF5. With
# `--tests` the dependencies have the features that they have in `cargo test`, and are built once.
python-develop: setup $(venv)/installed
	cargo build --locked --workspace --lib --tests
	for built in target/debug/libpermea_python.so target/debug/libpermea_python.dylib; do \
		test ! -f $$built || install $$built python/permea/_core.abi3.so; \
	done

python-test: python-develop
	$(venv)/bin/python -B -m pytest --quiet -p no:cacheprovider python/tests

# Builds a wheel in dist/, which needs no HDF5 library.
wheel:
	rm -f dist/permea-*.whl
	CARGO_TARGET_DIR=$(abspath target/static) python3 -m pip wheel --no-deps --wheel-dir dist .

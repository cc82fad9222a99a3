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

# Makes the checkout's package importable in that environment, linked to the system's HDF5. With a
# test among the targets, the dependencies have the features of `cargo test`, and are built once.
python-develop: setup $(venv)/installed
	cargo build --locked --workspace --lib --test architecture
	for built in target/debug/libpermea_python.so target/debug/libpermea_python.dylib; do \
		test ! -f $$built || install $$built python/permea/_core.abi3.so; \
	done

python-test: python-develop
	$(venv)/bin/python -B -m pytest --quiet -p no:cacheprovider python/tests

# Builds a wheel in dist/, which needs no HDF5 library.
wheel:
	rm -f dist/permea-*.whl
	CARGO_TARGET_DIR=$(abspath target/wheel) python3 -m pip wheel --no-deps --wheel-dir dist .

# Installs the package both ways, and holds each against the binary.
check-python-install: build wheel
	CARGO_TARGET_DIR=$(abspath target/wheel) scripts/check-python-install dist/permea-*.whl target/release/permea

# The ensemble figures of docs/ensembles.md, for the deck in DECK. Run it on an idle machine.
ensemble-speed: $(if $(WHEEL),,wheel)
	python3 -m venv --clear target/wheel-venv
	target/wheel-venv/bin/python -m pip install --quiet distributed $(or $(WHEEL),dist/permea-*.whl)
	target/wheel-venv/bin/python scripts/ensemble_speed.py $(or $(DECK),decks/cases/five-spot.toml) --members $(or $(MEMBERS),100)

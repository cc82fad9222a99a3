.PHONY: study

# The solver study of docs/comparing.md. With PAGE=docs/comparing.md it also renews the tables there.
study: build
	python3 -m pip install --quiet h5py numpy
	python3 scripts/study.py target/release/permea $(if $(PAGE),--page $(PAGE))

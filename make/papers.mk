# Measures the tables of docs/high-contrast.md anew. With SPE10=FILE, the permeability of SPE10 model 2,
# it also deflates on that rock, and races PyAMG, which wants a quiet machine.

.PHONY: papers

papers: build
	$(if $(SPE10),python3 -m pip install --quiet pyamg scipy)
	scripts/paper_tables.py target/release/permea $(if $(SPE10),--spe10 "$(SPE10)")

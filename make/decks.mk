.PHONY: fuzz read-speed

FUZZ_SECONDS ?= 600

# Each reader in turn. The first folder gathers new inputs; the second holds examples to start from.
fuzz:
	cargo fuzz --version || cargo install --locked cargo-fuzz
	for target in eclipse toml matrix_market records; do \
		mkdir -p fuzz/corpus/$$target && \
		cargo fuzz run --sanitizer none $$target fuzz/corpus/$$target fuzz/seeds/$$target -- \
			-max_total_time=$(FUZZ_SECONDS) -timeout=20 -rss_limit_mb=2048 || exit 1; \
	done

read-speed: build
	python3 scripts/read_speed.py target/release/permea

# Every target first installs what it needs, with scripts/setup. `make help` lists them.

# The Cargo profile of the tests: release, or dev for the compiler's own assertions.
PROFILE ?= release
CARGO_TARGET_DIR ?= target
COLLIE := $(CARGO_TARGET_DIR)/release/collie
TOOLS := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/collie-build
RUNTIME := --manifest-path runtime-c-abi/Cargo.toml --workspace
SUPPLEMENT := --manifest-path runtime-c-abi/supplement/Cargo.toml --target-dir runtime-c-abi/target
export PATH := $(TOOLS)/python/bin:$(PATH):$(HOME)/.cargo/bin:$(TOOLS)/tools/bin

.PHONY: bench generated build run test lint valgrind board oracle reference fuzz fuzz-json book dist check-dist setup clean help

build: setup ## Build target/release/collie
	cargo build --release --locked

run: build ## Compile and run an example for both targets
	$(COLLIE) run --target x86_64 examples/hello.collie
	$(COLLIE) run --target aarch64 examples/hello.collie

test: setup ## Run all tests
	cargo test --locked --no-fail-fast --profile $(PROFILE) --workspace -- --quiet
	cargo test --locked $(RUNTIME) -- --quiet
	cargo test --locked $(SUPPLEMENT) -- --quiet

lint: ## Check the format and the lints of all code
	scripts/setup lint
	cargo fmt --all --check
	cargo fmt --all --check --manifest-path runtime-c-abi/Cargo.toml
	cargo fmt --check --manifest-path runtime-c-abi/supplement/Cargo.toml
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo clippy --locked $(RUNTIME) --all-targets -- -D warnings
	cargo clippy --locked $(SUPPLEMENT) --all-targets -- -D warnings
	ruff format --check
	ruff check
	mypy
	shellcheck .ci/run scripts/setup scripts/dist scripts/check-dist tests/board/init

bench: build ## Compare speed and memory with other languages; BENCH="--help" lists the choices
	scripts/setup bench
	python3 -m benches --collie $(COLLIE) $(BENCH)

generated: build ## Compare optimisation levels and targets on 2,000 generated programs
	python3 -m tests.generator --collie $(COLLIE) --cases 2000

valgrind: ## Run the test programs under valgrind (ONLY=TEXT picks some by name)
	scripts/setup valgrind
	COLLIE_TEST_LEVELS=valgrind cargo test --locked --profile $(PROFILE) --test programs -- --quiet $(ONLY)

board: ## Run the test programs on Debian's AArch64 kernel, under qemu (ONLY=TEXT picks some by name)
	scripts/setup board
	COLLIE_TEST_LEVELS=board cargo test --locked --profile $(PROFILE) --workspace --test programs -- --quiet $(ONLY)

fuzz: setup ## Fuzz the parser and the formatter, then the checker and the optimiser, for 20 minutes each
	cargo run --release --locked -p collie-fuzz -- syntax 1200 $$(date +%s) $(CARGO_TARGET_DIR)/fuzz
	cargo run --release --locked -p collie-fuzz -- checker 1200 $$(date +%s) $(CARGO_TARGET_DIR)/fuzz

fuzz-json: build ## Check Collie.Json against Python's json for 20 minutes
	python3 tests/json/fuzz.py $(COLLIE) --minutes 20

oracle: build ## Compare many random programs with Python (SEEDS=20 of them per suite)
	python3 -m tests.oracle $(COLLIE) --first-seed 2 --seeds $(or $(SEEDS),20)

reference: ## Rewrite the book's library reference from the doc comments
	UPDATE_EXPECT=1 cargo test --locked -p collie-syntax --test reference

book: ## Build the manual into book/book
	scripts/setup book
	mdbook build book

dist: ## Build a .deb and a tarball into target/dist, with LLVM inside the binary
	scripts/setup dist
	cargo build --release --locked --features collie/static-llvm
	scripts/dist $(COLLIE) $(CARGO_TARGET_DIR)/dist

check-dist: dist ## Try the .deb and the tarball outside the checkout
	scripts/check-dist $(CARGO_TARGET_DIR)/dist

setup: ## Install LLVM, lld, musl, the cross tools and qemu, where they are missing
	@scripts/setup

clean: ## Remove what was built in this checkout
	rm -rf $(CARGO_TARGET_DIR) runtime-c-abi/target book/book

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-12s %s\n", $$1, $$2 }' Makefile

# Benchmarks. Each tests/bench/bench_*.py runs alone and prints a table; tests/bench/*.c are their programs.

BENCH_PROGRAMS := $(patsubst tests/bench/%.c,$(BUILD)/bench/%,$(wildcard tests/bench/*.c))
BENCHMARKS ?= $(patsubst tests/bench/bench_%.py,%,$(sort $(wildcard tests/bench/bench_*.py)))
BENCH_ENV = $(TEST_ENV) PYTHONPATH=tests:tests/bench

$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(BUILD)/libargali-internal.a
	@mkdir -p $(@D)
	$(call SAY,link,$@)$(LINK) $^ $(AG_LIBS) -o $@

# The ceiling gets every instruction that this CPU has.
$(BUILD)/obj/tests/bench/bare_loop.o: AG_CFLAGS += -march=native -ffp-contract=fast

.PHONY: bench bench-programs bench-peers bench-hard-light bench-principled bench-loading bench-models bench-pbrt
bench-programs: $(BUILD)/argali $(BENCH_PROGRAMS)

bench: ## Run the benchmarks (CORPUS=..., BENCHMARKS=... for some)
	@$(NEED_CORPUS)
	@$(PACKAGES) install build test bench
	@$(MAKE) bench-programs
	@status=0; for name in $(BENCHMARKS); do \
		printf '\n== %s\n' $$name; $(BENCH_ENV) $(PYTHON) tests/bench/bench_$$name.py || status=1; \
	done; exit $$status

# Apart from the tests' own, since Blender's module is large, and needs Python 3.11 and an old numpy.
PEERS_VENV ?= build/peers-venv
$(PEERS_VENV)/installed: tests/bench/peers/requirements.txt
	$(INSTALL_FROM_PYPI)

bench-peers: ## Race Mitsuba 3 and Cycles to equal error (CORPUS=..., PEERS_FLAGS=--help)
	@$(NEED_CORPUS)
	@$(PACKAGES) install build peers
	@$(MAKE) all $(PEERS_VENV)/installed
	@$(BENCH_ENV) $(PEERS_VENV)/bin/python -m peers --output $(BUILD)/peers $(PEERS_FLAGS)

bench-hard-light: ## Race the integrators and the peers where light is hard to find (PEERS_FLAGS=--help)
	@$(PACKAGES) install build peers
	@$(MAKE) all $(PEERS_VENV)/installed
	@$(BENCH_ENV) $(PEERS_VENV)/bin/python -m peers.hard_light --output $(BUILD)/hard-light $(PEERS_FLAGS)

bench-principled: ## Compare the principled material with Cycles's over a sweep of its inputs (PEERS_FLAGS=--help)
	@$(PACKAGES) install build peers
	@$(MAKE) all $(PEERS_VENV)/installed
	@$(BENCH_ENV) $(PEERS_VENV)/bin/python -m peers.principled --output $(BUILD)/principled $(PEERS_FLAGS)

bench-loading: ## Race Blender and Mitsuba 3 to the first pixel of a large OBJ and GLB (PEERS_FLAGS=--help)
	@$(PACKAGES) install build peers
	@$(MAKE) all $(PEERS_VENV)/installed
	@$(BENCH_ENV) $(PEERS_VENV)/bin/python -m peers.loading --output $(BUILD)/loading $(PEERS_FLAGS)

bench-models: ## Compare glTF and OBJ models with Cycles importing the same files (CORPUS=..., PEERS_FLAGS=--help)
	@$(PACKAGES) install build peers
	@$(MAKE) all $(PEERS_VENV)/installed
	@$(BENCH_ENV) $(PEERS_VENV)/bin/python -m peers.models --output $(BUILD)/models $(PEERS_FLAGS)

bench-pbrt: ## Compare pictures and speed with your build of pbrt-v4 (PBRT=..., CORPUS=..., PEERS_FLAGS=--help)
	@$(NEED_CORPUS)
	@test -f '$(PBRT)' || { echo "Name pbrt-v4's program: make $@ PBRT=..." >&2; exit 2; }
	@$(PACKAGES) install build test time
	@$(MAKE) $(BUILD)/argali
	@$(BENCH_ENV) $(PYTHON) -m peers.pbrt --pbrt '$(PBRT)' --output $(BUILD)/pbrt $(PEERS_FLAGS)

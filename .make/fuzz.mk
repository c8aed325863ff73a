# Fuzzing the parsers. `make test` replays what was found, from tests/fuzz/findings.

FUZZ_TARGETS ?= mff mufflon s72 gltf glb pbrt nff obj ply ssdd aspaths checkpoint image
FUZZ_MODES ?= fast load full
FUZZ_SECONDS ?= 100
FUZZ := $(BUILD)/fuzz
# These take the place of the library's own, also when findings are replayed.
FUZZING_COPIES := $(patsubst %.c,$(BUILD)/obj/fuzzing/%.o,$(shell grep -l AG_FUZZING $(LIB_SOURCES)))
FUZZ_OBJECTS = $(BUILD)/obj/tests/fuzz/targets.o $(FUZZING_COPIES) $(BUILD)/libargali-internal.a

$(BUILD)/obj/fuzzing/%.o: %.c $(BUILD)/settings
	@mkdir -p $(@D)
	$(call SAY,compile,$< for fuzzing)$(COMPILE) -DAG_FUZZING -c $< -o $@

$(BUILD)/tests/fuzz-replay: $(BUILD)/obj/tests/fuzz/replay.o $(FUZZ_OBJECTS)
	@mkdir -p $(@D)
	$(call SAY,link,$@)$(LINK) $^ $(AG_LIBS) -o $@
test-programs: $(BUILD)/tests/fuzz-replay

$(BUILD)/fuzzer: $(patsubst %,$(BUILD)/obj/tests/fuzz/%.o,fuzzer text_mutations binary_mutations) $(FUZZ_OBJECTS)
	$(call SAY,link,$@)$(LINK) -fsanitize=fuzzer $^ $(AG_LIBS) -o $@

# Only the code that reads input guides the search. The rest has the sanitizers alone, and runs faster.
GUIDED := $(addprefix $(BUILD)/obj/src/,base/%.o formats/%.o image/%.o film/%.o analysis/%.o render/%.o scene/%.o)
$(GUIDED): AG_CFLAGS += $(GUIDANCE) $(if $(GUIDANCE),$(COMPARISONS))
# Tracing comparisons is slow. It finds the magic numbers of binary formats; texts have their dictionaries.
COMPARISONS := -fno-sanitize-coverage=trace-cmp
$(addprefix $(BUILD)/obj/src/,image/codecs/%.o film/checkpoint/%.o formats/aspaths/%.o formats/mufflon/binary.o \
	formats/mufflon/block.o): COMPARISONS :=

# The seeds are the example scenes, the fixtures and the files that the tests write, but for the slow ones
# at the limits.
$(FUZZ)/seeds:
	@$(MAKE) test-programs
	@mkdir -p $(FUZZ)
	@$(TEST_ENV) $(PYTHON) $(PYTEST) --basetemp=$(FUZZ)/test-files tests/cli tests/render \
		--ignore=tests/cli/test_limits.py
	@PYTHONPATH=tests $(PYTHON) tests/fuzz/seeds.py $(FUZZ) scenes tests/fixtures $(FUZZ)/test-files

# Two fuzzers. The sanitizers take most of the time of a parser, so the one in fast/ has only assertions.
FUZZER_SETTINGS := CC=clang KERNELS= GUIDANCE=-fsanitize=fuzzer-no-link
.PHONY: fuzz fuzzer fast-fuzzer fuzz-coverage
fuzzer:
	@$(MAKE) $(FUZZ)/fuzzer BUILD=$(FUZZ) CFLAGS='$(ASAN_FLAGS)' $(FUZZER_SETTINGS)
fast-fuzzer:
	@$(MAKE) $(FUZZ)/fast/fuzzer BUILD=$(FUZZ)/fast CFLAGS='-O2 -g1 -DAG_DEBUG' $(FUZZER_SETTINGS)

fuzz: ## Fuzz each parser (FUZZ_TARGETS=..., FUZZ_MODES=..., FUZZ_SECONDS=100)
	@$(PACKAGES) install build test sanitizers
	@$(MAKE) $(FUZZ)/seeds
	@$(MAKE) $(if $(filter fast,$(FUZZ_MODES)),fast-fuzzer) $(if $(filter-out fast,$(FUZZ_MODES)),fuzzer)
	@$(PYTHON) tests/fuzz/parsers.py $(FUZZ)/dictionaries
	@sh tests/fuzz/run.sh $(FUZZ) '$(FUZZ_TARGETS)' '$(FUZZ_MODES)' $(FUZZ_SECONDS)

fuzz-coverage: ## Count the lines of each parser that the seeds reach, and that fuzzing has reached so far
	@$(PACKAGES) install build test
	@$(MAKE) $(FUZZ)/seeds
	@$(MAKE) $(FUZZ)/coverage/tests/fuzz-replay BUILD=$(FUZZ)/coverage CC=gcc CFLAGS='-O0 --coverage' KERNELS=
	@PYTHONPATH=tests $(PYTHON) tests/fuzz/reach.py $(FUZZ) $(FUZZ_TARGETS)

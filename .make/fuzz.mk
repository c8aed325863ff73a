# Fuzzing the parsers. `make test` replays what was found, from tests/fuzz/findings.

FUZZ_TARGETS ?= mff mufflon s72 nff ssdd aspaths checkpoint image
FUZZ_SECONDS ?= 300
FUZZ := $(BUILD)/fuzz
FUZZ_OBJECTS = $(BUILD)/obj/tests/fuzz/targets.o $(BUILD)/libargali-internal.a
# Large allocations fail, which must be an error like any other, so no input can take the machine's memory.
FUZZ_ENV := ASAN_OPTIONS=allocator_may_return_null=1:max_allocation_size_mb=64 UBSAN_OPTIONS=print_stacktrace=1
FUZZ_OPTIONS = -max_total_time=$(FUZZ_SECONDS) -max_len=16384 -timeout=60 -rss_limit_mb=4096 -print_final_stats=1

$(BUILD)/tests/fuzz-replay: $(BUILD)/obj/tests/fuzz/replay.o $(FUZZ_OBJECTS)
	@mkdir -p $(@D)
	$(call SAY,link,$@)$(LINK) $^ $(AG_LIBS) -o $@
test-programs: $(BUILD)/tests/fuzz-replay

$(BUILD)/fuzzer: $(BUILD)/obj/tests/fuzz/fuzzer.o $(FUZZ_OBJECTS)
	$(call SAY,link,$@)$(LINK) -fsanitize=fuzzer $^ $(AG_LIBS) -o $@

# Only the code that reads input guides the search. The rest has the sanitizers alone, and runs faster.
GUIDED := $(addprefix $(BUILD)/obj/src/,base/%.o formats/%.o image/%.o film/%.o analysis/%.o render/%.o scene/%.o)
$(GUIDED): AG_CFLAGS += $(GUIDANCE)

# The seeds are the example scenes and the files that the tests write.
$(FUZZ)/seeds:
	@$(MAKE) test-programs
	@mkdir -p $(FUZZ)
	@$(TEST_ENV) $(PYTHON) $(PYTEST) --basetemp=$(FUZZ)/test-files tests/cli tests/render
	@PYTHONPATH=tests $(PYTHON) tests/fuzz/seeds.py $(FUZZ) scenes $(FUZZ)/test-files

.PHONY: fuzz fuzzer
fuzzer:
	@$(MAKE) $(FUZZ)/fuzzer BUILD=$(FUZZ) CC=clang CFLAGS='$(ASAN_FLAGS)' KERNELS= GUIDANCE=-fsanitize=fuzzer-no-link

fuzz: ## Fuzz each parser under ASan and UBSan (FUZZ_TARGETS=..., FUZZ_SECONDS=300)
	@$(PACKAGES) install build test sanitizers
	@$(MAKE) $(FUZZ)/seeds
	@$(MAKE) fuzzer
	@cd $(FUZZ)/scratch && status=0 && for target in $(FUZZ_TARGETS); do \
		mkdir -p ../corpus/$$target ../findings/$$target; \
		FUZZ_TARGET=$$target $(FUZZ_ENV) ../fuzzer $(FUZZ_OPTIONS) -artifact_prefix=../findings/$$target/ \
			../corpus/$$target ../seeds/$$target >../$$target.log 2>&1 && outcome='nothing found' || \
			{ status=1; outcome='see $(FUZZ)/'$$target.log; }; \
		echo "$$target: $$(sed -n 's/^stat::number_of_executed_units: *//p' ../$$target.log) executions, $$outcome"; \
	done && exit $$status

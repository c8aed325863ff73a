# The tests. Each tests/unit/*_test.c is a cmocka program, linked with the helpers beside it; the rest is pytest.

UNIT_SOURCES := $(sort $(wildcard tests/unit/*_test.c))
UNIT_HELPERS := $(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c))
UNIT_PROGRAMS := $(UNIT_SOURCES:tests/unit/%.c=$(BUILD)/tests/%)

$(BUILD)/tests/libhelpers.a: $(UNIT_HELPERS:%.c=$(BUILD)/obj/%.o)
	@mkdir -p $(@D) && rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/tests/%_test: $(BUILD)/obj/tests/unit/%_test.o $(BUILD)/tests/libhelpers.a $(BUILD)/libargali-internal.a
	$(call SAY,link,$@)$(LINK) $^ -lcmocka $(AG_LIBS) -o $@

# This one plays a program that has an stb of its own.
$(BUILD)/tests/host_stb_test: AG_LIBS += -lstb

# A test that names a lane type is built again, as tests/SET/NAME, for each instruction set that this CPU has:
# those whose flags add nothing to -march=native.
LANE_TESTS := $(shell grep -lwE 'AG_LANES|v(float|int|uint|mask|vec2|vec3|rgb)(_of)?' $(UNIT_SOURCES))
NATIVE_MACROS = $(shell $(CC) -march=native $(filter -m%,$(1)) -dM -E -x c /dev/null 2>/dev/null | sort | cksum)
CPU_KERNELS := $(foreach kernel,$(KERNELS),$(if \
	$(findstring $(call NATIVE_MACROS,),$(call NATIVE_MACROS,$(KERNEL_FLAGS_$(kernel)))),$(kernel)))
UNIT_PROGRAMS += $(foreach kernel,$(CPU_KERNELS),$(LANE_TESTS:tests/unit/%.c=$(BUILD)/tests/$(kernel)/%))

# The test is joined with its set's lane code and keeps only `main`. So the rest of the library still calls the
# portable copy, as it does in the command.
define LANE_TEST_RULES
$(BUILD)/tests/$(1)/liblanes.a: $(patsubst %.c,$(BUILD)/obj-$(1)/%.o,$(UNIT_HELPERS) $(LANE_SOURCES))
	@mkdir -p $$(@D) && rm -f $$@
	@$$(AR) qcs $$@ $$^

$(BUILD)/tests/$(1)/%_test: $(BUILD)/obj-$(1)/tests/unit/%_test.o $(BUILD)/tests/$(1)/liblanes.a $(BUILD)/libargali-internal.a
	$$(call SAY,link,$$@)$$(CC) -r -nostdlib $$(wordlist 1,2,$$^) -o $$@.o
	@$$(OBJCOPY) --keep-global-symbol=main $$@.o
	@$$(LINK) $$@.o $$(lastword $$^) -lcmocka $$(AG_LIBS) -o $$@ && rm $$@.o
endef
$(foreach kernel,$(KERNELS),$(eval $(call LANE_TEST_RULES,$(kernel))))

WRAPPED := malloc calloc realloc aligned_alloc strdup open_memstream
$(BUILD)/tests/argali-fault-injection: $(BUILD)/obj/tests/cli/fault_injection.o $(CLI_OBJECTS) $(BUILD)/libargali-internal.a
	@mkdir -p $(@D)
	$(call SAY,link,$@)$(LINK) $^ $(WRAPPED:%=-Wl,--wrap=%) $(AG_LIBS) -o $@

# The runners leave their reports here, and tally.py alone decides, so one failure hides no other.
RESULTS := $(BUILD)/results
TALLY = $(PYTHON) tests/tally.py
TEST_ENV = ARGALI=$(abspath $(BUILD))/argali $(if $(CORPUS),CORPUS=$(abspath $(CORPUS)))
TEST_FOLDERS ?= tests/cli tests/render tests/released tests/fuzz tests/install tests/python
PYTEST = -m pytest -q -n $(JOBS) $(PYTEST_FLAGS)
NEED_CORPUS = test -d '$(CORPUS)' || { echo 'Name the folder of sample files: make $@ CORPUS=...' >&2; exit 2; }

.PHONY: test test-programs run-tests conformance
test: ## Install missing packages, build, and run the tests
	@$(PACKAGES) install build test
	@$(MAKE) run-tests

test-programs: $(BUILD)/argali $(BUILD)/tests/argali-fault-injection $(UNIT_PROGRAMS)

run-tests: test-programs
	@rm -rf $(RESULTS)/test && mkdir -p $(RESULTS)/test $(CPU_KERNELS:%=$(RESULTS)/test/%)
	@$(foreach kernel,$(filter-out $(CPU_KERNELS),$(KERNELS)),echo 'This CPU cannot test $(kernel).';) true
	@printf '%s\n' $(UNIT_PROGRAMS:$(BUILD)/tests/%=%) | xargs -P $(JOBS) -I {} sh -c 'log=$(RESULTS)/test/{}.log; \
		timeout 600 $(BUILD)/tests/{} >$$log 2>&1 && echo "ok {}" || { echo "[  EXITED  ] $$?" >>$$log; cat $$log; }'
	@$(TEST_ENV) $(PYTHON) $(PYTEST) --junitxml=$(RESULTS)/test/pytest.xml $(TEST_FOLDERS); \
		status=$$?; $(TALLY) $(RESULTS)/test && exit $$status

conformance: ## Compare with sample files and independent programs (CORPUS=...)
	@$(NEED_CORPUS)
	@$(PACKAGES) install build browser
	@$(MAKE) all $(VENV)/installed
	@$(if $(FETCHED_OIDN),$(MAKE) $(FETCHED_OIDN) || echo 'The tests of the denoiser will fail.' >&2)
	@$(TEST_ENV) $(FETCHED_OIDN:%=ARGALI_OIDN=$(abspath $(FETCHED_OIDN))) \
		$(VENV)/bin/python $(PYTEST) --junitxml=$(RESULTS)/conformance/pytest.xml tests/conformance

# The tests. Each tests/unit/*_test.c is a cmocka program, linked with the helpers beside it; the rest is pytest.

UNIT_SOURCES := $(sort $(wildcard tests/unit/*_test.c))
UNIT_HELPERS := $(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c))
UNIT_PROGRAMS := $(UNIT_SOURCES:tests/unit/%.c=$(BUILD)/tests/%)

$(BUILD)/tests/libhelpers.a: $(UNIT_HELPERS:%.c=$(BUILD)/obj/%.o)
	@mkdir -p $(@D) && rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/tests/%_test: $(BUILD)/obj/tests/unit/%_test.o $(BUILD)/tests/libhelpers.a $(BUILD)/libargali-internal.a
	$(call SAY,link,$@)$(LINK) $^ -lcmocka $(AG_LIBS) -o $@

WRAPPED := malloc calloc realloc aligned_alloc strdup open_memstream
$(BUILD)/tests/argali-hardship: $(BUILD)/obj/tests/cli/hardship.o $(CLI_OBJECTS) $(BUILD)/libargali-internal.a
	@mkdir -p $(@D)
	$(call SAY,link,$@)$(LINK) $^ $(WRAPPED:%=-Wl,--wrap=%) $(AG_LIBS) -o $@

# The runners leave their reports here, and tally.py alone decides, so one failure hides no other.
RESULTS := $(BUILD)/results
TALLY = $(PYTHON) tests/tally.py
TEST_ENV = ARGALI=$(abspath $(BUILD))/argali $(if $(CORPUS),CORPUS=$(abspath $(CORPUS)))
TEST_FOLDERS ?= tests/cli tests/render tests/fuzz tests/install
PYTEST = -m pytest -q -n $(JOBS) $(PYTEST_FLAGS)
NEED_CORPUS = test -d '$(CORPUS)' || { echo 'Name the folder of sample files: make $@ CORPUS=...' >&2; exit 2; }

.PHONY: test test-programs run-tests conformance
test: ## Install missing packages, build, and run the tests
	@$(PACKAGES) install build test
	@$(MAKE) run-tests

test-programs: $(BUILD)/argali $(BUILD)/tests/argali-hardship $(UNIT_PROGRAMS)

run-tests: test-programs
	@rm -rf $(RESULTS)/test && mkdir -p $(RESULTS)/test
	@printf '%s\n' $(notdir $(UNIT_PROGRAMS)) | xargs -P $(JOBS) -I {} sh -c 'log=$(RESULTS)/test/{}.log; \
		timeout 600 $(BUILD)/tests/{} >$$log 2>&1 && echo "ok {}" || { echo "[  EXITED  ] $$?" >>$$log; cat $$log; }'
	@$(TEST_ENV) $(PYTHON) $(PYTEST) --junitxml=$(RESULTS)/test/pytest.xml $(TEST_FOLDERS); \
		status=$$?; $(TALLY) $(RESULTS)/test && exit $$status

conformance: ## Compare with sample files and independent programs (CORPUS=...)
	@$(NEED_CORPUS)
	@$(PACKAGES) install build browser
	@$(MAKE) all $(VENV)/installed
	@$(TEST_ENV) $(VENV)/bin/python $(PYTEST) --junitxml=$(RESULTS)/conformance/pytest.xml tests/conformance

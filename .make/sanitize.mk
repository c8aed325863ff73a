# Instrumented builds, each in a folder of its own, and the tests again in those.

# One wide copy of the kernels is enough: the source is the same, and instrumented lanes compile slowly.
# Python cannot load a library that needs a sanitizer's runtime.
INSTRUMENTED = KERNELS='$(firstword $(KERNELS))' TEST_FOLDERS='$(filter-out tests/install tests/python,$(TEST_FOLDERS))'
ASAN_FLAGS := -O1 -g1 -DAG_DEBUG -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all
TSAN_FLAGS := -O1 -g1 -DAG_DEBUG -fsanitize=thread
# A report must not look like the exit status 1 that tests of bad input expect.
SANITIZER_ENV := ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 \
	LSAN_OPTIONS=suppressions=$(CURDIR)/tests/leaks.supp:print_suppressions=0:exitcode=99 \
	TSAN_OPTIONS=suppressions=$(CURDIR)/tests/races.supp:exitcode=99:allocator_may_return_null=1

.PHONY: debug sanitize tsan coverage
debug: ## Build build/debug/argali, with assertions, for a debugger
	@$(MAKE) all BUILD=$(BUILD)/debug CFLAGS='-Og -g -DAG_DEBUG'

sanitize: ## Run the tests under AddressSanitizer and UBSan, built with clang
	@$(PACKAGES) install build test sanitizers
	@$(SANITIZER_ENV) $(MAKE) run-tests BUILD=$(BUILD)/asan CC=clang CFLAGS='$(ASAN_FLAGS) -Werror' $(INSTRUMENTED)

tsan: ## Run the tests under ThreadSanitizer
	@$(PACKAGES) install build test sanitizers
	@$(SANITIZER_ENV) $(MAKE) run-tests BUILD=$(BUILD)/tsan CC=clang CFLAGS='$(TSAN_FLAGS)' $(INSTRUMENTED)

coverage: ## Count the lines that the tests run (with CORPUS=..., the conformance tests too)
	@$(PACKAGES) install build test
	@mkdir -p $(BUILD)/coverage && find $(BUILD)/coverage -name '*.gcda' -delete
	@status=0; for goal in run-tests $(if $(CORPUS),conformance); do \
		$(MAKE) $$goal BUILD=$(BUILD)/coverage CC=gcc CFLAGS='-O1 --coverage -fprofile-update=atomic' $(INSTRUMENTED) || \
			status=1; \
	done; $(PYTHON) tests/line_coverage.py $(BUILD)/coverage && exit $$status

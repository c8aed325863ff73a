# Format and lint checks. `make lint FILES="src/bsdf tests/cli/test_info.py"` checks only those files and folders.

FILES ?= include src tests scenes docs .make
LINTED = $(sort $(shell find $(wildcard $(FILES)) -name '*.[ch]' -o -name '*.py'))
LINTED_C = $(filter %.c %.h,$(LINTED))
LINTED_PYTHON = $(filter %.py,$(LINTED))
TYPED_PYTHON = $(filter-out tests/%,$(LINTED_PYTHON))

RUFF ?= $(if $(shell ruff --version 2>/dev/null),ruff,$(VENV)/bin/ruff)
# Always the pinned one, since what it finds depends on its version and on numpy's.
MYPY ?= $(VENV)/bin/mypy
# The analyser's default of 225,000 nodes a function makes it several times slower.
TIDY_FLAGS = $(AG_CPPFLAGS) $(CPPFLAGS) -std=c11 $(WARNINGS) -fno-caret-diagnostics \
	-Xclang -analyzer-config -Xclang max-nodes=20000
CHECK_SYNTAX = $(CC) $(AG_CPPFLAGS) $(CPPFLAGS) $(AG_CFLAGS) -Werror -fsyntax-only {}
FOR_EACH = printf '%s\n' $(filter $(1),$(LINTED)) | xargs -P $(JOBS) -I {}

.PHONY: lint lint-includes lint-format lint-warnings lint-tidy lint-python lint-types format
lint: lint-includes lint-format lint-warnings lint-tidy lint-python lint-types ## Check includes, format, warnings, clang-tidy, ruff and mypy (FILES=...)

lint-includes:
	@sh .make/check-includes.sh src

lint-format:
	$(if $(LINTED_C),@clang-format --dry-run -Werror $(LINTED_C))

lint-warnings:
	@$(call FOR_EACH,%.c) $(CHECK_SYNTAX)
	@$(foreach kernel,$(KERNELS),$(call FOR_EACH,%.simd.c $(LANE_TESTS)) $(CHECK_SYNTAX) $(KERNEL_FLAGS_$(kernel)) &&) true

lint-tidy:
	@$(call FOR_EACH,%.c) clang-tidy --quiet {} -- $(TIDY_FLAGS)

lint-python format: $(if $(filter $(VENV)/%,$(RUFF)),$(VENV)/installed)

lint-python:
	$(if $(LINTED_PYTHON),@$(RUFF) check --quiet --no-cache $(LINTED_PYTHON))

# The generators import the tests' writers of scene files, whose annotations are used but not checked.
lint-types: $(if $(and $(TYPED_PYTHON),$(filter $(VENV)/%,$(MYPY))),$(VENV)/installed)
	$(if $(TYPED_PYTHON),@MYPYPATH=tests $(MYPY) --strict --follow-imports=silent --no-error-summary \
		--cache-dir=$(BUILD)/mypy $(TYPED_PYTHON))

format: ## Lay out the C and Python files
	$(if $(LINTED_C),@clang-format -i $(LINTED_C))
	$(if $(LINTED_PYTHON),@$(RUFF) check --quiet --no-cache --select I --fix $(LINTED_PYTHON))
	$(if $(LINTED_PYTHON),@$(RUFF) format --quiet --no-cache $(LINTED_PYTHON))

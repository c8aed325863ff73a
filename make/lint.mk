# Format and lint checks. `make lint FILES="src/bsdf tests/cli/test_info.py"` checks only those files and folders.

FILES ?= include src tests scenes docs make
LINTED = $(sort $(shell find $(wildcard $(FILES)) -name '*.[ch]' -o -name '*.py'))
LINTED_C = $(filter %.c %.h,$(LINTED))
LINTED_PYTHON = $(filter %.py,$(LINTED))

RUFF ?= $(if $(shell ruff --version 2>/dev/null),ruff,$(VENV)/bin/ruff)
# The analyser's default of 225,000 nodes a function makes it several times slower.
TIDY_FLAGS = $(AG_CPPFLAGS) $(CPPFLAGS) -std=c11 $(WARNINGS) -fno-caret-diagnostics \
	-Xclang -analyzer-config -Xclang max-nodes=20000
CHECK_SYNTAX = $(CC) $(AG_CPPFLAGS) $(CPPFLAGS) $(AG_CFLAGS) -Werror -fsyntax-only {}
FOR_EACH = printf '%s\n' $(filter $(1),$(LINTED)) | xargs -P $(JOBS) -I {}

.PHONY: lint lint-format lint-warnings lint-tidy lint-python format
lint: lint-format lint-warnings lint-tidy lint-python ## Check format, warnings, clang-tidy and ruff (FILES=...)

lint-format:
	$(if $(LINTED_C),@clang-format --dry-run -Werror $(LINTED_C))

lint-warnings:
	@$(call FOR_EACH,%.c) $(CHECK_SYNTAX)
	@$(foreach kernel,$(KERNELS),$(call FOR_EACH,%.simd.c) $(CHECK_SYNTAX) $(KERNEL_FLAGS_$(kernel)) &&) true

lint-tidy:
	@$(call FOR_EACH,%.c) clang-tidy --quiet {} -- $(TIDY_FLAGS)

lint-python format: $(if $(filter $(VENV)/%,$(RUFF)),$(VENV)/installed)

lint-python:
	$(if $(LINTED_PYTHON),@$(RUFF) check --quiet --no-cache $(LINTED_PYTHON))

format: ## Lay out the C and Python files
	$(if $(LINTED_C),@clang-format -i $(LINTED_C))
	$(if $(LINTED_PYTHON),@$(RUFF) check --quiet --no-cache --select I --fix $(LINTED_PYTHON))
	$(if $(LINTED_PYTHON),@$(RUFF) format --quiet --no-cache $(LINTED_PYTHON))

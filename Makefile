# `make` builds build/argali and installs nothing. `make help` lists the other targets.

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:

BUILD ?= build
JOBS ?= $(shell nproc)

# Parallel unless -j says otherwise, or `clean` has to finish before another goal starts.
MAKEFLAGS += --no-print-directory
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(JOBS)
endif

# Prints a short line in place of the command that follows it. V=1 prints the command.
SAY = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,echo '$(1) $(2)';))

# The others use what these define.
FIRST := .make/setup.mk .make/build.mk .make/test.mk
include $(FIRST) $(filter-out $(FIRST),$(sort $(wildcard .make/*.mk)))

.PHONY: help clean FORCE
help: ## List the targets
	@sed -n 's/^\([a-z0-9-]*\):.*## \(.*\)/\1\t\2/p' $(filter Makefile %.mk,$(MAKEFILE_LIST)) | expand -t 16

clean: ## Remove everything that was built
	rm -rf $(BUILD)

# `make` builds build/argali and installs nothing. `make help` lists the other targets.

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:

BUILD ?= build
JOBS ?= $(shell nproc)

include make/build.mk
include $(filter-out make/build.mk,$(sort $(wildcard make/*.mk)))

.PHONY: help clean
help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1\t\2/p' Makefile make/*.mk | expand -t 16

clean: ## Remove everything that was built
	rm -rf $(BUILD)

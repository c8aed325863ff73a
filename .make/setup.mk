# Getting a machine ready. A target that installs packages does its work in a second make, which sees them.

# The distribution's Python, because apt installs numpy and pytest for that one.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
PACKAGES = CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' PYTHON='$(PYTHON)' sh .make/packages.sh

# What only PyPI has: Mitsuba, ruff and mypy.
VENV ?= build/venv
$(VENV)/installed: tests/requirements.txt
	@$(PACKAGES) install venv
	@echo "Installing $< from PyPI into $(VENV)"
	@$(PYTHON) -m venv $(VENV) && $(VENV)/bin/pip install --quiet -r $< && touch $@

.PHONY: demo
demo: ## Install missing packages, build, and render still-life.png
	@$(PACKAGES) install build
	@$(MAKE) all
	$(BUILD)/argali render scenes/still-life.json -i auto -s 16 -o still-life.png

# Getting a machine ready. A target that installs packages does its work in a second make, which sees them.

# The distribution's Python, because apt installs numpy and pytest for that one.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
PACKAGES = CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' PYTHON='$(PYTHON)' sh .make/packages.sh

# The recipe for FOLDER/installed, from a list of requirements.
define INSTALL_FROM_PYPI
@$(PACKAGES) install venv
@echo "Installing $< from PyPI into $(@D)"
@$(PYTHON) -m venv $(@D) && $(@D)/bin/pip install --quiet -r $< && touch $@
endef

# What only PyPI has: Mitsuba, ruff and mypy.
VENV ?= build/venv
$(VENV)/installed: tests/requirements.txt
	$(INSTALL_FROM_PYPI)

# The denoiser for the conformance tests: the file in ARGALI_OIDN, or else conda-forge's if micromamba is there.
OIDN_FOLDER ?= build/oidn
OIDN_LIBRARY := $(OIDN_FOLDER)/lib/libOpenImageDenoise.so.2
FETCHED_OIDN = $(if $(ARGALI_OIDN),,$(if $(wildcard $(OIDN_LIBRARY))$(shell command -v micromamba),$(OIDN_LIBRARY)))
$(OIDN_LIBRARY):
	@echo "Installing Open Image Denoise from conda-forge into $(OIDN_FOLDER)"
	@micromamba create -q -y -p $(abspath $(OIDN_FOLDER)) -c conda-forge 'openimagedenoise=2'

.PHONY: demo
demo: ## Install missing packages, build, and render still-life.png
	@$(PACKAGES) install build
	@$(MAKE) all
	$(BUILD)/argali render scenes/still-life.json -i auto -s 16 -o still-life.png

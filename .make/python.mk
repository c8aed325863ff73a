# The Python package's wheel, and the tests of installing it.

test-programs: $(BUILD)/tests/libargali.so.1

# The package's command has no MPI, which works only with its own launcher and plug-ins.
$(BUILD)/obj/ranks-alone.o: src/cli/ranks.c $(BUILD)/settings
	@mkdir -p $(@D)
	$(call SAY,compile,$< without MPI)$(COMPILE) -UAG_WITH_MPI -c $< -o $@

# The library and the command, for src/python/packaging/hooks.py.
PYTHON_FILES ?= $(BUILD)/python
.PHONY: python-parts python-files wheel test-wheel
PYTHON_PARTS := $(filter-out %/ranks.o,$(CLI_OBJECTS)) $(BUILD)/obj/ranks-alone.o $(BUILD)/$(SHARED_LIBRARY)
python-parts: $(PYTHON_PARTS)
python-files: python-parts
	@mkdir -p '$(PYTHON_FILES)'
	@$(OBJCOPY) --strip-debug $(BUILD)/$(SHARED_LIBRARY) '$(PYTHON_FILES)/$(SONAME)'
	@$(LINK) -s $(PYTHON_PARTS) -Wl,--disable-new-dtags,-rpath,'$$ORIGIN' -lm -pthread -o '$(PYTHON_FILES)/argali'

WHEEL_VENV := $(BUILD)/wheel-venv
$(WHEEL_VENV)/installed: src/python/packaging/requirements.txt
	$(INSTALL_FROM_PYPI)

# auditwheel copies in the libraries that not every Linux has, and tags the wheel with the oldest glibc that will do.
WHEEL_TOOLS := $(abspath $(WHEEL_VENV))/bin
STAGING := $(abspath $(BUILD))/wheel-staging
QUIETLY := >'$(STAGING)/log' 2>&1 || { cat '$(STAGING)/log' >&2; false; }
wheel: ## Build the Python package, with its libraries and the command, in build/wheel/
	@$(PACKAGES) install build
	@$(MAKE) python-parts $(WHEEL_VENV)/installed
	@rm -rf '$(STAGING)' $(BUILD)/wheel && mkdir -p '$(STAGING)' $(BUILD)/wheel
	+@cd src/python && '$(WHEEL_TOOLS)/hatchling' build -t wheel -d '$(STAGING)/plain' $(QUIETLY)
	@cd '$(STAGING)' && PATH="$(WHEEL_TOOLS):$$PATH" auditwheel repair -z 0 -w repaired plain/*.whl $(QUIETLY)
	@cd '$(STAGING)' && '$(WHEEL_TOOLS)/wheel' unpack -d unpacked repaired/*.whl $(QUIETLY)
	@CC='$(CC)' PATH="$(WHEEL_TOOLS):$$PATH" $(PYTHON) src/python/packaging/share_tbb.py '$(STAGING)'/unpacked/*
	@$(PYTHON) src/python/packaging/add_notices.py '$(STAGING)'/unpacked/*
	@'$(WHEEL_TOOLS)/wheel' pack -d $(BUILD)/wheel '$(STAGING)'/unpacked/* $(QUIETLY)
	@rm -rf '$(STAGING)' && ls $(BUILD)/wheel/*.whl

test-wheel: ## Install the package from the wheel and from Git, and run the examples of docs/python.md
	@$(PACKAGES) install build test git
	@$(MAKE) all wheel
	@$(TEST_ENV) $(PYTHON) $(PYTEST) --dist loadfile --junitxml=$(RESULTS)/wheel/pytest.xml tests/wheel

# The example scenes are committed, and so are the scripts that write them.

.PHONY: scenes
scenes: ## Write the example scenes again
	@for script in $$(grep -l '^if __name__' scenes/generators/*.py); do \
		echo "run $$script"; PYTHONPATH=tests $(PYTHON) $$script || exit; \
	done

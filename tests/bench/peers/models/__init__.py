"""Compares Argali and Cycles on models that both import. `make bench-models` runs it."""

"""Compares Argali with pbrt-v4 on pbrt's own scenes. `make bench-pbrt` runs it."""

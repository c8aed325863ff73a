"""Races the integrators and the peers at equal time, on hard light. `make bench-hard-light` runs it."""

"""Races Argali against Mitsuba 3 and Cycles. `make bench-peers` runs it."""

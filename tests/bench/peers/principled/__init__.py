"""Compares the principled material with Cycles's, over a sweep of its inputs."""

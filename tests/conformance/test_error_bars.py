"""Over many seeds, the stated standard errors cover the true value as often as they should."""

import subprocess
import sys

import numpy as np
import pytest

from support.command import command_line, render_exr
from support.room import glowing_box, room
from support.statistics import Estimate

SEEDS = 40
# Quantiles of Student's t with 15 degrees of freedom, for 16 batches: the interval, and what it covers.
INTERVALS = {0.691: 0.5, 2.131: 0.95}
PEAK_BYTES_OF_COMMAND = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def green_with_variance(scene, *flags):
    """Seed x height x width, twice."""
    images = [
        render_exr(scene, *flags, "--aov", "variance", "--seed", seed)[0].channels for seed in range(SEEDS)
    ]
    return (np.array([image[name] for image in images]) for name in ("G", "variance.G"))


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_intervals_cover_a_closed_form(tmp_path, integrator):
    scene = glowing_box((8, 8)).write(tmp_path / "box.json")
    values, variances = green_with_variance(scene, "-i", integrator, "-s", 256)
    for width, share in INTERVALS.items():
        covered = Estimate.of(np.mean(np.abs(values - 2) <= width * np.sqrt(variances), axis=(1, 2)))
        print(f"{integrator}: {covered} for {share}")
        covered.assert_near(share, sigmas=4)


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light"])
@pytest.mark.parametrize("spp", [40, 128])  # With 40, the batches are of unequal size.
def test_the_stated_variance_is_the_variance_among_seeds(tmp_path, integrator, spp):
    scene = room((12, 12)).write(tmp_path / "room.json")
    values, variances = green_with_variance(scene, "-i", integrator, "-s", spp, "--filter", "gaussian")
    squares = (values - values.mean(axis=0)) ** 2 * SEEDS / (SEEDS - 1)
    ratio = Estimate.of(np.mean(squares / variances.mean(axis=0), axis=(1, 2)))
    print(f"{integrator}, {spp}: {ratio}")
    ratio.assert_near(1, sigmas=4)


@pytest.mark.parametrize("integrator", ["path", "light"])
def test_a_compact_film_states_its_squared_error(tmp_path, integrator):
    scene = glowing_box((500, 360)).write(tmp_path / "box.json")
    flags = "-i", integrator, "--batches", 64, "-s", 4, "--filter", "gaussian", "--aov", "variance"
    channels = render_exr(scene, *flags)[0].channels
    excess = (channels["G"].astype(float) - 2) ** 2 - channels["variance.G"]
    estimate = Estimate.of(excess.mean(axis=1) / channels["variance.G"].mean())
    print(f"{integrator}: {estimate}")
    estimate.assert_near(0, sigmas=4)


def test_error_bars_take_at_most_a_gigabyte_at_1920_by_1080(tmp_path):
    """Two samples touch every page of the film, and their noise is the worst case for the EXR writer."""
    scene = room((1920, 1080)).write(tmp_path / "room.json")
    flags = "-i", "bdpt", "-s", 2, "--max-depth", 1, "--aov", "variance", "-j", 2
    command = command_line("render", scene, *flags, "-o", "a.exr", "--checkpoint", "a.ckpt")
    # A child inherits its parent's peak, so a fresh interpreter starts it.
    peak = subprocess.check_output([sys.executable, "-c", PEAK_BYTES_OF_COMMAND, *command], cwd=tmp_path)
    assert int(peak) <= 1e9

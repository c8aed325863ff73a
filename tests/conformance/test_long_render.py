"""Too slow for every run of the tests."""

import pytest

from support.command import render
from support.mufflon import Scene, lambert, rectangle


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
def test_the_mean_does_not_drift_over_a_hundred_million_samples(tmp_path, integrator):
    scene = Scene(resolution=(1, 1))
    scene.camera((0, 1, 0), (0, 0, 0), up=(0, 0, -1), fov=20)
    scene.material("floor", lambert(0.5))
    scene.add(rectangle("floor"))
    scene.light("sky", {"type": "envmap", "scale": 1.0})
    image = render(scene.write(tmp_path / "scene.json"), "-i", integrator, "--spp", 10**8).image
    assert image == pytest.approx(0.5, abs=2e-4)

"""The glTF scene in scenes/ is whole and draws no warning."""

import pytest

from support.command import ROOT, render


@pytest.mark.parametrize("scenario", ["studio", "celadon+turn"])
def test_the_example_renders(scenario):
    scene = ROOT / "scenes" / "lanterns.glb"
    image, stats = render(scene, "-r", "32x18", "--spp", 2, "--scenario", scenario)
    assert 0.05 < image.clip(0, 1).mean() < 0.5
    assert scene.name not in stats["stderr"]

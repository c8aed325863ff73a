"""The Mufflon scenes in scenes/ are whole and draw no warning."""

import pytest

from support.command import ROOT, render


@pytest.mark.parametrize("scene", sorted((ROOT / "scenes").glob("*.json")), ids=lambda path: path.stem)
def test_example_renders(scene):
    integrator = "bdpt" if scene.stem == "glass-lamp" else "path"  # So few paths miss a lamp in glass.
    image, stats = render(scene, "-i", integrator, "--resolution", "48x27", "--spp", 4)
    assert 0.01 < image.clip(0, 1).mean() < 0.9
    assert scene.name not in stats["stderr"]

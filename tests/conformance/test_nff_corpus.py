"""Real NFF files, and the ray counts and pictures published with the Standard Procedural Databases."""

import numpy as np
import pytest

from support.command import render
from support.images import block_means, read_png

SCENES = """balls gears jacks lattice mount rings shells sombrero teapot teapot-12 tetra tree wild/assimp-cone
    wild/assimp-spheres wild/champagne wild/cornell-area-light wild/negative-radius wild/one-line-view
    wild/plane-extension""".split()  # noqa: SIM905

KINDS = "camera_hits", "reflection", "refraction", "shadow"
PUBLISHED = {
    "balls": (263169, 175095, 0, 954368),
    "gears": (245086, 304643, 207564, 2246955),
    "mount": (173125, 354769, 354769, 412922),
    "rings": (263169, 315236, 0, 1085002),
    "teapot-12": (161120, 225248, 0, 407656),
    "tetra": (49788, 0, 0, 46112),
    "tree": (169836, 0, 0, 1097419),
}


@pytest.mark.parametrize("integrator", ["path", "bdpt", "light", "whitted"])
@pytest.mark.parametrize("name", SCENES)
def test_renders(corpus, name, integrator):
    image, stats = render(corpus / "nff" / f"{name}.nff", "-i", integrator, "-r", "32x32", "--spp", 4)
    assert stats["rays"]["camera_hits"] > 0
    assert image.std(axis=(0, 1)).max() > 0.01


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_ray_counts(corpus, name):
    rays = render(corpus / "nff" / f"{name}.nff", "-i", "whitted", "--spp", 1).stats["rays"]
    assert rays["camera"] == 513 * 513
    for kind, count in zip(KINDS, PUBLISHED[name]):
        # An independent tracer also finds 3.7 % fewer refractions in gears than were published.
        assert rays[kind] == pytest.approx(
            count, rel=0.05 if (name, kind) == ("gears", "refraction") else 0.01
        )


def likeness(a, b):
    """The correlation of two pictures' edges, which does not depend on their brightness."""
    edges = [np.hypot(*np.gradient(block_means(each, 2).mean(axis=2))).ravel() for each in (a, b)]
    return np.corrcoef(*edges)[0, 1]


@pytest.mark.parametrize("name", ["balls", "gears", "mount", "rings", "teapot", "tetra", "tree"])
def test_framed_like_the_published_picture(corpus, name):
    """Each quarter fits better where it is than two pixels away, which also pins the scale."""
    published = read_png(corpus / "nff" / f"{name}.png")
    ours = render(corpus / "nff" / f"{name}.nff", "-i", "whitted", "--spp", 1).image.clip(0, 1)
    moved = [np.roll(ours, step, axis) for step in (-2, 2) for axis in (0, 1)]
    for rows in (slice(0, 256), slice(256, 512)):
        for columns in (slice(0, 256), slice(256, 512)):
            fit, *others = (
                likeness(published[rows, columns], each[rows, columns]) for each in (ours, *moved)
            )
            assert fit > max(others)

"""Real pbrt scenes, and Tungsten's pictures of the scenes that they were converted from."""

import numpy as np
import pytest

from support.command import render
from support.images import block_means, read_pfm

LUMINANCE = np.array([0.2126, 0.7152, 0.0722])

# Words of each warning.
SCENES = {
    "cornell-box/scene-v4.pbrt": (),
    "cornell-box-v3/scene.pbrt": (),
    "dining-room/scene-v4.pbrt": (),
    "smallpt/smallpt.pbrt": (),
    "staircase2/scene-v4.pbrt": (),
    "veach-ajar/scene-v4.pbrt": (),
    "veach-bidir/scene-v4.pbrt": (),
    "volumetric-caustic/scene-v4.pbrt": ("scatter",),
    "water-caustic/scene-v4.pbrt": (),
}


def test_no_scene_is_left_out(corpus):
    assert {path.relative_to(corpus / "pbrt").as_posix() for path in corpus.glob("pbrt/*/*.pbrt")} == set(
        SCENES
    )


@pytest.mark.parametrize("name", SCENES)
def test_renders(corpus, name):
    image, stats = render(corpus / "pbrt" / name, "-r", "32x32", "--spp", 4)
    assert stats["rays"]["camera_hits"] > 0.9 * 32 * 32 * 4
    assert image.max() > 0
    warnings = [line for line in stats["stderr"].splitlines() if "warning" in line]
    assert len(warnings) == len(SCENES[name])
    assert all(words in line for words, line in zip(SCENES[name], warnings))


@pytest.mark.parametrize(
    ("name", "folder", "flags"),
    [
        ("cornell-box/scene-v4.pbrt", "cornell-box", "-s 32"),
        ("cornell-box-v3/scene.pbrt", "cornell-box", "-s 32 --max-depth unlimited"),
        ("veach-bidir/scene-v4.pbrt", "veach-bidir", "-s 32 -i bdpt"),
        ("water-caustic/scene-v4.pbrt", "water-caustic", "-s 64 -i vcm --merge-radius 0.02"),
    ],
)
def test_agrees_with_tungsten(corpus, name, folder, flags):
    """The other scenes' materials differ. Blocks with the water's tiny lamp or its glints are left out."""
    reference = read_pfm(corpus / "pbrt" / folder / "reference.pfm") @ LUMINANCE
    counted = block_means((reference > 10)[..., None], 32) * (folder == "water-caustic") == 0
    expected = block_means(reference[..., None], 32)[counted]
    options = "-r", "64x64", "--filter", "box", *flags.split()
    images = [render(corpus / "pbrt" / name, *options, "--seed", seed).image for seed in range(1, 5)]
    blocks = np.array([block_means((image @ LUMINANCE)[..., None], 8)[counted] for image in images])
    assert blocks.mean() == pytest.approx(expected.mean(), rel=0.02)
    assert np.sqrt(np.mean((blocks.mean(axis=0) / expected - 1) ** 2)) < 0.05

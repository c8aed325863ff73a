"""argali diff's FLIP against its authors' program, PyPI's flip-evaluator."""

import flip_evaluator
import numpy as np
import pytest

from support.command import ROOT, diff, render_to
from support.image_writers import write_png
from support.images import read_pfm, read_png, write_pfm


def waves(random, height, width):
    """Colours from 0 to 1, with smooth parts and edges."""
    y, x = np.mgrid[:height, :width]
    planes = [np.sin(x * a + y * b) for a, b in random.normal(0, 0.15, (4, 2))]
    return (0.5 + 0.5 * np.stack(planes[:3], axis=-1)) * np.where(planes[3] > 0.3, 0.2, 1)[..., None]


CHANGES = {
    "noise": lambda image, random: image * random.gamma(8, 1 / 8, image.shape),
    "faint noise": lambda image, random: image * random.normal(1, 0.004, image.shape),
    "fireflies": lambda image, random: (
        image + 30 * (random.permutation(image.size) % 999 == 0).reshape(image.shape)
    ),
    "shift": lambda image, _: np.roll(image, (1, 2), axis=(0, 1)),
    "tint": lambda image, _: image * [1.1, 1, 0.8],
    "unrelated": lambda image, random: random.random(image.shape),
}
RANGES = {
    "narrow": lambda image: 0.5 + 0.1 * image,
    "wide": lambda image: np.exp(14 * image - 5),
    "dim": lambda image: 1e-4 * image,
    "mostly black": lambda image: np.maximum(image - 0.7, 0),
}


def check(folder, files, image, reference, kind):
    errors, mean, used = flip_evaluator.evaluate(
        np.ascontiguousarray(reference, "f4"), np.ascontiguousarray(image, "f4"), kind, applyMagma=False
    )
    report = diff(*files, "--flip-map", folder / "map.pfm")
    assert report["flip_is_hdr"] == (kind == "HDR")
    if kind == "HDR":
        assert report["flip_exposure_count"] == used["numExposures"]
        assert report["flip_first_exposure"] == pytest.approx(used["startExposure"], abs=1e-3)
        assert report["flip_last_exposure"] == pytest.approx(used["stopExposure"], abs=1e-3)
    assert report["flip"] == pytest.approx(mean, rel=0.01)
    assert np.abs(read_pfm(folder / "map.pfm") - errors).mean() < 0.01 * mean


@pytest.mark.parametrize("size", [(3, 2), (37, 61), (140, 131)])
@pytest.mark.parametrize("change", CHANGES)
def test_ldr(tmp_path, change, size):
    random = np.random.default_rng(size)
    reference = waves(random, *size)
    pair = [np.round(255 * each.clip(0, 1)) for each in (CHANGES[change](reference, random), reference)]
    files = [write_png(tmp_path / f"{i}.png", each) for i, each in enumerate(pair)]
    check(tmp_path, files, pair[0] / 255, pair[1] / 255, "LDR")


@pytest.mark.parametrize("size", [(4, 3), (33, 71)])
@pytest.mark.parametrize("dynamic_range", RANGES)
@pytest.mark.parametrize("change", CHANGES)
def test_hdr(tmp_path, change, dynamic_range, size):
    random = np.random.default_rng(size)
    reference = RANGES[dynamic_range](waves(random, *size))
    pair = CHANGES[change](reference, random), reference
    check(tmp_path, [write_pfm(tmp_path / f"{i}.pfm", each) for i, each in enumerate(pair)], *pair, "HDR")


def test_renders(tmp_path):
    for samples in 2, 16:
        flags = "-r", "150x130", "-s", samples, "--seed", samples, "-o", tmp_path / f"{samples}.png"
        render_to(tmp_path / f"{samples}.pfm", ROOT / "scenes/still-life.json", *flags)
    radiance, shown = ([tmp_path / f"{samples}.{kind}" for samples in (2, 16)] for kind in ("pfm", "png"))
    check(tmp_path, radiance, *map(read_pfm, radiance), "HDR")
    check(tmp_path, shown, *(read_png(file) / 255 for file in shown), "LDR")

"""Image files against Mitsuba's reader and writer, which are OpenEXR, libpng and libjpeg."""

import mitsuba as mi
import numpy as np
import pytest

from support.command import diff, render_to
from support.images import read_pfm, read_png, srgb_to_linear, write_pfm
from support.samples import mufflon_sample

mi.set_variant("scalar_rgb")

ROWS, COLUMNS = np.mgrid[:45, :67]
SMOOTH = np.dstack([ROWS / 45, COLUMNS / 67, 0.5 + 0.4 * np.sin(ROWS / 9 + COLUMNS / 7)])


def read(path):
    return np.array(mi.Bitmap(str(path)))


def linear(samples):
    return srgb_to_linear(samples / np.iinfo(samples.dtype).max) if samples.dtype.kind == "u" else samples


@pytest.mark.parametrize(
    ("name", "samples"),
    [
        ("float.exr", np.exp(9 * SMOOTH).astype("f4")),
        ("half.exr", SMOOTH.astype("f2")),
        ("grey.exr", SMOOTH[..., :1].astype("f4")),
        ("a.hdr", np.exp(9 * SMOOTH).astype("f4")),
        ("a.pfm", SMOOTH.astype("f4")),
        ("8-bit.png", (255 * SMOOTH).astype("u1")),
        ("16-bit.png", (65535 * SMOOTH).astype("u2")),
        ("a.ppm", (255 * SMOOTH).astype("u1")),
    ],
)
def test_both_read_the_same_from_a_file_of_theirs(tmp_path, name, samples):
    mi.Bitmap(samples).write(str(tmp_path / name))
    expected = write_pfm(tmp_path / "expected.pfm", linear(read(tmp_path / name)).squeeze())
    assert diff(tmp_path / name, expected)["relative_error"] < 1e-6


def test_both_read_a_jpeg_of_theirs_to_within_two_levels(tmp_path):
    mi.Bitmap((255 * SMOOTH).astype("u1")).write(str(tmp_path / "a.jpg"))
    expected = write_pfm(tmp_path / "expected.pfm", linear(read(tmp_path / "a.jpg")))
    assert diff(tmp_path / "a.jpg", expected)["largest_difference"] <= 1 - srgb_to_linear(np.array(253 / 255))


def test_they_read_our_files(tmp_path):
    files = {kind: tmp_path / f"image.{kind}" for kind in ("pfm", "exr", "png", "hdr", "jpg")}
    more_outputs = [word for kind in ("exr", "png", "hdr", "jpg") for word in ("-o", files[kind])]
    scene = mufflon_sample(tmp_path).path
    render_to(files["pfm"], scene, "-r", "67x45", "--aov", "variance,albedo", *more_outputs)
    picture = read_pfm(files["pfm"])
    layers = dict(mi.Bitmap(str(files["exr"])).split())
    assert {"<root>", "variance", "albedo"} <= set(layers)
    assert np.array_equal(np.array(layers["<root>"])[..., :3], picture)
    assert np.array_equal(read(files["pfm"]), picture)
    assert np.array_equal(read(files["png"]), read_png(files["png"]))
    assert np.all(np.abs(read(files["hdr"]) - picture) <= picture.max(axis=2, keepdims=True) / 255)
    assert np.abs(read(files["jpg"]) - read_png(files["png"])).mean() < 2

"""Every image format that Argali reads, from files that the tests write, and what it writes."""

import numpy as np
import pytest

from support import image_writers as write
from support.command import diff, failure, info, render_to, run
from support.images import read_exr, read_pfm, read_png, srgb_to_linear, write_pfm
from support.samples import mufflon_sample

RANDOM = np.random.default_rng(1)
BYTES = RANDOM.integers(0, 256, (5, 9, 4)).astype("u1")
WORDS = RANDOM.integers(0, 65536, (5, 9, 4)).astype("<u2")
FLOATS = RANDOM.lognormal(0, 2, (5, 9, 4)).astype("<f4")
HALVES = FLOATS.astype("<f2")
CUBE = RANDOM.random((6, 4, 4, 4)).astype("<f4")
RGBE = np.dstack([BYTES[..., :3] | 128, BYTES[..., 3] % 20 + 120])
RGB, GREY, SRGB = BYTES[..., :3], BYTES[..., :1], srgb_to_linear(BYTES / 255)
RADIANCE = RGBE[..., :3] * 2.0 ** (RGBE[..., 3:] - 136.0)
PALETTE = RANDOM.integers(0, 256, (256, 3))


def premultiplied(rgba):
    return rgba[..., :3].astype(float) * rgba[..., 3:]


# Each file's bytes, and the linear picture in it.
FILES = {
    "rgb.png": (write.png(RGB), SRGB[..., :3]),
    "grey.png": (write.png(GREY), SRGB[..., 0]),
    "grey-alpha.png": (write.png(BYTES[..., :2]), SRGB[..., 0] * BYTES[..., 1] / 255),
    "rgba.png": (write.png(BYTES), SRGB[..., :3] * BYTES[..., 3:] / 255),
    "16-bit.png": (write.png(WORDS[..., :3], 16), srgb_to_linear(WORDS[..., :3] / 65535)),
    "palette.png": (write.png(GREY, palette=PALETTE), srgb_to_linear(PALETTE[GREY[..., 0]] / 255)),
    "apple.png": (
        write.cgbi(np.dstack([RGB[..., ::-1] // 5, np.full((5, 9), 51)])),
        srgb_to_linear(RGB // 5 / 51) / 5,
    ),
    "really-png.jpg": (write.png(RGB), SRGB[..., :3]),
    "rgb.bmp": (write.bmp(RGB), SRGB[..., :3]),
    "rgb.TGA": (write.tga(RGB), SRGB[..., :3]),
    "rgb.ppm": (write.pnm(RGB), SRGB[..., :3]),
    "16-bit.pgm": (write.pnm(WORDS[..., :1], 65535), srgb_to_linear(WORDS[..., 0] / 65535)),
    "flat.hdr": (write.hdr(RGBE, runs=False), RADIANCE),
    "runs.hdr": (write.hdr(RGBE, runs=True), RADIANCE),
    "old-runs.hdr": (
        b"#?RGBE\n\n-Y 8 +X 300\n" + bytes([128, 64, 32, 129, 1, 1, 1, 43, 1, 1, 1, 1]) * 8,
        np.tile([1, 0.5, 0.25], (8, 300, 1)),
    ),
    "turned.hdr": (write.hdr(RGBE[::-1, ::-1], runs=True, axes="+Y {} -X {}"), RADIANCE),
    "columns.hdr": (write.hdr(RGBE.transpose(1, 0, 2), runs=False, axes="+X {} -Y {}"), RADIANCE),
    "exposed.hdr": (
        write.hdr(RGBE, runs=True, header="EXPOSURE=3\n\tEXPOSURE=7\nCOLORCORR= 1 2 4\nEXPOSURE= 2.5e-1\n"),
        RADIANCE / [0.75, 1.5, 3],
    ),
    "big-endian.pfm": (b"Pf\n9 5\n1.0\n" + FLOATS[::-1, :, 0].astype(">f4").tobytes(), FLOATS[..., 0]),
    "crlf.pfm": (b"PF\r\n9 5\r\n-1.0\r\n" + FLOATS[::-1, :, :3].tobytes(), FLOATS[..., :3]),
    "float.exr": (write.exr(write.layer(FLOATS)), FLOATS[..., :3]),
    "half.exr": (write.exr(write.layer(HALVES), "<f2"), HALVES[..., :3]),
    "integer.exr": (write.exr(write.layer(WORDS), "<u4"), WORDS[..., :3]),
    "bottom-first.exr": (write.exr(write.layer(FLOATS), bottom_first=True), FLOATS[..., :3]),
    "luminance.exr": (write.exr({"Y": FLOATS[..., 0]}), FLOATS[..., 0]),
    "blender.exr": (write.exr(write.layer(FLOATS, "ViewLayer.Combined")), FLOATS[..., :3]),
    "one-layer.exr": (write.exr(write.layer(FLOATS, "Image")), FLOATS[..., :3]),
    "bgr.dds": (write.dds(RGB[None, ..., ::-1], (24, 0xFF0000, 0xFF00, 0xFF, 0)), RGB / 255),
    "srgb.dds": (write.dds(BYTES[None], 29), SRGB[..., :3] * BYTES[..., 3:] / 255),
    "half.dds": (write.dds(HALVES[None], 10), premultiplied(HALVES)),
    "cube.dds": (write.dds(CUBE, 2, levels=3), premultiplied(CUBE).reshape(24, 4, 3)),
    "srgb.ktx": (write.ktx(RGB[None], 0x1401, 0x1907, 0x8C41), SRGB[..., :3]),
    "up.ktx": (write.ktx(WORDS[None, ..., :1], 0x1403, 0x1903, 0x822A, upwards=True), WORDS[..., 0] / 65535),
    "cube.ktx": (write.ktx(CUBE[..., :3], 0x1406, 0x1907, 0x8815), CUBE[..., :3].reshape(24, 4, 3)),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_its_picture(tmp_path, name):
    data, picture = FILES[name]
    (tmp_path / name).write_bytes(data)
    assert diff(tmp_path / name, write_pfm(tmp_path / "expected.pfm", picture))["relative_error"] < 1e-6


@pytest.mark.parametrize("name", [name for name in FILES if name != "cube.dds"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, name):
    data, path = FILES[name][0], tmp_path / name
    for size in (len(data) // 5, len(data) - 25):
        path.write_bytes(data[:size])
        assert name in failure("diff", path, path, status=2, timeout=20)


def test_an_exposure_of_zero_is_ignored_with_a_warning(tmp_path):
    path = tmp_path / "a.hdr"
    path.write_bytes(write.hdr(RGBE, runs=True, header="EXPOSURE=0\n"))
    assert "a.hdr:2: EXPOSURE" in run("info", path).stderr
    assert info(path)["channels"][0]["mean"] == pytest.approx(RADIANCE[..., 0].mean())


def test_a_compressed_texture_is_named_as_such(tmp_path):
    path = tmp_path / "bc1.dds"
    path.write_bytes(write.dds(BYTES[None], 71))
    assert "compressed" in failure("diff", path, path, status=2)


def test_every_output_format_holds_the_picture(tmp_path):
    files = {kind: tmp_path / f"image.{kind}" for kind in ("pfm", "exr", "png", "hdr", "jpg")}
    more_outputs = [word for kind in ("exr", "png", "hdr", "jpg") for word in ("-o", files[kind])]
    render_to(files["pfm"], mufflon_sample(tmp_path).path, "--spp", 16, "-r", "48x32", *more_outputs)
    picture = read_pfm(files["pfm"])
    assert np.array_equal(read_exr(files["exr"]).layer(), picture)

    levels, shown = read_png(files["png"]), np.minimum(picture, 1)
    assert np.all(srgb_to_linear((levels - 0.501) / 255) <= shown)
    assert np.all(srgb_to_linear((levels + 0.501) / 255) >= shown)

    # RGBE has at least 7 bits. Rounding leaves the mean alone, where truncating would lower it by 0.3 %.
    rgbe = diff(files["hdr"], files["pfm"])
    assert rgbe["largest_difference"] <= picture.max() / 255
    assert rgbe["mean_ratio"] == pytest.approx([1, 1, 1], abs=1e-3)
    run("diff", files["jpg"], files["png"], "--tolerance", 0.1)

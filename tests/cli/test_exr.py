"""OpenEXR files: compressions, parts, tiles, windows and colour spaces."""

import numpy as np
import pytest

from support.command import ROOT, diff, failure, info, render_to, run
from support.image_writers import ExrPart, chromaticities, exr_of, exr_of_parts, hdr, layer
from support.images import read_exr, write_pfm
from support.samples import nff_sample

FIXTURES = ROOT / "tests" / "fixtures" / "exr"
PICTURE = np.random.default_rng(2).uniform(0.2, 1, (6, 10, 3)).astype("f4")

AP0 = 0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767
REC_2020 = 0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329
# To linear sRGB: from the ACES configuration of OpenColorIO, and from ITU-R BT.2407.
FROM_AP0 = [[2.52169, -1.13413, -0.38756], [-0.27648, 1.37272, -0.09624], [-0.01538, -0.15298, 1.16835]]
FROM_REC_2020 = [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]]


def saved(folder, data, name="a.exr"):
    (folder / name).write_bytes(data)
    return folder / name


def distance(path, picture):
    return diff(path, write_pfm(path.with_name("expected.pfm"), picture))["largest_difference"]


def figures(path):
    return {each["name"]: (each["min"], each["mean"], each["max"]) for each in info(path)["channels"]}


def ramps():
    y, x = np.mgrid[:35, :19]
    return np.dstack([1 + x / 16, 2 - y / 32, 1 + (x + y) / 64])


@pytest.mark.parametrize("name", ["rle", "zips", "piz", "pxr24", "b44", "b44a", "dwaa", "dwab"])
def test_every_channel_of_every_compression_is_what_openexr_decodes(tmp_path, name):
    path = saved(tmp_path, (FIXTURES / f"{name}.exr").read_bytes())
    channels = figures(path)
    assert len(channels) == 22
    for key in list(channels)[:11]:
        # OpenEXR's cosine transform rounds by the CPU, which can move a half by one step.
        assert channels[key] == pytest.approx(
            channels[f"decoded.{key}"], rel=1e-3 * name.startswith("dwa")
        ), key
    assert channels["Depth.Z"] == channels["decoded.Depth.Z"]
    assert channels["Combined.A"] == channels["decoded.Combined.A"]
    assert distance(path, ramps()) < 1 / 32  # Less than a step of red or green.


@pytest.mark.parametrize("name", ["piz", "b44", "dwaa"])
def test_a_damaged_file_is_read_or_refused(tmp_path, name):
    data = np.fromfile(FIXTURES / f"{name}.exr", "u1")
    for at in range(1100, 2600, 151):
        damaged = data.copy()
        damaged[at] ^= 0x55
        result = run("info", saved(tmp_path, damaged.tobytes()), status=None)
        assert result.returncode == 0 or (result.returncode == 1 and "a.exr" in result.stderr), result.stderr


def test_an_unknown_compression_is_named(tmp_path):
    part = ExrPart(layer(PICTURE), attributes={"compression": ("compression", b"\x63")})
    assert "compression 99 needs a newer OpenEXR" in failure("info", saved(tmp_path, exr_of(part)))


def test_mip_mapped_tiles_give_their_largest_level(tmp_path):
    assert distance(saved(tmp_path, exr_of(ExrPart(layer(PICTURE), tile=4))), PICTURE) == 0


def test_parts_are_joined_and_a_repeated_name_makes_a_layer(tmp_path):
    frame = 0, 0, 9, 5
    data = exr_of_parts(
        depth=ExrPart({"Z": np.full((3, 5), 8)}, corner=(4, 1), display=frame),
        beauty=ExrPart(layer(PICTURE), corner=(0, 0), tile=4, attributes={"note": "", "long": "x" * 5000}),
        albedo=ExrPart(layer(np.full((6, 10, 3), 0.5)), "<f2", corner=(0, 0)),
    )
    path = saved(tmp_path, data)
    assert distance(path, PICTURE) == 0
    assert figures(path)["Z"] == (0, 2, 8)
    assert figures(path)["albedo.G"] == (0.5, 0.5, 0.5)
    report = info(path)
    assert [each["part"] for each in report["channels"]] == ["depth", *["beauty"] * 3, *["albedo"] * 3]
    assert report["attributes"] == {"note": "", "long": "x" * 5000}


def test_blenders_combined_pass_is_the_picture_in_any_part(tmp_path):
    passes = {"View.Diffuse Color": PICTURE / 2, "View.Combined": PICTURE}
    data = exr_of_parts(**{name: ExrPart(layer(values, name)) for name, values in passes.items()})
    assert distance(saved(tmp_path, data), PICTURE) == 0


def test_a_deep_part_is_skipped_with_a_warning_unless_it_is_the_first(tmp_path):
    flat = ExrPart(layer(PICTURE))
    deep = ExrPart(
        {"Z": PICTURE[..., 0]}, attributes={"type": "deepscanline", "version": ("int", b"\1\0\0\0")}
    )
    assert 'part "fog" is deep' in run("info", saved(tmp_path, exr_of_parts(beauty=flat, fog=deep))).stderr
    assert "deep" in failure("info", saved(tmp_path, exr_of_parts(fog=deep, beauty=flat)))


def test_luminance_and_chroma_become_rgb(tmp_path):
    y, x = np.minimum(np.mgrid[:6, :10], [[[4]], [[8]]])  # Chroma is constant past its last samples.
    luminance, red, blue = PICTURE[..., 0], 0.05 * x - 0.02 * y, 0.1 * y - 0.03 * x
    part = ExrPart({"Y": luminance, "RY": red[::2, ::2], "BY": blue[::2, ::2]})
    green = (1 - 0.2126 * (1 + red) - 0.0722 * (1 + blue)) / 0.7152
    expected = np.dstack([1 + red, green, 1 + blue]) * luminance[..., None]
    assert distance(saved(tmp_path, exr_of(part)), expected) < 1e-4


@pytest.mark.parametrize("tile", [0, 4])
@pytest.mark.parametrize("display", [(-5, 1, 10, 12), (0, 5, 4, 7), (3, -1, 12, 6)])
def test_the_image_is_the_display_window(tmp_path, display, tile):
    left, top, right, bottom = np.add(display, 20)
    canvas = np.zeros((40, 40, 3))
    canvas[24:30, 18:28] = PICTURE
    path = saved(tmp_path, exr_of(ExrPart(layer(PICTURE), corner=(-2, 4), display=display, tile=tile)))
    expected = canvas[top : bottom + 1, left : right + 1]
    assert distance(path, expected) == 0
    report = info(path)
    assert (report["height"], report["width"]) == expected.shape[:2]
    assert report["channels"][0]["mean"] == pytest.approx(expected[..., 2].mean())


def test_a_crop_keeps_its_place_through_merge_and_diff(tmp_path):
    scene, flags = nff_sample(tmp_path).path, ("-r", "12x40", "-s", 1)
    whole, crop, bare, other, merged = (tmp_path / n for n in ("a.exr", "b.exr", "b.pfm", "c.exr", "d.exr"))
    render_to(whole, scene, *flags)
    render_to(crop, scene, *flags, "--crop", "2,3,7,35", "-o", bare, "--checkpoint", tmp_path / "b.ckpt")
    run("merge", tmp_path / "b.ckpt", "-o", merged)
    for image in map(read_exr, (crop, merged)):
        assert (image.data_window, image.display_window) == ((2, 3, 8, 37), (0, 0, 11, 39))
        assert np.array_equal(image.layer(), read_exr(whole).layer()[3:38, 2:9])
    place = {"x": 2, "y": 3, "width": 7, "height": 35}
    assert info(crop)["data_window"] == place
    for pair in ((crop, whole), (whole, crop), (crop, merged), (bare, crop)):
        report = diff(*pair)
        assert (report["verdict"], report["crop"]) == ("identical", place)
    render_to(other, scene, *flags, "--crop", "9,0,3,3")
    assert "shares no pixel" in failure("diff", crop, other, status=2)


def test_a_crop_that_version_1_wrote_opens_whole_and_finds_its_place(tmp_path):
    path = FIXTURES / "version-1-crop.exr"
    stored = read_exr(path)
    assert info(path)["attributes"] == stored.attributes
    assert {name: mean for name, (_, mean, _) in figures(path).items()} == pytest.approx(
        {name: values.mean() for name, values in stored.channels.items()}
    )
    frame = np.pad(stored.layer(), ((2, 1), (1, 4), (0, 0)), constant_values=9)
    assert diff(path, write_pfm(tmp_path / "frame.pfm", frame))["verdict"] == "identical"


@pytest.mark.parametrize(
    ("attributes", "matrix"),
    [
        (chromaticities(*AP0), FROM_AP0),
        (chromaticities(*REC_2020), FROM_REC_2020),
        ({"colorInteropID": "lin_ap0_scene"}, FROM_AP0),
        ({"colorInteropID": "lin_rec2020_scene"}, FROM_REC_2020),
    ],
)
def test_colours_are_converted_from_the_files_primaries(tmp_path, attributes, matrix):
    path = saved(tmp_path, exr_of(ExrPart(layer(PICTURE), attributes=attributes)))
    assert distance(path, PICTURE @ np.transpose(matrix)) < 2e-4


def test_so_are_those_of_a_radiance_file(tmp_path):
    header = f"PRIMARIES= {' '.join(map(str, REC_2020))}\n"
    path = saved(tmp_path, hdr(np.array([[[128, 64, 32, 129]]]), runs=False, header=header), "a.hdr")
    assert distance(path, [[np.dot(FROM_REC_2020, [1, 0.5, 0.25])]]) < 2e-4


@pytest.mark.parametrize(
    ("attributes", "warning"),
    [
        (chromaticities(0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.31271, 0.32902), ""),
        (chromaticities(*[0.3] * 8), "no colour space"),
        ({"colorInteropID": "g22_mine"}, "g22_mine"),
    ],
)
def test_srgb_and_what_is_no_known_space_keep_their_bits(tmp_path, attributes, warning):
    path = saved(tmp_path, exr_of(ExrPart(layer(PICTURE), attributes=attributes)))
    assert distance(path, PICTURE) == 0
    notes = run("info", path).stderr
    assert warning in notes
    assert len(notes.splitlines()) == bool(warning)

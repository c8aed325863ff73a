"""OBJ and MTL: what the camera sees of polygons, normals, colours and maps."""

import numpy as np
import pytest

from support.command import ROOT, info, render, render_exr, run
from support.image_writers import write_png
from support.images import srgb_to_linear, write_pfm
from support.plan_view import Plan
from support.samples import ssdd_sample

POINTS = "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\n"
SQUARE = POINTS + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4\n"
RAMP = np.dstack([*((np.indices((4, 4))[::-1] + 0.5) / 4), np.ones((4, 4))])  # Of u, v and 1, by [y, x].


@pytest.fixture
def model(tmp_path):
    def write(text, material=None):
        if material is not None:
            (tmp_path / "library.mtl").write_text(f"newmtl m\n{material}\n")
        path = tmp_path / "model.obj"
        path.write_text(text if material is None else "mtllib library.mtl\n" + text)
        return path

    return write


def polygon(corners, shift=0):
    points = "".join(f"v {x + shift} {y} 0\n" for x, y in corners)
    return points + "f " + " ".join(str(i - len(corners)) for i in range(len(corners))) + "\n"


COMB = [(0, 0), (4, 0), (4, 4), (3, 4), (3, 1), (2, 1), (2, 3), (1, 3), (1, 1), (0, 1)]
COMB_CELLS = np.array([[1, 1, 1, 1], [0, 1, 0, 1], [0, 1, 0, 1], [0, 0, 0, 1]])


@pytest.mark.parametrize(("start", "shift"), [(0, 0), (4, 0), (7, 0), (0, 5e9 + 0.25)])
def test_a_concave_polygon_covers_its_outline_even_far_away(model, start, shift):
    plan = Plan(model(polygon(COMB[start:] + COMB[:start], shift)), shift=shift)
    assert plan.coverage == pytest.approx(COMB_CELLS, abs=0.07)
    assert not plan.warnings


@pytest.mark.parametrize("start", range(4))
def test_a_dart_keeps_its_area(model, start):
    dart = [(0, 0), (4, 0), (1, 1), (0, 4)]
    assert Plan(model(polygon(dart[start:] + dart[:start])), spp=256).coverage.sum() == pytest.approx(
        4, abs=0.05
    )


def test_a_polygon_of_many_sides_over_continued_lines(model):
    turns = np.linspace(0, 2 * np.pi, 500, endpoint=False)
    points, face = polygon(list(zip(2 + 2 * np.cos(turns), 2 + 2 * np.sin(turns)))).split("f")
    path = model(points + "f" + face.replace("0 ", "0 \\\n"))
    assert Plan(path, spp=256).coverage.sum() == pytest.approx(4 * np.pi, abs=0.05)
    assert info(path)["counts"]["triangles"] == 498


def test_chunks_and_windows_join_to_the_same_picture(model):
    """Each statement follows so many comments that it is parsed apart from those that it depends on."""
    text = SQUARE.replace(
        "f 1/1 2/2 3/3 4/4", "s 1\nf -4/-4 -3/2 \\\n 3/-2\nvn 0 .6 .8\nf 1//-1 -2//1 -1//-1"
    )
    expected = Plan(model(text, "Kd .2 .4 .6"))
    padding = ("#" + "x" * 97 + "\r\n") * 3500
    padded = "".join(line + "\r\n" + ("" if "\\" in line else padding) for line in text.splitlines())
    for threads in (1, 3):
        plan = Plan(model(padded, "Kd .2 .4 .6"), "-j", threads)
        assert np.array_equal(plan.normal, expected.normal)
        assert np.array_equal(plan.albedo, expected.albedo)
    lines = padded.count("\n")
    assert f"model.obj:{lines + 1}: f:" in run("info", model(padded + "f 1 2 -5"), status=1).stderr


ROOF = "v 0 0 0\nv 2 0 2\nv 4 0 0\nv 0 4 0\nv 2 4 2\nv 4 4 0\n{}\nf 1 2 5\nf 1 5 4\n{}\nf 2 3 6 5\n"


@pytest.mark.parametrize(
    ("left", "right", "is_smooth"),
    [
        ("", "", False),
        ("s 1", "", True),
        ("s 1", "s 2", False),
        ("s on", "s off", False),
        ("s 7", "g other", True),
    ],
)
def test_smoothing_groups(model, left, right, is_smooth):
    """Weighted by angles, the ridge's normal is +z, however the two sides are cut up."""
    along = np.array([0.25, 0.75]) * is_smooth
    expected = np.outer(1 - along, [-(0.5**0.5), 0, 0.5**0.5]) + np.outer(along, [0, 0, 1])
    expected /= np.linalg.norm(expected, axis=1)[:, None]
    normal = Plan(model(ROOF.format(left, right))).normal
    assert normal[:, :2] == pytest.approx(np.broadcast_to(expected, (4, 2, 3)), abs=0.015)
    assert normal[:, :1:-1] == pytest.approx(normal[:, :2] * [-1, 1, 1], abs=0.015)


def test_corners_at_one_point_keep_their_own_normals(model):
    normal = Plan(
        model(POINTS + "vn 3 0 4\nvn nan nan nan\ns 1\nf 1//1 2//1 3//1\nf 1//2 3//2 4//2\n")
    ).normal
    assert (*normal[0, 3], *normal[3, 0]) == pytest.approx((0.6, 0, 0.8, 0, 0, 1), abs=1e-4)


@pytest.mark.parametrize(
    "points",
    [
        POINTS.replace("\n", " 0.2 0.4 0.8\n"),
        POINTS.replace("\n", " 51 102 204 255\n"),
        POINTS + "#MRGB ff3366ccff3366cc\n#MRGB ff3366ccff3366cc\n",
    ],
)
def test_vertex_colours_are_srgb_and_multiply_kd(model, points):
    albedo = Plan(model(points + "usemtl m\nf 1 2 3 4\n", "Kd 0.5")).albedo
    assert albedo[1, 1] == pytest.approx(0.5 * srgb_to_linear(np.array([0.2, 0.4, 0.8])), rel=1e-3)


@pytest.mark.parametrize("face", ["f 1 2 3 4", "f 4 3 2 1"])
def test_ke_is_the_radiance_of_both_sides(model, face):
    assert Plan(model(f"{POINTS}usemtl m\n{face}\n", "Ke 1 2 30")).emission[1, 1] == pytest.approx([1, 2, 30])


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("{}", RAMP),
        ("-blendu off -s 0.5 0.25 1 -o 0.25 0.5 {} # a comment", RAMP * [0.5, 0.25, 1] + [0.25, 0.5, 0]),
        ("{} -o 0.5", (RAMP + [0.5, 0, 0]) % [1, 1, 2]),
        ("-o 2 2 -clamp on {}", np.ones((4, 4, 3)) * [255.5 / 256, 255.5 / 256, 1]),
        ("-mm 0.25 0.5 {}", 0.25 + 0.5 * RAMP),
        ("-imfchan g {}", RAMP[..., [1, 1, 1]]),
    ],
)
def test_texture_options(model, tmp_path, statement, expected):
    u, v = (np.indices((256, 256))[::-1] + 0.5) / 256
    write_pfm(tmp_path / "a ramp #2.pfm", np.dstack([u, 1 - v, np.ones_like(u)]))
    plan = Plan(model(SQUARE, "Kd 0 0 0\nmap_Kd " + statement.format("a ramp #2.pfm")), spp=64)
    assert plan.albedo == pytest.approx(expected, abs=0.02)
    assert not plan.warnings


@pytest.mark.parametrize(
    "reference",
    ["Maps\\OLD OAK.png", '"maps/old oak.png"', "maps/old_oak.png", "C:\\Users\\me\\maps\\old oak.png"],
)
def test_a_texture_is_found_and_is_srgb(model, tmp_path, reference):
    (tmp_path / "maps").mkdir()
    write_png(tmp_path / "maps/old oak.png", np.full((1, 1, 3), 128))
    plan = Plan(model(SQUARE, f"Ke 4 4 4\nmap_Ke {reference}"))
    assert plan.emission[1, 1] == pytest.approx(4 * srgb_to_linear(np.full(3, 128 / 255)), rel=1e-4)


def test_a_texture_is_filtered_before_it_is_decoded(model, tmp_path):
    """Halfway between black and white, where decoding first would give 0.5."""
    write_png(tmp_path / "a.png", np.array([[[0, 0, 0], [255, 255, 255]]]))
    plan = Plan(model(SQUARE, "Ke 1 1 1\nmap_Ke -s 0 0 -o 0.5 0.5 a.png"))
    assert plan.emission[1, 1] == pytest.approx(srgb_to_linear(np.full(3, 0.5)), rel=1e-4)


@pytest.mark.parametrize(
    ("material", "texel"), [("d 0.25", 0), ("map_d a.png", [64]), ("map_d a.png", [255, 255, 255, 64])]
)
def test_alpha_is_the_share_that_is_covered(model, tmp_path, material, texel):
    """1,024 samples at worst have a deviation of 0.014."""
    write_png(tmp_path / "a.png", np.reshape(texel, (1, 1, -1)))
    assert Plan(model(SQUARE, material), spp=64).coverage.mean() == pytest.approx(0.25, abs=0.05)


@pytest.mark.parametrize(
    ("statement", "slope"),
    [("norm normals.pfm", 0.75), ("map_Bump -bm 0.5 normals.pfm", 0.375), ("bump -bm 50 heights.pfm", -0.5)],
)
def test_bump_holds_normals_or_heights(model, tmp_path, statement, slope):
    write_pfm(tmp_path / "normals.pfm", np.ones((2, 2, 3)) * [0.8, 0.5, 0.9])
    write_pfm(tmp_path / "heights.pfm", np.ones((64, 64, 3)) * (np.arange(64)[:, None] / 64))
    normal = Plan(model(SQUARE, statement)).normal[1, 1]
    assert normal / normal[2] == pytest.approx([slope, 0, 1], abs=0.01)


@pytest.mark.parametrize("resolution", ["160x60", "60x160"])
def test_a_model_fills_the_frame(model, resolution):
    path = model("v 0 0 0\nv 9 1 0\nv 2 5 -3\nv 99 99 99\nf 1 2 3\n")
    exr, stats = render_exr(path, "--alpha", "-r", resolution, "-s", 16, "--max-depth", 0)
    alpha = exr.channels["A"]
    covered = np.flatnonzero(alpha.any(axis=int(alpha.shape[0] < alpha.shape[1])))
    assert (covered[0], covered[-1] + 1) == pytest.approx((0.04 * 60, 0.96 * 60), abs=1.5)
    assert stats["stderr"].count("no camera") == stats["stderr"].count("no light") == 1


@pytest.mark.parametrize(
    ("material", "has_sky"),
    [
        ("Ke 0 0 0\nnewmtl unused\nKe 9 9 9", True),
        ("Ke 1 1 1", False),
        ("map_Ke dial.pfm", True),
        ("Ke 9 9 9\nmap_Ke dial.pfm", False),
    ],
)
def test_only_a_lamp_keeps_the_sky_away(model, tmp_path, material, has_sky):
    write_pfm(tmp_path / "dial.pfm", np.ones((4, 4, 3)) * (np.arange(16) == 5).reshape(4, 4, 1))
    assert render(model(SQUARE, material), "-r", "8x8", "-s", 1).image[0, 0].any() == has_sky


def test_checkpoints_replacements_and_paths(model, tmp_path):
    path, checkpoint = model(SQUARE, "Kd 0.5"), ("-r", "8x8", "--checkpoint", tmp_path / "a.ckpt")
    render(path, *checkpoint, "-s", 2, "--paths", tmp_path / "a.aspaths")
    whole = render(path, "-r", "8x8", "-s", 4).image
    assert np.array_equal(render(path, *checkpoint, "-s", 4, "--resume").image, whole)
    run("paths", tmp_path / "a.aspaths", "--scene", path, "--html", tmp_path / "a.html")
    replaced = ("--material", f"m={ssdd_sample(tmp_path).path}")
    assert not np.array_equal(render(path, "-r", "8x8", "-s", 4, *replaced).image, whole)
    changed = run(
        "render", model(SQUARE, "Kd 0.6"), *checkpoint, "--resume", "-o", tmp_path / "a.png", status=1
    )
    assert "material data differ" in changed.stderr


def test_the_example_draws_no_warning():
    assert "warning" not in render(ROOT / "scenes/endgame.obj", "-r", "32x18", "-s", 2).stats["stderr"]

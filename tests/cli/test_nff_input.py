"""NFF files that are odd or broken."""

import numpy as np
import pytest

from support.command import failure, info, render

VIEW = "v\nfrom 0 0 9\nat 0 0 0\nup 0 1 0\nangle 30\nhither 1\nresolution 12 12\n"
LIGHT, FILL = "l 2 3 9\n", "f 1 0.5 0.25 1 0 0 0 1\n"
OBJECTS = "s 1 1 0 0.75\nc\n-1 -1 0 0.5\n-1 1 0 0.25\np 3\n0 -2 0\n2 -2 0\n2 0 0\n"
PLAIN = VIEW + LIGHT + FILL + OBJECTS


def draw(tmp_path, text, name="scene.nff"):
    (tmp_path / name).write_bytes(text.encode())
    return render(tmp_path / name, "-i", "whitted", "--spp", 1)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (PLAIN.replace("\n", " "), None),
        (PLAIN.replace(" ", "\n"), None),
        (PLAIN.replace("\n", "# note 1 2\r\n").replace(" ", "\t").rstrip(), None),
        (PLAIN.replace("0.75", "+.75").replace("angle 30", "angle 030.").replace("0.25", "2.5e-1"), None),
        (PLAIN.replace("0 0.5\n-1 1 0 0.25", "0 -0.5\n-1 1 0 0.25"), "both signs"),
        (VIEW + "f 1 0.5 0.25\n" + OBJECTS + LIGHT, None),
        (PLAIN.replace(FILL, "f 1 0.5 0.25 1 0 0 0 0 wood.png\n"), "textures"),
        ("From: someone\nSubject: a scene\n\n" + PLAIN, "before the first entity"),
        (PLAIN + "tess 4\ntess 5\n", '"tess"'),
        (PLAIN + "L 1 0.95 0.8 30 atten 0 0 1\nL 0 0 0 0\n", None),
        (PLAIN + "L 1 2 3 1 1 1\n", '"L"'),
        (PLAIN + "p 4 0 0 1 1 1 1 1 0 1 0 1 1\n", "crosses itself"),
        (PLAIN + "p 4 0 0 99 3 2 99 3 0 99 0 1 99\n", "crosses itself"),
        (PLAIN + "p 5 0 3 99 2 -3 99 -3 1 99 3 1 99 -2 -3 99\n", "crosses itself"),
        (PLAIN + "f 1 1 1 0 0 0 1 0\n", "index of refraction"),
        (PLAIN + "f 1 1 1 0 0 0 1 500\n", "index of refraction"),
        (PLAIN + "f 1 1 1 0 1 -5\n", "Shine"),
        ("b 1 1 1\n" + PLAIN + "b 0 0 0\n", "several backgrounds"),
        (VIEW.replace("0 0 9", "9 9 9") + PLAIN, "several views"),
        (PLAIN + "obj s l p.obj\n", '"obj"'),
        (PLAIN + "#p 3\n0 0 1\n1 0 1\n0 1 1\n", "no entity"),
        (PLAIN + "s 0 0 0 0\n", "radius 0"),
        (PLAIN + "p 3 0 0 1 1 1 1 2 2 1\n", None),
    ],
    ids=range(23),
)
def test_other_spellings_give_the_same_picture(tmp_path, text, warning):
    expected = draw(tmp_path, PLAIN).image
    image, stats = draw(tmp_path, text)
    assert expected.any()
    assert np.array_equal(image, expected)
    warnings = [line for line in stats["stderr"].splitlines() if "scene.nff:" in line]
    assert [warning in line for line in warnings] == ([True] if warning else [])


def test_info_counts_shapes_and_numbers_materials(tmp_path):
    (tmp_path / "a.nff").write_text("s 0 0 0 1\n" + PLAIN + FILL + "s 9 9 9 1\n")
    report = info(tmp_path / "a.nff")
    assert [report["counts"][kind] for kind in ("spheres", "cones", "triangles", "lights")] == [3, 1, 1, 1]
    assert [each["name"] for each in report["materials"]] == ["default", "f0", "f1"]


def test_up_may_be_close_to_the_line_of_sight(tmp_path):
    view = VIEW.replace("from 0 0 9", "from 3 5 7").replace("up 0 1 0", "up 3.00002 5 7")
    assert draw(tmp_path, view + LIGHT + FILL + OBJECTS).image.any()


def test_content_tells_the_format(tmp_path):
    assert draw(tmp_path, "# A comment\n" + PLAIN, "scene.txt").image.any()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (VIEW + "s 1 2 3\n", ":8: sphere needs 4 numbers, found 3"),
        (VIEW + "s 1 2 3 0.90.1\n", "0.90.1"),
        (VIEW + "s 1 2 3 nan\n", "nan"),
        (VIEW + "s 1 2 3 1e30\n", "limit"),
        (VIEW + "p 4\n0 0 0\n1 0 0\n1 1 0\n", ":8: a polygon of 4 vertices needs 12 numbers, found 9"),
        (VIEW + "p 2000000000\n0 0 0\n", "limit of 20000"),
        (VIEW + "pp -3\n", "no count"),
        (VIEW + "l 0 0 0 1\n", "colour needs 3"),
        (VIEW.replace("angle 30", "angle 180"), ":5: angle"),
        (VIEW.replace("12 12", "0 12"), ":7: resolution"),
        (VIEW.replace("0 0 9", "0 0 0"), "same point"),
        (VIEW.replace("up 0 1 0", "up 0 0 1"), "line of sight"),
        (VIEW.replace("at 0 0 0\n", ""), 'no "at"'),
        ("nff\nversion 2.0\n// a cube\n", "Sense8"),
        ("Dear reader,\n", "no complete NFF entity"),
        ("", "empty"),
    ],
)
def test_bad_file_is_named(tmp_path, text, words):
    (tmp_path / "bad.nff").write_text(text)
    line = failure("render", tmp_path / "bad.nff", "-o", tmp_path / "bad.png")
    assert "bad.nff" in line
    assert words in line


@pytest.mark.parametrize("integrator", ["whitted", "path"])
@pytest.mark.parametrize("background", ["", "b 0.1 0.2 0.3\n"])
def test_file_with_no_view_and_no_light_shows_its_objects(tmp_path, integrator, background):
    (tmp_path / "bare.nff").write_text(background + "s 5 6 7 0.01\n")
    image, stats = render(tmp_path / "bare.nff", "-i", integrator, "-r", "16x16", "--spp", 16)
    assert "no camera" in stats["stderr"]
    assert "no light" in stats["stderr"]
    assert image[8, 8].min() > 0.05
    assert np.abs(image[8, 8] - image[0, 0]).max() > 0.01

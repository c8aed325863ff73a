"""OBJ, MTL and PLY files that are broken, or that hold what cannot be rendered."""

import pytest

from support import ply
from support.command import failure, info, run

POINTS = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
TRIANGLE = POINTS + "f 1 2 3\n"
USER = "mtllib a.mtl\nusemtl m\n" + TRIANGLE
VERTEX = ("float x, float y, float z", [(0, 0, 0), (1, 0, 0), (0, 1, 0)])
INDICES = "list char int vertex_indices"


def save(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def warnings(path):
    return [line for line in run("info", path).stderr.splitlines() if "warning" in line]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("f 1 2 4", "a.obj:4: f: the index 4 is out of range; the file has 3"),
        ("f 1 2 -4", "a.obj:4: f: the index -4 is out of range"),
        ("f 0 1 2", "they start at 1"),
        ("f 1 2 99999999999999999999999", "too large"),
        ("vt 0 0\nf 1/1 2/1 3/2", 'a.obj:5: f: the index 2 is out of range; the file has 1 of "vt"'),
        ("f 1 2 3//-1", 'before the first "vn"'),
        ("f 1 2 3/1/1/1", "not of the form"),
        ("f 1 2 x", "not of the form"),
        ("v 1 2", "a.obj:4: v needs 3 numbers, found 2"),
        ("v 1 2 nan", "not finite"),
        ("v 1 2 1e16", "beyond the limit"),
        ("vn 0,5 0 1", "decimal comma"),
        ("s x", 'a.obj:4: s: "x" is not a number'),
        ("\n\0", "a.obj:5: has a zero byte"),
        ("", "has no faces"),
        pytest.param("f" + " 1" * 20001, "limit of 20000 corners", id="corners"),
        pytest.param("#" * (1 << 22) + "\n", "a.obj:4: the line is longer than the limit", id="long line"),
    ],
)
def test_a_broken_obj(tmp_path, text, words):
    assert words in failure("info", save(tmp_path, "a.obj", POINTS + text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Kd 1 1", "1 or 3 numbers"),
        ("Ns 9,5", "decimal comma"),
        ("map_Kd -s x a.png", "-s:"),
        ("Ke 1e30", "limit"),
    ],
)
def test_a_broken_mtl(tmp_path, text, words):
    save(tmp_path, "a.mtl", f"newmtl m\n{text}\n")
    message = failure("info", save(tmp_path, "a.obj", USER))
    assert "a.mtl:2: " in message
    assert words in message


@pytest.mark.parametrize(
    ("text", "library", "words"),
    [
        ("l 1 2\np 1\n", "", "a.obj:7: warning: skipping points and lines"),
        ("cstype bezier\nsurf 0 1 0 1 1 2 \\\n 3\nend\n", "", "free-form"),
        ("call other.obj\ncall third.obj\n", "", '"call"'),
        ("f 1 2\nf 1\n", "", "fewer than three"),
        ("v 1 1 0\nf 1 2 3 4\n", "", "cross themselves"),
        ("f 1//1 2//2 3//3\n", "", 'no "vn"'),
        ("mtllib gone.mtl\nusemtl other\nf 3 2 1\n", "", 'cannot find the material library "gone.mtl"'),
        ("usemtl other\nf 3 2 1\n", "", 'a.obj:7: warning: no library defines the material "other"'),
        ("", "map_Kd gone.png\nmap_Ks gone.png", "a.mtl:2: warning: skipping the texture"),
        ("", "map_Kd a.obj", "skipping the texture"),
        ("", "disp a.png\ndisp b.png", '"disp"'),
        ("", "refl -type sphere a.png", '"refl"'),
        ("", "Kd spectral a.rfl", '"spectral"'),
        ("", "Kd 2 0 0", "between 0 and 1"),
        ("", "d 0", "invisible"),
        ("", "newmtl m", "defined again"),
    ],
)
def test_what_is_skipped_draws_one_warning(tmp_path, text, library, words):
    save(tmp_path, "a.mtl", f"newmtl m\n{library}\nnewmtl unused\ndecal gone.png\n")
    (warning,) = warnings(save(tmp_path, "a.obj", USER + text))
    assert words in warning


@pytest.mark.parametrize(
    "line", ["my parts.mtl", "MY\\ PARTS.MTL b.mtl", 'b.mtl "my parts.mtl"', "D:\\x\\my parts.mtl"]
)
def test_the_names_of_libraries_and_materials(tmp_path, line):
    save(tmp_path, "my parts.mtl", "newmtl Material #25\nKe 1 1 1\n")
    save(tmp_path, "b.mtl", "")
    path = save(tmp_path, "a.obj", f"mtllib {line}\nusemtl Material #25\no next\n{TRIANGLE}")
    assert info(path)["materials"] == [{"name": "Material #25", "type": "principled", "emissive": True}]
    assert not warnings(path)


@pytest.mark.parametrize("encoding", ply.ENCODINGS)
@pytest.mark.parametrize(
    ("vertex", "face", "words"),
    [
        (VERTEX, [0, 1, 3], "face 0: the index 3 is out of range"),
        (VERTEX, [0, 1, -1], "face 0: the index -1 is out of range"),
        ((VERTEX[0], [(0, 0, float("nan"))]), [0, 0, 0], "vertex 0: its position is not finite"),
        (("float x, float y", [(0, 0)]), [0, 0, 0], "a.ply:3: the vertices need"),
    ],
)
def test_a_broken_ply(tmp_path, encoding, vertex, face, words):
    assert words in failure(
        "info", ply.write(tmp_path / "a.ply", encoding, vertex=vertex, face=(INDICES, [[face]]))
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"vertex 3", b"vertex 1000000000", "vertex 4: the file ends here"),
        (b"vertex 3", b"vertex 4000000000", "a.ply:3: the count 4000000000 is beyond the limit"),
        (b"float y", b"real y", 'a.ply:5: "real" is no type'),
        (b"big", b"middle", "a.ply:2: the format"),
        (b"end_header", b"", "ends before"),
        (b"vertex_indices", b"other", "need the list"),
        (b"\x03\0\0\0\0", b"\xff\0\0\0\0", "a list cannot have -1 items"),
        (b"\x03\0\0\0\0", b"\x04\0\0\0\0", "byte 214: face 0: the file ends here"),
    ],
)
def test_a_ply_that_is_not_as_its_header_says(tmp_path, old, new, words):
    path = ply.write(tmp_path / "a.ply", "binary_big_endian", vertex=VERTEX, face=(INDICES, [[[0, 1, 2]]]))
    path.write_bytes(path.read_bytes().replace(old, new))
    assert words in failure("info", path)


def test_what_a_ply_loses_is_named(tmp_path):
    vertex = (
        VERTEX[0] + ", uchar red, uchar green, uchar blue, uchar alpha",
        [(*p, 1, 2, 3, 99) for p in VERTEX[1]],
    )
    elements = {
        "vertex": vertex,
        "edge": ("int a, int b", [(0, 1)]),
        "face": (INDICES, [[[0, 1, 2]], [[0, 1]]]),
    }
    path = ply.write(tmp_path / "a.ply", "ascii", ["TextureFile gone.png"], **elements)
    path.write_bytes(path.read_bytes() + b"3 2 1 0\n")
    expected = ['"edge"', "fewer than three", "alpha", "8 bytes", "gone.png"]
    assert [words in line for words, line in zip(expected, warnings(path))] == [True] * 5

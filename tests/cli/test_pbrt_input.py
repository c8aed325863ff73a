"""Bad pbrt files get an error with the file, the line and the cause; doubtful ones get one warning."""

import gzip
import zlib

import pytest

from support.command import failure, info, run

BALL = 'Shape "sphere"\n'
MATTE = 'MakeNamedMaterial "matte" "string type" "diffuse"\n'


def write(folder, text, name="scene.pbrt"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def warnings_of(path):
    return [line for line in run("info", path).stderr.splitlines() if "warning" in line]


def mix(name, other):
    return f'MakeNamedMaterial "{name}" "string type" "mix" "string materials" ["{other}" "{other}"]\n'


# Each follows a line with WorldBegin.
@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("\nAtributeBegin", 3, 'unknown directive "AtributeBegin"; did you mean "AttributeBegin"?'),
        ('Shape "sphere"\n"flaot radius" 1', 3, 'did you mean "float"?'),
        ('Shape "sphere"\n"integer radius" 1', 3, '"integer radius" has the wrong type; expected float'),
        ('Attribute "shape" "bool radius" true\n' + BALL, 2, "has the wrong type"),
        ('Shape "sphere" "float radius" "big"', 2, 'expected a number, found the string "big"'),
        ('Shape "sphere" "float radius" [1 2]', 2, "needs 1 value, found 2"),
        ('Shape "sphere" "float radius" [1', 2, "expected a number or ], found the end of the file"),
        ('Shape "sphere" "float radius" 1e39', 2, '"1e39"'),
        ('Shape "sphere" "radius" 1', 2, 'would read "type name"'),
        ('Shape "sphere\n', 2, "no closing quote"),
        ("Shape sphere", 2, "expected a string in quotes"),
        ('Shape "trianglemesh" "point3 P" [0 0 0 1]', 2, "in threes, found 4"),
        ('Shape "trianglemesh" "integer indices" [0 1.5]', 2, '"1.5"'),
        ('Shape "trianglemesh" "integer indices" [4294967296]', 2, "32 bits"),
        ("Translate 1 2\n" + BALL, 2, "Translate needs 3 numbers, found 2"),
        ("Translate 1 2 3 4", 2, "after Translate: expected a directive"),
        ("Rotate 30 0 0 0", 2, "the axis has no length"),
        ("LookAt 0 0 0  0 1 0  0 1 0", 2, "along the line of sight"),
        ("Transform [1 0 0 5  0 1 0 0  0 0 1 0  0 0 0 1]", 2, "column by column"),
        ("AttributeBegin\nAttributeBegin\nAttributeEnd", 2, "AttributeBegin: the block is never closed"),
        ("\nAttributeEnd", 3, "no AttributeBegin is open"),
        ('ObjectBegin "a"\nAttributeBegin\nObjectEnd', 4, "scene.pbrt:3 is still open"),
        ('ObjectBegin "a"\nObjectBegin "b"', 3, "objects cannot nest"),
        ('ObjectBegin "tree"\nObjectEnd\nObjectInstance "tre"', 4, 'did you mean "tree"?'),
        (MATTE + 'NamedMaterial "mate"', 3, 'there is no material "mate"; did you mean "matte"?'),
        ('MakeNamedMaterial "a"', 2, 'needs "string type"'),
        (mix("a", "b") + mix("b", "a"), 3, 'the material "a" refers to itself'),
        ('MediumInterface "fog"', 2, 'there is no medium "fog"'),
        ('ColorSpace "rec202"', 2, 'did you mean "rec2020"?'),
        ('Camera "perspective"', 2, "cannot follow WorldBegin"),
        ('\nInclude "absent.pbrt"', 3, "absent.pbrt: cannot read"),
        ('Include "./scene.pbrt"', 2, "cycle"),
        ("\0", 2, "zero byte"),
        pytest.param("AttributeBegin " * 65537, 2, "limit of 65536", id="deep blocks"),
        pytest.param(f'Shape "{"s" * 600_000}"', 2, "limit of 65536 bytes", id="long string"),
        pytest.param(BALL + '"float a" 1 ' * 65, 3, "limit of 64", id="many parameters"),
        pytest.param("".join(mix(i, i + 1) for i in range(70)), 65, "limit of 64", id="deep references"),
    ],
)
def test_an_error_names_its_line_and_cause(tmp_path, text, line, cause):
    message = failure("info", write(tmp_path, "WorldBegin\n" + text))
    assert f"scene.pbrt:{line}: " in message
    assert cause in message


def test_a_part_of_a_scene_is_no_scene(tmp_path):
    assert "give the file that includes it" in failure("info", write(tmp_path, BALL))
    assert "scene.pbrt:1: the scene ends before WorldBegin" in failure("info", write(tmp_path, "Identity"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Shap", "unknown directive"),
        ('Import "a.pbrt"', "cycle"),
        ("AttributeEnd", "no AttributeBegin is open"),
    ],
)
def test_an_error_names_the_included_file(tmp_path, text, cause):
    write(tmp_path, 'Import "b.pbrt"', "a.pbrt")
    write(tmp_path, "\n\n" + text, "b.pbrt")
    message = failure("info", write(tmp_path, 'WorldBegin AttributeBegin Include "a.pbrt" AttributeEnd'))
    assert "b.pbrt:3: " in message
    assert cause in message


@pytest.mark.parametrize(("levels", "copies", "cause"), [(30, 10, "included again"), (70, 1, "nest deeper")])
def test_including_has_limits(tmp_path, levels, copies, cause):
    for level in range(levels):
        write(tmp_path, f'Include "{level + 1}.pbrt"\n' * copies, f"{level}.pbrt")
    write(tmp_path, BALL, f"{levels}.pbrt")
    assert cause in failure("info", write(tmp_path, 'WorldBegin Include "0.pbrt"'))


def test_inflating_has_a_limit(tmp_path):
    path = tmp_path / "scene.pbrt.gz"
    path.write_bytes(gzip.compress(b"WorldBegin #") + gzip.compress(b" " * 2**20) * 200)
    assert "inflates beyond the limit" in failure("info", path)


def test_a_damaged_archive_is_refused(tmp_path):
    path, text = tmp_path / "scene.pbrt.gz", b"WorldBegin\n" + BALL.encode() * 1000
    packed = gzip.compress(text)
    path.write_bytes(packed[:-12])
    assert "cut short" in failure("info", path)
    path.write_bytes(packed.replace(zlib.crc32(text).to_bytes(4, "little"), bytes(4)))
    assert "damaged" in failure("info", path)
    path.write_bytes(gzip.compress(b"v 0 0 0\n"))
    assert "unpack it first" in failure("info", path)


@pytest.mark.parametrize(
    ("text", "line", "warning"),
    [
        ('Shape "sphere" "float raduis" 2\n' * 3, 2, '"raduis"; did you mean "radius"? (3 times)'),
        ("ActiveTransform EndTime Translate 1 0 0\n" + BALL * 2, 3, "no motion blur"),
        ('Option "bool force-diffuse" true Option "integer seed" 3\n', 2, 'the option "forcediffuse"'),
        ('CoordSysTransform "lamp"\n', 2, 'no coordinate system "lamp"'),
        (MATTE * 2, 3, 'the material "matte" is defined again'),
        ("AttributeBegin Scale 0 0 1\n" + BALL + "AttributeEnd\n", 3, "singular"),
        ('ObjectBegin "a" AreaLightSource "diffuse"\n' + BALL + "ObjectEnd\n", 3, "do not emit"),
        (BALL + "WorldEnd\n", 4, "follows WorldEnd"),
    ],
)
def test_a_warning_comes_once(tmp_path, text, line, warning):
    [given] = warnings_of(write(tmp_path, "WorldBegin\n" + text + BALL))
    assert f"scene.pbrt:{line}: warning: " in given
    assert warning in given


def test_tokens_and_lines_survive_the_ends_of_pieces(tmp_path):
    """The file is read in pieces of about half a megabyte. The odd length of a line moves the cuts."""
    line, count = 'Translate 1.0 0 0 CoordinateSystem "a b" # "[ \r\n', 40_000
    text = "WorldBegin #" + "-" * 1_200_000 + "\r\n" + line * count
    assert info(write(tmp_path, text + BALL))["bounds"]["max"][0] == pytest.approx(count + 1, abs=0.01)
    assert f"scene.pbrt:{count + 2}: " in failure("info", write(tmp_path, text + "Shap"))

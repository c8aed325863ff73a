"""A file gives the same result however it was saved. Else the error names the line and the cause."""

import json
import os
import re
import unicodedata

import pytest

from support.command import failure, run
from support.samples import SAMPLES, TEXTURE, ssdd_sample

BOM = "\ufeff"
DIRECTIONS = "type,wi_x,wi_y,wi_z,wo_x,wo_y,wo_z\nbrdf,0.6,0,0.8,-0.28,0,0.96\nbrdf,0,0.5,0.5,0,0.25,1\n"
OUTSIDE_QUOTES = r'(?=(?:[^"\n]*"[^"\n]*")*[^"\n]*$)'


def between_words(pattern, replacement):
    return lambda text: re.sub(pattern + OUTSIDE_QUOTES, replacement, text, flags=re.MULTILINE)


def with_comments(text):
    return "// Saved by hand\n/* {\n[ */ " + text.replace("\n", ' // "a", }\n').replace('": ', '": /* , */')


FORMS = {
    "utf-8 with a mark": lambda text: BOM + text,
    "utf-16 as Notepad saves it": lambda text: (BOM + text.replace("\n", "\r\n")).encode("utf-16-le"),
    "utf-16 big-endian": lambda text: (BOM + text).encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": between_words(" ", "\t"),
    "no-break spaces": between_words(" ", "\u00a0"),
    "blanks around lines": lambda text: "  " + text.replace("\n", " \t\n  "),
    "empty lines": lambda text: "\n\n" + text.replace("\n", "\n\n"),
    "no last line end": lambda text: text.rstrip(),
    "end-of-file character": lambda text: text + "\x1a",
    "exponents": lambda text: re.sub(r"(?<!VERSION )(?<![\w.])(\d+\.\d+)(?![\w.\"])", r"\1E+00", text),
}
JSON_FORMS = {
    "comments": with_comments,
    "trailing commas": between_words(r"(?<=[^\s\[{,])(\s*[\]}])", r",\1"),
    "one line": lambda text: json.dumps(json.loads(text), separators=(",", ":"), ensure_ascii=False),
    "escaped and sorted": lambda text: json.dumps(json.loads(text), indent=4, sort_keys=True),
    "backslashes": lambda text: text.replace("maps/", ".\\\\maps\\\\"),
    "undoubled backslashes": lambda text: text.replace('"table.', '".\\table.'),
    "escaped slashes": lambda text: text.replace("maps/", "maps\\/"),
    "another letter case": lambda text: text.replace(TEXTURE, TEXTURE.upper()).replace('"scene.', '"Scene.'),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "one decomposed name": lambda text: text.replace("caméra", unicodedata.normalize("NFD", "caméra"), 1),
}
LINE_FORMS = {"comments": lambda text: "# Saved by hand\n" * 400 + text}
CSV_FORMS = {
    "semicolons": lambda text: "sep=;\n" + text.replace(",", ";"),
    "tab-separated": lambda text: text.replace(",", "\t"),
    "blank-separated": lambda text: text.replace(",", "  "),
    "quoted": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "blanks after commas": lambda text: text.replace(",", ", "),
    "empty rows and columns": lambda text: text.replace("\n", ",,\n,,,,\n"),
    "capitals": str.upper,
    "words in the header": lambda text: text.replace("_", " "),
    "typeset minus signs": lambda text: text.replace("-", "\u2212"),
    "a title": lambda text: "Directions of the first run,,\n\n" + text,
    "no header": lambda text: text.split("\n", 1)[1],
    "columns reversed": lambda text: "".join(",".join(row.split(",")[::-1]) + "\n" for row in text.split()),
    "an index column": lambda text: "".join(f"{i or ''},{row}\n" for i, row in enumerate(text.split())),
}
FORMS_OF = {
    "mufflon": FORMS | JSON_FORMS,
    "s72": FORMS | JSON_FORMS,
    "gltf": FORMS | {name: form for name, form in JSON_FORMS.items() if name != "undoubled backslashes"},
    "pbrt": FORMS | LINE_FORMS | {name: JSON_FORMS[name] for name in ("backslashes", "decomposed accents")},
    "nff": FORMS | LINE_FORMS,
    "obj": FORMS | LINE_FORMS,
    "ply": FORMS,
    "ssdd": FORMS | LINE_FORMS,
}


def picture(scene):
    output = scene.parent / "picture.pfm"
    run("render", scene, "-o", output, "--spp", 2, "-r", "12x12", "-j", 1)
    return output.read_bytes()


def save(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.fixture(scope="module")
def clean_pictures(tmp_path_factory):
    return {kind: picture(write(tmp_path_factory.mktemp(kind)).path) for kind, write in SAMPLES.items()}


@pytest.mark.parametrize(("kind", "form"), [(kind, form) for kind in FORMS_OF for form in FORMS_OF[kind]])
def test_a_saved_scene_gives_the_same_picture(tmp_path, clean_pictures, kind, form):
    path = SAMPLES[kind](tmp_path).path
    clean = path.read_bytes()
    assert save(path, FORMS_OF[kind][form](clean.decode())).read_bytes() != clean
    assert picture(path) == clean_pictures[kind]


@pytest.mark.parametrize("name", ["SCENE{upper}", "ma scène (2){suffix}", "scene.txt", "scene"])
@pytest.mark.parametrize("kind", SAMPLES)
def test_the_name_of_a_scene_does_not_matter(tmp_path, clean_pictures, kind, name):
    folder = tmp_path / "Mes scènes"
    folder.mkdir()
    path = SAMPLES[kind](folder).path
    renamed = path.rename(folder / name.format(suffix=path.suffix, upper=path.suffix.upper()))
    assert picture(renamed) == clean_pictures[kind]


def evaluated(table, directions):
    rows = run("bsdf", table, "--eval", directions).stdout.lower().splitlines()
    return [row.split(",")[7:] for row in rows]


@pytest.mark.parametrize("form", FORMS | LINE_FORMS | CSV_FORMS)
def test_saved_directions_give_the_same_values(tmp_path, form):
    table, text = ssdd_sample(tmp_path).path, DIRECTIONS
    expected = evaluated(table, save(tmp_path / "clean.csv", text))
    assert len(expected) == 3
    if form not in CSV_FORMS:
        text = "# Mesuré à 20 °C\n" + text.replace(",", ", ")
    saved = save(tmp_path / "saved.csv", (FORMS | LINE_FORMS | CSV_FORMS)[form](text))
    assert evaluated(table, saved) == expected


@pytest.mark.parametrize(
    ("kind", "number"),
    [
        ("mufflon", "28.8415"),
        ("mufflon", "3.25"),
        ("s72", "0.503"),
        ("s72", "3.25"),
        ("gltf", "1.125"),
        ("pbrt", "28.8415"),
        ("pbrt", "3.25"),
        ("nff", "28.8415"),
        ("nff", "0.45"),
        ("nff", "2.25"),
        ("obj", "3.25"),
        ("ply", "3.25"),
        ("ssdd", "37.5"),
    ],
)
def test_a_decimal_comma_is_named_with_its_line(tmp_path, kind, number):
    path = SAMPLES[kind](tmp_path).path
    before, after = path.read_text(encoding="utf-8").split(number, 1)
    message = failure("info", save(path, before + number.replace(".", ",") + after))
    assert f"{path.name}:{len(before.splitlines())}:" in message
    assert "decimal comma" in message


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (DIRECTIONS.replace(",", ";").replace(".", ","), 2),
        (DIRECTIONS.replace(".", ","), 2),
        (DIRECTIONS.replace("0.25", '"0,25"'), 3),
        ("brdf,0,6,0,0,8,0,0,5,1\n", 1),  # As many fields as a row with its colour.
    ],
)
def test_a_decimal_comma_in_directions_is_named_with_its_line(tmp_path, text, line):
    message = failure("bsdf", ssdd_sample(tmp_path).path, "--eval", save(tmp_path / "a.csv", text))
    assert f"a.csv:{line}:" in message
    assert "decimal comma" in message


@pytest.mark.parametrize("make", [os.mkdir, os.mkfifo])
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_path_that_is_no_regular_file_is_refused(tmp_path, kind, make):
    sample = SAMPLES[kind](tmp_path)
    for path in (sample.path, *(tmp_path / reference for reference in sample.references)):
        kept = path.rename(tmp_path / "kept")
        make(path)
        message = failure("render", sample.path, "-q", "-o", tmp_path / "a.png", timeout=20)
        assert path.name in message
        assert "not a regular file" in message
        (path.rmdir if path.is_dir() else path.unlink)()
        kept.rename(path)

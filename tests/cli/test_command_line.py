"""Usage, outputs, messages and signals of `argali render`."""

import json
import os
import pty
import re
import signal
from functools import partial

import numpy as np
import pytest

from support import s72, ssdd
from support.command import ARGALI, ROOT, failure, render, run
from support.images import read_pfm, read_png
from support.mufflon import Scene, emissive, lambert, rectangle, translate
from support.processes import finish, started, wait_until
from support.room import glowing_box, room, write_room

ENDLESS = 2**30


@pytest.fixture
def scene(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_room(tmp_path)


def test_every_command_has_help_that_fits_a_terminal():
    commands = re.findall(r"^  ([a-z]+) ", run("--help").stdout, re.MULTILINE)
    assert {"render", "info", "merge"} <= set(commands)
    for command in commands:
        text = run(command, "--help").stdout
        assert text.startswith(f"Usage: argali {command} ") and text == run("help", command).stdout
        assert max(map(len, text.splitlines())) <= 80, command
    assert re.match(r"argali \d+\.\d+\.\d+ ", run("--version").stdout)
    assert run(status=2).stderr.startswith("Usage:")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("rendr", 'did you mean "render"?'),
        ("room.json", "argali render room.json"),
        ("render", "needs SCENE"),
        ("render a b", '"b" is one argument too many'),
        ("render a --sp 4", "did you mean --spp?"),
        ("render a -spp 4", "did you mean --spp?"),
        ("render a --spp", "--spp needs a value"),
        ("render a -o --spp 4", "--output needs a value"),
        ("render a --spp 0", "from 1"),
        ("render a --spp -4", '"-4"'),
        ("render a --spp 4294967297", '"4294967297"'),
        ("render a --spp 2000000000", "at most 1073741824"),
        ("render a --alpha=1", "takes no value"),
        ("render a -r 10", "such as 1280x720"),
        ("render a -r 70000x1", "65536"),
        ("render a --crop 0,0,0,4", "W and H above 0"),
        ("render a --exposure nan", "finite"),
        ("render a --time-limit 0", "above 0"),
        ("render a -j 5000", "at most 4096"),
        ("render a -i bpdt", 'did you mean "bdpt"?'),
        ("render a --filter lanczos", '"blackman-harris"'),
        ("render a --tonemap reinhart", 'did you mean "reinhard"?'),
        ("render a --aov albedo,normals", 'did you mean "normal"?'),
        ("render a --shadows none", '"spec"'),
        ("render a --aov variance -s 1", "at least 2 samples"),
        ("render a --resume", "needs --checkpoint"),
        ("render a --sample-range 8:8", "empty"),
        ("render a --sample-range 32:65", "beyond the 64"),
        ("render a --sample-range 0:8 --adaptive", "adaptive"),
        ("render a --frames 3:1", "rising"),
        ("render a --frames 0:1 -o a.png", "put ####"),
        ("render a --frames 0:1 -o C#/a.png", "put ####"),
        ("render a --frame 1 --time 2", "only one of"),
        ("merge a.ckpt", "needs -o"),
    ],
)
def test_wrong_usage_gets_one_helpful_line(arguments, expected):
    assert expected in failure(*arguments.split(), status=2)


def test_option_spellings_are_equivalent(scene):
    spellings = ["--spp", 3], ["--spp=3"], ["-s3"], ["-s", 9, "-s", 3]
    assert {render(scene, *flags).stats["samples_per_pixel"] for flags in spellings} == {3}
    scene.rename("-odd.json")
    run("render", "-s1", "--", "-odd.json")
    assert os.path.exists("-odd.png")


def test_the_default_is_a_png_here_and_one_line_of_summary(scene, tmp_path):
    (tmp_path / "here").mkdir()
    result = run("render", scene, cwd="here")
    assert result.stdout == "" and os.listdir("here") == ["room.png"]
    assert re.fullmatch(r"argali: room.png: 20 x 12, 64 spp in .* s, .* Mrays/s\n", result.stderr)
    assert run("render", scene, "-q").stderr == ""


def test_several_outputs_hold_one_picture(scene):
    run(
        "render",
        scene,
        "-s4",
        "--exposure",
        -1,
        *(f"-oa.{kind}" for kind in ("png", "jpg", "exr", "pfm", "hdr")),
    )
    linear = np.clip(read_pfm("a.pfm") / 2, 0, 1)
    encoded = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    assert np.abs(read_png("a.png") - 255 * encoded).max() <= 0.51
    assert all(os.path.getsize(f"a.{kind}") > 0 for kind in ("jpg", "exr", "hdr"))


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("-o nowhere/a.png", "nowhere/a.png"),
        ("-o a.png -o a.gif", "a.gif"),
        ("--stats nowhere/s.json", "nowhere/s.json"),
        ("--checkpoint .", "."),
        ("--stats ./room.json", "would overwrite this input"),
        ("-o a.exr --checkpoint ./a.exr", "two outputs"),
        ("--crop 16,0,8,8", "does not lie within the 20 x 12 image"),
        ("--camera camra", '"camera"'),
        ("-r 16384x16384 --aov strategies --strategy-length 16", "out of memory"),
    ],
)
def test_trouble_is_found_before_rendering(scene, flags, expected):
    assert expected in failure("render", scene, "--spp", ENDLESS, *flags.split(), timeout=60)
    assert sorted(os.listdir()) == ["room.json", "room.mff"]


def test_no_output_replaces_a_file_that_the_scene_reads(scene, tmp_path):
    run("render", scene, "-s1", "-o", "wood.png")
    ssdd.write(tmp_path / "t.ssdd", ssdd.uniform("brdf", 0.1))
    mufflon = room()
    mufflon.material("paint", lambert("wood.png"))
    mufflon.write(tmp_path / "wood.json")
    other = s72.Scene()
    other.place(mesh=other.mesh(s72.rectangle(2, 2), other.material(s72.lambertian({"src": "wood.png"}))))
    other.write(tmp_path / "wood.s72")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for arguments in (
        "wood.json",
        "wood.s72",
        "room.json --stats room.mff",
        "room.json --material paint=t.ssdd --checkpoint t.ssdd",
    ):
        assert "would overwrite this input" in run("render", *arguments.split(), status=1).stderr
    assert "would overwrite" in failure("bsdf", "wood.png", "--plot", "./wood.png", status=2)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_stats_count_samples_and_rays(tmp_path):
    scene = glowing_box().write(tmp_path / "box.json")
    stats = render(scene, "-s", 5, "-j", 3, "--max-depth", 0, "--lanes", 4).stats
    assert (stats["samples"], stats["threads"], stats["lanes"]) == (320, 3, 4)
    assert {name: count for name, count in stats["rays"].items() if count} == dict.fromkeys(
        ("camera", "camera_hits", "total"), 320
    )
    assert stats["peak_memory_bytes"] > 1e6 and min(stats["seconds"].values()) > 0


def test_non_finite_samples_are_counted_and_located(tmp_path):
    scene = glowing_box(radiance=1e38, albedo=0.9).write(tmp_path / "overflow.json")
    flags = (
        "-o",
        tmp_path / "a.pfm",
        "--stats",
        tmp_path / "s.json",
        "--crop",
        "3,5,1,1",
        "--sample-range",
        "7:9",
    )
    stderr = run("render", scene, *flags).stderr
    count = json.loads((tmp_path / "s.json").read_text())["non_finite_samples"]
    assert len(re.findall(r"sample [78] of pixel \(3, 5\) is not finite", stderr)) == count > 0
    assert np.isfinite(read_pfm(tmp_path / "a.pfm")).all()


def test_a_sequence_equals_its_frames(tmp_path):
    moving = Scene((8, 8))
    moving.camera((0, 3, 0), (0, 0, 0), up=(0, 0, -1), fov=60)
    moving.material("lamp", emissive(1))
    panel = moving.object(rectangle("lamp", 1, 1))
    for frame in range(3):
        moving.instance(panel, translate(frame / 2, 0, 0), keyframe=frame)
    scene = moving.write(tmp_path / "moving.json")
    run("render", scene, "-s4", "--frames", "1:2", "-o", "f##.pfm", "--stats", "s.json", cwd=tmp_path)
    frames = [read_pfm(tmp_path / f"f0{frame}.pfm") for frame in (1, 2)]
    assert not np.array_equal(*frames)
    assert np.array_equal(frames, [render(scene, "-s4", "--frame", frame).image for frame in (1, 2)])
    assert json.loads((tmp_path / "s.json").read_text())["samples"] == 2 * 4 * 64
    run("render", scene, "-s1", "--frames", "0:1", cwd=tmp_path)
    assert sorted(path.name for path in tmp_path.glob("*.png")) == ["moving_0000.png", "moving_0001.png"]


def test_frame_numbers_go_into_every_files_name_but_no_folders(scene):
    os.mkdir("C#")
    run("render", scene, "-s1", "--frames", "0:1", "-o", "C#/#.png", "--stats", "C#/#.json")
    assert sorted(os.listdir("C#")) == ["0.json", "0.png", "1.json", "1.png"]
    assert json.loads((scene.parent / "C#/1.json").read_text())["samples"] == 20 * 12


def test_a_dash_is_standard_output(scene):
    assert json.loads(run("render", scene, "-s1", "--stats", "-").stdout)["samples"] == 20 * 12


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_terminal_shows_progress_and_a_signal_writes_what_there_is(tmp_path, number):
    scene = glowing_box().write(tmp_path / "box.json")
    terminal, theirs = pty.openpty()
    flags = "-s", ENDLESS - 1, "-o", tmp_path / "a.pfm", "--stats", tmp_path / "s.json"
    shown = bytearray()

    def shows_time_left():
        shown.extend(os.read(terminal, 4096))
        return re.search(rb"\[-+\] +0% +\d{2,} spp, \d.* left", shown)

    as_without_nohup = partial(signal.signal, signal.SIGHUP, signal.SIG_DFL)
    with started("render", scene, *flags, stderr=theirs, preexec_fn=as_without_nohup) as process:
        os.close(theirs)
        wait_until(shows_time_left, process)
        process.send_signal(number)
        wait_until(lambda: shows_time_left() and b"(interrupted)" in shown, process)
        assert finish(process)[0] == 128 + number
    os.close(terminal)
    assert read_pfm(tmp_path / "a.pfm").mean() == pytest.approx(2, rel=0.1)
    assert json.loads((tmp_path / "s.json").read_text())["samples"] > 0


def test_the_manual_names_every_option():
    manual = (ROOT / "docs/command-line.md").read_text()
    for command in ("render", "info", "merge"):
        options = re.findall(r"^ {2,6}(?:-., )?(--[a-z-]+)", run(command, "--help").stdout, re.MULTILINE)
        assert [option for option in options if not re.search(rf"{option}\b(?!-)", manual)] == []


def test_the_manuals_example_program_renders_and_cancels(tmp_path):
    scene = glowing_box().write(tmp_path / "box.json")
    example = ARGALI.parent / "tests/library-example"
    result = run(scene, tmp_path / "a.pfm", executable=example)
    image = read_pfm(tmp_path / "a.pfm")
    assert np.array(result.stdout.split(), float) == pytest.approx(image[4, 4], rel=1e-5)
    assert image.mean() == pytest.approx(2, rel=0.05)
    assert 100 <= int(re.findall(r"(\d+) samples", result.stderr)[-1]) < 10**6
    assert "missing.json" in run("missing.json", "a.png", executable=example, status=1).stderr


def test_the_manuals_builder_program_renders_its_ball_and_floor(tmp_path):
    run(tmp_path / "a.pfm", executable=ARGALI.parent / "tests/builder-example")
    image = read_pfm(tmp_path / "a.pfm")
    assert image[24, 32, 0] > 3 * image[24, 32, 1]
    assert image[-1, 0, 2] == pytest.approx(0.5 / np.pi * 3 * 0.8, rel=0.02)

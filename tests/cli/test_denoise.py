"""--denoise with a mock of the library: the guides, which files get what, and failures."""

import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest

from support.checkpoint import Section, read_checkpoint, set_sections
from support.command import failure, info, run
from support.images import read_exr, read_pfm, read_png, srgb_to_linear
from support.mock_oidn import build_mock_oidn
from support.mufflon import (
    Scene,
    blend,
    box,
    emissive,
    glass,
    lambert,
    rectangle,
    rotate,
    sphere,
    torrance,
    translate,
)
from support.processes import finish, has_mpi, local_cluster, started, wait_until
from support.room import coincident_sheets, room

PAINT = np.array([0.8, 0.4, 0.2])


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return build_mock_oidn(tmp_path_factory.mktemp("oidn"))


@pytest.fixture(autouse=True)
def _in_a_room(library, tmp_path, monkeypatch):
    monkeypatch.setenv("ARGALI_OIDN", str(library))
    monkeypatch.chdir(tmp_path)
    room(lamp=2).write(tmp_path / "room.json")


def render(*flags, **options):
    return run("render", "room.json", "-s4", *flags, **options)


def exr(name, layer=""):
    return read_exr(Path(name)).layer(layer)


def guides(name):
    """Albedo and normal, by the description of the checkpoint format."""
    checkpoint = read_checkpoint(Path(name))
    (section,) = checkpoint.sections
    assert (section.name, section.needed) == ("denoising_guides", False)
    values = np.frombuffer(section.data[-4 * checkpoint.image.size :], "<i2") / 32767
    return values[0::2].reshape(checkpoint.image.shape), values[1::2].reshape(checkpoint.image.shape)


def guides_of(scene, *flags):
    scene.write(Path("room.json"))
    render("--denoise", "--checkpoint", "a.ckpt", *flags)
    return guides("a.ckpt")


def looking_down():
    scene = Scene((10, 6))
    scene.camera((0, 3, 0), (0, 0, 0), up=(0, 0, -1), fov=2)
    scene.light("sky", {"type": "envmap", "scale": 0.25})
    scene.material("paint", lambert(PAINT))
    return scene


@pytest.mark.parametrize("integrator", ["path", "bdpt", "vcm", "light", "whitted"])
def test_the_guides_are_of_the_wall_in_a_mirror(integrator):
    scene = looking_down()
    scene.add(rectangle(scene.material("mirror", torrance(0.5))), rotate((0, 0, 1), 45))
    scene.add(rectangle("paint"), translate(-2, 0, 0) @ rotate((0, 0, 1), -90))
    albedo, normal = guides_of(scene, "-i", integrator)
    assert np.abs(albedo - 0.5 * PAINT).max() < 1e-4 and np.abs(normal - (1, 0, 0)).max() < 1e-4


def test_glass_shows_the_floor_and_reflects_the_sky():
    scene = looking_down()
    scene.add(box(scene.material("glass", glass(1.5)), (-1, 1, -1), (1, 1.1, 1)))
    scene.add(rectangle("paint"))
    albedo, normal = guides_of(scene, "-s256")
    through = (1 - 0.04) / (1 + 0.04)
    error = 4 * np.sqrt(through * (1 - through) / (64 * 60))
    assert albedo.mean(axis=(0, 1)) == pytest.approx(through * PAINT + (1 - through) * 0.25, abs=error)
    assert normal.mean(axis=(0, 1)) == pytest.approx([0, through, 0], abs=error)


@pytest.mark.parametrize(
    ("material", "flags", "expected"),
    [
        (torrance(0.5, roughness=0.2), [], 0.5),
        (torrance(0.5), [], 0.5 * 0.25),
        (torrance(0.5), ["--max-depth", 0], 0.5),
        (emissive(9), [], 1),
    ],
)
def test_rough_metal_and_lamps_are_not_passed(material, flags, expected):
    scene = looking_down()
    scene.add(rectangle(scene.material("floor", material)))
    assert np.abs(guides_of(scene, *flags)[0] - expected).max() < 1e-4


def test_a_dull_mirror_is_passed_and_shiny_paint_is_not():
    def normal_of(mirror, paint):
        scene = looking_down()
        scene.add(rectangle(scene.material("floor", blend(torrance(mirror), lambert(paint)))))
        return guides_of(scene, "-s16")[1][..., 1]

    assert normal_of(0.1, 0.8).min() == 1
    assert 0 < normal_of(0.9, 0.05).mean() < 0.25  # The sky has no normal.


def test_a_hall_of_mirrors_ends():
    scene = looking_down()
    scene.add(box(scene.material("mirror", torrance(0.9)), (-9, 0, -9), (9, 4, 9), inward=True))
    assert np.abs(guides_of(scene)[0] - 0.9**17).max() < 1e-4


def test_each_format_gets_its_picture_and_all_else_keeps_its_bits():
    coincident_sheets().write(Path("room.json"))
    flags = "--aov", "albedo,normal,variance", "--exposure", -1
    render(*flags, "-o", "raw.exr", "-o", "raw.jpg", "-o", "raw.hdr")
    outputs = [f"--output=a.{kind}" for kind in ("exr", "png", "jpg", "pfm", "hdr")]
    notes = render(*flags, *outputs, "--denoise", "--checkpoint", "a.ckpt", "-q").stderr.splitlines()
    assert [line.split(": ")[1:3] for line in notes[:2]] == [["a.pfm", "warning"], ["a.hdr", "warning"]]
    raw, both = read_exr(Path("raw.exr")), read_exr(Path("a.exr"))
    assert set(both.channels) - set(raw.channels) == {"denoised.R", "denoised.G", "denoised.B"}
    assert all(np.array_equal(both.channels[name], values) for name, values in raw.channels.items())
    assert both.attributes["argali.denoiser"] == "Open Image Denoise 2.3.4"
    assert both.attributes["argali.relative_error"] == raw.attributes["argali.relative_error"]
    albedo, normal = guides("a.ckpt")
    assert both.layer("denoised") == pytest.approx(
        raw.layer() * (albedo + (1 + normal) / 4), rel=1e-5, abs=1e-6
    )
    assert np.abs(srgb_to_linear(read_png(Path("a.png")) / 255) - both.layer("denoised") / 2).max() < 0.005
    assert Path("a.jpg").read_bytes() != Path("raw.jpg").read_bytes()
    assert Path("a.hdr").read_bytes() == Path("raw.hdr").read_bytes()
    assert np.array_equal(read_pfm(Path("a.pfm")), raw.layer())
    run("merge", "a.ckpt", "-o", "merged.exr")
    assert set(read_exr(Path("merged.exr")).channels) == set(raw.channels)
    assert np.array_equal(exr("merged.exr"), raw.layer())


def test_threads_resuming_and_merging_keep_the_denoised_bits(monkeypatch):
    render("-s128", "--denoise", "-j3", "-o", "whole.exr")
    monkeypatch.setenv("MOCK_THREADS", "1")
    for name, first in ("plain", []), ("guided", ["--denoise"]):
        render("-j1", "--checkpoint", name, *first)
        render("-j1", "--checkpoint", name, "-s128", "--resume", "--denoise", "-o", f"{name}.exr")
    render("-s128", "--sample-range", "0:120", "--checkpoint", "a")
    render("-s128", "--sample-range", "120:128", "--checkpoint", "b")
    assert "--resume --denoise" in failure("merge", "a", "b", "--denoise", "-j1", "-o", "merged.exr")
    render("-s128", "--sample-range", "120:128", "--checkpoint", "b", "--resume", "--denoise", "-j1")
    run("merge", "a", "b", "--checkpoint", "sum")
    run("merge", "sum", "--denoise", "-j1", "-o", "merged.exr")
    render("-s128", "--checkpoint", "guided", "--resume", "-o", "raw.exr")
    assert "denoised.R" not in read_exr(Path("raw.exr")).channels
    for name in "plain.exr", "guided.exr", "merged.exr":
        assert np.array_equal(exr(name, "denoised"), exr("whole.exr", "denoised")), name


def test_crops_frames_and_time_limits():
    render("--denoise", "-o", "whole.exr")
    render("--denoise", "--crop", "3,2,9,7", "--frames", "0:1", "-o", "crop#.exr")
    for name in "crop0.exr", "crop1.exr":
        assert np.array_equal(exr(name, "denoised"), exr("whole.exr", "denoised")[2:9, 3:12])
    run("render", "room.json", "--denoise", "--time-limit", 0.001, "-o", "timed.exr")
    assert exr("timed.exr", "denoised").mean() > 0


def test_a_transparent_background_stays_black():
    scene = looking_down()
    scene.add(sphere("paint", (0, 0, 0), 0.04))
    albedo, _ = guides_of(scene, "--alpha", "-o", "a.png", "-s64")
    assert np.abs(albedo - read_png(Path("a.png"))[..., 3:] / 255 * PAINT).max() < 0.003


@pytest.mark.parametrize(
    ("flags", "fault", "expected"),
    [
        (None, "", "No such file"),
        (["-DoidnNewDevice=other"], "", "is another library"),
        (["-DVERSION=10403"], "", "is too old"),
        (["-DVERSION=30000"], "", "is Open Image Denoise 3.0.0"),
        ([], "device", "unsupported device"),
        ([], "weights", "no weights"),
    ],
)
def test_an_unusable_library_fails_before_the_scene_is_read(tmp_path, monkeypatch, flags, fault, expected):
    monkeypatch.setenv("ARGALI_OIDN", str(tmp_path / "mock.so"))
    monkeypatch.setenv("MOCK_FAULT", fault)
    if flags is not None:
        build_mock_oidn(tmp_path, *flags)
    for command in "render", "merge":
        message = failure(command, "absent", "--denoise", "-o", "a.png")
        assert message.count("mock.so") == 1 and expected in message
        assert "conda-forge" in message and "ARGALI_OIDN" in message
    render()


@pytest.mark.parametrize(("fault", "status"), [("memory", 1), ("nan", 1), ("killed", -signal.SIGKILL)])
def test_a_failure_of_the_denoiser_leaves_the_raw_render(monkeypatch, fault, status):
    render("-o", "raw.exr", "-o", "raw.png")
    monkeypatch.setenv("MOCK_FAULT", fault)
    result = render("--denoise", "-o", "a.exr", "-o", "a.png", "--checkpoint", "a.ckpt", status=status)
    assert status < 0 or "the outputs hold the raw picture" in result.stderr
    assert set(read_exr(Path("a.exr")).channels) == set("RGB") and np.array_equal(
        exr("a.exr"), exr("raw.exr")
    )
    assert Path("a.png").read_bytes() == Path("raw.png").read_bytes()
    assert info(Path("a.ckpt"))["samples_per_pixel"] == 4


def test_a_first_signal_still_gives_a_denoised_picture(monkeypatch):
    flags = "--denoise", "--checkpoint", "a.ckpt", "--checkpoint-interval", 0.01, "-o", "a.exr", "-j1"
    with started("render", "room.json", "-s", 2**30, *flags) as process:
        wait_until(Path("a.ckpt").exists, process)
        process.terminate()
        assert finish(process)[0] == 128 + signal.SIGTERM
    monkeypatch.setenv("MOCK_FAULT", "signal")
    render("--denoise", "-o", "b.exr", status=128 + signal.SIGTERM)
    assert exr("a.exr", "denoised").mean() > 0 and exr("b.exr", "denoised").mean() > 0


def test_a_pipe_gets_one_picture():
    os.symlink("/dev/stdout", "out.png")
    piped = render(
        "--denoise", "-o", "out.png", "-o", "a.png", "--aov", "strategies", encoding=None, errors=None
    )
    assert piped.stdout == Path("a.png").read_bytes() and Path("out.strategies.png").exists()


@pytest.mark.parametrize(
    "change", [lambda data: data[:-1], lambda data: data + b"x", lambda data: b"\0" + data[1:]]
)
def test_damaged_guides_are_refused(change):
    render("--denoise", "--checkpoint", "a.ckpt")
    (section,) = read_checkpoint(Path("a.ckpt")).sections
    set_sections(Path("a.ckpt"), [Section(section.name, False, change(section.data))])
    assert "a.ckpt" in failure("merge", "a.ckpt", "--denoise", "-o", "a.png")


@pytest.mark.skipif(not has_mpi(), reason="needs MPI")
def test_rank_0_denoises_for_all(library):
    render("--denoise", "-o", "alone.exr")
    with local_cluster() as cluster:
        for file in library, "room.json", "room.mff":
            shutil.copy(file, cluster.folder)
        rank = "room.json", "-s4", "-j1", "--denoise", "-o", "a.exr"
        with cluster.started(rank, rank, ARGALI_OIDN="./mock.so") as process:
            assert finish(process)[0] == 0
        assert np.array_equal(exr(cluster.folder / "a.exr", "denoised"), exr("alone.exr", "denoised"))

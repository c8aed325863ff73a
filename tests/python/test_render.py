"""Loading and rendering give what the command gives."""

import inspect
import pickle
import re

import numpy as np
import pytest

import argali
from support import command, ssdd
from support.command import ROOT
from support.images import read_exr, read_png, write_pfm
from support.room import glowing_box

# Options of `argali render` that are spelled otherwise, or are methods of the film or loops in Python.
RENAMED = {"aov": "aovs", "material": "materials", "quiet": "progress"}
NO_ARGUMENT = {"output", "exposure", "tonemap", "stats", "display", "frames", "mpi", "help"}


def assert_same_file(film, scene_file, flags, folder):
    """All channels have the same bits, and the header names the same settings."""
    theirs, _ = command.render_exr(scene_file, "-j", 1, *flags.split())
    film.save(folder / "film.exr")
    ours = read_exr(folder / "film.exr")
    assert film.rgb.dtype == np.float32 and np.array_equal(film.rgb, theirs.layer())
    assert ours.channels.keys() == theirs.channels.keys()
    assert all(np.array_equal(ours.channels[name], theirs.channels[name]) for name in theirs.channels)
    del ours.attributes["argali.render_seconds"], theirs.attributes["argali.render_seconds"]
    assert (ours.attributes, ours.data_window) == (theirs.attributes, theirs.data_window)
    return theirs


def test_every_option_of_the_command_is_an_argument():
    options = set(
        re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command.run("render", "--help").stdout, re.MULTILINE)
    )
    wanted = {RENAMED.get(name, name.replace("-", "_")) for name in options - NO_ARGUMENT}
    assert len(wanted) > 30
    assert wanted <= {
        *inspect.signature(argali.load).parameters,
        *inspect.signature(argali.render).parameters,
    }


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"spp": 4, "integrator": "bdpt", "seed": 2**64 - 1}, f"-s 4 -i bdpt --seed {2**64 - 1}"),
        ({"spp": 3, "filter": "gaussian", "crop": (3, 2, 9, 5)}, "-s 3 --filter gaussian --crop 3,2,9,5"),
        ({"spp": 2, "max_depth": 0, "lanes": 4}, "-s 2 --max-depth 0 --lanes 4"),
        ({"spp": 8, "clamp": 0.3, "sample_range": (2, 5)}, "-s 8 --clamp 0.3 --sample-range 2:5"),
        ({"spp": 2, "integrator": "vcm", "merge_radius": 0.2}, "-s 2 -i vcm --merge-radius 0.2"),
        ({"spp": 24, "adaptive": True, "batches": 4}, "-s 24 --adaptive --batches 4"),
        ({"spp": 4, "guiding": True, "unbiased": True}, "-s 4 --guiding --unbiased"),
    ],
)
def test_render_options_give_the_bits_of_the_command(room, room_file, tmp_path, options, flags):
    assert_same_file(argali.render(room, **options), room_file, flags, tmp_path)


@pytest.mark.filterwarnings("ignore::argali.Note")
def test_load_options_give_the_bits_of_the_command(room_file, tmp_path):
    sky = write_pfm(tmp_path / "sky.pfm", np.random.default_rng(0).random((4, 8, 3)))
    table = ssdd.write(tmp_path / "red.ssdd", ssdd.uniform("brdf", (0.2, 0.05, 0.05)))
    view = {"look_from": (3, 2, 4), "look_at": np.array([0, 1, 0]), "up": [0, 1, 0.1], "fov": 50}
    view_flags = "--look-from 3,2,4 --look-at 0,1,0 --up 0,1,0.1 --fov 50"
    mobile = ROOT / "scenes/mobile.s72"
    for file, options, flags in [
        (room_file, {"materials": {"paint": table}}, f"--material paint={table}"),
        (
            room_file,
            view | {"environment": sky, "environment_strength": 2, "environment_rotation": 40},
            f"{view_flags} --environment {sky} --environment-strength 2 --environment-rotation 40",
        ),
        (
            room_file,
            view | {"environment": (1, 2, 3), "environment_strength": 0},
            f"{view_flags} --environment 1,2,3 --environment-strength 0",
        ),
        (mobile, {"frame": 7, "fps": 10, "shadows": "spec"}, "--frame 7 --fps 10 --shadows spec"),
        (mobile, {"time": 1.5, "one_sided": True}, "--time 1.5 --one-sided"),
    ]:
        film = argali.render(argali.load(file, resolution=(9, 7), threads=1, **options), spp=2)
        assert_same_file(film, file, f"-r 9x7 -s 2 {flags}", tmp_path)


@pytest.mark.filterwarnings("ignore::argali.Note")
@pytest.mark.parametrize(
    ("options", "flags", "expected"),
    [
        ({}, "", (3, 1, (0, 0, 4, 6))),
        (
            {"spp": 2, "max_depth": "unlimited", "filter": "mitchell", "crop": (1, 1, 7, 5)},
            "-s 2 --max-depth unlimited --filter mitchell --crop 1,1,7,5",
            (2, None, (1, 1, 7, 5)),
        ),
    ],
)
def test_the_settings_of_a_file_hold_unless_they_are_given(tmp_path, options, flags, expected):
    (file := tmp_path / "ball.pbrt").write_text("""
        LookAt 0 0 3  0 0 0  0 1 0  Camera "perspective"  PixelFilter "triangle"
        Film "rgb" "integer xresolution" 8 "integer yresolution" 6 "float cropwindow" [0 0.5 0 1]
        Sampler "independent" "integer pixelsamples" 3  Integrator "path" "integer maxdepth" 1
        WorldBegin  LightSource "infinite" "rgb L" [1 1 1]  Shape "sphere"
    """)
    film = argali.render(argali.load(file), **options)
    assert (film.stats.spp, film.stats.max_depth, film.crop) == expected
    assert_same_file(film, file, flags, tmp_path)


def test_layers_are_those_of_the_file(room, room_file, tmp_path):
    aovs = ["albedo", "normal", "depth", "variance", "samples", "strategies"]
    film = argali.render(room, spp=16, aovs=aovs, strategy_length=2, alpha=True)
    exr = assert_same_file(
        film, room_file, f"-s 16 --aov {','.join(aovs)} --strategy-length 2 --alpha", tmp_path
    )
    assert set(film.layers) == {name.rpartition(".")[0] for name in exr.channels} - {""}
    assert np.array_equal(film.layers["variance"], exr.layer("variance"))
    assert np.array_equal(film.layers["normal"], exr.layer("normal", "XYZ"))
    assert np.array_equal(film.layers["depth"], exr.channels["depth.Z"])
    assert np.array_equal(film.alpha, exr.channels["A"])
    with pytest.raises(KeyError, match="ask for it"):
        film.layers["colour"]
    film.save_strategies(tmp_path / "sheet.png")
    assert read_png(tmp_path / "sheet.png").shape[1] > 2 * film.width


def test_a_glowing_box_has_its_radiance_and_stats(tmp_path):
    file = glowing_box((8, 6), radiance=1.0, albedo=0.5).write(tmp_path / "box.json")
    scene = argali.load(file)
    film = argali.render(scene, spp=64, aovs=["variance"])
    error = np.sqrt(film.layers["variance"][..., 0].sum()) / 48
    assert film.rgb.shape == (6, 8, 3) and abs(film.rgb[..., 0].mean() - 2.0) < 4 * error < 0.1
    assert (film.outcome, film.stats.spp, film.stats.samples, film.crop) == (
        "complete",
        64,
        3072,
        (0, 0, 8, 6),
    )
    assert argali.render(scene, target_error=0.1).outcome == "target_error"
    assert argali.render(scene, time_limit=0.01).outcome == "time_limit"
    assert scene.files[0] == str(file) and argali.info(file) == command.info(file)


def test_a_notebook_shows_the_png_of_the_command(room, room_file, tmp_path):
    film = argali.render(room, spp=2)
    command.run("render", room_file, "-s", 2, "-o", tmp_path / "plain.png")
    command.run("render", room_file, "-s", 2, "-o", tmp_path / "toned.png", "--tonemap=aces", "--exposure=1")
    film.save(tmp_path / "ours.png", tonemap="aces", exposure=1)
    assert film._repr_png_() == (tmp_path / "plain.png").read_bytes()
    assert (tmp_path / "ours.png").read_bytes() == (tmp_path / "toned.png").read_bytes()


def test_resumed_and_merged_checkpoints_give_the_bits_of_one_render(room, tmp_path):
    whole = argali.render(room, spp=8).rgb
    with pytest.warns(argali.Note, match="does not exist yet"):
        argali.render(room, spp=8, sample_range=(0, 3), checkpoint=tmp_path / "a", resume=True)
    argali.render(room, spp=8, sample_range=(3, 8)).save_checkpoint(tmp_path / "b")
    merged = argali.merge([tmp_path / "a", tmp_path / "b"])
    assert np.array_equal(merged.rgb, whole) and merged.stats.spp == 8

    with pytest.raises(argali.Error, match="resume=True"):
        argali.render(room, spp=8, checkpoint=tmp_path / "a")
    with pytest.raises(argali.Error, match="seed"):
        argali.render(room, spp=8, seed=1, checkpoint=tmp_path / "a", resume=True)
    resumed = argali.render(room, spp=8, checkpoint=tmp_path / "a", resume=True)
    assert np.array_equal(resumed.rgb, whole) and resumed.stats.resumed_samples == 3 * 240
    assert np.array_equal(argali.merge([tmp_path / "a"]).rgb, whole)


@pytest.mark.filterwarnings("ignore:gap")
def test_a_checkpoint_is_saved_while_the_render_runs(room, tmp_path):
    file = tmp_path / "long"
    film = argali.render(
        room, spp=2**30, checkpoint=file, checkpoint_interval=0.01, progress=lambda _: not file.exists()
    )
    assert film.outcome == "cancelled" and np.array_equal(argali.merge([file]).rgb, film.rgb)


def test_an_error_has_the_file_and_place_of_the_command(tmp_path):
    (text := tmp_path / "bad.nff").write_text("b 0 0 0\ns 1 2 3 x\n")
    (binary := tmp_path / "bad.aspaths").write_bytes(b"ASPATHS\1\0\0")
    with pytest.raises(argali.Error) as caught:
        argali.load(text)
    error = pickle.loads(pickle.dumps(caught.value))  # As multiprocessing passes it on.
    assert (error.file, error.line, error.offset) == (str(text), 2, None)
    assert command.failure("render", text).endswith(str(error))
    with pytest.raises(argali.Error) as caught:
        argali.load_paths(binary)
    assert caught.value.offset is not None and command.failure("paths", binary).endswith(str(caught.value))


def test_notes_are_warnings_that_blame_the_caller(tmp_path):
    (file := tmp_path / "bare.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    with pytest.warns(argali.Note) as notes:
        argali.load(file)
    assert any("no camera" in str(note.message) for note in notes)
    assert {note.filename for note in notes} == {__file__}

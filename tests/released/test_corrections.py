"""Checkpoints of version 1.0.0, of scenes that are now read otherwise."""

import re
import shutil

import numpy as np
import pytest

from released.corrections import (
    BALL,
    CASES,
    LIGHT,
    STORED,
    VIEW,
    Room,
    arguments,
    arguments_for,
    checkpoint_file,
)
from support.checkpoint import read_checkpoint, set_setting
from support.command import run
from support.images import read_exr

SAMPLES = 2 * STORED


def resume(checkpoint, command, folder, status=0):
    shutil.copyfile(checkpoint, folder / "resumed.ckpt")
    options = "--spp", SAMPLES, "--checkpoint", "resumed.ckpt", "--resume", "-o", "resumed.exr"
    return run("render", *command, *options, cwd=folder, status=status).stderr


def render_range(command, first, folder):
    path = folder / f"from-{first}.ckpt"
    run("render", *command, "--spp", 8, "--sample-range", f"{first}:{first + STORED}", "--checkpoint", path)
    return path


def merge(*parts, folder, status=0):
    return run("merge", *parts, "-o", "merged.exr", cwd=folder, status=status).stderr


@pytest.mark.parametrize("name", CASES)
def test_it_resumes_and_merges_with_a_note(name, tmp_path):
    command, old = arguments(name, tmp_path), checkpoint_file(name)
    new = render_range(command, STORED, tmp_path)
    mean = (read_checkpoint(old).image + read_checkpoint(new).image) / 2
    for notes, image in (
        (resume(old, command, tmp_path), "resumed.exr"),
        (merge(old, new, folder=tmp_path), "merged.exr"),
    ):
        assert ("mixes two revisions of the estimator" in notes) == (name != "nan")
        assert "".join(re.findall("how the scene's (.*) data are read", notes)) == CASES[name][1]
        result = read_exr(tmp_path / image)
        np.testing.assert_allclose(result.layer(), mean, rtol=1e-5, atol=1e-6 * np.abs(mean).max())
        assert result.attributes["argali.scene_hash"] == read_checkpoint(new).settings["scene_hash"]


@pytest.mark.parametrize(
    ("name", "scene", "options", "difference"),
    [
        ("no-light", VIEW + BALL.replace("0.9", "0.8"), [], "material data differ"),
        ("no-light", VIEW + BALL + LIGHT, [], "light data differ"),
        ("no-light", None, ["--seed", 1], "its seed is 0, not 1"),
        ("no-light", None, ["--environment", "1,1,1"], "light data differ"),
        ("negative-radius", None, ["--one-sided"], "material data differ"),
        ("negative-radius", VIEW + "l 3 -3 5\n" + BALL + "s 0 0 0 -9\n", [], "light data differ"),
        ("no-view", None, ["--fov", 20], "camera data differ"),
        ("exposure", Room(), [], "light data differ"),
        ("exposure", Room({"type": "lambert"}, "exposed.hdr"), [], "material data differ"),
    ],
)
def test_what_the_fix_left_alone_must_match(name, scene, options, difference, tmp_path):
    command = [*arguments_for(scene or CASES[name][0], tmp_path), *options]
    assert difference in resume(checkpoint_file(name), command, tmp_path, status=1)


@pytest.mark.parametrize("sky", ["plain.exr", "aces.exr"])
def test_a_later_checkpoint_must_match_in_all(sky, tmp_path):
    other = render_range(arguments_for(Room(sky=sky), tmp_path), 0, tmp_path)
    assert "light data differ" in resume(other, arguments("exposure", tmp_path), tmp_path, status=1)


def test_a_mixture_is_held_to_both_of_its_scenes(tmp_path):
    command = arguments("exposure", tmp_path)
    resume(checkpoint_file("exposure"), command, tmp_path)
    mixture = shutil.copyfile(tmp_path / "resumed.ckpt", tmp_path / "mixture.ckpt")
    assert "mixes two revisions" in resume(mixture, command, tmp_path)

    later = render_range(command, SAMPLES, tmp_path)
    for parts in (mixture,), (later, mixture), (later, checkpoint_file("exposure")):
        assert "another scene" in merge(*parts, checkpoint_file("window"), folder=tmp_path, status=1)
    assert "overlaps" in merge(later, mixture, checkpoint_file("exposure"), folder=tmp_path, status=1)
    assert "light data differ" in resume(mixture, arguments("window", tmp_path), tmp_path, status=1)


def test_far_scenes_of_one_revision_must_match_once_recentred(tmp_path):
    command = arguments("far", tmp_path)
    moved = render_range(command, 0, tmp_path)
    set_setting(moved, "recentred_hash", "0" * 16)
    assert "recentred data differ" in resume(moved, command, tmp_path, status=1)

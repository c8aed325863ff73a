"""Checkpoints and light paths that version 1.0.0 wrote."""

import json
import shutil

import numpy as np
import pytest

from released.release import (
    CHECKPOINTS,
    FROZEN,
    STORED_SAMPLES,
    arithmetic,
    checkpoint_arguments,
    checkpoint_file,
    recorded,
)
from support import aspaths
from support.checkpoint import _Reader, read_checkpoint
from support.command import info, render_exr, run
from support.images import read_exr
from support.statistics import Estimate, image_mean

SAMPLES = 2 * STORED_SAMPLES
RAYS = ("camera", "camera_hits", "reflection", "refraction", "shadow", "emitted")
ALBEDO, NORMAL, DEPTH, VARIANCE, SAMPLE_COUNTS, STRATEGIES = (1 << bit for bit in range(6))
ALPHA, SPLATS = 1, 2


class Stored:
    """The rest of a checkpoint of one sample range from 0, by the description in docs/references.md."""

    def __init__(self, path):
        whole = read_checkpoint(path)
        self.settings, self.counts, self.image = whole.settings, whole.counts, whole.image
        reader = _Reader(path.read_bytes()[12:-4])
        self.width, self.height, self.batches, self.layers, self.longest, self.flags = reader.numbers(6)
        for _ in range(2 * reader.number()):
            reader.text()
        *self.rays, self.non_finite, self.microseconds = reader.numbers(8)
        reader.numbers(3 * reader.number())
        tiles = -(-self.width // 8) * -(-self.height // 8)
        self.planned = reader.numbers(2 + tiles)[0]
        assert reader.numbers(2 + tiles)[:2] == [1, 0]
        self.strategies = [(s, n + 1 - s) for n in range(1, self.longest + 1) for s in range(n + 1)]
        sizes = {
            "camera": 3 * self.batches,
            "splats": 3 * self.batches * bool(self.flags & SPLATS),
            "coverage": int(bool(self.flags & ALPHA or self.layers & DEPTH)),
            "albedo": 3 * bool(self.layers & ALBEDO),
            "normal": 3 * bool(self.layers & NORMAL),
            "depth": int(bool(self.layers & DEPTH)),
            "strategies": 3 * (len(self.strategies) + 2) * bool(self.layers & STRATEGIES),
        }
        units = [2.0 ** (exponent - 256) for exponent in reader.numbers(7)]
        self.planes = {
            name: unit * reader.sums(self.height * self.width * size).reshape(self.height, self.width, size)
            for (name, size), unit in zip(sizes.items(), units)
        }
        assert reader.read() == b""

    def mean(self, plane, splatted=False):
        return self.planes[plane] / (self.counts.mean() if splatted else self.counts[..., None])

    def variance(self):
        assert np.all(self.counts % self.batches == 0)
        shares = self.mean("camera") + (self.mean("splats", splatted=True) if self.flags & SPLATS else 0)
        means = self.batches * shares.reshape(self.height, self.width, self.batches, 3)
        return means.var(axis=2, ddof=1) / self.batches

    def channels(self):
        layers = [("", "RGB", self.image)]
        if self.flags & ALPHA:
            layers += [("", "A", self.mean("coverage"))]
        if self.layers & ALBEDO:
            layers += [("albedo.", "RGB", self.mean("albedo"))]
        if self.layers & NORMAL:
            layers += [("normal.", "XYZ", self.mean("normal"))]
        if self.layers & DEPTH:
            layers += [("depth.", "Z", self.planes["depth"] / np.maximum(self.planes["coverage"], 1e-30))]
        if self.layers & VARIANCE:
            layers += [("variance.", "RGB", self.variance())]
        if self.layers & SAMPLE_COUNTS:
            layers += [("samples.", "Y", self.counts[..., None])]
        if self.layers & STRATEGIES:
            own, splatted = self.mean("strategies"), self.mean("strategies", splatted=True)
            for i, (s, t) in enumerate(self.strategies):
                layers += [(f"s{s}_t{t}.", "RGB", (splatted if t == 1 else own)[..., 3 * i : 3 * i + 3])]
            layers += [("longer.", "RGB", own[..., -6:-3] + splatted[..., -3:])]
        return {
            prefix + letter: values[..., i]
            for prefix, letters, values in layers
            for i, letter in enumerate(letters)
        }


@pytest.mark.parametrize(
    "path", [*map(checkpoint_file, CHECKPOINTS), FROZEN / "uneven.ckpt"], ids=lambda path: path.stem
)
def test_a_checkpoint_opens_whole(path, tmp_path):
    stored = Stored(path)
    stats = json.loads(run("merge", path, "-o", "a.exr", "--stats", "-", cwd=tmp_path).stdout)
    image, report = read_exr(tmp_path / "a.exr"), info(path)
    assert stored.image.max() > 0
    for name, values in stored.channels().items():
        np.testing.assert_allclose(image.channels[name], values, rtol=2e-7, atol=1e-20, err_msg=name)
    assert stored.settings.items() <= report["settings"].items()
    assert {name: image.attributes[f"argali.{name}"] for name in stored.settings} == stored.settings
    assert [stats["rays"][kind] for kind in RAYS] == stored.rays
    assert (report["version"], report["width"], report["height"]) == ("1", stored.width, stored.height)
    assert (report["samples"], report["planned_samples"]) == (stored.counts.sum(), stored.planned)
    assert report["non_finite_samples"] == stored.non_finite
    assert report["render_seconds"] == pytest.approx(stored.microseconds / 1e6, rel=1e-5)
    (samples,) = report["sample_ranges"]
    assert (samples["first"], samples["end"]) == (0, stored.counts.min())
    assert samples.get("end_in_some_pixels", samples["end"]) == stored.counts.max()


def assert_same_bits(image, expected):
    assert image.channels.keys() == expected.channels.keys()
    for name, values in expected.channels.items():
        np.testing.assert_array_equal(image.channels[name], values, err_msg=name)


def assert_same_but_for_rounding(image, expected):
    """Rounding now and then sends a path another way, so a few pixels may differ by more."""
    close = np.isclose(image.layer(), expected.layer(), rtol=1e-3, atol=1e-6).all(axis=-1)
    assert close.mean() >= 0.9


def assert_same_but_for_noise(picture, arguments):
    seeds = range(1, 17)
    others = Estimate.of([image_mean(render_exr(*arguments, "--seed", seed)[0].layer()) for seed in seeds])
    one_render = Estimate(image_mean(picture), others.error * np.sqrt(len(seeds)))
    (one_render - others).assert_near(0.0, sigmas=6.0)


def assert_goes_on(image, notes, unbroken, arguments):
    """Only a note that two estimators were mixed excuses other samples than those of an unbroken render."""
    if "estimator" in notes.replace(str(FROZEN), ""):
        assert_same_but_for_noise(image.layer(), arguments)
    elif arithmetic() == recorded()["arithmetic"]:
        assert_same_bits(image, unbroken)
    else:
        assert_same_but_for_rounding(image, unbroken)


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_resumes_and_merges(name, tmp_path):
    arguments = [*checkpoint_arguments(name), "--spp", SAMPLES]
    stored = read_checkpoint(checkpoint_file(name))
    unbroken, _ = render_exr(*arguments)
    assert {key: unbroken.attributes[f"argali.{key}"] for key in stored.settings} == stored.settings

    shutil.copyfile(checkpoint_file(name), tmp_path / "resumed.ckpt")
    resumed, stats = render_exr(*arguments, "--checkpoint", "resumed.ckpt", "--resume", cwd=tmp_path)
    assert stats["resumed_samples"] == stored.counts.sum() < stats["samples"]
    assert_goes_on(resumed, stats["stderr"], unbroken, arguments)
    if "--adaptive" in arguments:  # It takes no sample range.
        return

    rest = "--sample-range", f"{STORED_SAMPLES}:{SAMPLES}", "--checkpoint", "rest.ckpt"
    run("render", *arguments, *rest, cwd=tmp_path)
    for parts in (checkpoint_file(name), "rest.ckpt"), ("rest.ckpt", checkpoint_file(name)):
        notes = run("merge", *parts, "-o", "merged.exr", cwd=tmp_path).stderr
        assert_goes_on(read_exr(tmp_path / "merged.exr"), notes, unbroken, arguments)


def test_the_looser_comparisons_tell_a_wrong_picture():
    arguments = [*checkpoint_arguments("nff"), "--spp", SAMPLES]
    image, other = (render_exr(*arguments, "--seed", seed)[0] for seed in (0, 99))
    assert_goes_on(other, "it mixes two revisions of the estimator", image, arguments)
    with pytest.raises(AssertionError):
        assert_goes_on(other, "", image, arguments)
    with pytest.raises(AssertionError):
        assert_same_but_for_rounding(other, image)
    with pytest.raises(AssertionError):
        assert_same_but_for_noise(1.1 * image.layer(), arguments)


def test_light_paths_open_whole():
    stored = aspaths.read(FROZEN / "stage.aspaths")
    report = json.loads(run("paths", FROZEN / "stage.aspaths", "--json").stdout)
    assert (report["width"], report["height"]) == (stored.width, stored.height)

    def floats(values):
        return np.asarray(values, "<f4").tolist()

    expected = [
        (list(pixel), floats(path.ndc), stored.route(path))
        + tuple(floats(path.vertices[key]) for key in ("position", "radiance"))
        for pixel, paths in stored.pixels.items()
        for path in paths
    ]
    listed = [
        (path["pixel"], floats(path["ndc"]), [vertex["name"] for vertex in path["vertices"]])
        + tuple(floats([vertex[key] for vertex in path["vertices"]]) for key in ("position", "radiance"))
        for path in report["paths"]
    ]
    assert sorted(listed) == sorted(expected)
    assert report["path_count"] == len(expected) > 50

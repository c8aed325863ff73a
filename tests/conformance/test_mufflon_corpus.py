"""Scenes that the format's own exporter wrote, against pictures that Cycles made of the same scenes."""

import json

import numpy as np
import pytest

from support.command import render, render_exr
from support.images import block_means, read_pfm

SPP = {"path": 64, "bdpt": 24}
HARD_CAUSTIC_SPP = {"path": 512, "bdpt": 64}

REFERENCES = [
    ("cornell", "reference", []),
    ("cornell_deflate", "reference", []),
    *((name, "reference", []) for name in ("instances", "instances_v1.3", "instances_v1.4")),
    *(
        (name, "reference-wide", ["--scenario", "wide"])
        for name in ("instances", "instances_v1.3", "instances_v1.4")
    ),
    ("lights", "reference", []),
    *(("lights", f"reference-{name}", ["--scenario", name]) for name in ("point", "spot", "sun")),
    ("glass", "reference", []),
    ("animation", "reference", []),
    ("animation", "reference-frame2", ["--frame", 2]),
]


def scene_of(corpus, name):
    return corpus / "mufflon" / name / "scene.json"


@pytest.mark.parametrize("integrator", SPP)
@pytest.mark.parametrize(("name", "reference", "flags"), REFERENCES)
def test_agrees_with_cycles(corpus, name, reference, flags, integrator):
    """Each block's error is relative to that block, or to a tenth of the picture's mean if it is darker."""
    spp = (HARD_CAUSTIC_SPP if name == "glass" else SPP)[integrator]
    ours = render(scene_of(corpus, name), "-i", integrator, "--spp", spp, *flags).image
    theirs = read_pfm(corpus / "mufflon" / name / f"{reference}.pfm")
    assert ours.shape == theirs.shape
    mean_error = np.abs(ours.mean(axis=(0, 1)) / theirs.mean(axis=(0, 1)) - 1).max()
    errors = block_means(ours - theirs, 16) / np.maximum(block_means(theirs, 16), theirs.mean() / 10)
    block_error = np.sqrt(np.mean(errors**2))
    print(f"mean {mean_error:.3%}, blocks {block_error:.3%}")
    assert mean_error < 0.005
    assert block_error < 0.015


@pytest.mark.parametrize("integrator", SPP)
def test_every_scenario_of_every_scene_renders(corpus, integrator):
    scenes = sorted((corpus / "mufflon").glob("*/scene.json"))
    assert scenes
    for scene in scenes:
        for scenario in json.loads(scene.read_text())["scenarios"]:
            flags = ["--scenario", scenario, "-i", integrator, "-r", "64x48", "--spp", 8]
            image, stats = render(scene, *flags)
            assert image.min() >= 0 < image.mean()
            assert "unknown" not in stats["stderr"]


def test_heavy_needs_under_200_mb(corpus):
    assert render(scene_of(corpus, "heavy"), "--spp", 1, "-j", 2).stats["peak_memory_bytes"] < 200e6


def restaged(corpus, name, folder, camera):
    """A copy of the scene's JSON file with another camera."""
    source = scene_of(corpus, name)
    document = json.loads(source.read_text().replace('"textures/', f'"{source.parent}/textures/'))
    document |= {"binary": str(source.with_suffix(".mff")), "cameras": {"Camera": camera}}
    (folder / "scene.json").write_text(json.dumps(document))
    return folder / "scene.json"


def test_the_cards_show_their_textures_the_right_way_round(corpus):
    exr, _ = render_exr(scene_of(corpus, "materials"), "-r", "160x120", "--spp", 4, "--aov", "albedo")
    albedo = exr.layer("albedo")
    assert [albedo[y, x].argmax() for x, y in [(37, 21), (50, 21), (38, 32)]] == [0, 1, 2]
    quarters = [albedo[y, x] for y in (21, 32) for x in (66, 79)]
    assert [np.allclose(each, (0.8, 0.7, 0.1), atol=1e-3) for each in quarters] == [True, False, False, False]


@pytest.mark.parametrize(
    ("x", "z", "color"), [(1, 0, (1, 0, 0)), (0, 1, (0, 1, 0)), (-1, 0, (0, 0, 1)), (0, -1, (1, 1, 0))]
)
def test_the_envmaps_patches_lie_on_the_axes(corpus, tmp_path, x, z, color):
    camera = {"type": "pinhole", "fov": 70, "path": [[0, 50, 0]], "viewDir": [[x, 0.5, z]]}
    column = render(restaged(corpus, "materials", tmp_path, camera), "-r", "1x32", "--spp", 1).image[:, 0]
    brightest = column[column.sum(axis=1).argmax()]
    assert np.round(brightest / brightest.max()).tolist() == list(color)


@pytest.mark.parametrize("name", ["attributes", "attributes_deflate"])
def test_bones_bend_the_tube_as_far_as_in_blender(corpus, tmp_path, name):
    """Seen from the front, with the tube's foot at the bottom left and 1 cm to a pixel."""
    camera = {"type": "ortho", "width": 2, "height": 2, "path": [[1, 1, 9]], "viewDir": [[0, 0, -1]]}
    flags = ["--frame", 2, "-r", "200x200", "--spp", 64, "--max-depth", 0, "--alpha"]
    rows, columns = np.nonzero(render_exr(restaged(corpus, name, tmp_path, camera), *flags)[0].channels["A"])
    assert ((columns.max() + 0.5) / 100, 2 - (rows.min() + 0.5) / 100) == pytest.approx(
        (1.025, 1.577), abs=0.01
    )

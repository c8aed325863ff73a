"""On a scene whose caustics reach `path` only as fireflies, argali diff tells chance from bias."""

import pytest

from support.command import ROOT, diff, render_to


def rendered(output, *flags):
    render_to(output, ROOT / "scenes" / "caustic.json", "-r", "64x48", "--aov", "variance", *flags)
    return output


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return rendered(tmp_path_factory.mktemp("caustic") / "bdpt.exr", "-i", "bdpt", "-s", 1024, "--seed", 100)


def test_path_is_called_biased_at_most_once_in_20(tmp_path, reference):
    images = (rendered(tmp_path / "path.exr", "-s", 64, "--seed", seed) for seed in range(1, 21))
    assert sum(not diff(image, reference)["agree"] for image in images) <= 1


@pytest.mark.parametrize("flags", [("--clamp", 10), ("--max-depth", 2)])
def test_dropped_light_is_bias(tmp_path, reference, flags):
    assert diff(rendered(tmp_path / "path.exr", "-s", 64, *flags), reference)["verdict"] == "bias"

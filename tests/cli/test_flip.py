"""argali diff's FLIP, where it has a closed form."""

import numpy as np
import pytest

from support import image_writers as write
from support.command import diff, failure, run
from support.images import read_pfm, read_png, write_pfm

LAB = {  # Of sRGB's corners under D65.
    (0, 0, 0): (0, 0, 0),
    (255, 255, 255): (100, 0, 0),
    (255, 0, 0): (53.2408, 80.0925, 67.2032),
    (0, 255, 0): (87.7347, -86.1827, 83.1793),
    (0, 0, 255): (32.2970, 79.1875, -107.8602),
}
BLACK, WHITE, RED, GREEN, BLUE = LAB


def distance(*colors):
    (l1, *ab1), (l2, *ab2) = ((light, 0.01 * light * a, 0.01 * light * b) for light, a, b in colors)
    return (abs(l1 - l2) + np.linalg.norm(np.subtract(ab1, ab2))) ** 0.7


def uniform_error(a, b):
    """Uniform pictures have no features, and filters leave them alone."""
    return np.interp(distance(a, b) / distance(LAB[GREEN], LAB[BLUE]), [0, 0.4, 1], [0, 0.95, 1])


def aces(x):
    x = 0.6 * x
    return x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14)


def lab_of_grey(luminance):
    return 116 * luminance ** (1 / 3) - 16, 0, 0


def pfm_pair(folder, image, reference):
    return write_pfm(folder / "a.pfm", image), write_pfm(folder / "b.pfm", reference)


def flip_map(folder, image, reference, *flags):
    report = diff(*pfm_pair(folder, image, reference), "--flip-map", folder / "map.pfm", *flags)
    return report, read_pfm(folder / "map.pfm")[..., 0]


@pytest.mark.parametrize(
    ("a", "b", "size"), [(BLACK, WHITE, (1, 1)), (GREEN, BLUE, (3, 70)), (RED, WHITE, (9, 2))]
)
def test_uniform_colours_differ_by_their_distance(tmp_path, a, b, size):
    files = [write.write_png(tmp_path / f"{i}.png", np.full((*size, 3), c)) for i, c in enumerate((a, b))]
    report = diff(*files)
    assert not report["flip_is_hdr"]
    assert report["flip"] == pytest.approx(uniform_error(LAB[a], LAB[b]), rel=1e-4)
    assert diff(files[0], files[0])["flip"] == 0


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
def test_radiance_is_exposed_for_the_reference(tmp_path, scale):
    files = pfm_pair(tmp_path, np.full((2, 2), 0.5 * scale), np.full((2, 2), scale))
    report = diff(*files)
    exposed = scale * 2 ** report["flip_first_exposure"]
    assert report["flip_is_hdr"] and aces(exposed) == pytest.approx(0.85)
    expected = uniform_error(lab_of_grey(aces(exposed / 2)), lab_of_grey(0.85))
    assert report["flip"] == pytest.approx(expected, rel=1e-3)
    assert f"HDR-FLIP            {report['flip']:.4g}\n" in run("diff", *files, status=1).stdout


def test_exposures_run_from_the_brightest_pixel_to_the_median(tmp_path):
    report = diff(*pfm_pair(tmp_path, np.ones((1, 5)), [[3, 0.1, 100, 2, 0]]))
    assert aces(100 * 2 ** report["flip_first_exposure"]) == pytest.approx(0.85)
    assert aces(2 * 2 ** report["flip_last_exposure"]) == pytest.approx(0.85)
    assert report["flip_exposure_count"] == 6


def test_a_spot_has_the_same_symmetric_map_anywhere_on_any_threads(tmp_path):
    reference = np.ones((140, 80))
    image = reference.copy()
    image[20, 20] = image[127, 64] = 0.1
    report, errors = flip_map(tmp_path, image, reference, "-j1")
    spot = errors[10:31, 10:31]
    assert spot.argmax() == spot.size // 2 and spot == pytest.approx(spot.T[::-1], abs=1e-3)
    assert np.array_equal(errors[117:138, 54:75], spot)
    assert report["flip"] == pytest.approx(2 * spot.sum() / errors.size)
    assert np.array_equal(flip_map(tmp_path, image, reference, "-j3")[1], errors)


def test_black_negative_huge_and_non_finite_pictures_have_an_answer(tmp_path):
    def flip(image, reference):
        return diff(*pfm_pair(tmp_path, image, reference))["flip"]

    assert flip([[0, 0]], [[0, 0]]) == flip([[-1, 0]], [[0, -5]]) == flip([[np.nan]], [[np.inf]]) == 0
    assert flip([[7]], [[0]]) == pytest.approx(uniform_error(lab_of_grey(0.85), LAB[BLACK]), rel=1e-3)
    assert flip([[-3, 1, 2]], [[1, -1, 1]]) == flip([[0, 1, 2]], [[1, 0, 1]]) > 0
    assert 0 < flip([[1e-44, 3e38, 0]], [[3e38, 0, 0]]) <= 1
    report, errors = flip_map(tmp_path, [[1, np.nan, 2]], [[1, 1, 1]])
    assert np.isnan(errors[0, 1]) and report["flip"] == pytest.approx(np.nanmean(errors))
    assert flip([[1, np.nan, 1]], [[1, 1, 1]]) == 0


def test_the_map_runs_from_black_to_pale_yellow(tmp_path):
    image = np.full((1, 60, 3), BLUE)
    reference = write.write_png(tmp_path / "b.png", image)
    image[:, 30:] = GREEN
    files = write.write_png(tmp_path / "a.png", image), reference
    diff(*files, "--flip-map", tmp_path / "map.png")
    assert read_png(tmp_path / "map.png")[0, [0, -1]].tolist() == [[0, 0, 0], [255, 255, 191]]
    assert "cannot replace" in failure("diff", *files, "--flip-map", reference, status=2)
    assert "two outputs" in failure("diff", *files, "--flip-map", "x.png", "-ox.png", status=2, cwd=tmp_path)
    assert "format" in failure("diff", *files, "--flip-map", tmp_path / "map.txt", status=2)


def test_a_denoised_layer_is_compared_only_on_request(tmp_path):
    ones = np.ones((2, 2, 3))
    layers = write.layer(ones) | write.layer(2 * ones, "denoised") | write.layer(9 * ones, "variance")
    (tmp_path / "a.exr").write_bytes(write.exr(layers))
    files = tmp_path / "a.exr", write_pfm(tmp_path / "b.pfm", ones)
    assert diff(*files)["verdict"] == "identical"
    report = diff(*files, "--denoised")
    assert (report["verdict"], report["mse"]) == ("different", 1)
    assert report["image_biased_methods"] == [{"name": "denoising", "value": ""}]
    assert 'b.pfm: has no layer "denoised"' in failure("diff", *files[::-1], "--denoised", status=2)

"""argali diff: its figures, its exit status, and its verdict on known noise and on renders."""

import numpy as np
import pytest

from support import image_writers as write
from support.command import diff, failure, render_to, run
from support.images import read_png, write_pfm
from support.mufflon import Scene, box, emissive, glass, lambert, rectangle, rotate, translate
from support.sanitizers import only_statistics

BATCHES = 16


def pfm_pair(folder, image, reference):
    return write_pfm(folder / "a.pfm", image), write_pfm(folder / "b.pfm", reference)


def test_the_figures_follow_their_definitions(tmp_path):
    a, b = np.random.default_rng(1).random((2, 7, 5, 3)).astype("f4").astype(float)
    report = diff(*pfm_pair(tmp_path, a, b))
    assert report["verdict"] == "different"
    assert report["mse"] == pytest.approx(np.mean((a - b) ** 2))
    assert report["relative_mse"] == pytest.approx(np.mean((a - b) ** 2 / (b**2 + 0.01)))
    assert report["relative_error"] ** 2 == pytest.approx(
        np.mean((a - b) ** 2 / (b**2 + 0.01 * b.mean() ** 2))
    )
    assert report["largest_difference"] == pytest.approx(np.abs(a - b).max())
    assert report["mean_ratio"] == pytest.approx(a.mean(axis=(0, 1)) / b.mean(axis=(0, 1)))


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_without_variance_the_tolerance_decides_at_any_brightness(tmp_path, scale):
    files = pfm_pair(tmp_path, np.full((4, 4), 1.02 * scale), np.full((4, 4), scale))
    assert run("diff", *files, status=1).stdout.splitlines()[-1].startswith("different")
    assert diff(*files, "--tolerance", 0.01)["verdict"] == "different"
    assert diff(*files, "--tolerance", 0.03)["verdict"] == "close"
    assert diff(files[0], files[0], "--tolerance", 0)["verdict"] == "identical"


def test_black_and_non_finite_pixels_are_not_overlooked(tmp_path):
    assert diff(*pfm_pair(tmp_path, [[0, 0]], [[0, 0]]))["verdict"] == "identical"
    assert not diff(*pfm_pair(tmp_path, [[0, 1e-9]], [[0, 0]]))["agree"]
    report = diff(*pfm_pair(tmp_path, [[1, np.nan]], [[1, 1]]))
    assert (report["agree"], report["non_finite_pixels"]) == (False, 1)


def test_trouble_has_status_2(tmp_path):
    a, b = pfm_pair(tmp_path, np.ones((2, 3)), np.ones((3, 2)))
    assert "3 x 2" in failure("diff", a, b, status=2)
    assert "absent.exr" in failure("diff", a, tmp_path / "absent.exr", status=2)
    assert "tolerance" in failure("diff", a, a, "--tolerance", "-1", status=2)
    assert "cannot replace" in failure("diff", a, a, "-o", a, status=2)
    run("diff", a, status=2)


def test_the_picture_is_red_where_brighter_and_blue_where_darker(tmp_path):
    run("diff", *pfm_pair(tmp_path, [[1.1, 1, 0.9]], [[1, 1, 1]]), "-o", tmp_path / "d.png", status=1)
    assert read_png(tmp_path / "d.png").tolist() == [[[255, 64, 0], [0, 0, 0], [0, 64, 255]]]


def write_batches(path, batches, with_variance=True, **header):
    variance = write.layer(batches.var(axis=0, ddof=1) / BATCHES, "variance") if with_variance else {}
    texts = {f"argali.{name}": value for name, value in header.items()}
    path.write_bytes(write.exr(write.layer(batches.mean(axis=0)) | variance, **texts))
    return path


def estimate(path, random, truth, noise=0.5, with_variance=True):
    """Noise is relative, for one batch, and skewed as a renderer's is."""
    batches = truth * random.gamma(noise**-2, noise**2, (BATCHES, *truth.shape[:2], 1))
    return write_batches(path, batches, with_variance)


@pytest.mark.parametrize(("noise", "with_variance"), [(0.5, True), (4, True), (0.5, False), (4, False)])
def test_known_noise_is_not_called_bias(tmp_path, noise, with_variance):
    """At the promised rate of 1 %, more than 2 alarms in 25 have a chance of 0.2 %."""
    random, truth = np.random.default_rng(2), np.ones((40, 56, 3))
    reports = [
        diff(
            estimate(tmp_path / "a.exr", random, truth, noise, with_variance),
            estimate(tmp_path / "b.exr", random, truth),
        )
        for _ in range(25)
    ]
    assert sum(report["verdict"] == "noise" for report in reports) >= 23
    errors = [report["mean_ratio_error"][0] for report in reports]
    assert np.mean(errors) == pytest.approx(np.hypot(noise, 0.5) / np.sqrt(BATCHES * 40 * 56), rel=0.15)


@pytest.mark.parametrize("with_variance", [True, False])
def test_bias_that_leaves_the_mean_alone_is_found_and_placed(tmp_path, with_variance):
    random, truth = np.random.default_rng(3), np.ones((64, 64, 3))
    biased = truth.copy()
    biased[16:32, 32:48, 2], biased[48:, :16, 2] = 1.15, 0.85
    image = estimate(tmp_path / "a.exr", random, biased, with_variance=with_variance)
    report = diff(image, estimate(tmp_path / "b.exr", random, truth))
    assert report["verdict"] == "bias"
    found = {(r["x"], r["y"], r["width"], r["channel"], r["ratio"] > 1) for r in report["regions"]}
    assert found == {(32, 16, 16, "B", True), (0, 48, 16, "B", False)}


def room(path, left_albedo=0.6):
    scene = Scene(resolution=(32, 32))
    scene.camera((0, 0, 2.9), (0, 0, 0), fov=45)
    scene.material("left", lambert(np.multiply(left_albedo, (1, 0.2, 0.2))))
    scene.material("white", lambert(0.6))
    scene.add(box(["left", *["white"] * 5], (-1, -1, -1), (1, 1, 3), inward=True))
    scene.add(
        rectangle(scene.material("lamp", emissive(12)), 0.6, 0.6),
        translate(0, 0.98, 0) @ rotate((1, 0, 0), 180),
    )
    return scene.write(path)


def rendered(scene, seed, spp, *flags):
    output = scene.with_name(f"{scene.stem}-{seed}.exr")
    render_to(output, scene, "--seed", seed, "--spp", spp, "--aov", "variance", "-j", 1, *flags)
    return output


@only_statistics
def test_two_seeds_of_a_scene_agree_19_times_in_20(tmp_path):
    scene = room(tmp_path / "room.json")
    assert sum(diff(rendered(scene, i, 32), rendered(scene, 20 + i, 32))["agree"] for i in range(20)) >= 19


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return rendered(room(tmp_path_factory.mktemp("reference") / "room.json"), 100, 1024)


@pytest.mark.parametrize("spp", [2, 4, 16])
def test_few_samples_at_the_edge_of_a_lamp_are_not_bias(tmp_path, reference, spp):
    assert diff(rendered(room(tmp_path / "room.json"), 1, spp), reference)["verdict"] == "noise"


@pytest.mark.parametrize("integrator", ["path", "bdpt"])
@only_statistics
def test_one_percent_of_one_albedo_is_bias_at_1024_samples(tmp_path, reference, integrator):
    report = diff(rendered(room(tmp_path / "changed.json", 0.606), 2, 1024, "-i", integrator), reference)
    assert report["verdict"] == "bias"
    assert report["regions"][0]["x"] == 0
    assert report["regions"][0]["ratio"] > 1


def rare_paths(path, random, light, size, **header):
    """A steady value with little noise, plus `light` that comes as a Poisson number of paths of one size."""
    shape = (BATCHES, *light.shape, 1)
    batches = random.normal(1, 0.04, shape)
    batches += BATCHES * size * random.poisson(light[..., None] / (BATCHES * size), shape)
    return write_batches(path, batches * np.ones(3), **header)


def caustic_spot():
    light = np.full((32, 32), 0.1)
    light[8:16, 8:16] = 0.5
    return light


@pytest.mark.parametrize("size", [0.03, 0.3, 3, 20])
def test_missing_rare_paths_by_chance_is_not_bias(tmp_path, size):
    """Both have the same mean. At size 20, one image in five has no path in the spot."""
    random = np.random.default_rng(4)
    reference = rare_paths(tmp_path / "b.exr", random, caustic_spot(), 1e-3)
    images = (rare_paths(tmp_path / "a.exr", random, caustic_spot(), size) for _ in range(20))
    verdicts = [diff(image, reference)["verdict"] for image in images]
    assert verdicts.count("bias") <= 1
    if size < 0.1:  # Every pixel has several paths.
        assert verdicts.count("noise") >= 19


def test_a_shortfall_is_in_doubt_until_fireflies_cannot_explain_it(tmp_path):
    """The spot lacks 32. That is 3 paths of size 10, which chance may miss, or 160 of size 0.2."""
    random, light = np.random.default_rng(5), caustic_spot()
    reference = rare_paths(tmp_path / "b.exr", random, light, 1e-3)
    light[8:16, 8:16] = 0
    assert diff(rare_paths(tmp_path / "a.exr", random, light, 0.2), reference)["verdict"] == "bias"
    image = rare_paths(tmp_path / "a.exr", random, light, 10)
    for files, darker in ((image, reference), "image"), ((reference, image), "reference"):
        report = diff(*files)
        assert (report["verdict"], report["agree"], report["regions"]) == ("inconclusive", True, [])
        assert (8, 8, 8) in {(r["x"], r["y"], r["width"]) for r in report["doubtful_regions"]}
        text = run("diff", *files).stdout
        assert "inconclusive: too few samples" in text
        assert f"the {darker} has fireflies" in text


@pytest.mark.parametrize(
    ("ours", "theirs", "verdict"),
    [
        ({"max_depth": "3"}, {"max_depth": "unlimited"}, "bias"),
        ({"clamp": "1e3"}, {"clamp": "off"}, "bias"),
        ({"integrator": "path"}, {"integrator": "path"}, "bias"),
        ({"max_depth": "3"}, {"max_depth": "3"}, "inconclusive"),
        ({"integrator": "path"}, {"integrator": "path", "samples_per_pixel": "32"}, "inconclusive"),
        ({"max_depth": "3"}, {}, "inconclusive"),
        ({"integrator": "path"}, {"integrator": "bdpt"}, "inconclusive"),
        ({"integrator": "path"}, {"integrator": "path", "guiding": "on"}, "inconclusive"),
    ],
)
def test_the_headers_can_rule_out_missed_paths(tmp_path, ours, theirs, verdict):
    random, light = np.random.default_rng(6), caustic_spot()
    reference = rare_paths(tmp_path / "b.exr", random, light, 1e-3, **theirs)
    light[8:16, 8:16] = 0
    assert diff(rare_paths(tmp_path / "a.exr", random, light, 10, **ours), reference)["verdict"] == verdict


@pytest.mark.parametrize("samples", [16, 256])
def test_a_short_render_is_not_biased_against_a_long_one_of_its_kind(tmp_path, samples):
    random = np.random.default_rng(7)

    def at(name, count):
        header = {"integrator": "path", "samples_per_pixel": str(count)}
        return rare_paths(tmp_path / name, random, caustic_spot(), 1000 / count, **header)

    assert sum(diff(at("a.exr", samples), at("b.exr", 4096))["verdict"] == "noise" for _ in range(20)) >= 19


def test_missing_rare_black_samples_is_not_bias(tmp_path):
    """One sample in 32 is black, so one pixel in eight has none among its 64, and is 3 % too bright."""
    random = np.random.default_rng(10)
    reference = estimate(tmp_path / "b.exr", random, np.ones((32, 32, 3)), noise=0.001)
    for _ in range(5):
        batches = random.binomial(4, 31 / 32, (BATCHES, 32, 32, 1)) / (4 * 31 / 32) * np.ones(3)
        image = write_batches(tmp_path / "a.exr", batches, samples_per_pixel="64")
        assert diff(image, reference)["verdict"] == "noise"


def merged(path, random, truth, where, **header):
    """Inside `where`, each pixel counts the photons within 2 pixels of its centre."""
    height, width = truth.shape
    photons = random.poisson(0.5, (BATCHES, height + 4, width + 4))
    disc = [(x, y) for x in range(5) for y in range(5) if np.hypot(x - 2, y - 2) <= 2]
    density = sum(photons[:, y : y + height, x : x + width] for x, y in disc) / (0.5 * len(disc))
    batches = truth * np.where(where, density, 1) * random.normal(1, 0.1, density.shape)
    return write_batches(path, batches[..., None] * np.ones(3), **header)


@pytest.mark.parametrize(("side", "header"), [(48, {}), (48, {"bias": "merging"}), (16, {"bias": "merging"})])
def test_shared_photons_are_not_bias_but_a_tenth_less_light_is(tmp_path, side, header):
    """The picture has 18,000 photons, so a tenth is 13 standard errors."""
    random, truth = np.random.default_rng(8), np.ones((48, 48))
    where = np.indices(truth.shape).max(axis=0) < side
    reference = estimate(tmp_path / "b.exr", random, np.ones((48, 48, 3)), noise=0.05)
    images = (merged(tmp_path / "a.exr", random, truth, where, **header) for _ in range(20))
    assert sum(diff(image, reference)["verdict"] == "noise" for image in images) >= 19
    darker = merged(tmp_path / "a.exr", random, 0.9 * truth, where, **header)
    assert diff(darker, reference)["verdict"] == "bias"


@only_statistics
def test_splats_under_a_wide_filter_are_not_bias(tmp_path):
    scene = room(tmp_path / "room.json")
    images = [rendered(scene, seed, 16, "-i", "light", "--filter", "gaussian") for seed in range(20)]
    assert sum(diff(images[i], images[i - 1])["verdict"] == "noise" for i in range(20)) >= 19


@pytest.mark.parametrize(("flag", "name"), [("--clamp", "clamp"), ("--max-depth", "max_depth")])
def test_a_clamp_or_a_depth_limit_is_found_and_named(tmp_path, reference, flag, name):
    image = rendered(room(tmp_path / "room.json"), 1, 64, flag, 3)
    report = diff(image, reference)
    assert report["verdict"] == "bias"
    assert report["image_biased_methods"] == [{"name": name, "value": "3"}]
    assert report["reference_biased_methods"] == []
    text = run("diff", reference, image, status=1).stdout
    assert f"the reference was made by a biased method: {name} (3)\n" in text
    assert "the image was made" not in text


def test_biased_methods_are_named_whatever_the_verdict(tmp_path):
    header = {"bias": "merging", "merge_radius": "0.02", "clamp": "\x1b" + "9" * 99, "adaptive": "on"}
    image = write_batches(tmp_path / "a.exr", np.ones((BATCHES, 2, 2, 3)), with_variance=False, **header)
    report = diff(image, image)
    assert report["verdict"] == "identical"
    methods = {method["name"]: method["value"] for method in report["reference_biased_methods"]}
    assert methods == {"merging": "0.02", "clamp": "?" + "9" * 30, "adaptive": ""}
    assert "the image was made by a biased method: merging (0.02), clamp" in run("diff", image, image).stdout


def test_a_pool_that_path_leaves_black_is_bias(tmp_path):
    """No camera path finds a sun through flat water. The bed's radiance is, with Fresnel's terms F,
    albedo cos (1 - F(25 degrees)) (1 - F(0)) / (n^2 (1 - albedo mean F from below)) = 0.3614."""
    scene = Scene(resolution=(16, 16))
    scene.camera((0, 8, 0), (0, 0, 0), up=(0, 0, -1), fov=14)
    sun = [-np.sin(np.radians(25)), -np.cos(np.radians(25)), 0]
    scene.light("sun", {"type": "directional", "direction": [sun], "radiance": [[np.pi] * 3]})
    scene.add(rectangle(scene.material("bed", lambert(0.55, outerMedium={"ior": 1.34})), 50, 50))
    scene.add(rectangle(scene.material("water", glass(1.34)), 50, 50), translate(0, 1, 0))
    image = rendered(scene.write(tmp_path / "pool.json"), 1, 64)
    truth = estimate(tmp_path / "b.exr", np.random.default_rng(9), np.full((16, 16, 3), 0.3614))
    report = diff(image, truth)
    assert (report["verdict"], report["biased_fraction"]) == ("bias", 1)

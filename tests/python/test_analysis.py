"""Comparisons, light paths and tables."""

import numpy as np
import pytest

import argali
from support import aspaths, command, ssdd
from support.images import read_png, write_pfm


@pytest.fixture(scope="module")
def films(room):
    return [argali.render(room, spp=64, seed=seed, aovs=["variance"]) for seed in (1, 2)]


def test_films_compare_as_their_files_do(room, films, tmp_path):
    image = argali.render(room, spp=64, max_depth=1, crop=(2, 1, 16, 8), aovs=["variance"])
    image.save(tmp_path / "a.exr")
    films[0].save(tmp_path / "b.exr")
    found = argali.diff(image, films[0], picture=tmp_path / "differences.png")
    report = command.diff(tmp_path / "a.exr", tmp_path / "b.exr")
    assert (found.verdict, found.agree, found.crop) == ("bias", False, (2, 1, 16, 8))
    assert found.image_biased_methods == {"max_depth": "1"} and len(found.regions) == report["region_count"]
    assert vars(found.regions[0]) == pytest.approx(
        report["regions"][0] | {"channel": found.regions[0].channel}
    )
    for key in ("mse", "relative_mse", "relative_error", "largest_difference", "flip", "flip_is_hdr"):
        assert getattr(found, key) == report[key]
    assert list(found.mean_ratio_error) == report["mean_ratio_error"]
    assert found.flip_map.mean() == pytest.approx(found.flip, rel=1e-6)
    assert found == argali.diff(tmp_path / "a.exr", str(tmp_path / "b.exr"))
    assert str(found) == command.run("diff", tmp_path / "a.exr", tmp_path / "b.exr", status=1).stdout.rstrip()
    assert read_png(tmp_path / "differences.png").shape[:2] == (8, 16)


def test_arrays_are_told_noisy_or_biased(films):
    ours, reference = films
    variance = ours.layers["variance"]
    assert argali.diff(ours.rgb, reference).verdict == "noise"
    assert argali.diff(1.2 * ours.rgb, reference).verdict == "bias"
    assert argali.diff(argali.Estimate(ours.rgb, variance, spp=64), reference.rgb).verdict == "noise"
    assert argali.diff(argali.Estimate(1.2 * ours.rgb, variance, spp=64), reference.rgb).verdict == "bias"
    assert argali.diff(ours, reference, ignore_variance=True).verdict == "different"
    with pytest.raises(TypeError, match="verdict"):
        bool(argali.diff(ours, ours))


def test_arrays_of_any_layout_have_closed_form_differences(tmp_path):
    values = np.random.default_rng(1).random((5, 7, 3)).astype(np.float32)
    file = write_pfm(tmp_path / "values.pfm", values)
    unaligned = np.frombuffer(b"x" + values.tobytes(), np.float32, offset=1).reshape(values.shape)
    mirrored = values[::-1, ::-1].copy()[::-1, ::-1]
    for same in (np.asfortranarray(values), mirrored, values.astype(">f8"), unaligned, values.tolist()):
        assert argali.diff(same, file).verdict == "identical"
    found = argali.diff(np.broadcast_to(0.75, (5, 7, 3)), np.full((5, 7, 3), 0.5, np.float16), tolerance=0.5)
    assert (found.verdict, found.mse, found.mean_ratio) == ("close", 0.0625, (1.5, 1.5, 1.5))
    with pytest.raises(argali.Error, match="being compared"):
        argali.diff(values, file, picture=file)


def test_paths_add_up_to_the_picture(room, tmp_path):
    film = argali.render(room, spp=2, paths=True)
    paths = film.paths()
    sums = np.zeros(film.rgb.shape)
    np.add.at(sums, (paths.pixels[:, 1], paths.pixels[:, 0]), paths.contributions)
    np.testing.assert_allclose(sums / 2, film.rgb, rtol=1e-5, atol=1e-7)
    assert (np.diff(paths.brightness) <= 0).all() and paths.offsets[-1] == len(paths.positions)

    film.save_paths(tmp_path / "room.aspaths")
    recording = aspaths.read(tmp_path / "room.aspaths")
    pixel = tuple(paths.pixels[len(paths) // 2])
    expected = max(recording.pixels[pixel], key=lambda path: path.contribution.mean())
    (found,) = argali.load_paths(tmp_path / "room.aspaths", pixel=pixel, top=1)
    assert (found.pixel, found.names) == (pixel, recording.route(expected))
    assert np.array_equal(found.positions, expected.vertices["position"])
    assert np.array_equal(found.radiance, expected.vertices["radiance"])


def test_paths_are_filtered_and_exported(room, tmp_path):
    film = argali.render(room, spp=8, paths=True, paths_region=(4, 4, 3, 2), paths_per_pixel=5)
    with pytest.warns(argali.Note, match="^dropped"):
        everything, direct, none = film.paths(), film.paths(length=2), film.paths(length=(900, 999))
        with pytest.raises(argali.Error, match="^no path touches"):
            film.paths(light="sun")
    assert len(everything) == 30 and len(direct) == np.count_nonzero(everything.lengths == 2) > 0
    assert len(none) == 0 and none.contributions.shape == (0, 3)
    direct.save_obj(tmp_path / "direct.obj")
    direct.save_html(tmp_path / "direct.html", room)
    assert (tmp_path / "direct.obj").read_text().count("\nl ") == len(direct)
    assert "</html>" in (tmp_path / "direct.html").read_text()


def test_a_table_gives_its_closed_forms(tmp_path):
    color = np.array([0.6, 0.3, 0.1])
    mirror = ssdd.specular("specular_reflectance", [0, 90], [0.1, 0.3])
    table = argali.load_table(ssdd.write(tmp_path / "t.ssdd", ssdd.uniform("brdf", color / np.pi), mirror))
    viewers = ssdd.direction([[10], [60], [120]], [0, 77])
    values = table.eval((0, 0, 5), viewers)
    assert values.shape == (3, 2, 3) and not values[2].any()
    np.testing.assert_allclose(values[:2], np.broadcast_to(color / np.pi, (2, 2, 3)), rtol=1e-6)
    np.testing.assert_allclose(table.eval((1, 0, 1), part="specular_reflectance"), 0.2, rtol=1e-4)
    np.testing.assert_allclose(table.albedo([0, 45]), [color, color], rtol=0.01)
    assert table.eval(np.empty((0, 3)), (0, 0, 1)).shape == (0, 3) and not table.albedo(0, part="btdf").any()

    table.save_plot(tmp_path / "ours.png", angles=[10, 50], azimuth=30)
    command.run(
        "bsdf", tmp_path / "t.ssdd", "--plot", tmp_path / "theirs.png", "--angles=10,50", "--azimuth=30"
    )
    assert (tmp_path / "ours.png").read_bytes() == (tmp_path / "theirs.png").read_bytes()

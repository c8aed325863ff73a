"""pbrt's cameras, filters and film against closed forms, and the defaults that a file sets."""

import numpy as np
import pytest

from support import aspaths
from support.command import failure, info, render, render_exr, run
from support.images import read_exr, write_pfm
from support.pbrt_view import BLACK, BOX, WHITE, centres, equal_area_direction, wall, write
from support.sanitizers import only_statistics
from support.statistics import Estimate

SUN = 'LightSource "distant" "float scale" 3.14159265\n'
LOOK = "LookAt 1 2 3  0 1 -1  0 1 0\n"


def seen_on_wall(folder, camera, *flags):
    """The x and y at which each pixel sees the plane z = 2 of the camera's own space."""
    ramp = write_pfm(folder / "ramp.pfm", [[[0, 20, 0], [20, 20, 0]], [[0, 0, 0], [20, 0, 0]]])
    lamp = f'AreaLightSource "diffuse" "string filename" "{ramp.name}" "bool twosided" true\n'
    world = 'CoordSysTransform "camera"\n' + BLACK + lamp + wall(-20, 20, 20, 2)
    return render(write(folder, camera + BOX, world), "-s", 256, *flags).image[..., :2] - 10


@pytest.mark.parametrize(
    ("camera", "flags", "window"),
    [
        ('Camera "perspective"', "", (-4, 4, -2, 2)),
        ('Camera "perspective"', "-r 4x8", (-2, 2, -4, 4)),
        ('Camera "perspective" "float frameaspectratio" 0.5', "", (-2, 2, -4, 4)),
        ('Scale -1 2 3 Camera "perspective" "float screenwindow" [1 -0.5 0 2]', "", (2, -1, 0, 4)),
        ('Rotate 30 1 1 0 Scale 1 2 3 Camera "perspective" "float fov" 53.1301', "", (-2, 2, -1, 1)),
        ('Scale 2 2 2 Camera "perspective" "float lensradius" 1 "float focaldistance" 2', "", (-4, 4, -2, 2)),
        ('Scale 3 1 2 Camera "orthographic" "float screenwindow" [0 3 -1 1]', "", (0, 3, -1, 1)),
        ('Camera "orthographic" "float lensradius" 0.1 "float focaldistance" 4', "", (-1, 1, -0.5, 0.5)),
    ],
)
def test_the_picture_spans_the_screen_window(tmp_path, camera, flags, window):
    seen = seen_on_wall(tmp_path, LOOK + camera + "\n", *flags.split())
    u, v = centres(seen.shape[1], seen.shape[0])
    left, right, bottom, top = window
    # A pixel is at most 1 wide, and each of its 256 strata holds one sample.
    assert seen == pytest.approx(
        np.dstack([left + u * (right - left), top + v * (bottom - top)]), abs=2 / 256
    )


def test_a_realistic_camera_becomes_the_thin_lens_of_its_focal_length(tmp_path):
    # The lensmaker's equation gives 100 mm. The film is 105.6 mm behind it, and the wall 1894.4 mm ahead.
    (tmp_path / "lens.dat").write_text("# The stop comes first.\n0 0 0 10\n100 0 1.5 20\n-100 90 1 20\n")
    camera = (
        'Camera "realistic" "string lensfile" "lens.dat" "float focusdistance" 2 "float aperturediameter" 4\n'
    )
    world = BLACK + 'AreaLightSource "diffuse"\n' + wall(0, 1894.4 / 105.57 * 0.004, 9, 2)
    scene = write(tmp_path, camera + BOX, world, (4, 3), '"float diagonal" 40')  # Pixels are 8 mm wide.
    image, stats = render(scene, "-s", 256)
    assert "thin lens of 100 mm at f/25" in stats["stderr"]
    assert image[1, :, 0] / (np.pi * (2 / 105.57) ** 2) == pytest.approx([0, 0, 0.5, 0], abs=2 / 256)


@pytest.mark.parametrize(
    "camera", ['"spherical"', '"spherical" "string mapping" "equirectangular"', '"environment"']
)
def test_panoramas_look_where_pbrts_do(tmp_path, camera):
    thin = 'PixelFilter "box" "float xradius" 0.001 "float yradius" 0.001\n'
    scene = write(tmp_path, f"Camera {camera}\n{thin}", 'LightSource "point"\nShape "sphere"', (8, 6))
    u, v = centres(8, 6)
    theta, phi = np.pi * v, 2 * np.pi * u
    polar = np.dstack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    wanted = (equal_area_direction(u, v) if camera == '"spherical"' else polar)[..., [0, 2, 1]]
    exr, _ = render_exr(scene, "-s", 1, "--aov", "normal")
    assert -exr.layer("normal", "XYZ") == pytest.approx(wanted, abs=2e-3)


def estimate(scene, *flags):
    """Each pixel's red, with the error that the render states."""
    exr, _ = render_exr(scene, "--aov", "variance", "--batches", 32, *flags)
    return Estimate(exr.layer()[..., 0], np.sqrt(exr.layer("variance")[..., 0]))


@only_statistics
@pytest.mark.parametrize("mapping", ["equalarea", "equirectangular"])
def test_light_paths_cross_the_seams_of_a_panorama(tmp_path, mapping):
    options = f'Camera "spherical" "string mapping" "{mapping}"\nPixelFilter "triangle"'
    scene = write(tmp_path, options, 'LightSource "point" "point3 from" [.3 .4 .2]\nShape "sphere"', (5, 4))
    by_light, by_camera = (
        estimate(scene, "-s", 2048, "--max-depth", 1, "-i", name) for name in ("light", "path")
    )
    (by_light - by_camera).assert_near(0.0)


def cubic(x, b, c):
    inner = (12 - 9 * b - 6 * c) * x**3 + (-18 + 12 * b + 6 * c) * x**2 + 6 - 2 * b
    return np.where(
        x < 1, inner, (-b - 6 * c) * x**3 + (6 * b + 30 * c) * x**2 - (12 * b + 48 * c) * x + 8 * b + 24 * c
    )


FILTERS = {  # The directive or the flag: its radius, and its shape for x >= 0.
    "": (1.5, lambda x: np.exp(-2 * x * x) - np.exp(-4.5)),
    'PixelFilter "gaussian" "float xwidth" 2 "float alpha" 0.5': (
        2,
        lambda x: np.exp(-x * x / 2) - np.exp(-2),
    ),
    'PixelFilter "box" "float xradius" 1.7': (1.7, np.ones_like),
    'PixelFilter "triangle"': (2, lambda x: 2 - x),
    'PixelFilter "mitchell" "float xradius" 3 "float B" 0 "float C" 1': (3, lambda x: cubic(x / 1.5, 0, 1)),
    'PixelFilter "sinc"': (4, lambda x: np.sinc(x) * np.sinc(x / 3)),
    "--filter triangle": (1, lambda x: 1 - x),
    "--filter mitchell": (2, lambda x: cubic(x, 1 / 3, 1 / 3)),
}


@pytest.mark.parametrize(
    ("name", "integrator"),
    [(name, "path") for name in FILTERS]
    + [(list(FILTERS)[4], each) for each in ("light", "bdpt", "vcm", "auto --guiding", "whitted")],
)
def test_an_edge_shows_the_integral_of_the_filter(tmp_path, name, integrator):
    flags = name.split() if name.startswith("--") else []
    camera = 'Camera "orthographic" "float screenwindow" [-4 4 -0.5 0.5]\n'
    scene = write(tmp_path, camera + ("" if flags else name), WHITE + SUN + wall(0.3, 9, 5, 1), (8, 1))
    radius, shape = FILTERS[name]
    x = (np.arange(20000) + 0.5) / 10000 * radius - radius
    wanted = [shape(abs(x))[x + centre > 0.3].sum() / shape(abs(x)).sum() for centre in np.arange(8) - 3.5]
    found = estimate(scene, "-s", 2048, "-i", *integrator.split(), *flags)
    # The filter is drawn from by 1024 quantiles.
    assert np.all(abs(found.mean[0] - wanted) <= 5 * found.error[0] + 1 / 1024), (found, wanted)


def test_negative_lobes_add_no_noise_to_an_even_picture_and_no_coverage(tmp_path):
    scene = write(tmp_path, 'PixelFilter "sinc"', BLACK + 'AreaLightSource "diffuse"\n' + wall(-9, 9, 9, 1))
    for flags in (("--aov", "normal"), ("--aov", "normal", "--alpha")):
        exr, _ = render_exr(scene, "-s", 3, *flags)
        assert exr.layer() == pytest.approx(1, rel=1e-5)
        assert exr.layer("normal", "Z") == pytest.approx(-1, rel=1e-5)
    assert exr.channels["A"] == pytest.approx(1)


def test_recorded_paths_hold_the_positive_part_of_the_filter(tmp_path):
    scene = write(tmp_path, 'Camera "spherical" PixelFilter "sinc"', 'LightSource "point"\nShape "sphere"')
    render(scene, "-s", 4, "-i", "bdpt", "--paths", tmp_path / "a.aspaths")
    assert min(path.contribution.min() for path in aspaths.read(tmp_path / "a.aspaths").paths()) > 0
    run("paths", tmp_path / "a.aspaths")


def furnace(folder, options="", film=""):
    """Each scattering adds half of what the one before it did."""
    world = 'ReverseOrientation AreaLightSource "diffuse"\nShape "sphere"'
    return write(folder, options, world, film=film)


@pytest.mark.parametrize("integrator", ["path", "light", "bdpt", "vcm"])
def test_maxdepth_counts_scatterings(tmp_path, integrator):
    scene = furnace(tmp_path, 'Integrator "path" "integer maxdepth" 2')
    for flags, wanted in (((), 1.75), (("--max-depth", "unlimited"), 2.0)):
        found = estimate(scene, "-s", 512, "-r", "4x4", "-i", integrator, *flags)
        Estimate(found.mean.mean(), np.sqrt((found.error**2).mean())).assert_near(wanted, sigmas=3)


def settings_of(scene, *flags):
    exr, stats = render_exr(scene, *flags)
    names = ("samples_per_pixel", "max_depth", "filter", "crop")
    return [exr.attributes[f"argali.{name}"] for name in names], stats


def test_flags_override_the_files_settings(tmp_path):
    assert settings_of(furnace(tmp_path))[0] == ["16", "5", "lowered gaussian 1.5x1.5 0.5", "0,0,8,4"]
    options = 'Sampler "stratified" "integer xsamples" 3 PixelFilter "triangle"\n'
    options += 'Integrator "bdpt" "integer maxdepth" 1'
    scene = furnace(tmp_path, options, '"float cropwindow" [0.3 0.8 1 0.5]')
    settings, stats = settings_of(scene)
    assert settings == ["12", "1", "triangle 2x2", "3,2,4,2"]
    assert stats["max_depth"] == 1
    assert "depth limited to 1" in stats["stderr"] and 'the integrator "bdpt"' in stats["stderr"]
    assert info(scene)["defaults"] == {"samples_per_pixel": 12, "max_depth": 1, "filter": "triangle 2x2"}
    assert settings_of(scene, "-r", "80x40")[0][3] == "24,20,40,20"
    settings, stats = settings_of(
        scene, "-s", 2, "--max-depth", "unlimited", "--filter", "box", "--crop", "0,0,8,4"
    )
    assert settings == ["2", "unlimited", "box", "0,0,8,4"]
    assert stats["max_depth"] is None and "depth limited" not in stats["stderr"]
    assert settings_of(furnace(tmp_path, film='"integer pixelbounds" [3 7 1 99]'))[0][3] == "3,1,4,3"


def test_the_files_samples_do_not_cut_a_target_short(tmp_path):
    scene = furnace(tmp_path, 'Sampler "sobol" "integer pixelsamples" 1')
    stats = render(scene, "--target-error", 0.02).stats
    assert stats["samples_per_pixel"] > 1 and stats["relative_error"] <= 0.02


def test_ranges_of_the_files_samples_merge_to_the_whole(tmp_path):
    scene = furnace(tmp_path, 'Sampler "sobol" "integer pixelsamples" 80 PixelFilter "mitchell"')
    parts = [tmp_path / "a.ckpt", tmp_path / "b.ckpt"]
    for part, samples in zip(parts, ("0:30", "30:80"), strict=True):
        run("render", scene, "-i", "bdpt", "--sample-range", samples, "--checkpoint", part)
    run("merge", *parts, "-o", tmp_path / "sum.exr")
    assert np.array_equal(read_exr(tmp_path / "sum.exr").layer(), render(scene, "-i", "bdpt").image)
    resume = ("-i", "bdpt", "--resume", "--checkpoint", parts[0], "-o", tmp_path / "a.png")
    assert "max_depth" in failure("render", scene, *resume, "--max-depth", "unlimited")


def test_iso_and_shutter_scale_the_picture_and_white_balance_undoes_daylight(tmp_path):
    x, y = 0.34567, 0.35850  # CIE D50.
    to_srgb = np.array([[3.2410, -1.5374, -0.4986], [-0.9692, 1.8760, 0.0416], [0.0556, -0.2040, 1.0570]])
    red, green, blue = to_srgb @ [x / y, 1, (1 - x - y) / y]
    camera = 'Camera "perspective" "float shutteropen" 0.5 "float shutterclose" 0.75'
    world = f'LightSource "infinite" "rgb L" [{red} {green} {blue}]\n' + wall(0, 1, 1, -5)
    scene = write(tmp_path, camera, world, film='"float iso" 800 "float whitebalance" 5000')
    assert render(scene, "-s", 1).image == pytest.approx(2, rel=1e-3)


def test_what_is_not_followed_draws_a_warning(tmp_path):
    film = '"float maxcomponentvalue" 0.1 "string sensor" "nikon_d850"'
    image, stats = render(
        furnace(tmp_path, 'Integrator "path" "bool regularize" true', film), "--max-depth", 0
    )
    assert image == pytest.approx(1)
    assert all(stats["stderr"].count(word) == 1 for word in ("maxcomponentvalue", "nikon_d850", "regularize"))


@pytest.mark.parametrize(
    ("options", "film", "cause"),
    [
        ('Camera "perspective" "float fov" 180', "", '"fov" is 180'),
        ('Camera "perspektive"', "", "perspective"),
        ('Camera "orthographic" "float screenwindow" [1 1 0 1]', "", "has no area"),
        ('Camera "realistic"', "", "lensfile"),
        ('PixelFilter "sinc" "float xradius" 1e9', "", '"xradius" is 1e+09'),
        ('Sampler "halton" "integer pixelsamples" 0', "", "samples per pixel"),
        ('Integrator "path" "integer maxdepth" -1', "", "negative"),
        ("", '"float cropwindow" [0.51 0.52 0 1]', "holds no pixel"),
    ],
)
def test_bad_values_are_refused_with_their_line(tmp_path, options, film, cause):
    line = failure("info", furnace(tmp_path, options, film))
    assert f"scene.pbrt:{2 if film else 1}:" in line and cause in line
